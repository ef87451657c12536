package scheduling

import (
	"math"
	"slices"
)

// scoreResumed scores some candidates of a chain, each from the interval in which it first differs from the chain's
// saved runs. The samples are run only for those that may still be accepted. It also brings the
// saved runs up to date, in the part of them that no candidate reads.
func (r *runner) scoreResumed(c *chain, candidates []*candidate) {
	// A candidate is given up when it would be refused even if it saved this share of the energy.
	const mostSaved = 0.1
	hoped := r.fixed + (1-mostSaved)*(c.Objective-r.fixed)
	for _, next := range candidates {
		next.objective = r.fixed
	}
	saved := r.intervals - 1
	for _, loads := range [...][2]int{{0, len(r.states)}, {len(r.states), len(r.loads)}} {
		var trials []trial
		candidates = slices.DeleteFunc(slices.Clone(candidates), func(next *candidate) bool {
			if loads[0] > 0 && loads[0] < loads[1] && c.merit(next.score) > next.threshold {
				next.score = rejected
			}
			return next.score == rejected
		})
		for _, next := range candidates {
			first, most := c.saved, (next.threshold-max(hoped, next.objective))/c.Price
			for _, e := range editsOf(c.X, next.x) {
				first = min(first, r.firstInterval[e.Variable])
			}
			for i := loads[0]; i < loads[1]; i++ {
				trials = append(trials, trial{
					x: next.x, load: &r.loads[i], from: c.savedAt(i, first), mostViolation: max(most, 0),
				})
			}
		}
		scored := len(trials)
		for i := loads[0]; i < loads[1] && c.saved < r.intervals-1; i++ {
			trials = append(trials, trial{
				x: c.X, load: &r.loads[i], from: c.savedAt(i, c.saved), until: r.intervals - 1,
				saves: c.saves[i][c.saved+1:], mostViolation: math.Inf(1),
			})
		}
		slices.Reverse(trials) // the longest run first
		r.run(trials)
		slices.Reverse(trials)
		if slices.ContainsFunc(trials[scored:], func(t trial) bool { return t.violation >= unsolvedWeight }) {
			saved = c.saved
		}
		for i, t := range trials[:scored] {
			next := candidates[i/(loads[1]-loads[0])]
			next.objective, next.violation = next.objective+t.objective, next.violation+t.violation
			if t.violation > t.mostViolation {
				next.score = rejected
			}
		}
	}
	c.saved = saved
}

// savedAt returns the chain's run under a load at the beginning of an interval, or nil for the first.
func (c *chain) savedAt(load, interval int) *savedRun {
	if interval == 0 {
		return nil
	}
	return &c.saves[load][interval]
}

// forgetRuns makes room for the chain's runs in a model, and leaves none of them up to date.
func (c *chain) forgetRuns(m *periodModel) {
	for len(c.saves) < len(m.loads) {
		c.saves = append(c.saves, make([]savedRun, m.intervals))
	}
	c.saved = 0
}

// trace runs a vector under every load.
// It returns its score, and its run under the first load at the end of each interval.
func (r *runner) trace(x []int) (s score, runs []savedRun) {
	trials, runs := make([]trial, len(r.loads)), make([]savedRun, r.intervals)
	for i := range trials {
		trials[i] = trial{x: x, load: &r.loads[i], mostViolation: math.Inf(1)}
	}
	trials[0].saves, s.objective = runs, r.fixed
	r.run(trials)
	for _, t := range trials {
		s.objective, s.violation = s.objective+t.objective, s.violation+t.violation
	}
	return s, runs
}
