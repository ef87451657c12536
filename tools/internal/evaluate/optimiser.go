package evaluate

import (
	"context"
	"fmt"
	"slices"
	"time"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// Optimiser is a way to find the designs of a problem. A cancelled context is
// no error: the outcome holds the best found.
type Optimiser func(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error)

// Part returns the options of one of several searches that make up a run: a
// share of the run's budget, and a checkpoint of its own.
func Part(options search.Options, name string, share float64) search.Options {
	if options.Evaluations > 0 {
		options.Evaluations = max(1, int64(share*float64(options.Evaluations)))
	}
	if options.Time > 0 {
		options.Time = max(1, time.Duration(share*float64(options.Time)))
	}
	if options.Checkpoint != "" && name != "" {
		options.Checkpoint += "." + name
	}
	return options
}

// Searching returns the optimiser that runs a search on the problem's own scores, with full sampling.
func Searching(method search.Method) Optimiser {
	return func(ctx context.Context, p *problem.Problem, options search.Options) (outcome problem.Outcome, err error) {
		sampling := SearchSampling(p, options.Seed)
		if !p.HasTargets() || len(p.Spec.Objectives) > 1 {
			_, err = runSearch(ctx, method, ForSearch(p, sampling), options, &outcome)
			return outcome, err
		}
		return meetTargets(ctx, method, p, sampling, options)
	}
}

// runSearch puts the vectors that a search finds in outcome, and adds to its counts.
func runSearch(ctx context.Context, method search.Method, space *search.Problem, options search.Options, outcome *problem.Outcome) (search.Result, error) {
	result, err := method(ctx, space, options)
	outcome.Evaluations += result.Evaluations
	outcome.Solves += result.Work
	if len(result.Best) > 0 {
		outcome.Vectors = nil
	}
	for _, candidate := range result.Best {
		outcome.Vectors = append(outcome.Vectors, candidate.Vector)
	}
	return result, err
}

// meetTargets guards against a design that only fits the search's few samples.
// It tests the winner on many others and, if that misses a target, searches on with a margin.
func meetTargets(ctx context.Context, method search.Method, p *problem.Problem, sampling Sampling, options search.Options) (outcome problem.Outcome, err error) {
	const rounds, firstShare, laterShare, checkEffort = 5, 0.6, 0.1, 1e6
	checker, samples := New(p, Sampling{}), max(AffordableSamples(SampleEffort(p), checkEffort), sampling.Samples)
	part := Part(options, "", firstShare)
	for round := 1; ; round++ {
		result, err := runSearch(ctx, method, ForSearch(p, sampling), part, &outcome)
		if err != nil || result.Interrupted || round == rounds || !result.Best[0].Feasible() {
			return outcome, err
		}
		before := checker.Solves
		seen, err := checker.targetGap(outcome.Vectors[0], sampling.Samples, sampling.Seed)
		if err != nil {
			return outcome, err
		}
		gap, err := checker.targetGap(outcome.Vectors[0], samples, CheckSeed(options.Seed))
		if outcome.Solves += checker.Solves - before; err != nil || gap <= 0 {
			return outcome, err
		}
		// The margin is what the search's samples flatter by, and enough to rule this design out.
		sampling.Margin = max(gap, 0.5/float64(sampling.Samples)) - seen
		part = Part(options, fmt.Sprint("round", round+1), laterShare)
		if part.Start = slices.Clone(outcome.Vectors); part.Evaluations == 0 && part.Time == 0 {
			part.Evaluations = max(result.Evaluations/4, 1)
		}
	}
}

// targetGap returns the most by which a vector misses a target of chance, which is negative if it meets them all.
func (e *Evaluator) targetGap(x []int, samples int64, seed uint64) (float64, error) {
	chance, err := e.Chance(x, samples, seed)
	gap := -1.0
	chance.targets(e.problem, func(_ Limit, _ string, success, target float64) { gap = max(gap, target-success) })
	return gap, err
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
