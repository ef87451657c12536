package hydraulic

// Power is the fast power of the loss laws, for a solver with a law of its own.
type Power struct{ tables *fixedPower }

// NewPower returns the power with the given exponent, which lies between -1 and 1.
func NewPower(exponent float64) Power { return Power{newFixedPower(exponent)} }

// Of returns |x| to the power, and zero for zero.
func (p Power) Of(x float64) float64 { return p.tables.of(x) }
