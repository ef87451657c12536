package reinforcement

import (
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/search"
)

// unproved is the least violation of a design whose chance of meeting the targets has not been tested.
const unproved = 1

// estimate returns the score that a design is expected to have, if it fails a share of the search's own samples.
func (r *robust) estimate(x []int, failing float64) search.Candidate {
	const leeway = 1.05
	p := r.space.problem
	found := search.Candidate{Vector: x, Score: search.Score{Objectives: []float64{p.Cost(x)}}}
	if r.isFront() {
		found.Objectives = append(found.Objectives, failing-1)
	}
	if p.HasTargets() && failing > leeway*r.Allowed+1/float64(r.samples.count) {
		found.Violation = unproved + failing
	}
	return found
}

// isPromising reports whether a chain's design is expected to join the archive.
func (r *robust) isPromising(c *chain) bool {
	return c.Best.Vector != nil && r.history.Archive.Admits(c.Best.Score)
}

// provePromising tests the chains' designs against the targets one at a time, the cheapest
// first, since a test takes many samples and a design that passes spares those of costlier ones.
func (r *robust) provePromising(round *search.Round) error {
	const mostTests = 3
	order := make([]int, len(r.Chains))
	for i := range order {
		order[i] = i
	}
	order = slices.DeleteFunc(order, func(i int) bool { return r.Chains[i].Best.Vector == nil })
	slices.SortStableFunc(order, func(a, b int) int { return search.Compare(r.Chains[a].Best, r.Chains[b].Best) })
	tests := 0
	for _, i := range order {
		c := &r.Chains[i]
		if round.Halted() || tests >= mostTests && !r.isFront() && r.history.Archive.HasFeasible() {
			break
		}
		if hash := search.Hash(c.Best.Vector); r.isPromising(c) && !slices.Contains(r.Tested, hash) {
			if c.Best.Feasible() {
				r.Tested, tests = append(r.Tested, hash), tests+1
			}
			_, err := r.each(round, r.Chains[i:i+1], func(w *worker, c *chain, _ int) { r.prove(w, c) })
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// prove has the evaluator judge a chain's design and test it against the targets, and hands it in.
// With targets it must be the only task under way.
func (r *robust) prove(w *worker, c *chain) {
	judged := w.judge(c.Best.Vector)
	c.Best.Objectives[0] = judged.Objectives[0]
	if !judged.Feasible() {
		w.addFailingStates()
		c.Best.Violation = brokenState + judged.Violation
		return
	}
	if r.space.problem.HasTargets() && c.Best.Feasible() {
		c.Best.Violation = r.testTargets(w, c.Best.Vector, c.Failing)
	}
	w.found = append(w.found, c.Best)
}

// testTargets returns by how much a design misses the targets on samples that it was not fitted to.
// What they show corrects the share of its own samples that a design may fail.
func (r *robust) testTargets(w *worker, x []int, failing float64) float64 {
	const firstMargin = 0.05
	chance, settled, err := r.test.Run(w.evaluator, x)
	if !w.succeeded(err) || !settled {
		return unproved
	}
	w.work.Time += 1000 * evaluate.SampleEffort(r.space.problem) * float64(chance.Samples)
	w.work.Solves += chance.Samples * int64(len(r.space.problem.States))
	surplus := r.test.Surplus(chance, 0)
	trust := math.Sqrt(float64(chance.Samples)/float64(r.test.Most)) / 2
	r.Allowed = min(max(r.Allowed+trust*(failing+surplus-r.Allowed), 0), mostFailing)
	if surplus < 0 && failing*float64(r.samples.count) < 1 { // the samples are too few, or leave something out
		r.Margin = max(2*r.Margin, firstMargin)
	}
	return max(-surplus, 0)
}
