package limits

import "math"

// recordDigits are the significant digits of a number in a record.
const recordDigits = 8

// Tolerance returns how far a head or a velocity may pass a bound and be sure to keep it; twice as far
// is sure to break it. It covers the rounding of a record, so that a head which a valve or a reservoir
// holds exactly at its limit keeps it. It is no allowance for a solver's error.
func Tolerance(bound float64) float64 { return 1e-7 * (1 + math.Abs(bound)) }

// Floor returns the least value that keeps a minimum. It is finite, and lies halfway between two
// numbers that a record can hold, so that rounding takes no value across it.
func Floor(minimum float64) float64 {
	least := max(minimum-Tolerance(minimum), -math.MaxFloat64)
	if size := math.Abs(least); size > 1e-30 && size < 1e30 {
		unit := math.Pow10(int(math.Floor(math.Log10(size))) + 1 - recordDigits)
		return (math.Floor(least/unit-0.5) + 0.5) * unit
	}
	return least
}

// Ceiling returns the greatest value that keeps a maximum. It is finite.
func Ceiling(maximum float64) float64 { return -Floor(-maximum) }

// Below reports whether a value breaks a minimum, as one that is not a number does.
func Below(value, minimum float64) bool { return !(value >= minimum || value >= Floor(minimum)) }

// Above reports whether a value breaks a maximum, as one that is not a number does.
func Above(value, maximum float64) bool { return Below(-value, -maximum) }
