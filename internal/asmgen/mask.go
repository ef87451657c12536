package asmgen

import (
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Predicate is a comparison. Only the negations are true for NaN.
type Predicate uint8

// The comparisons.
const (
	Equal       Predicate = 0x00
	Less        Predicate = 0x11
	LessOrEqual Predicate = 0x12
	Greater     Predicate = 0x1e
	NotAtLeast  Predicate = 0x19
	NotAtMost   Predicate = 0x16
)

// Mask says yes or no for each lane of a vector.
type Mask struct{ register reg.Register }

func (f *File) newMask() Mask {
	if f.wide() {
		return Mask{f.K()}
	}
	return Mask{f.New()}
}

// Compare returns the lanes where a and b stand in a relation.
func (f *File) Compare(a Value, relation Predicate, b Value) Mask {
	m := f.newMask()
	f.either(f.VCMPPD, f.VCMPPS)(operand.U8(relation), f.whole(b), f.InRegister(a), m.register)
	return m
}

// BytesAbove returns the lanes whose byte in an array is above a 64-bit integer. It is not for AVX-512.
func (f *File) BytesAbove(array operand.Mem, limit Value) Mask {
	m := f.newMask()
	f.VPMOVZXBQ(array, m.register)
	f.VPCMPGTQ(limit, m.register, m.register)
	return m
}

// Either returns the lanes that are in a or in b, of vectors of float64.
func (f *File) Either(a, b Mask) Mask {
	m := f.newMask()
	if f.wide() {
		f.KORB(a.register, b.register, m.register)
	} else {
		f.VORPD(a.register, b.register, m.register)
	}
	return m
}

// ReplaceAbove jumps to done unless a 32-bit integer of x is above that of limit.
// Otherwise it replaces those integers by what with returns.
func (f *File) ReplaceAbove(x reg.Register, limit Value, done operand.LabelRef, with func() reg.Register) {
	above := f.newMask().register
	f.VPCMPGTD(limit, x, above)
	if f.wide() {
		f.KORTESTW(above, above)
		f.JZ(done)
		f.VPBLENDMD(with(), x, above, x)
		return
	}
	f.VPTEST(above, above)
	f.JZ(done)
	f.VPBLENDVB(above, with(), x, x)
}

// Select returns yes in the lanes of a mask and no in the others.
func (f *File) Select(m Mask, yes, no Value) reg.Register {
	r := f.New()
	if f.wide() {
		f.either(f.VBLENDMPD, f.VBLENDMPS)(f.whole(yes), f.InRegister(no), m.register, r)
		// Avo takes every masked instruction to read its result.
		blend := f.last()
		blend.Inputs = slices.DeleteFunc(slices.Clone(blend.Inputs), func(op Value) bool { return op == r })
	} else if f.single {
		f.VBLENDVPS(m.register, f.whole(yes), f.InRegister(no), r)
	} else {
		f.VBLENDVPD(m.register, f.whole(yes), f.InRegister(no), r)
	}
	return r
}

// PutWhere stores the lanes of x that are in a mask.
func (f *File) PutWhere(m Mask, to operand.Mem, x Value) { f.Put(to, f.Select(m, x, to)) }

// MaskBits returns a mask as the low bits of an integer.
func (f *File) MaskBits(m Mask) reg.GPVirtual {
	bits := f.GP32()
	switch {
	case f.neon() && f.single:
		sum := f.native("ADDV", f.And(m.register, f.Vector([8]uint64{2<<32 | 1, 8<<32 | 4})))
		f.add(&ir.Instruction{Opcode: "LOW32"}, sum, bits)
	case f.neon():
		sum := f.native("ADDV", f.And(m.register, f.Vector([8]uint64{1, 2})))
		f.add(&ir.Instruction{Opcode: "LOW32"}, sum, bits)
	case f.wide() && f.single:
		f.KMOVW(m.register, bits)
	case f.wide():
		f.KMOVB(m.register, bits)
	case f.single:
		f.VMOVMSKPS(m.register, bits)
	default:
		f.VMOVMSKPD(m.register, bits)
	}
	return bits
}

// MaskOf returns as a mask the bits of an integer from first on.
func (f *File) MaskOf(bits reg.GPVirtual, first int) Mask {
	m := f.newMask()
	if f.wide() {
		f.KMOVQ(bits, m.register)
		f.KSHIFTRQ(operand.U8(first), m.register, m.register)
		return m
	}
	if f.neon() {
		f.VMOVQ(bits, m.register)
		return Mask{f.native("CMTST", f.Vector([8]uint64{1 << first, 2 << first}), m.register)}
	}
	// A blend looks only at sign bits.
	var toSign [8]uint64
	for lane := range toSign {
		toSign[lane] = uint64(63 - first - lane)
	}
	low := f.XMM()
	f.VMOVQ(bits, low)
	f.VPBROADCASTQ(low, m.register)
	f.VPSLLVQ(f.Vector(toSign), m.register, m.register)
	return m
}
