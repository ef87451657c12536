package fastpow

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFixedPowerMatchesPow(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, exponent := range []float64{0.852, -0.9} {
		power := New(exponent)
		for range 20000 {
			x := math.Exp(60*rng.Float64() - 30)
			if got, want := power.Of(x), math.Pow(x, exponent); !(math.Abs(got-want) <= 3e-14*want) {
				t.Fatalf("%g^%g is %.17g, want %.17g", x, exponent, got, want)
			}
		}
	}
}
