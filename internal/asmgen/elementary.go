package asmgen

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	// The arguments of Power and Log2 lie between Least and its reciprocal.
	Least = 0x1p-100

	mantissaMask = 1<<52 - 1
	oneBits      = 1023 << 52
)

// Clamp brings x into the range of Power and Log2.
func (f *File) Clamp(x Value) reg.Register {
	if f.single {
		return f.InRegister(x) // its Power does that itself
	}
	return f.Min(f.Max(x, f.Const(Least)), f.Const(1/Least))
}

// Power returns x^exponent, to a relative error under 5e-13 for exponents up
// to 6 in size. It overwrites x.
func (f *File) Power(x reg.Register, exponent float64) reg.Register {
	if f.single {
		return f.singlePower(x, exponent)
	}
	if !f.wide() {
		return f.exp2(f.Mul(f.log2(x, fitError/max(1, math.Abs(exponent))), f.Const(exponent)))
	}
	// Tables of sixteen cover the two low nibbles of the binary exponent and the top
	// nibble of the mantissa, and a polynomial the rest.
	centre := func(i int) float64 { return 1 + (float64(i)+0.5)/16 }
	reciprocal := func(i int) float64 { return 1 / centre(i) }
	product := f.lookUp(f.Shifted(x, 52), func(i int) float64 { return math.Exp2(exponent * float64(i)) })
	product = f.Mul(product, f.lookUp(f.Shifted(x, 56), func(i int) float64 {
		return math.Exp2(exponent * float64(int(int8(i<<4))+1))
	}))
	top := f.Shifted(x, 48)
	rest := f.lookUp(f.Copy(top), reciprocal)
	product = f.Mul(product, f.lookUp(top, func(i int) float64 { return math.Pow(centre(i), exponent) }))
	const andThenOr = 0xea
	f.VPTERNLOGQ(operand.U8(andThenOr), f.whole(f.Bits(oneBits)), f.InRegister(f.Bits(mantissaMask)), x)
	rest = f.ScaleAndAdd(rest, x, f.Const(-1))
	series := fit(func(r float64) float64 { return math.Pow(1+r, exponent) }, -1.0/33, 1.0/33, fitError)
	return f.Mul(product, f.polynomial(rest, series))
}

// Raise returns x^exponent for a positive x, where the exponent is known only at run time.
// The result saturates at Least and its reciprocal.
func (f *File) Raise(x, exponent Value) reg.Register {
	limit := -math.Log2(Least)
	return f.exp2(f.Min(f.Max(f.Mul(f.Log2(x), exponent), f.Const(-limit)), f.Const(limit)))
}

// Shifted returns the 64 bits of each lane of x, shifted right.
func (f *File) Shifted(x Value, right int) reg.Register {
	r := f.New()
	f.VPSRLQ(operand.U8(right), x, r)
	return r
}

// lookUp replaces index with entry(index mod 16). It needs AVX-512.
func (f *File) lookUp(index reg.Register, entry func(int) float64) reg.Register {
	var halves [2][8]uint64
	for i := range 16 {
		halves[i/8][i%8] = math.Float64bits(entry(i))
	}
	first, second := f.Vector(halves[0]), f.Vector(halves[1])
	f.VPERMI2PD(second, f.InRegister(first), index)
	return index
}

// Log2 returns the binary logarithm, to an absolute error under 2e-13.
func (f *File) Log2(x Value) reg.Register {
	if f.single {
		return f.log2(x, singleFitError)
	}
	return f.log2(x, fitError)
}

// parts returns the binary exponent of x and its mantissa, which lies between √½ and √2.
func (f *File) parts(x Value) (whole, mantissa reg.Register) {
	if f.single {
		return f.singleParts(x)
	}
	rootHalf := math.Float64bits(math.Sqrt2 / 2)
	moved := f.binary(f.VPADDQ, x, f.Bits(oneBits-rootHalf))
	mantissa = f.binary(f.VPADDQ, f.And(moved, f.Bits(mantissaMask)), f.Bits(rootHalf))
	return f.Sub(f.Or(f.Shifted(moved, 52), f.Const(0x1p52)), f.Const(0x1p52+1023)), mantissa
}

func (f *File) log2(x Value, tolerance float64) reg.Register {
	// For the mantissa m, the series in s = (m−1)/(m+1) is odd.
	const widest = (math.Sqrt2 - 1) / (math.Sqrt2 + 1)
	whole, m := f.parts(x)
	s := f.Div(f.Sub(m, f.Const(1)), f.Add(m, f.Const(1)))
	series := fit(func(square float64) float64 {
		s := math.Sqrt(max(square, 1e-300))
		return 2 / math.Ln2 * math.Atanh(s) / s
	}, 0, widest*widest, tolerance/widest)
	return f.AddProduct(whole, s, f.polynomial(f.Mul(s, s), series))
}

func (f *File) exp2(y reg.Register) reg.Register {
	const rounder = 0x1.8p52 // adding it leaves the nearest integer in the low bits
	whole := f.Add(y, f.Const(rounder))
	fraction := f.Sub(y, f.Sub(whole, f.Const(rounder)))
	f.VPSLLQ(operand.U8(52), whole, whole)
	return f.binary(f.VPADDQ, f.polynomial(fraction, fit(math.Exp2, -0.5, 0.5, fitError)), whole)
}

// polynomial takes the coefficients lowest first.
func (f *File) polynomial(x reg.Register, coefficients []float64) reg.Register {
	last := len(coefficients) - 1
	sum := f.Copy(f.coefficient(coefficients[last]))
	for i := last - 1; i >= 0; i-- {
		sum = f.ScaleAndAdd(sum, x, f.coefficient(coefficients[i]))
	}
	return sum
}
