package planning

import (
	"context"
	"fmt"
	"slices"

	"pipewright/internal/evaluate"
	"pipewright/internal/problem"
	"pipewright/internal/sample"
	"pipewright/internal/search"
)

const (
	// restartEvaluations is the budget, for each variable, of one of several searches.
	restartEvaluations = 2000
	mostRestarts       = 16
	// polishShare is the part of the budget that goes to the best of their results.
	polishShare = 0.04
)

// restartsFor returns how many separate searches the budget pays for, if tanks are to be sited. A search
// seldom moves a tank once the pipes suit it, so several short ones do better than a long one.
func restartsFor(p *problem.Problem, options search.Options) int {
	if len(p.Spec.Objectives) > 1 || !slices.ContainsFunc(p.Variables, func(v problem.Variable) bool { return v.Kind == problem.TankSite }) {
		return 1
	}
	budget := float64(options.Evaluations)
	if budget == 0 {
		budget = float64(options.Time.Microseconds()) / evaluate.ForSearch(p, evaluate.SearchSampling(p, 0)).Effort
	}
	space := 1.0
	for _, v := range p.Variables {
		space *= float64(v.Count)
	}
	if space <= budget {
		return 1 // one search can try every design
	}
	return int(min(budget/float64(restartEvaluations*len(p.Variables)), mostRestarts))
}

// byRestarts runs separate searches, and then one more from their results.
func byRestarts(ctx context.Context, method search.Method, p *problem.Problem, options search.Options, count int) (problem.Outcome, error) {
	var known problem.Outcome
	share := (1 - polishShare) / float64(count)
	for i := 0; i < count && ctx.Err() == nil; i++ {
		part := evaluate.Part(options, fmt.Sprint("start", i+1), share)
		part.Seed = sample.Derive(options.Seed, uint64(i))
		part.Progress = partProgress(options.Progress, float64(i)*share, share, known.Evaluations, true)
		found, err := evaluate.Searching(method)(ctx, p, part)
		if gather(&known, found); err != nil {
			return known, err
		}
	}
	if ctx.Err() != nil {
		return known, nil
	}
	last := evaluate.Part(options, "", polishShare)
	last.Start, last.Repair = known.Vectors, true
	last.Progress = partProgress(options.Progress, 1-polishShare, polishShare, known.Evaluations, true)
	best, err := evaluate.Searching(method)(ctx, p, last)
	return following(known, best), err
}

// gather adds the vectors and the counts of a search to those known.
func gather(known *problem.Outcome, found problem.Outcome) {
	known.Vectors = append(known.Vectors, found.Vectors...)
	known.Evaluations += found.Evaluations
	known.Solves += found.Solves
}
