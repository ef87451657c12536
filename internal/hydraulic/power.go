package hydraulic

import "math"

// Power raises numbers to one exponent, to a relative error of 3e-14 and many
// times faster than math.Pow. Tables cover the binary exponent and the leading
// bits of the mantissa, and a binomial series the rest.
type Power struct {
	ofExponent [1 << 11]float64
	ofMantissa [1 << mantissaBits]struct{ power, reciprocal float64 }
	series     [4]float64
}

const mantissaBits = 8

// NewPower returns the power with an exponent between -1 and 1.
func NewPower(exponent float64) *Power {
	p := new(Power)
	for e := 1; e < len(p.ofExponent); e++ {
		p.ofExponent[e] = math.Exp2(exponent * float64(e-1023))
	}
	for i := range p.ofMantissa {
		centre := 1 + (float64(i)+0.5)/(1<<mantissaBits)
		p.ofMantissa[i].power, p.ofMantissa[i].reciprocal = math.Pow(centre, exponent), 1/centre
	}
	term := 1.0
	for i := range p.series {
		term *= (exponent - float64(i)) / float64(i+1)
		p.series[i] = term
	}
	return p
}

// Of returns |x| to the power, and zero for zero.
func (p *Power) Of(x float64) float64 {
	bits := math.Float64bits(x)
	m := &p.ofMantissa[uint8(bits>>(52-mantissaBits))]
	r := math.Float64frombits(bits&(1<<52-1)|1023<<52)*m.reciprocal - 1
	return p.ofExponent[bits<<1>>53] * m.power * (1 + r*(p.series[0]+r*(p.series[1]+r*(p.series[2]+r*p.series[3]))))
}
