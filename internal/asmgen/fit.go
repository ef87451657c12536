package asmgen

import "math"

// fitError is the absolute error allowed to a polynomial.
const fitError = 1.5e-13

// fit returns the coefficients, lowest first, of the shortest Chebyshev interpolant
// that stays within tolerance of a smooth function between low and high.
func fit(function func(float64) float64, low, high, tolerance float64) []float64 {
	for count := 2; count <= 16; count++ {
		coefficients := interpolate(function, low, high, count)
		var worst float64
		for i := range 257 {
			x, y := low+(high-low)*float64(i)/256, 0.0
			for k := count - 1; k >= 0; k-- {
				y = math.FMA(y, x, coefficients[k])
			}
			worst = max(worst, math.Abs(y-function(x)))
		}
		if worst <= tolerance {
			return coefficients
		}
	}
	panic("asmgen: no polynomial of moderate degree fits")
}

// interpolate passes a polynomial through count Chebyshev nodes by divided differences.
func interpolate(function func(float64) float64, low, high float64, count int) []float64 {
	nodes, c := make([]float64, count), make([]float64, count)
	for i := range nodes {
		nodes[i] = (low+high)/2 + (high-low)/2*math.Cos(math.Pi*(float64(i)+0.5)/float64(count))
		c[i] = function(nodes[i])
	}
	for order := 1; order < count; order++ {
		for i := count - 1; i >= order; i-- {
			c[i] = (c[i] - c[i-1]) / (nodes[i] - nodes[i-order])
		}
	}
	for order := count - 2; order >= 0; order-- {
		for i := order; i < count-1; i++ {
			c[i] -= nodes[order] * c[i+1]
		}
	}
	return c
}
