package vec

import (
	"math"
	"math/bits"
)

// StepLanes is the width of a row that the assembly of Extremes and Magnitudes takes.
const StepLanes = 16

// coarsener, added to a number, leaves ten binary places of it.
const coarsener = 3 << 41

// Coarse rounds a value as Extremes does in choosing its time.
func Coarse(x float64) float64 { return float64(x+coarsener) - coarsener }

type extremeKernel func(extremes, times, intervals *float64, count int, values, table *float64)

// stepTable is what the assembly reads and writes by lane. A value is clipped to its
// gate, an infinity that lets all through in a lane that takes part and nothing in the others.
type stepTable struct{ gate, time, excess [StepLanes]float64 }

// Extremes follows the least, or the greatest, value of some rows of an array through time.
// Each lane has its own clock. A value that is not a number counts as infinitely extreme.
type Extremes struct {
	// Intervals are the rows that are followed, in rising order, with finite bounds.
	Intervals []Interval
	// Value and Time hold, at [row*lanes+lane], each extreme and when it was first reached.
	// For the time, values are rounded to 2⁻¹⁰, so that a solver's noise does not choose among equal days.
	Value, Time []float64
	// Excess is, by lane, the sum of the distances by which the values last seen passed their bounds.
	Excess []float64

	sign  float64 // 1 for the greatest values and -1 for the least
	table stepTable
}

// NewLeast returns the follower of the least values in an array of so many rows and lanes.
func NewLeast(intervals []Interval, rows, lanes int) *Extremes {
	return newExtremes(intervals, rows, lanes, -1)
}

// NewGreatest is NewLeast for the greatest values.
func NewGreatest(intervals []Interval, rows, lanes int) *Extremes {
	return newExtremes(intervals, rows, lanes, 1)
}

func newExtremes(intervals []Interval, rows, lanes int, sign float64) *Extremes {
	if len(intervals) == 0 {
		rows = 0
	}
	e := &Extremes{
		Intervals: intervals, sign: sign,
		Value: make([]float64, rows*lanes), Time: make([]float64, rows*lanes), Excess: make([]float64, lanes),
	}
	e.Reset(1<<lanes - 1)
	return e
}

// Reset forgets the values of the lanes in a mask.
func (e *Extremes) Reset(mask uint64) {
	lanes, none := len(e.Excess), math.Inf(int(-e.sign))
	if mask == 1<<lanes-1 && len(e.Value) > 0 {
		e.Value[0] = none
		for filled := 1; filled < len(e.Value); filled *= 2 {
			copy(e.Value[filled:], e.Value[:filled])
		}
		return
	}
	for ; mask != 0; mask &= mask - 1 {
		for i := bits.TrailingZeros64(mask); i < len(e.Value); i += lanes {
			e.Value[i] = none
		}
	}
}

// See takes in the values of the lanes in a mask, each at its time. Excess is zero in the other lanes.
func (e *Extremes) See(values []float64, mask uint64, times []int64) {
	if len(e.Intervals) == 0 {
		return
	}
	if native != nil && len(e.Excess) == StepLanes {
		e.seeNative(values, mask, times)
		return
	}
	clear(e.Excess)
	for ; mask != 0; mask &= mask - 1 {
		lane := bits.TrailingZeros64(mask)
		e.Excess[lane] = e.seeLane(values, lane, float64(times[lane]))
	}
}

func (e *Extremes) seeLane(values []float64, lane int, time float64) (excess float64) {
	lanes, sign := len(e.Excess), e.sign
	for k := range e.Intervals {
		interval := &e.Intervals[k]
		i, bound := int(interval.Row)*lanes+lane, interval.High
		if sign < 0 {
			bound = interval.Low
		}
		x := values[i]
		if math.IsNaN(x) {
			x = math.Inf(int(sign))
		}
		if sign*x > sign*e.Value[i] {
			if Coarse(x) != Coarse(e.Value[i]) {
				e.Time[i] = time
			}
			e.Value[i] = x
		}
		if beyond := float64(sign * (x - bound)); beyond > 0 {
			excess += beyond
		}
	}
	return excess
}

func (e *Extremes) seeNative(values []float64, mask uint64, times []int64) {
	t, open := &e.table, math.Inf(int(e.sign))
	for lane := range StepLanes {
		t.gate[lane], t.time[lane] = -open, float64(times[lane])
		if mask>>lane&1 != 0 {
			t.gate[lane] = open
		}
	}
	last := (int(e.Intervals[len(e.Intervals)-1].Row)+1)*StepLanes - 1
	_, _ = values[last], e.Value[last] // the assembly checks no bounds
	kernel := native.highest
	if e.sign < 0 {
		kernel = native.lowest
	}
	kernel(&e.Value[0], &e.Time[0], &e.Intervals[0].Low, len(e.Intervals), &values[0], &t.gate[0])
	copy(e.Excess, t.excess[:])
}

// Magnitudes sets dst to the absolute values times their scales.
func Magnitudes(dst, values, scales []float64) {
	values, scales = values[:len(dst)], scales[:len(dst)]
	done := 0
	if rows := len(dst) / StepLanes; native != nil && rows > 0 {
		native.magnitudes(&dst[0], &values[0], &scales[0], rows)
		done = rows * StepLanes
	}
	for i := done; i < len(dst); i++ {
		dst[i] = math.Abs(values[i]) * scales[i]
	}
}
