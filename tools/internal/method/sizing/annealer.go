package sizing

import (
	"math"
	"math/rand/v2"
	"slices"
)

// constraint is a bound as an annealing sees it: the predicted value, and the penalty for each unit beyond the range.
type constraint struct{ value, low, high, weight float64 }

func (c *constraint) isViolated() bool { return c.value < c.low || c.value > c.high }

// excess returns how far a value lies outside the range.
func (c *constraint) excess(value float64) float64 {
	if value < c.low {
		return c.low - value
	}
	if value > c.high {
		return value - c.high
	}
	return 0
}

// annealer anneals a design on one thread. Its energy is the cost plus the penalties, less the worth of any
// resilience. It moves by the linearisation, which takes nanoseconds, and every few moves checks by an exact solve.
type annealer struct {
	*linearisation
	rng    *rand.Rand
	halted func() bool
	goal   goal

	design      []int
	cost        float64
	key         uint64 // a hash of design
	constraints []constraint
	violated    int         // how many are
	resilience  *resilience // nil unless it counts
	district    []int32     // the variables that may move
	inDistrict  []bool      // by variable
	jumps       int

	// The last design that an exact solve confirmed, and the variables that now differ from it.
	confirmed       []int
	confirmedValues []float64
	moved           []int32
	rejections      [rejectionSlots]rejection

	regime         regime
	temperature    float64
	movesPerSolve  float64
	initialWeights struct{ head, velocity float64 }

	values []float64 // scratch, by constraint
}

// goal is what an annealing looks for.
type goal interface {
	// setBounds is called at a solved design before each linearisation, and may move the ranges of the constraints.
	setBounds()
	// isPromising reports whether the design, as predicted, should be solved at once.
	isPromising() bool
	// record is called at each confirmed design, while the runs hold its solution.
	record()
}

// rejection is the amount by which the predicted energy of a design once proved too low.
type rejection struct {
	key   uint64
	error float64
}

const rejectionSlots = 512

func newAnnealer(m *model) *annealer {
	variables, constraints := len(m.variables), len(m.bounds)
	return &annealer{
		linearisation: newLinearisation(newSimulator(m)), constraints: make([]constraint, constraints),
		design: make([]int, variables), confirmed: make([]int, variables), inDistrict: make([]bool, variables),
		confirmedValues: make([]float64, constraints), values: make([]float64, constraints),
	}
}

// begin sets out for a goal from a design, and reports whether that could be solved. Resilience may be nil.
func (a *annealer) begin(design []int, g goal, r *resilience) bool {
	a.goal, a.resilience, a.regime = g, r, usualRegime
	for i, b := range a.bounds {
		a.constraints[i] = constraint{low: b.low, high: b.high}
	}
	return a.jump(design)
}

// jump moves to another design, and reports whether that could be solved.
func (a *annealer) jump(design []int) bool {
	a.jumps++
	copy(a.design, design)
	copy(a.confirmed, design)
	a.cost, a.key = a.model.cost(design), 0
	a.moved, a.movesPerSolve = a.moved[:0], 1
	if !a.restart(design) {
		return false
	}
	step := a.step()
	a.initialWeights.head = step * math.Sqrt(float64(len(a.free))) / a.spareHead
	a.initialWeights.velocity = 10 * step
	for i := range a.constraints {
		a.constraints[i].weight = a.initialWeight(i)
	}
	if a.resilience != nil {
		a.resilience.value, _ = a.resilience.measure()
	}
	a.read(a.values)
	a.confirm()
	return true
}

// step returns the typical change of energy from one option to the next, which is the unit of temperature.
func (a *annealer) step() float64 {
	step := a.typicalStep(a.design)
	if a.resilience != nil {
		step += uniformityStep * a.resilience.price / float64(a.Nodes())
	}
	return step
}

func (a *annealer) spent() float64 { return a.work(a.counters) }

func (a *annealer) initialWeight(constraint int) float64 {
	if a.bounds[constraint].isVelocity() {
		return a.initialWeights.velocity
	}
	return a.initialWeights.head
}

// breach is the constraint whose penalty a move would raise most.
type breach struct {
	constraint int32
	remedy     float64 // the change in its value that would undo that
	penalty    float64
}

// predictRise returns the rise in energy from giving variable v option k.
func (a *annealer) predictRise(v int32, k int) (rise float64, worst breach) {
	variable, now := &a.variables[v], a.design[v]
	rise, worst.constraint = variable.options[k].cost-variable.options[now].cost, none
	shift := func(i int32, change float64) {
		c := &a.constraints[i]
		value := c.value + change
		if value >= c.low && value <= c.high && a.violated == 0 {
			return
		}
		penalty := c.weight * (c.excess(value) - c.excess(c.value))
		rise += penalty
		if penalty > worst.penalty {
			worst = breach{i, math.Copysign(penalty/c.weight, -change), penalty}
		}
	}
	// This loop stands in move too. It is the hot path, and a shared one would call shift through a pointer.
	sensitivities := a.sensitivitiesOf(v)
	for l := range sensitivities {
		s := &sensitivities[l]
		before, after := a.outcome(v, l, s, now), a.outcome(v, l, s, k)
		change := after.drop - before.drop
		for _, c := range s.coefficients {
			shift(c.constraint, float64(c.value)*change)
		}
		if c := &a.cases[l]; len(c.pipes) > 0 {
			for i, link := range variable.links {
				shift(c.velocityOf[link], float64(after.velocity[i]-before.velocity[i]))
			}
		}
	}
	if a.resilience != nil {
		rise -= a.resilience.price * a.resilience.change(v, k)
	}
	return rise, worst
}

// move gives variable v option k, and updates the predicted values.
func (a *annealer) move(v int32, k int) {
	variable, now := &a.variables[v], a.design[v]
	shift := func(i int32, change float64) {
		c := &a.constraints[i]
		if c.isViolated() {
			a.violated--
		}
		c.value += change
		if c.isViolated() {
			a.violated++
		}
	}
	sensitivities := a.sensitivitiesOf(v)
	for l := range sensitivities {
		s := &sensitivities[l]
		before, after := a.outcome(v, l, s, now), a.outcome(v, l, s, k)
		change := after.drop - before.drop
		for _, c := range s.coefficients {
			shift(c.constraint, float64(c.value)*change)
		}
		if c := &a.cases[l]; len(c.pipes) > 0 {
			for i, link := range variable.links {
				shift(c.velocityOf[link], float64(after.velocity[i]-before.velocity[i]))
			}
		}
	}
	if a.resilience != nil {
		a.resilience.value += a.resilience.change(v, k)
	}
	a.assign(v, k)
	switch a.confirmed[v] {
	case now:
		a.moved = append(a.moved, v)
	case k:
		last := len(a.moved) - 1
		a.moved[slices.Index(a.moved, v)] = a.moved[last]
		a.moved = a.moved[:last]
	}
}

// assign changes the design, with its cost and its hash (Zobrist, 1970).
func (a *annealer) assign(v int32, k int) {
	hash := func(k int) uint64 {
		x := (uint64(v)<<20 + uint64(k) + 1) * 0x9e3779b97f4a7c15
		return (x ^ x>>29) * 0xbf58476d1ce4e5b9
	}
	options, now := a.variables[v].options, a.design[v]
	a.cost += options[k].cost - options[now].cost
	a.key ^= hash(now) ^ hash(k)
	a.design[v] = k
}

// setValues replaces the predicted values.
func (a *annealer) setValues(values []float64) {
	a.violated = 0
	for i, value := range values {
		c := &a.constraints[i]
		c.value = value
		if c.isViolated() {
			a.violated++
		}
	}
}
