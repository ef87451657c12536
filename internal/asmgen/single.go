package asmgen

import (
	"math"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// In single precision, Power takes its argument to lie between 2^lowestExponent and 2^64 times that.
const (
	lowestExponent = -31
	singleFitError = 4e-8
)

// InSingle runs body with every value a vector of float32, which has twice the lanes.
// Only the arithmetic, the comparisons, Power and Log2 may be used in it.
func (f *File) InSingle(body func()) {
	f.single = true
	body()
	f.single = false
}

// Narrow rounds two vectors of float64 to one of float32.
func (f *File) Narrow(low, high Value) reg.Register {
	if f.neon() {
		both := f.native("FCVTN", f.whole(low))
		f.add(&ir.Instruction{Opcode: "FCVTN2", Inputs: []Value{both}}, f.whole(high), both)
		return both
	}
	first, second := f.New().(reg.VecVirtual), f.New().(reg.VecVirtual)
	if f.wide() {
		f.VCVTPD2PS(f.whole(low), first.AsY())
		f.VCVTPD2PS(f.whole(high), second.AsY())
		f.VINSERTF64X4(operand.U8(1), second.AsY(), first, first)
	} else {
		f.VCVTPD2PSY(f.whole(low), first.AsX())
		f.VCVTPD2PSY(f.whole(high), second.AsX())
		f.VINSERTF128(operand.U8(1), second.AsX(), first, first)
	}
	// The conversion clears the upper half, so the insertion needs only the lower.
	insertion := f.last()
	insertion.Inputs = []operand.Op{f.half(second), f.half(first)}
	return first
}

// Widen is the inverse of Narrow.
func (f *File) Widen(x reg.Register) [2]reg.Register {
	if f.neon() {
		return [2]reg.Register{f.native("FCVTL", x), f.native("FCVTL2", x)}
	}
	low, high := f.New(), f.New()
	if f.wide() {
		f.VEXTRACTF64X4(operand.U8(1), x, f.half(high))
	} else {
		f.VEXTRACTF128(operand.U8(1), x, f.half(high))
	}
	f.VCVTPS2PD(f.half(x), low)
	f.VCVTPS2PD(f.half(high), high)
	return [2]reg.Register{low, high}
}

func (f *File) half(x reg.Register) reg.Register {
	if f.wide() {
		return x.(reg.VecVirtual).AsY()
	}
	return x.(reg.VecVirtual).AsX()
}

// lookUpSingle returns entry(i), where i is the three bits of each lane of x from shift on.
func (f *File) lookUpSingle(x reg.Register, shift int, entry func(int) float64) reg.Register {
	var words [8]uint64
	for i := range 16 {
		words[i/2] |= uint64(math.Float32bits(float32(entry(i%8)))) << (32 * (i % 2))
	}
	index := f.New()
	if f.neon() { // its tables are of bytes
		f.VPSRLD(operand.U8(shift-2), x, index)
		start := f.binary(f.VPMULLD, f.binary(f.VANDPS, index, f.singleBits(7<<2)), f.singleBits(0x01010101))
		return f.native("TBL", f.inPool(words, 4), f.binary(f.VORPS, start, f.singleBits(0x03020100)))
	}
	f.VPSRLD(operand.U8(shift), x, index)
	f.VPERMPS(f.whole(f.Vector(words)), index, index)
	return index
}

func (f *File) singleBits(x uint32) Value { return f.Bits(uint64(x)<<32 | uint64(x)) }

// singlePower has a relative error under 4e-7. Two tables of eight cover six bits of
// the binary exponent, and a polynomial the mantissa.
func (f *File) singlePower(x reg.Register, exponent float64) reg.Register {
	const bias = 127
	x = f.Min(f.Max(x, f.Const(math.Exp2(lowestExponent))), f.Const(math.Exp2(lowestExponent+63)))
	scale := f.lookUpSingle(x, 23, func(i int) float64 { return math.Exp2(exponent * float64(i)) })
	scale = f.Mul(scale, f.lookUpSingle(x, 26, func(i int) float64 {
		const first = (bias + lowestExponent) / 8
		return math.Exp2(exponent * float64(8*(first+(i-first)&7)-bias))
	}))
	mantissa := f.binary(f.VORPS, f.binary(f.VANDPS, x, f.singleBits(1<<23-1)), f.Const(1))
	series := fit(func(r float64) float64 { return math.Pow(1.5+r, exponent) }, -0.5, 0.5, singleFitError)
	return f.Mul(scale, f.polynomial(f.Sub(mantissa, f.Const(1.5)), series))
}

// singleParts returns the binary exponent of x and its mantissa, which lies between √½ and √2.
func (f *File) singleParts(x Value) (whole, mantissa reg.Register) {
	rootHalf := math.Float32bits(math.Sqrt2 / 2)
	moved := f.binary(f.VPSUBD, x, f.singleBits(rootHalf))
	mantissa = f.binary(f.VPADDD, f.binary(f.VANDPS, moved, f.singleBits(1<<23-1)), f.singleBits(rootHalf))
	f.VPSRAD(operand.U8(23), moved, moved)
	f.VCVTDQ2PS(moved, moved)
	return moved, mantissa
}
