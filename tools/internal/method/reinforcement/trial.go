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

type trialStep struct {
	take  func()
	share float64
}

// improveByTrial advances a chain by three kinds of step, each of which gets a share of the work.
// A chain that starts afresh is given up if it costs far more than the best design of the run.
func (w *worker) improveByTrial(c *chain, best search.Candidate, work float64) {
	const farMore = 2
	t, until := &trial{worker: w, chain: c, heat: w.drawHeat()}, w.work.Time+work
	if c.Current == nil {
		c.Best = search.Candidate{}
		x, ceiling := w.addPromisingPlant(w.nothing, w.some(mostPlantSteps), work/2), math.Inf(1)
		if best.Feasible() {
			ceiling = farMore*best.Objectives[0] - w.plantCost(x)
		}
		t.offer(t.rebuild(x, ceiling))
		c.Current = best.Vector
	}
	if t.current.Vector == nil {
		t.offer(w.judgeExcusing(c.Current))
	}
	steps := []trialStep{{t.changePipes, 4}, {t.changeAnything, 1}}
	if !t.isAsExpected() || !t.costsAsBuilt(t.current) {
		steps[1].share = 4
	}
	if len(w.plant) > 0 {
		steps = append(steps, trialStep{t.changePlant, 3})
	}
	w.rng.Shuffle(len(steps), func(i, j int) { steps[i], steps[j] = steps[j], steps[i] })
	effort := make([]float64, len(steps))
	for w.work.Time < until && !w.halted() && w.err == nil {
		at, began := slices.Index(effort, slices.Min(effort)), w.work.Time
		steps[at].take()
		w.work.Time += 1000
		effort[at] += (w.work.Time - began) / steps[at].share
	}
	c.Current, w.found = t.current.Vector, []search.Candidate{c.Best}
}

// isAsExpected reports whether the current design breaks nothing that the cases do not know of.
func (t *trial) isAsExpected() bool {
	return t.current.Violation <= t.expected(t.current.Vector).Violation
}

// excess draws how much more than the current design the next may cost.
func (t *trial) excess() float64 {
	return t.heat * t.rng.ExpFloat64() * t.current.Objectives[0] / float64(t.changes(t.current.Vector)+1)
}

// offer moves to a design if it is nearer to feasible, or as near and not much costlier. It reports whether it did.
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

// changePipes makes attempts on the pipes. If cheaper pipes are sure to be better, it makes
// many before it asks the evaluator. Otherwise that judges each, since it may want costlier ones.
func (t *trial) changePipes() {
	const walkEvaluations = 4
	if !t.atHand {
		if t.atHand = t.start(t.current.Vector) && t.holds(); !t.atHand {
			t.offer(t.rebuild(t.current.Vector, math.Inf(1)))
			return
		}
	}
	if t.isAsExpected() && (t.costsAsBuilt(t.current) || t.rng.IntN(2) == 0) {
		if x := t.walk(t.chain, t.work.Time+walkEvaluations*t.judgeWork).Vector; !slices.Equal(x, t.current.Vector) {
			t.offer(t.confirm(x))
		}
		t.atHand = len(t.Cases) == len(t.loads) && t.holds() && slices.Equal(t.X, t.current.Vector)
		return
	}
	grown := false
	t.attempt(t.chain, 1, func() bool {
		found := t.judgeExcusing(t.X)
		grown = t.addFailingStates()
		return t.offer(found)
	})
	t.atHand = !grown && t.holds()
}

// changePlant changes some decisions that are not pipes, and fits the pipes to them.
func (t *trial) changePlant() {
	t.chain.Attempts++
	x, ceiling := t.varyPlant(t.current.Vector), math.Inf(1)
	if t.rng.IntN(4) == 0 {
		x = t.withPipes(x, cheapestPipes)
	}
	if t.current.Feasible() {
		ceiling = t.current.Objectives[0] + t.excess() - t.plantCost(x)
	}
	t.remember()
	loads := slices.Clone(t.loads)
	if !t.offer(t.rebuild(x, ceiling)) {
		t.remember()
		t.loads = append(loads, t.loads[len(loads):]...)
	}
}

// rebuild fits the pipes of a design to its plant, for less than a ceiling, and has the result judged. It has no
// vector if that fails.
func (t *trial) rebuild(x []int, ceiling float64) search.Candidate {
	t.atHand = false
	t.reinstate()
	switch {
	case math.IsInf(ceiling, 1):
		return t.build(x)
	case ceiling > t.leastPipeCost && t.start(x) && t.settle(ceiling, ceiling):
		return t.confirm(slices.Clone(t.X))
	}
	return search.Candidate{}
}

// changeAnything has a neighbour of the current design judged as it is.
func (t *trial) changeAnything() {
	t.chain.Attempts++
	x := t.current.Vector
	if len(t.plant) > 0 && t.rng.IntN(2) == 0 {
		x = t.varyPlant(x)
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
