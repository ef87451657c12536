package asmgen

import (
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// New returns a fresh vector register.
func (f *File) New() reg.Register {
	switch {
	case f.wide():
		return f.ZMM()
	case f.neon():
		return f.XMM()
	}
	return f.YMM()
}

// Copy returns x in a register of its own.
func (f *File) Copy(x Value) reg.Register {
	r := f.New()
	switch s, isSplat := x.(splat); {
	case !isSplat:
		f.VMOVUPD(x, r)
	case f.neon():
		f.VMOVDDUP(s.Mem, r)
	default:
		f.VBROADCASTSD(s.Mem, r)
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

// And returns the bits that a and b both have, of vectors of float64.
func (f *File) And(a, b Value) reg.Register { return f.binary(f.VANDPD, a, b) }

// Or returns the bits that either has.
func (f *File) Or(a, b Value) reg.Register { return f.binary(f.VORPD, a, b) }

// Abs returns |x|.
func (f *File) Abs(x Value) reg.Register {
	switch {
	case f.neon() && f.single:
		return f.native("FABS32", x)
	case f.neon():
		return f.native("FABS", f.whole(x))
	case f.single:
		return f.binary(f.VANDPS, x, f.singleBits(1<<31-1))
	}
	return f.And(x, f.Bits(1<<63-1))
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

// ScaleAndAdd returns x·a + b. It may overwrite x.
func (f *File) ScaleAndAdd(x reg.Register, a, b Value) reg.Register {
	if f.neon() {
		return f.AddProduct(f.Copy(b), x, a)
	}
	return f.emit(f.either(f.VFMADD213PD, f.VFMADD213PS), b, f.InRegister(a), x)
}

// Gather returns the values that lie at table, moved by each lane of index times its scale.
// The index is of 64-bit integers. It is not for AVX-512.
func (f *File) Gather(table operand.Mem, index reg.Register) reg.Register {
	r := f.New()
	if f.neon() {
		f.add(&ir.Instruction{Opcode: "GATHER"}, table, index, r)
		return r
	}
	every := f.New()
	f.VPCMPEQQ(index, index, every)
	f.VPXOR(index, index, r) // ends the dependence on the register's last value
	table.Index = index
	f.VGATHERQPD(every, table, r)
	return r
}

// ToFloat converts the lower (0) or the upper (1) half of a vector of 32-bit integers.
func (f *File) ToFloat(x reg.Register, half int) reg.Register {
	r := f.New()
	switch {
	case f.neon():
		return f.native("SCVTF", f.native([]string{"SXTL", "SXTL2"}[half], x))
	case half == 0:
		f.VCVTDQ2PD(f.half(x), r)
		return r
	case f.wide():
		f.VEXTRACTI64X4(operand.U8(1), x, f.half(r))
	default:
		f.VEXTRACTI128(operand.U8(1), x, f.half(r))
	}
	f.VCVTDQ2PD(f.half(r), r)
	return r
}

// native applies an instruction that only NEON has, and returns its result.
func (f *File) native(opcode string, inputs ...Value) reg.Register {
	r := f.New()
	f.add(&ir.Instruction{Opcode: opcode}, append(inputs, r)...)
	return r
}

// add emits an instruction that writes its last operand and reads the others.
func (f *File) add(i *ir.Instruction, operands ...Value) {
	last := len(operands) - 1
	i.Operands, i.Inputs, i.Outputs = operands, append(i.Inputs, operands[:last]...), []Value{operands[last]}
	f.Instruction(i)
}
