package scheduling

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// firstShare is the part of the budget for the search without samples, in a run under uncertainty.
const firstShare = 0.2

// meetTargets seeks the cheapest timetables that meet the chance constraints, by the scenario approach with discarding
// (Campi and Garatti, 2011). It ranks many samples by how badly a schedule fails in them, gives up the worst as far as
// the target allows, and searches again with the next as a load. A test on other samples has the last word.
func (r *run) meetTargets() error {
	const searches, testShare = 6, 0.1
	p := r.problem
	tester := evaluate.NewTester(r.ctx, p, r.options.Seed, 0)
	defer func() { r.outcome.Solves += tester.Solves }()
	first := r.next("first", firstShare)
	first.Options = first.Auxiliary()
	found, err := r.operate(first, r.options.Start, nil)
	if err != nil || found.Vector == nil {
		return err
	}
	best, err := tester.Cheapest(r.options.Start, evaluate.Tested{})
	target, ofNetwork := 0.0, true
	for _, t := range tester.Targets {
		target, ofNetwork = max(target, t.Least), ofNetwork && t.Objective == problem.Robustness
	}
	var samples, critical []*drawnSample
	for i := 0; err == nil && r.ctx.Err() == nil; i++ {
		if critical, err = r.criticalSamples(found.Vector, target); err != nil {
			break
		}
		isLast := i == searches || !found.Feasible()
		if critical == nil || !ofNetwork || isLast {
			var tested evaluate.Tested
			if tested, err = tester.Test(found.Vector); tested.Beats(&best) {
				best = tested
			}
			if err != nil || tested.Met || isLast {
				break
			}
		}
		// The test has seen more failures than the search's own samples, so fewer of these may be given up.
		for tries := 0; critical == nil && err == nil && tries < searches; tries++ {
			target = 1 - (1-target)*0.8
			critical, err = r.criticalSamples(found.Vector, target)
		}
		if critical == nil || err != nil {
			break
		}
		samples = append(samples, critical...)
		next := r.next(fmt.Sprint("samples", i+1), (1-firstShare-testShare)/searches)
		found, err = r.operate(next, [][]int{found.Vector}, samples)
	}
	if best.Vector != nil && (best.Met || r.ctx.Err() == nil) {
		r.outcome.Vectors, r.outcome.Unproved = [][]int{best.Vector}, !best.Met
	}
	return err
}

// traceRobustFront is meetTargets for rising targets, with one search for each.
// The scoring of its designs finds the front.
func (r *run) traceRobustFront() error {
	targets := []float64{0, 0.3, 0.5, 0.65, 0.8, 0.9, 0.95, 0.975, 0.99, 0.999}
	found, front := search.Candidate{}, slices.Clone(r.options.Start)
	var samples []*drawnSample
	for i := 0; i < len(targets) && (i == 0 || found.Feasible() && r.ctx.Err() == nil); i++ {
		starts, share := r.options.Start, firstShare
		if i > 0 {
			critical, err := r.criticalSamples(found.Vector, targets[i])
			if err != nil {
				return err
			}
			if critical == nil {
				continue
			}
			starts = [][]int{found.Vector}
			samples = append(samples, critical...)
			share = (1 - firstShare) / float64(len(targets))
		}
		var err error
		found, err = r.operate(r.next(fmt.Sprint("target", i), share), starts, samples)
		if err != nil || found.Vector == nil {
			return err
		}
		front = append(front, found.Vector)
		r.outcome.Vectors = front
	}
	return nil
}

// criticalSamples returns, for each state in which a vector misses a target of robustness on the search's
// samples, the worst sample that it must mend to meet it.
func (r *run) criticalSamples(x []int, target float64) (critical []*drawnSample, err error) {
	const chunk = 256
	p, sampling := r.problem, evaluate.SearchSampling(r.problem, r.options.Seed)
	m, err := newPeriodModel(p, x, nil, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	runner, numbers := newRunner(m), make([]int, sampling.Samples)
	defer func() { r.outcome.Solves += runner.solves }()
	for state := range m.states {
		for i := range numbers {
			numbers[i] = i
		}
		var violations []float64
		for part := range slices.Chunk(numbers, chunk) {
			drawn, err := drawSamples(p, m, state, sampling, part)
			if err != nil || r.ctx.Err() != nil {
				return nil, err
			}
			violations = append(violations, runner.violationsUnder(x, drawn)...)
		}
		slices.SortStableFunc(numbers, func(a, b int) int { return cmp.Compare(violations[b], violations[a]) })
		givenUp := min(int((1-target)*float64(len(numbers))), len(numbers)-1)
		if violations[numbers[givenUp]] > 0 {
			drawn, err := drawSamples(p, m, state, sampling, numbers[givenUp:givenUp+1])
			if err != nil {
				return nil, err
			}
			critical = append(critical, drawn...)
		}
	}
	return critical, nil
}

func (r *runner) violationsUnder(x []int, samples []*drawnSample) []float64 {
	trials, violations := make([]trial, len(samples)), make([]float64, len(samples))
	for i, sample := range samples {
		trials[i] = trial{x: x, load: &load{sample.state, sample}, mostViolation: math.Inf(1)}
	}
	r.run(trials)
	for i := range trials {
		violations[i] = trials[i].violation
	}
	return violations
}
