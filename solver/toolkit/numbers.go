package toolkit

import "math"

// finite refuses NaN and the infinities, which would spread through the results unnoticed.
func finite(values ...float64) error {
	for _, x := range values {
		if math.IsNaN(x - x) {
			return errNumber
		}
	}
	return nil
}

// whole rounds a code or an index that was passed as a float. Far-off values stay out of any range.
func whole(x float64) int { return int(math.Round(min(max(x, math.MinInt32), math.MaxInt32))) }

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}
