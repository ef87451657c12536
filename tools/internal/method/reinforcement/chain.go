package reinforcement

import (
	"cmp"
	"math"
	"slices"

	"pipewright/tools/internal/search"
)

// chain is one line of descent of the search.
type chain struct {
	Current []int // nil if the chain is to start afresh
	// Best is the chain's best design. Unless it is the best of the run, its score may be no more than a forecast.
	Best  search.Candidate
	Loads []load
	// Effort is the work that each kind of attempt has had, by its position in arms.
	Effort       []float64
	Attempts     int64
	Age, Stalled int     // rounds since it started, and since it improved
	Failing      float64 // under uncertainty, the share of the samples that Best fails
}

// arm is a kind of attempt: a move, and whether the network is solved on the way or only at the end.
type arm struct {
	pipeMove
	onForecast bool
}

var arms = func() (arms []arm) {
	for _, move := range pipeMoves {
		arms = append(arms, arm{move, false})
		if !move.solves {
			arms = append(arms, arm{move, true})
		}
	}
	return arms
}()

// nextArm returns the kind of attempt that has had least work, so that the cheap ones are made more often.
func (c *chain) nextArm() int {
	if len(c.Effort) != len(arms) {
		c.Effort = make([]float64, len(arms))
	}
	return slices.Index(c.Effort, slices.Min(c.Effort))
}

// attempt disturbs the design at hand and settles it. It keeps the result if its pipes cost less than the present
// ones plus a random excess, which on average is heat times the mean cost of a work, and if accept agrees.
// While there are too many works, any cost is worth paying for fewer.
func (w *worker) attempt(c *chain, heat float64, accept func() bool) (kept bool) {
	const overhead = 3000 // nanoseconds
	at, began := c.nextArm(), w.work.Time
	defer func() { c.Effort[at] += w.work.Time - began }()
	w.work.Time += overhead
	c.Attempts++
	works := w.works()
	if len(works) == 0 || len(w.Cases) == 0 {
		return false
	}
	mark, before := w.Mark(), w.cost
	usual := (before - w.leastPipeCost) / float64(len(works))
	w.release()
	w.perturbation = w.drawPerturbation(usual, arms[at].onForecast)
	if arms[at].disturb(w, search.Pick(works, w.rng)) && w.refresh() {
		ceiling := before + heat*usual*w.rng.ExpFloat64()
		allowance := usual + 0.5*math.Abs(w.cost-before) + max(w.cost-before, 0)
		w.verified[search.Hash(mark.X)] = true
		excess, reach := w.excessWorks(mark.X), ceiling
		if excess > 0 {
			reach += before * w.rng.ExpFloat64()
		}
		if w.settle(reach, allowance) {
			left := w.excessWorks(w.X)
			kept = (left < excess || left == excess && w.cost < ceiling) && accept()
		}
	}
	if !kept {
		w.returnTo(mark)
		if !w.Update() {
			w.returnTo(mark)
		}
	}
	return kept
}

func (w *worker) drawPerturbation(usualCost float64, onForecast bool) perturbation {
	t := perturbation{
		share: 0.3, carriedShare: 1.5, noise: search.Pick([]float64{0, 0.15, 0.3, 0.6}, w.rng), salt: w.rng.Uint64(),
	}
	if onForecast {
		t.share = math.Inf(1)
	}
	if w.countsWorks() {
		t.charge = usualCost * search.Pick([]float64{0, 0.3, 1, 10}, w.rng)
	}
	return t
}

// drawHeat returns the heat of a task, evenly spread in its logarithm.
func (w *worker) drawHeat() float64 {
	const least, span = 0.01, 30
	return least * math.Pow(span, w.rng.Float64())
}

// afresh returns the perturbation of a greedy design for disturbed costs.
func (w *worker) afresh() perturbation {
	how := careful
	how.noise, how.salt = 0.7, w.rng.Uint64()
	return how
}

// resume makes a chain's design the one at hand, and mends it if need be. It reports whether it holds in its cases.
func (w *worker) resume(c *chain) bool {
	if c.Current == nil {
		w.reinstate()
		return w.mend(w.nothing, w.afresh())
	}
	return w.start(c.Current) && w.holds() || w.mend(c.Current, careful)
}

// expected returns the score that the evaluator should give a design that holds in its cases.
func (w *worker) expected(x []int) search.Candidate {
	cost := w.problem.Cost(x)
	violation := cmp.Or(w.waivedViolation(), w.ceilingViolation(x, cost))
	return search.Candidate{
		Vector: slices.Clone(x), Score: search.Score{Objectives: []float64{cost}, Violation: violation},
	}
}

// descend makes attempts from a chain's design for so much work, with no word from the evaluator.
// It returns the best design that it met, which has no vector if none holds in its cases.
func (w *worker) descend(c *chain, work float64) (best search.Candidate) {
	until := w.work.Time + work
	if !w.resume(c) {
		return best
	}
	best = w.walk(c, max(until, w.work.Time+work/2))
	c.Current = best.Vector
	if w.holds() {
		c.Current = slices.Clone(w.X)
	}
	return best
}

// walk makes attempts from the design at hand until so much work is done, and returns the best design that it met.
func (w *worker) walk(c *chain, until float64) search.Candidate {
	best, heat := w.expected(w.X), w.drawHeat()
	for w.work.Time < until && !w.halted() {
		if w.attempt(c, heat, func() bool { return true }) {
			best = better(best, w.expected(w.X))
		}
		if !w.holds() && !w.settle(math.Inf(1), 0) { // a bound that was not watched has come to light
			break
		}
	}
	return best
}

// improve advances a chain of a problem whose cost and limits are those of its pipes and cases.
func (w *worker) improve(c *chain, work float64) {
	fresh := c.Current == nil
	if hoped := w.descend(c, work); hoped.Vector != nil && (fresh || precedes(hoped, c.Best)) {
		c.Best = hoped
	}
}
