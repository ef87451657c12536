package asmgen

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
)

// encoding is an Advanced SIMD instruction on whole registers, with its register fields zero.
// Go's assembler lacks most of them, so they are written as words, as in Arm's manual (DDI 0487).
type encoding struct {
	name string
	code uint32
}

// single returns the form for float32 of an instruction for float64.
func (e encoding) single() encoding {
	return encoding{e.name[:len(e.name)-2] + "4s", e.code &^ (1 << 22)}
}

var (
	fadd, fsub   = encoding{"fadd.2d", 0x4e60d400}, encoding{"fsub.2d", 0x4ee0d400}
	fmul, fdiv   = encoding{"fmul.2d", 0x6e60dc00}, encoding{"fdiv.2d", 0x6e60fc00}
	fmla, fmls   = encoding{"fmla.2d", 0x4e60cc00}, encoding{"fmls.2d", 0x4ee0cc00}
	fabs, scvtf  = encoding{"fabs.2d", 0x4ee0f800}, encoding{"scvtf.2d", 0x4e61d800}
	fcmeq, fcmge = encoding{"fcmeq.2d", 0x4e60e400}, encoding{"fcmge.2d", 0x6e60e400}
	fcmgt        = encoding{"fcmgt.2d", 0x6ee0e400}

	and, orr, eor = encoding{"and.16b", 0x4e201c00}, encoding{"orr.16b", 0x4ea01c00}, encoding{"eor.16b", 0x6e201c00}
	bsl, bit, bif = encoding{"bsl.16b", 0x6e601c00}, encoding{"bit.16b", 0x6ea01c00}, encoding{"bif.16b", 0x6ee01c00}
	not, tbl      = encoding{"not.16b", 0x6e205800}, encoding{"tbl.16b of two", 0x4e002000}
	neg, ushl     = encoding{"neg.4s", 0x6ea0b800}, encoding{"ushl.4s", 0x6ea04400}
	umull, umull2 = encoding{"umull.4s", 0x2e60c000}, encoding{"umull2.4s", 0x6e60c000}
	uzp2, umaxv   = encoding{"uzp2.8h", 0x4e405800}, encoding{"umaxv.4s", 0x6eb0a800}
)

// direct are the instructions with one counterpart, which takes the same operands in reverse.
// Those that do not start with V are what [File.native] emits.
var direct = map[string]encoding{
	"VADDPD": fadd, "VSUBPD": fsub, "VMULPD": fmul, "VDIVPD": fdiv, "VFMADD231PD": fmla, "VFNMADD231PD": fmls,
	"VADDPS": fadd.single(), "VSUBPS": fsub.single(), "VMULPS": fmul.single(), "VDIVPS": fdiv.single(),
	"VFMADD231PS": fmla.single(), "VFNMADD231PS": fmls.single(), "VCVTDQ2PS": scvtf.single(),
	"VANDPD": and, "VANDPS": and, "VORPD": orr, "VORPS": orr, "VXORPS": eor,
	"VPADDQ": {"add.2d", 0x4ee08400}, "VPADDD": {"add.4s", 0x4ea08400}, "VPSUBD": {"sub.4s", 0x6ea08400},
	"VPMULLD": {"mul.4s", 0x4ea09c00}, "VPMINUD": {"umin.4s", 0x6ea06c00}, "VPSLLVD": ushl,
	"VPCMPGTQ": {"cmgt.2d", 0x4ee03400}, "VPCMPGTD": {"cmgt.4s", 0x4ea03400},

	"FABS": fabs, "FABS32": fabs.single(), "SCVTF": scvtf,
	"CMTST": {"cmtst.2d", 0x4ee08c00}, "ADDV": {"addv.4s", 0x4eb1b800},
	"SXTL": {"sxtl.2d", 0x0f20a400}, "SXTL2": {"sxtl2.2d", 0x4f20a400},
	"FCVTN": {"fcvtn.2s", 0x0e616800}, "FCVTN2": {"fcvtn2.4s", 0x4e616800},
	"FCVTL": {"fcvtl.2d", 0x0e617800}, "FCVTL2": {"fcvtl2.2d", 0x4e617800},
}

// shifts are by a constant, whose field holds offset plus sign times it.
var shifts = map[string]struct {
	encoding
	offset, sign int
}{
	"VPSRLQ": {encoding{"ushr.2d", 0x6f000400}, 128, -1}, "VPSLLQ": {encoding{"shl.2d", 0x4f005400}, 64, 1},
	"VPSRLD": {encoding{"ushr.4s", 0x6f000400}, 64, -1}, "VPSRAD": {encoding{"sshr.4s", 0x4f000400}, 64, -1},
}

// word emits an instruction on registers: the result, and then one or two sources.
func (r *restatement) word(e encoding, registers ...int) {
	for i, register := range registers {
		e.code |= uint32(register) << [...]int{0, 5, 16}[i]
		e.name += fmt.Sprint(" v", register)
	}
	r.emit("WORD", fmt.Sprintf("$%#08x // %s", e.code, e.name))
}

func (r *restatement) newScratch() int {
	r.scratch++
	return r.scratch - 1
}

// vector returns the register of an operand, which it loads if it is in memory.
func (r *restatement) vector(op Value) int {
	at, inMemory := op.(operand.Mem)
	if !inMemory {
		return number(op)
	}
	register := r.newScratch()
	r.emit("FMOVQ", r.address(at), whole(register))
	return register
}

func whole(register int) string              { return fmt.Sprint("F", register) }
func lanes(register int, form string) string { return fmt.Sprint("V", register, ".", form) }

