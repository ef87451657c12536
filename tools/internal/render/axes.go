package render

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
)

// axis is a range of values with round ticks.
type axis struct {
	label     string
	low, high float64
	step      float64
	name      func(tick float64) string // nil writes the number
}

// roundStep returns the smallest of 1, 2 and 5 times a power of ten that is at least least.
func roundStep(least float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range [...]float64{1, 2, 5} {
		if factor*power >= least*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

// extent is the range of the finite values seen so far.
type extent struct {
	low, high float64
	any       bool
}

// hugeValue is beyond any result, and leaves room for the arithmetic of an axis.
const hugeValue = 1e100

func (e *extent) include(values ...float64) {
	for _, value := range values {
		switch {
		case !drawable(value):
		case e.any:
			e.low, e.high = min(e.low, value), max(e.high, value)
		default:
			*e = extent{value, value, true}
		}
	}
}

func drawable(value float64) bool { return math.Abs(value) <= hugeValue }

// opened returns the extent, widened if it is a single value or rounding noise.
func (e extent) opened() extent {
	if size := max(math.Abs(e.low), math.Abs(e.high)); e.high-e.low <= 1e-6*size+1e-12 {
		pad := 0.05 * size
		if size < 1e-12 {
			pad = 1
		}
		return extent{e.low - pad, e.high + pad, e.any}
	}
	return e
}

// axisOver returns an axis of at most about ticks steps that ends on ticks.
func axisOver(e extent, ticks int, label string) axis {
	e = e.opened()
	step := roundStep((e.high - e.low) / float64(ticks))
	low, high := step*math.Floor(e.low/step+1e-9), step*math.Ceil(e.high/step-1e-9)
	return axis{label: label, low: low, high: high, step: step}
}

// trimmedTo ends the axis at the values where they fill little of its last step.
func (a axis) trimmedTo(e extent) axis {
	e = e.opened()
	if a.high-a.low > 2.5*a.step {
		if e.low > a.low+0.6*a.step {
			a.low = e.low
		}
		if e.high < a.high-0.6*a.step {
			a.high = e.high
		}
	}
	return a
}

func (a axis) ticks() (values []float64) {
	for i := math.Ceil(a.low/a.step - 1e-9); i*a.step <= a.high+1e-9*a.step; i++ {
		values = append(values, i*a.step)
	}
	return values
}

// tickLabel writes a multiple of step with the decimals that the step has.
func tickLabel(value, step float64) string {
	return fixedNumber(value, max(0, int(-math.Floor(math.Log10(step)+1e-9))))
}

// Ticks makes an axis a [plot.Ticker].
func (a axis) Ticks(_, _ float64) (ticks []plot.Tick) {
	for _, value := range a.ticks() {
		label := tickLabel(value, a.step)
		if a.name != nil {
			label = a.name(value)
		}
		ticks = append(ticks, plot.Tick{Value: value, Label: label})
	}
	return ticks
}

func (a axis) share(value float64) float64 { return (value - a.low) / (a.high - a.low) }

// quantile returns the value below which lies the given share of the sorted values.
func quantile(sorted []float64, share float64) float64 {
	return sorted[int(math.Round(share*float64(len(sorted)-1)))]
}

// sortedValues returns a sorted copy of the values that can be drawn.
func sortedValues(values []float64) []float64 {
	kept := slices.DeleteFunc(slices.Clone(values), func(value float64) bool { return !drawable(value) })
	slices.Sort(kept)
	return kept
}
