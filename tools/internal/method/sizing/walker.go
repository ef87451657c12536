package sizing

import (
	"math"
	"math/rand/v2"
	"slices"
)

// row is a limit as a walk sees it: the forecast value, and the price of each unit beyond the bounds.
type row struct{ value, low, high, weight float64 }

func (r *row) excess(value float64) float64 {
	if value < r.low {
		return r.low - value
	}
	if value > r.high {
		return value - r.high
	}
	return 0
}

// walker anneals a design on one thread. It moves by the forecast, which costs
// nanoseconds, and every few moves checks itself by an exact solve.
type walker struct {
	*forecast
	rng *rand.Rand

	design   []int
	cost     float64
	rows     []row
	broken   int     // rows outside their bounds
	window   []int32 // the variables that may move
	inWindow []bool  // by variable
	jumps    int

	// The anchor is the last design that an exact solve confirmed.
	anchor       []int
	anchorValues []float64
	moved        []int32 // the variables that differ from it
	key          uint64  // a hash of design
	refuted      [refutedSlots]refutation

	temperature float64
	stride      float64    // moves between exact solves
	usual       [2]float64 // the starting weight of a head and of a speed
	quest       quest
	merit       *resilience // nil unless resilience counts
	halted      func() bool

	values []float64 // scratch, by row
}

// quest is what a walk looks for.
type quest interface {
	// survey is called at a solved design before the forecast is renewed, and may move the bounds of rows.
	survey()
	// promising reports whether the design, as forecast, deserves a solve at once.
	promising() bool
	// record is called at each new anchor, while the engines hold its solution.
	record()
}

// refutation is the amount by which the forecast once flattered a design.
type refutation struct {
	key   uint64
	error float64
}

const refutedSlots = 512

func newWalker(m *model) *walker {
	rows := len(m.bounds)
	return &walker{
		forecast: newForecast(newSimulator(m)), rows: make([]row, rows),
		design: make([]int, len(m.variables)), anchor: make([]int, len(m.variables)),
		inWindow: make([]bool, len(m.variables)), anchorValues: make([]float64, rows), values: make([]float64, rows),
	}
}

// begin starts a quest at a design, and reports whether that could be solved.
func (w *walker) begin(design []int, q quest) bool { return w.beginWith(design, q, nil) }

// beginWith is begin for a walk that also values resilience.
func (w *walker) beginWith(design []int, q quest, merit *resilience) bool {
	w.quest, w.merit = q, merit
	for i, b := range w.bounds {
		w.rows[i] = row{low: b.low, high: b.high}
	}
	return w.jump(design)
}

// jump puts the walker on a design, and reports whether that could be solved.
func (w *walker) jump(design []int) bool {
	w.jumps++
	copy(w.design, design)
	copy(w.anchor, design)
	w.cost, w.key, w.moved, w.stride = w.model.cost(design), 0, w.moved[:0], 1
	if !w.restart(design) {
		return false
	}
	step := w.step()
	w.usual = [2]float64{step * math.Sqrt(float64(len(w.free))) / w.reach, 10 * step}
	for i := range w.rows {
		w.rows[i].weight = w.usualWeight(i)
	}
	if w.merit != nil {
		w.merit.value, _ = w.merit.measure()
	}
	w.read(w.values)
	w.dropAnchor()
	return true
}

// step returns the typical change of energy from one option to the next, which is the unit of temperature.
func (w *walker) step() float64 {
	step := w.typicalStep(w.design)
	if w.merit != nil {
		step += unevenness * w.merit.worth / float64(w.nodes())
	}
	return step
}

func (w *walker) spent() float64 { return w.work(w.counters) }

func (w *walker) usualWeight(row int) float64 {
	if w.bounds[row].isSpeed() {
		return w.usual[1]
	}
	return w.usual[0]
}

// optionKey is an option's part in the hash of a design.
func optionKey(v int32, k int) uint64 {
	x := (uint64(v)<<20 + uint64(k) + 1) * 0x9e3779b97f4a7c15
	return (x ^ x>>29) * 0xbf58476d1ce4e5b9
}

// obstacle is the row that a move would break most dearly.
type obstacle struct {
	row     int32
	need    float64 // the change in its value that would mend it
	penalty float64
}

// price forecasts the rise in energy from giving a variable an option.
func (w *walker) price(v int32, k int) (rise float64, worst obstacle) {
	variable, now := &w.variables[v], w.design[v]
	rise, worst.row = variable.options[k].cost-variable.options[now].cost, none
	shift := func(index int32, change float64) {
		r := &w.rows[index]
		value := r.value + change
		if value >= r.low && value <= r.high && w.broken == 0 {
			return
		}
		after := r.excess(value)
		penalty := r.weight * (after - r.excess(r.value))
		if rise += penalty; penalty > worst.penalty {
			worst = obstacle{index, math.Copysign(penalty/r.weight, -change), penalty}
		}
	}
	columns := w.columnsOf(v)
	for l := range columns {
		c := &columns[l]
		before, after := w.effect(v, l, c, now), w.effect(v, l, c, k)
		change := after.drop - before.drop
		for _, e := range c.entries {
			shift(e.row, float64(e.gain)*change)
		}
		if load := &w.loads[l]; len(load.pipes) > 0 {
			for i, link := range variable.links {
				shift(load.speedRow[link], float64(after.speed[i]-before.speed[i]))
			}
		}
	}
	if w.merit != nil {
		rise -= w.merit.worth * w.merit.change(v, k)
	}
	return rise, worst
}

