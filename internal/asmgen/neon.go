package asmgen

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The registers of arm64 that the restatement keeps for itself. Those of amd64 keep their numbers.
const (
	firstScratch = 29 // V29 to V31

	temporary, secondTemporary = "R16", "R17"
	firstAddress, addresses    = 19, 7 // R19 to R25
	poolRegister               = "R26"
)

// restatement is a function in arm64's instructions. It is made from one in amd64's, with registers allocated.
type restatement struct {
	nodes []ir.Node

	// arm64 cannot add both an index and a displacement, so the sums of base and index are kept.
	sums    [addresses]indexed
	nextSum int
	scratch int // the next free one of the present instruction
	pooled  bool
}

// indexed is an address without its displacement.
type indexed struct {
	base, index string
	scale       uint8
}

// text is an operand as arm64's assembler spells it.
type text string

func (t text) Asm() string { return string(t) }

func restateForNEON(file *ir.File) {
	for _, function := range file.Functions() {
		var r restatement
		for _, node := range function.Nodes {
			if i, ok := node.(*ir.Instruction); ok {
				r.restate(i)
				continue
			}
			r.nodes, r.sums = append(r.nodes, node), [addresses]indexed{} // a jump to a label brings other sums
		}
		if r.pooled {
			r.emit("MOVD", "$"+poolName+"<>(SB)", poolRegister)
			last := len(r.nodes) - 1
			r.nodes = slices.Concat(r.nodes[last:], r.nodes[:last])
		}
		function.Nodes, function.ISA, function.LocalSize = r.nodes, nil, 0
	}
}

func (r *restatement) restate(i *ir.Instruction) {
	r.scratch = firstScratch
	if !r.integer(i.Opcode, i.Operands) && !r.move(i.Opcode, i.Operands) && !r.arithmetic(i.Opcode, i.Operands) {
		panic("asmgen: no NEON form of " + i.Opcode)
	}
	for _, written := range i.OutputRegisters() {
		for k, sum := range r.sums {
			if written.Kind() == reg.KindGP && (sum.base == general(written) || sum.index == general(written)) {
				r.sums[k] = indexed{}
			}
		}
	}
}

func (r *restatement) emit(opcode string, operands ...string) {
	i := &ir.Instruction{Opcode: opcode, IsTerminal: opcode == "RET"}
	for _, op := range operands {
		i.Operands = append(i.Operands, text(op))
	}
	r.nodes = append(r.nodes, i)
}

func number(register Value) int { return int(register.(reg.Physical).PhysicalIndex()) }

func general(register Value) string { return fmt.Sprint("R", number(register)) }

// plain spells an operand of an integer instruction.
func (r *restatement) plain(op Value) string {
	switch op := op.(type) {
	case reg.Register:
		return general(op)
	case operand.Mem:
		return r.address(op)
	}
	return op.Asm()
}

func (r *restatement) address(at operand.Mem) string {
	switch {
	case at.Symbol.Static:
		r.pooled = true
		return fmt.Sprintf("%d(%s)", at.Disp, poolRegister)
	case at.Symbol.Name != "":
		return at.Asm()
	case at.Index == nil:
		return fmt.Sprintf("%d(%s)", at.Disp, general(at.Base))
	}
	sum := indexed{general(at.Base), general(at.Index), at.Scale}
	k := slices.Index(r.sums[:], sum)
	if k < 0 {
		k, r.nextSum = r.nextSum, (r.nextSum+1)%addresses
		r.sums[k] = sum
		r.emit("ADD", scaled(sum.index, sum.scale), sum.base, fmt.Sprint("R", firstAddress+k))
	}
	return fmt.Sprintf("%d(R%d)", at.Disp, firstAddress+k)
}

func scaled(index string, scale uint8) string {
	return index + map[uint8]string{2: "<<1", 4: "<<2", 8: "<<3"}[scale]
}

// renamed are the integer instructions that differ in name only. Kernels branch only
// on comparisons, tests and decrements, so the others need set no flags.
var renamed = map[string]string{
	"MOVQ": "MOVD", "MOVLQSX": "MOVW", "ADDQ": "ADD", "SUBQ": "SUB", "IMULQ": "MUL", "SHLQ": "LSL", "SHLL": "LSLW",
	"ORQ": "ORR", "ORL": "ORRW", "XORQ": "EOR", "XORL": "EORW", "TESTL": "TSTW",
	"JMP": "B", "JEQ": "BEQ", "JZ": "BEQ", "JNE": "BNE", "JNZ": "BNE", "JL": "BLT", "JGE": "BGE", "RET": "RET",
}

func (r *restatement) integer(opcode string, ops []Value) (known bool) {
	switch opcode {
	case "MOVL":
		if operand.IsMem(ops[1]) {
			r.emit("MOVW", general(ops[0]), r.plain(ops[1]))
		} else {
			r.emit("MOVWU", r.plain(ops[0]), general(ops[1]))
		}
	case "CMPQ":
		r.emit("CMP", r.plain(ops[1]), general(ops[0]))
	case "CMPL":
		r.emit("MOVWU", r.plain(ops[0]), temporary)
		r.emit("CMPW", r.plain(ops[1]), temporary)
	case "DECQ":
		r.emit("SUBS", "$1", general(ops[0]))
	case "DECL":
		r.emit("SUBSW", "$1", general(ops[0]))
	case "IMUL3Q":
		r.emit("MOVD", r.plain(ops[0]), temporary)
		r.emit("MUL", temporary, general(ops[1]), general(ops[2]))
	case "LEAQ":
		r.emit("MOVD", "$"+r.plain(ops[0]), general(ops[1]))
	default:
		var spelled []string
		if opcode, known = renamed[opcode]; known {
			for _, op := range ops {
				spelled = append(spelled, r.plain(op))
			}
			r.emit(opcode, spelled...)
		}
		return known
	}
	return true
}
