package evaluate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// Optimiser is a way to find the designs of a problem. A cancelled context is
// no error: the outcome holds the best found.
type Optimiser func(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error)

// OutcomeOf restates the result of a search whose work is counted in solves.
func OutcomeOf(result search.Result) problem.Outcome {
	return problem.Outcome{
		Vectors: search.Vectors(result.Best), Evaluations: result.Evaluations, Solves: result.Work,
		Unproved: len(result.Best) == 0 || !result.Best[0].Feasible(),
	}
}

// Searching returns the optimiser that runs a search on the problem's own scores, with full sampling.
func Searching(method search.Method) Optimiser {
	return func(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
		if p.HasTargets() && len(p.Spec.Objectives) == 1 {
			return meetTargets(ctx, method, p, options)
		}
		result, err := method(ctx, ForSearch(p, SearchSampling(p, options.Seed)), options)
		outcome := OutcomeOf(result)
		outcome.Unproved = true // it was chosen on the very samples that scored it
		return outcome, err
	}
}

// meetTargets guards against a design that only fits the search's few samples. It tests the best design on
// others and, if that misses a target, searches on with a margin. A start that passes the test is never lost.
func meetTargets(
	ctx context.Context, method search.Method, p *problem.Problem, options search.Options,
) (outcome problem.Outcome, err error) {
	const rounds, firstShare, laterShare = 5, 0.6, 0.1
	sampling, tester := SearchSampling(p, options.Seed), NewTester(ctx, p, options.Seed, 0)
	best, err := tester.Cheapest(options.Start, Tested{})
	part := options.Part("", 0, firstShare)
	for round := 1; round <= rounds && err == nil; round++ {
		var result search.Result
		result, err = method(ctx, ForSearch(p, sampling), part)
		outcome.Count(OutcomeOf(result))
		if err != nil || len(result.Best) == 0 {
			break
		}
		var found Tested
		found, err = tester.Test(result.Best[0].Vector)
		if found.Beats(&best) {
			best = found
		}
		if err != nil || found.Met || ctx.Err() != nil || !result.Best[0].Feasible() {
			break
		}
		if sampling.Margin, err = marginAgainst(tester, &found, sampling); errors.Is(err, search.ErrHalted) {
			err = nil
			break
		}
		part = options.Part(fmt.Sprint("round", round+1), firstShare+float64(round-1)*laterShare, laterShare)
		part.Start = slices.Concat([][]int{found.Vector}, options.Start)
		if part.Evaluations == 0 && part.Time == 0 {
			part.Evaluations = max(result.Evaluations/4, 1)
		}
	}
	if best.Vector != nil {
		outcome.Vectors, outcome.Unproved = [][]int{best.Vector}, !best.Met
	}
	outcome.Solves += tester.Solves
	return outcome, err
}

// marginAgainst returns the margin on the targets that makes the search's samples refuse a design which failed its
// test: all that they grant it above its targets, and then its deficit in the test or half a sample.
func marginAgainst(tester *Tester, failed *Tested, sampling Sampling) (float64, error) {
	seen, err := tester.Chance(failed.Vector, sampling.Samples, sampling.Seed)
	if err != nil {
		return 0, err
	}
	granted := 1.0
	for _, target := range Targets(tester.problem) {
		granted = min(granted, target.Success(&seen)-target.Least)
	}
	return granted + max(-failed.Surplus, 0.5/float64(sampling.Samples)), nil
}

// AffordableSamples returns a round number of samples that take about budget
// microseconds at the given effort each.
func AffordableSamples(effort, budget float64) int64 {
	affordable := int64(100)
	for _, samples := range []int64{200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000, 100_000} {
		if float64(samples)*effort <= budget {
			affordable = samples
		}
	}
	return affordable
}
