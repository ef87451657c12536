package asmgen

import (
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// New returns a fresh vector register.
func (f *File) New() reg.Register {
	if f.wide() {
		return f.ZMM()
	}
	return f.YMM()
}

// Copy returns x in a register of its own.
func (f *File) Copy(x Value) reg.Register {
	r := f.New()
	if s, ok := x.(splat); ok {
		f.VBROADCASTSD(s.Mem, r)
	} else {
		f.VMOVUPD(x, r)
	}
	return r
}

// InRegister loads x unless it is in a register already.
func (f *File) InRegister(x Value) reg.Register {
	if r, ok := x.(reg.Register); ok {
		return r
	}
	return f.Copy(x)
}

// Put stores x.
func (f *File) Put(to operand.Mem, x Value) { f.VMOVUPD(f.InRegister(x), to) }

// splat is one value in memory that stands for a vector of it.
type splat struct{ operand.Mem }

// Broadcast returns a vector of one value in memory.
func (f *File) Broadcast(at operand.Mem) Value { return splat{at} }

// emit writes an instruction whose operand b may be anywhere.
func (f *File) emit(instruction func(...operand.Op), b Value, a, result reg.Register) reg.Register {
	switch s, isSplat := b.(splat); {
	case !isSplat:
		instruction(b, a, result)
	case f.wide():
		instruction(s.Mem, a, result)
		f.last().Suffixes = []string{"BCST"}
	default:
		instruction(f.Copy(s), a, result)
	}
	return result
}

// either picks the form of an instruction for the present precision.
func (f *File) either(double, single func(...operand.Op)) func(...operand.Op) {
	if f.single {
		return single
	}
	return double
}

func (f *File) last() *ir.Instruction {
	return f.function.Nodes[len(f.function.Nodes)-1].(*ir.Instruction)
}

// whole returns x in a form that any instruction takes.
func (f *File) whole(x Value) Value {
	if _, ok := x.(splat); ok {
		return f.Copy(x)
	}
	return x
}

func (f *File) binary(instruction func(...operand.Op), a, b Value) reg.Register {
	return f.emit(instruction, b, f.InRegister(a), f.New())
}

// Add returns a + b. Here and below, b is the operand that may stay in memory.
func (f *File) Add(a, b Value) reg.Register { return f.binary(f.either(f.VADDPD, f.VADDPS), a, b) }

// Sub returns a − b.
func (f *File) Sub(a, b Value) reg.Register { return f.binary(f.either(f.VSUBPD, f.VSUBPS), a, b) }

// Mul returns a·b.
func (f *File) Mul(a, b Value) reg.Register { return f.binary(f.either(f.VMULPD, f.VMULPS), a, b) }

// Div returns a/b.
func (f *File) Div(a, b Value) reg.Register { return f.binary(f.either(f.VDIVPD, f.VDIVPS), a, b) }

// Max returns the greater, or b if either is NaN.
func (f *File) Max(a, b Value) reg.Register { return f.binary(f.either(f.VMAXPD, f.VMAXPS), a, b) }

// Min returns the lesser, or b if either is NaN.
func (f *File) Min(a, b Value) reg.Register { return f.binary(f.either(f.VMINPD, f.VMINPS), a, b) }

// Abs returns |x|.
func (f *File) Abs(x Value) reg.Register {
	if f.single {
		return f.binary(f.VANDPS, x, f.singleBits(1<<31-1))
	}
	return f.binary(f.VANDPD, x, f.Bits(1<<63-1))
}

// RoughReciprocal returns 1/x to at least 14 bits.
func (f *File) RoughReciprocal(x Value) reg.Register {
	if !f.wide() {
		return f.Div(f.Const(1), x)
	}
	r := f.New()
	f.VRCP14PD(x, r)
	return r
}

// AddProduct adds a·b to sum, and returns sum.
func (f *File) AddProduct(sum reg.Register, a, b Value) reg.Register {
	return f.emit(f.either(f.VFMADD231PD, f.VFMADD231PS), b, f.InRegister(a), sum)
}

// SubProduct takes a·b from sum, and returns sum.
func (f *File) SubProduct(sum reg.Register, a, b Value) reg.Register {
	return f.emit(f.either(f.VFNMADD231PD, f.VFNMADD231PS), b, f.InRegister(a), sum)
}

// ScaleAndAdd replaces x with x·a + b, and returns it.
func (f *File) ScaleAndAdd(x reg.Register, a, b Value) reg.Register {
	return f.emit(f.either(f.VFMADD213PD, f.VFMADD213PS), b, f.InRegister(a), x)
}

// Predicate is a comparison. All are false for NaN.
type Predicate uint8

// The comparisons.
const (
	Equal       Predicate = 0x00
	Less        Predicate = 0x11
	LessOrEqual Predicate = 0x12
	Greater     Predicate = 0x1e
)

// Mask says yes or no for each lane of a vector.
type Mask struct{ register reg.Register }

func (f *File) newMask() Mask {
	if f.wide() {
		return Mask{f.K()}
	}
	return Mask{f.YMM()}
}

// Compare returns the lanes where a and b stand in a relation.
func (f *File) Compare(a Value, relation Predicate, b Value) Mask {
	m := f.newMask()
	f.either(f.VCMPPD, f.VCMPPS)(operand.U8(relation), f.whole(b), f.InRegister(a), m.register)
	return m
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
