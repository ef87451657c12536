package limits

import "math"

// Tolerance returns how far a head or a velocity may pass a bound and still keep it. It is the
// rounding of a record's eight digits, so that a head which a valve or a reservoir holds exactly
// at its limit keeps it, in a solve as in a record. It is no allowance for a solver's error.
func Tolerance(bound float64) float64 { return 1e-7 * (1 + math.Abs(bound)) }

// Floor returns the least value that keeps a minimum. It is finite.
func Floor(minimum float64) float64 { return max(minimum-Tolerance(minimum), -math.MaxFloat64) }

// Ceiling returns the greatest value that keeps a maximum. It is finite.
func Ceiling(maximum float64) float64 { return -Floor(-maximum) }

// Below reports whether a value breaks a minimum, as one that is not a number does.
func Below(value, minimum float64) bool { return !(value >= Floor(minimum)) }

// Above reports whether a value breaks a maximum, as one that is not a number does.
func Above(value, maximum float64) bool { return !(value <= Ceiling(maximum)) }