// move gives a variable an option and updates the forecast.
func (w *walker) move(v int32, k int) {
	variable, now := &w.variables[v], w.design[v]
	shift := func(index int32, change float64) {
		r := &w.rows[index]
		if r.value < r.low || r.value > r.high {
			w.broken--
		}
		if r.value += change; r.value < r.low || r.value > r.high {
			w.broken++
		}
	}
	columns := w.columnsOf(v)
	for l := range columns {
		c := &columns[l]
		before, after := w.effect(v, l, c, now), w.effect(v, l, c, k)
		change := after.drop - before.drop
		for _, e := range c.entries {
			shift(e.row, float64(e.gain)*change)
		}
		if load := &w.loads[l]; len(load.pipes) > 0 {
			for i, link := range variable.links {
				shift(load.speedRow[link], float64(after.speed[i]-before.speed[i]))
			}
		}
	}
	if w.merit != nil {
		w.merit.value += w.merit.change(v, k)
	}
	w.cost += variable.options[k].cost - variable.options[now].cost
	w.key ^= optionKey(v, now) ^ optionKey(v, k)
	w.design[v] = k
	switch w.anchor[v] {
	case now:
		w.moved = append(w.moved, v)
	case k:
		last := len(w.moved) - 1
		w.moved[slices.Index(w.moved, v)] = w.moved[last]
		w.moved = w.moved[:last]
	}
}

// check solves the design exactly. It becomes the anchor unless the forecast
// was too hopeful, by the Metropolis criterion; then the walk returns to the anchor.
func (w *walker) check() { w.checkWithin(forgiveness * w.temperature * w.rng.ExpFloat64()) }

// checkWithin is check for a forecast that may have flattered the energy by an allowance.
func (w *walker) checkWithin(allowance float64) {
	known := &w.refuted[w.key>>32%refutedSlots]
	if known.key == w.key && known.error > allowance {
		w.retreat()
		return
	}
	for _, v := range w.moved {
		w.fit(v, w.design[v])
	}
	excess := math.Inf(1)
	if w.solve() {
		w.read(w.values)
		excess = 0
		for i := range w.rows {
			r := &w.rows[i]
			excess += r.weight * (r.excess(w.values[i]) - r.excess(r.value))
		}
		if m := w.merit; m != nil {
			hoped := m.value
			m.value, _ = m.measure()
			excess += m.worth * (hoped - m.value)
		}
	}
	if excess <= allowance {
		w.stride *= 1 + 0.05*(1-confirmedShare)
		w.dropAnchor()
		return
	}
	*known = refutation{w.key, excess}
	w.stride = max(1, w.stride*(1-0.05*confirmedShare))
	for _, v := range w.moved {
		w.fit(v, w.anchor[v])
	}
	w.restore()
	w.retreat()
}

// dropAnchor makes the solved design, whose rows are in values, the anchor.
func (w *walker) dropAnchor() {
	for _, v := range w.moved {
		w.anchor[v] = w.design[v]
	}
	w.moved = w.moved[:0]
	w.take(w.values)
	w.values, w.anchorValues = w.anchorValues, w.values
	if w.merit != nil {
		w.merit.anchor = w.merit.value
	}
	w.quest.record()
	w.save()
}

// confirm solves the anchor to full accuracy, and reports whether it keeps every limit.
func (w *walker) confirm() bool {
	if !w.refine() {
		return false
	}
	w.read(w.anchorValues)
	w.take(w.anchorValues)
	return w.violation() == 0
}

// violation returns how far the rows are from the problem's own limits, in the file's units of head.
func (w *walker) violation() (sum float64) {
	const speedWeight = 10
	for i := range w.bounds {
		b, value := &w.bounds[i], w.rows[i].value
		if value < b.low || value > b.high {
			weight := w.loads[b.load].compiled.Scale.Length
			if b.isSpeed() {
				weight *= speedWeight * w.loads[b.load].maxVelocity
			}
			sum += weight * max(b.low-value, value-b.high)
		}
	}
	return sum
}

// retreat returns to the anchor.
func (w *walker) retreat() {
	for _, v := range w.moved {
		options, now, k := w.variables[v].options, w.design[v], w.anchor[v]
		w.cost += options[k].cost - options[now].cost
		w.key ^= optionKey(v, now) ^ optionKey(v, k)
		w.design[v] = k
	}
	w.moved = w.moved[:0]
	w.take(w.anchorValues)
	if w.merit != nil {
		w.merit.value = w.merit.anchor
	}
}

func (w *walker) take(values []float64) {
	w.broken = 0
	for i, value := range values {
		r := &w.rows[i]
		if r.value = value; value < r.low || value > r.high {
			w.broken++
		}
	}
}

// relinearise renews the forecast at the present design.
func (w *walker) relinearise() {
	if len(w.moved) > 0 {
		w.check()
	}
	w.solve() // the engines may hold the factors of a refuted design
	w.quest.survey()
	slack := w.values
	for i := range w.rows {
		r := &w.rows[i]
		slack[i] = min(r.value-r.low, r.high-r.value)
	}
	w.linearise(w.window, slack)
	if w.merit != nil {
		w.merit.linearise()
	}
	clear(w.refuted[:])
}
