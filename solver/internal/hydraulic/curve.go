package hydraulic

import "pipewright/inp"

// curve is a table of points with rising X.
type curve []inp.Point

// line returns the straight line through the segment that spans x, or through the
// nearest one. The curve needs two points.
func (c curve) line(x float64) (intercept, slope float64) {
	end := 1
	for end < len(c)-1 && c[end].X < x {
		end++
	}
	a, b := c[end-1], c[end]
	slope = (b.Y - a.Y) / (b.X - a.X)
	return a.Y - slope*a.X, slope
}

// at interpolates, and is level beyond the ends.
func (c curve) at(x float64) float64 {
	if x <= c[0].X {
		return c[0].Y
	}
	for i, b := range c[1:] {
		if a := c[i]; x <= b.X {
			return b.Y - (b.X-x)*(b.Y-a.Y)/(b.X-a.X)
		}
	}
	return c[len(c)-1].Y
}

func (c curve) transposed() curve {
	t := make(curve, len(c))
	for i, point := range c {
		t[i] = inp.Point{X: point.Y, Y: point.X}
	}
	return t
}
