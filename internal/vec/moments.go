package vec

import "math"

// Interval is the allowed range of the values in one row of an array.
type Interval struct {
	Low, High float64
	Row       int64
}

// Outside sets bit i of masks[k] if lane i of the row of intervals[k] is out of
// range or not a number. A row of values has lanes values, at most 64.
// The intervals are in the order of their rows.
func Outside(masks []uint64, intervals []Interval, values []float64, lanes int) {
	if isNative(len(intervals), lanes) {
		_ = values[(int(intervals[len(intervals)-1].Row)+1)*lanes-1]
		native.outside(&masks[:len(intervals)][0], &intervals[0].Low, len(intervals), &values[0], lanes)
		return
	}
	for k, interval := range intervals {
		var mask uint64
		for lane, x := range values[int(interval.Row)*lanes:][:lanes] {
			if !(x >= interval.Low && x <= interval.High) {
				mask |= 1 << (lane & 63)
			}
		}
		masks[k] = mask
	}
}

// momentSlots is how many partial sums a row keeps. Lane i adds to slot i mod
// momentSlots in every kernel, so all of them give the same bits.
const momentSlots = 8

// Moments gathers the statistics of one row of an array. Sums are taken about
// Origin, which keeps a small variance accurate.
type Moments struct {
	sum, squares, least, most [momentSlots]float64

	Origin float64
	Row    int64
	_      [6]uint64 // fills the cache line
}

// Reset forgets all values.
func (m *Moments) Reset() {
	for i := range momentSlots {
		m.sum[i], m.squares[i], m.least[i], m.most[i] = 0, 0, math.Inf(1), math.Inf(-1)
	}
}

// Add adds the value of one lane.
func (m *Moments) Add(lane int, x float64) {
	i, d := uint(lane)%momentSlots, x-m.Origin
	m.sum[i] += d
	m.squares[i] = math.FMA(d, d, m.squares[i])
	if x < m.least[i] {
		m.least[i] = x
	}
	if x > m.most[i] {
		m.most[i] = x
	}
}

// Total returns the sums of the values and their squares about Origin, and the extremes.
func (m *Moments) Total() (sum, squares, least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for i := range momentSlots {
		sum, squares, least, most = sum+m.sum[i], squares+m.squares[i], min(least, m.least[i]), max(most, m.most[i])
	}
	return sum, squares, least, most
}

// Accumulate adds every lane of each row's values, which must be numbers. The rows are in rising order.
func Accumulate(rows []Moments, values []float64, lanes int) {
	if isNative(len(rows), lanes) {
		_ = values[(int(rows[len(rows)-1].Row)+1)*lanes-1]
		native.accumulate(&rows[0].sum[0], len(rows), &values[0], lanes)
		return
	}
	for k := range rows {
		m := &rows[k]
		for lane, x := range values[int(m.Row)*lanes:][:lanes] {
			m.Add(lane, x)
		}
	}
}