// move restates the instructions that take values to and from vector registers.
func (r *restatement) move(opcode string, ops []Value) (known bool) {
	from, to := ops[0], ops[len(ops)-1]
	switch opcode {
	case "VMOVUPD":
		switch {
		case operand.IsMem(to):
			r.emit("FMOVQ", whole(number(from)), r.plain(to))
		case operand.IsMem(from):
			r.emit("FMOVQ", r.plain(from), whole(number(to)))
		default:
			r.word(orr, number(to), number(from), number(from))
		}
	case "VMOVDDUP":
		r.emit("FMOVD", r.plain(from), whole(number(to)))
		r.emit("VDUP", lanes(number(to), "D[0]"), lanes(number(to), "D2"))
	case "VPBROADCASTD":
		if operand.IsMem(from) {
			r.emit("FMOVS", r.plain(from), whole(number(to)))
			from = to
		}
		r.emit("VDUP", lanes(number(from), "S[0]"), lanes(number(to), "S4"))
	case "VMOVQ": // fills both lanes, which MaskOf relies on
		r.emit("VDUP", general(from), lanes(number(to), "D2"))
	case "LOW32":
		r.emit("VMOV", lanes(number(from), "S[0]"), general(to))
	case "VPMOVZXBQ":
		for lane := range 2 {
			r.emit("MOVBU", r.address(from.(operand.Mem).Offset(lane)), temporary)
			r.emit("VMOV", temporary, lanes(number(to), fmt.Sprintf("D[%d]", lane)))
		}
	case "GATHER":
		r.gather(from.(operand.Mem), number(ops[1]), number(to))
	default:
		return false
	}
	return true
}

func (r *restatement) gather(table operand.Mem, index, to int) {
	places := []string{temporary, secondTemporary}
	for lane, place := range places {
		r.emit("VMOV", lanes(index, fmt.Sprintf("D[%d]", lane)), place)
		r.emit("ADD", scaled(place, table.Scale), general(table.Base), place)
	}
	for lane, register := range []int{to, firstScratch} {
		r.emit("FMOVD", fmt.Sprintf("%d(%s)", table.Disp, places[lane]), whole(register))
	}
	r.emit("VMOV", lanes(firstScratch, "D[0]"), lanes(to, "D[1]"))
}

// arithmetic restates the other vector instructions, each to the same bits as on amd64.
func (r *restatement) arithmetic(opcode string, ops []Value) (known bool) {
	result := number(ops[len(ops)-1])
	if shift, ok := shifts[opcode]; ok {
		by := int(ops[0].(operand.U8))
		r.word(encoding{fmt.Sprint(shift.name, " by ", by), shift.code | uint32(shift.offset+shift.sign*by)<<16},
			result, r.vector(ops[1]))
		return true
	}
	switch opcode {
	case "VCMPPD", "VCMPPS":
		r.compare(Predicate(ops[0].(operand.U8)), opcode == "VCMPPS", result, r.vector(ops[2]), r.vector(ops[1]))
		return true
	case "TBL":
		r.emit("FLDPQ", r.plain(ops[0]), fmt.Sprintf("(%s, %s)", whole(firstScratch), whole(firstScratch+1)))
		r.word(tbl, result, firstScratch, number(ops[1]))
		return true
	}
	var sources []int
	for i := len(ops) - 2; i >= 0; i-- {
		sources = append(sources, r.vector(ops[i]))
	}
	if e, ok := direct[opcode]; ok {
		r.word(e, append([]int{result}, sources...)...)
		return true
	}
	return r.composite(opcode, result, sources)
}

// composite restates the instructions that take several of NEON's.
func (r *restatement) composite(opcode string, result int, sources []int) (known bool) {
	switch opcode {
	case "VMAXPD", "VMAXPS", "VMINPD", "VMINPS": // NEON's own treat NaN otherwise
		a, b, mask := sources[0], sources[1], result
		if result == a || result == b {
			mask = r.newScratch()
		}
		r.compare(map[string]Predicate{"VMAX": Greater, "VMIN": Less}[opcode[:4]], opcode[4:] == "PS", mask, a, b)
		r.blend(result, mask, a, b)
	case "VBLENDVPD", "VBLENDVPS", "VPBLENDVB":
		r.blend(result, sources[2], sources[1], sources[0])
	case "VPSRLVD":
		left := r.newScratch()
		r.word(neg, left, sources[1])
		r.word(ushl, result, sources[0], left)
	case "VPMULHUW":
		low := r.newScratch()
		r.word(umull, low, sources[0], sources[1])
		r.word(umull2, result, sources[0], sources[1])
		r.word(uzp2, result, low, result)
	case "VPTEST": // of a register with itself
		r.word(umaxv, firstScratch, result)
		r.emit("VMOV", lanes(firstScratch, "S[0]"), temporary)
		r.emit("TSTW", temporary, temporary)
	default:
		return false
	}
	return true
}

func (r *restatement) compare(relation Predicate, single bool, result, a, b int) {
	e := map[Predicate]encoding{
		Equal: fcmeq, Less: fcmgt, Greater: fcmgt, LessOrEqual: fcmge, NotAtLeast: fcmge, NotAtMost: fcmge,
	}[relation]
	if single {
		e = e.single()
	}
	if relation == Less || relation == LessOrEqual || relation == NotAtMost {
		a, b = b, a
	}
	r.word(e, result, a, b)
	if relation == NotAtLeast || relation == NotAtMost {
		r.word(not, result, result)
	}
}

// blend takes yes where a mask is set and no elsewhere. NEON has a form for each operand that is overwritten.
func (r *restatement) blend(result, mask, yes, no int) {
	switch result {
	case no:
		r.word(bit, result, yes, mask)
	case yes:
		r.word(bif, result, no, mask)
	case mask:
		r.word(bsl, result, yes, no)
	default:
		r.word(orr, result, mask, mask)
		r.word(bsl, result, yes, no)
	}
}
