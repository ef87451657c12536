package reinforcement

import (
	"math"
	"slices"

	"pipewright/tools/internal/search"
)

// trial is a task in which the evaluator scores every design that is kept. It serves the decisions
// and the measures that the cases know nothing of, whatever their kind.
type trial struct {
	*worker
	chain   *chain
	current search.Candidate
	heat    float64
	atHand  bool // the cases stand at the current design, and it holds in them
}

// improveByTrial advances a chain by three kinds of step, each of which gets about as much work.
func (w *worker) improveByTrial(c *chain, work float64) {
	t, until := &trial{worker: w, chain: c, heat: w.drawHeat()}, w.work.Time+work
	if c.Current == nil {
		c.Best = search.Candidate{}
		t.offer(t.rebuild(t.vary(w.nothing), math.Inf(1)))
	}
	if t.current.Vector == nil {
		t.offer(w.judgeExcusing(c.start(w.nothing)))
	}
	steps := []func(){t.changePipes, t.changeAnything}
	if len(w.plant) > 0 {
		steps = append(steps, t.changePlant)
	}
	effort := make([]float64, len(steps))
	for w.rng.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] }); w.work.Time < until; {
		if w.halted() || w.err != nil {
			break
		}
		at, began := slices.Index(effort, slices.Min(effort)), w.work.Time
		steps[at]()
		w.work.Time += 1000
		effort[at] += w.work.Time - began
	}
	c.Current, w.found = t.current.Vector, []search.Candidate{c.Best}
}

// start returns the chain's present design, or failing that another.
func (c *chain) start(otherwise []int) []int {
	if c.Current == nil {
		return otherwise
	}
	return c.Current
}

// excess draws how much more than the current design the next may cost.
func (t *trial) excess() float64 {
	return t.heat * t.rng.ExpFloat64() * t.current.Objectives[0] / float64(t.changes(t.current.Vector)+1)
}

// offer moves to a design if it is nearer to feasible, or as near and not much dearer. It reports whether it did.
func (t *trial) offer(found search.Candidate) bool {
	switch {
	case found.Vector == nil:
		return false
	case t.current.Vector == nil || found.Violation < t.current.Violation:
	case found.Violation > t.current.Violation || found.Objectives[0] > t.current.Objectives[0]+t.excess():
		return false
	}
	t.current, t.chain.Best = found, better(t.chain.Best, found)
	return true
}

// changePipes makes one attempt on the pipes.
func (t *trial) changePipes() {
	if !t.atHand {
		if t.atHand = t.start(t.current.Vector) && t.holds(); !t.atHand {
			t.offer(t.rebuild(t.current.Vector, math.Inf(1)))
			return
		}
	}
	heat, grown := t.heat, false
	if !t.current.Feasible() && !t.waives() || !t.costsAsBuilt(t.current) {
		heat = 1 // dearer pipes may be what the evaluator wants
	}
	t.attempt(t.chain, heat, func() bool {
		found := t.judgeExcusing(t.X)
		grown = t.addFailingStates()
		return t.offer(found)
	})
	t.atHand = !grown && t.holds()
}

// changePlant changes some decisions that are not pipes, and fits the pipes to them.
func (t *trial) changePlant() {
	t.chain.Attempts++
	x, ceiling := t.vary(t.current.Vector), math.Inf(1)
	if t.rng.IntN(4) == 0 {
		x = t.withPipes(x, cheapestPipes)
	}
	if t.current.Feasible() {
		ceiling = t.current.Objectives[0] + t.excess() - (t.problem.Cost(x) - t.pipeCost(x))
	}
	t.remember()
	loads := slices.Clone(t.loads)
	if !t.offer(t.rebuild(x, ceiling)) {
		t.remember()
		t.loads = append(loads, t.loads[len(loads):]...)
	}
}

// rebuild fits the pipes of a design to its plant, for less than a ceiling, and has the result judged. It has no vector if that fails.
func (t *trial) rebuild(x []int, ceiling float64) search.Candidate {
	t.atHand = false
	t.reinstate() // the plant may mend what the pipes could not
	switch {
	case math.IsInf(ceiling, 1):
		return t.build(x)
	case ceiling > t.leastPipeCost && t.start(x) && t.settle(ceiling, ceiling):
		return t.confirm(slices.Clone(t.X))
	}
	return search.Candidate{}
}

// vary returns a design with another option for one variable of its plant, and perhaps for some related ones.
func (t *trial) vary(x []int) []int {
	x = slices.Clone(x)
	if len(t.plant) == 0 {
		return x
	}
	first := search.Pick(t.plant, t.rng)
	related := t.problem.Variables[first].Related
	x[first] = t.otherOption(first, x[first])
	for share := search.Pick([]float64{0, 0, 0.5, 1}, t.rng); len(related) > 0; related = related[1:] {
		if v := related[0]; t.pipes[v].cost == nil && t.held[v] == free && t.rng.Float64() < share {
			x[v] = t.otherOption(v, x[v])
		}
	}
	if t.rng.IntN(4) == 0 {
		other := search.Pick(t.plant, t.rng)
		x[other] = t.otherOption(other, x[other])
	}
	return x
}

// otherOption draws an option of a variable of the plant, most often a neighbour of the given one.
func (t *trial) otherOption(v, option int) int {
	variable := &t.problem.Variables[v]
	if variable.Count < 2 {
		return option
	}
	if next := option + 2*t.rng.IntN(2) - 1; next >= 0 && next < variable.Count && !variable.Unordered && t.rng.IntN(3) > 0 {
		return next
	}
	return (option + 1 + t.rng.IntN(variable.Count-1)) % variable.Count
}

// changeAnything has a neighbour of the current design judged as it is.
func (t *trial) changeAnything() {
	t.chain.Attempts++
	x := t.current.Vector
	if len(t.plant) > 0 && t.rng.IntN(2) == 0 {
		x = t.vary(x)
	} else {
		x = t.varyPipes(x)
	}
	if t.current.Feasible() && t.problem.Cost(x) > t.current.Objectives[0]+t.excess() || t.waives() {
		return
	}
	if t.offer(t.judge(x)) {
		t.atHand = false
	}
}

// varyPipes returns a design with a work changed, a pipe beside a work or anywhere made larger, or both.
func (t *trial) varyPipes(x []int) []int {
	x = slices.Clone(x)
	var works []int
	for v, option := range x {
		if t.pipes[v].cost != nil && option != t.nothing[v] {
			works = append(works, v)
		}
	}
	v := t.rng.IntN(len(x))
	if len(works) > 0 && t.rng.IntN(4) > 0 {
		work := search.Pick(works, t.rng)
		if cheaper := t.pipes[work].cheaper(x[work]); len(cheaper) > 0 && t.rng.IntN(3) > 0 {
			x[work] = cheaper[len(cheaper)-t.some(len(cheaper))]
			if t.rng.IntN(2) == 0 {
				return x
			}
		}
		v = search.Pick(append([]int{search.Pick(works, t.rng)}, t.problem.Variables[work].Related...), t.rng)
	}
	if larger := t.pipes[v].larger(x[v]); len(larger) > 0 {
		x[v] = larger[t.some(len(larger))-1]
	}
	return x
}
