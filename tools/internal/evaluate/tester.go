package evaluate

import (
	"cmp"
	"context"
	"slices"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// The Surplus of a design that was not sampled: for want of time, or because it fails without any uncertainty.
const (
	Untested    = -1
	BrokenLimit = -2
)

// Tested is a design with the outcome of its [SequentialTest]. The zero value is no design.
type Tested struct {
	Vector  []int
	Cost    float64 // the first objective
	Chance  Chance
	Surplus float64 // the least by which a probability exceeds its target
	Met     bool    // it keeps every limit, and the test has shown that it meets every target
}

// Beats reports whether a design is the better answer to a problem of one objective.
func (t *Tested) Beats(other *Tested) bool {
	switch {
	case other.Vector == nil:
		return true
	case t.Met != other.Met:
		return t.Met
	case t.Met:
		return t.Cost < other.Cost
	}
	return t.Surplus > other.Surplus
}

// Tester judges and tests the designs that searches have found, each at most once. It serves one thread.
type Tester struct {
	*Evaluator
	*SequentialTest
	known map[uint64]Tested
}

// NewTester returns the tester of a run with the given seed. It takes about a second for a design at most,
// draws no more than most samples unless that is zero, and stops sampling when ctx ends.
func NewTester(ctx context.Context, p *problem.Problem, seed uint64, most int64) *Tester {
	const firstSamples, effort = 128, 1e6 // microseconds
	affordable := max(AffordableSamples(SampleEffort(p), effort), SearchSampling(p, seed).Samples)
	test := NewSequentialTest(p, seed, firstSamples, min(affordable, cmp.Or(most, affordable)))
	t := &Tester{New(p, Sampling{}), test, map[uint64]Tested{}}
	t.HaltWhen(func() bool { return ctx.Err() != nil })
	return t
}

// judge returns a design as it stands before any sample.
func (t *Tester) judge(x []int) (Tested, error) {
	verdict, err := t.Judge(x)
	tested := Tested{Vector: x, Cost: verdict.Minimand(t.problem.Spec.Objectives[0]), Surplus: Untested}
	if verdict.Violation > 0 {
		tested.Surplus = BrokenLimit
	}
	return tested, err
}

// Test holds a design to the limits and then to the targets.
func (t *Tester) Test(x []int) (Tested, error) {
	if tested, found := t.known[search.Hash(x)]; found {
		return tested, nil
	}
	tested, err := t.judge(x)
	if err != nil || tested.Surplus == BrokenLimit {
		return tested, err
	}
	chance, settled, err := t.Run(t.Evaluator, x)
	if err != nil || chance.Samples == 0 {
		return tested, err
	}
	tested.Chance, tested.Surplus = *chance, t.Surplus(chance, 0)
	tested.Met = settled && tested.Surplus >= 0
	t.known[search.Hash(x)] = tested
	return tested, nil
}

// Cheapest tests designs by rising cost, until none is left that could beat the best so far.
func (t *Tester) Cheapest(vectors [][]int, best Tested) (Tested, error) {
	candidates := make([]Tested, len(vectors))
	for i, x := range vectors {
		var err error
		if candidates[i], err = t.judge(x); err != nil {
			return best, err
		}
	}
	slices.SortStableFunc(candidates, func(a, b Tested) int { return cmp.Compare(a.Cost, b.Cost) })
	for _, candidate := range candidates {
		if best.Met && candidate.Cost >= best.Cost {
			break
		}
		tested, err := t.Test(candidate.Vector)
		if err != nil {
			return best, err
		}
		if tested.Beats(&best) {
			best = tested
		}
	}
	return best, nil
}
