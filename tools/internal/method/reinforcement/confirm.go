package reinforcement

import (
	"cmp"
	"math"
	"slices"

	"pipewright/tools/internal/search"
)

// The violations of this search rank designs in classes: those that only break a bound on a total such as cost,
// from zero; those that fail only where bounds are waived, from waivedState; and all others, from brokenState.
const waivedState, brokenState = 1, 2

// judge has the evaluator score a design.
func (w *worker) judge(x []int) search.Candidate {
	before := w.evaluator.Solves
	verdict, err := w.evaluator.Judge(x)
	w.evaluations++
	w.work.Solves += w.evaluator.Solves - before
	w.work.Time += w.judgeWork
	w.violations = make([]float64, len(w.problem.States))
	if !w.succeeded(err) || math.IsNaN(verdict.Violation) {
		return search.Candidate{Vector: slices.Clone(x), Score: search.Score{Objectives: []float64{0}, Violation: math.MaxFloat32}}
	}
	score := search.Score{Objectives: []float64{verdict.Minimand(w.problem.Spec.Objectives[0])}, Violation: verdict.Violation}
	if w.violations = w.evaluator.StateViolations(); slices.Max(w.violations) > 0 {
		score.Violation += brokenState
	} else if score.Violation > 0 {
		score.Violation = cmp.Or(w.ceilingViolation(x, verdict.Costs.Total()), waivedState*score.Violation/(1+score.Violation))
	}
	return search.Candidate{Vector: slices.Clone(x), Score: score}
}

// loadOf returns the position of a state's load at the forecast inputs, or -1.
func (w *worker) loadOf(state int) int {
	return slices.IndexFunc(w.loads, func(l load) bool { return l.State == state && l.Sample == 0 })
}

// addFailingStates makes loads of the worst states that the design last judged fails in, and reports whether there
// are any.
func (w *worker) addFailingStates() bool {
	const leastAdded = 12
	var failing []int
	for state, violation := range w.violations {
		if violation > 0 && w.loadOf(state) < 0 {
			failing = append(failing, state)
		}
	}
	slices.SortStableFunc(failing, func(a, b int) int { return cmp.Compare(w.violations[b], w.violations[a]) })
	for _, state := range failing[:min(len(failing), max(leastAdded, len(w.loads)))] {
		w.loads = append(w.loads, load{State: state})
	}
	return len(failing) > 0
}

// addMargins asks for more slack in each load that the design last judged fails in, and which all but fails
// in its case too, since the two differ by their accuracies. It reports whether there is such a load.
func (w *worker) addMargins() (added bool) {
	const step, most = 0.002, 0.1
	for i, c := range w.Cases {
		l := &w.loads[i]
		if slack := w.Least(i); l.Sample == 0 && len(c.Waived) == 0 && w.violations[l.State] > 0 && slack < most {
			l.Margin, added = max(slack, l.Margin)+step, true
		}
	}
	return added
}

// confirm returns the evaluator's score of a design that holds in its cases. While that shows failures
// which the cases have missed, it learns from them and mends the design, and returns the best that it has judged.
func (w *worker) confirm(x []int) (best search.Candidate) {
	const mostRetries = 3
	for retries := 0; ; x = slices.Clone(w.X) {
		found := w.judgeExcusing(x)
		if best = better(best, found); found.Violation < brokenState || w.err != nil || w.halted() {
			return best
		}
		if !w.addFailingStates() {
			if retries++; retries > mostRetries || !w.start(x) || w.holds() && !w.addMargins() {
				return best
			}
		}
		if !w.mend(x, careful) {
			return best
		}
	}
}

// build mends a design, and returns the evaluator's score of the result or of as far as it came.
func (w *worker) build(x []int) search.Candidate {
	if w.mend(x, careful) {
		return w.confirm(slices.Clone(w.X))
	}
	if len(w.X) == 0 {
		return search.Candidate{}
	}
	return w.judge(w.X)
}

// precedes orders candidates by violation and then by cost. One without a vector comes last.
func precedes(a, b search.Candidate) bool {
	if a.Vector == nil || b.Vector == nil {
		return a.Vector != nil
	}
	return search.Compare(a, b) < 0
}

func better(a, b search.Candidate) search.Candidate {
	if precedes(b, a) {
		return b
	}
	return a
}
