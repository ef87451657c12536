// Package fastpow raises many numbers to one exponent.
package fastpow

import "math"

// Power raises numbers to one exponent, to a relative error of 3e-14 and many
// times faster than math.Pow. Tables cover the binary exponent and the leading
// bits of the mantissa, and a binomial series the rest.
// They are exported for vector kernels.
type Power struct {
	OfExponent [1 << 11]float64
	OfMantissa [1 << mantissaBits]struct{ Power, Reciprocal float64 }
	Series     [4]float64
}

const mantissaBits = 8

// New returns the power with an exponent between -1 and 1.
func New(exponent float64) *Power {
	p := new(Power)
	for e := 1; e < len(p.OfExponent); e++ {
		p.OfExponent[e] = math.Exp2(exponent * float64(e-1023))
	}
	for i := range p.OfMantissa {
		centre := 1 + (float64(i)+0.5)/(1<<mantissaBits)
		p.OfMantissa[i].Power, p.OfMantissa[i].Reciprocal = math.Pow(centre, exponent), 1/centre
	}
	term := 1.0
	for i := range p.Series {
		term *= (exponent - float64(i)) / float64(i+1)
		p.Series[i] = term
	}
	return p
}

// Of returns |x| to the power, and zero for zero.
func (p *Power) Of(x float64) float64 {
	bits := math.Float64bits(x)
	m := &p.OfMantissa[uint8(bits>>(52-mantissaBits))]
	r := math.Float64frombits(bits&(1<<52-1)|1023<<52)*m.Reciprocal - 1
	return p.OfExponent[bits<<1>>53] * m.Power * (1 + r*(p.Series[0]+r*(p.Series[1]+r*(p.Series[2]+r*p.Series[3]))))
}
