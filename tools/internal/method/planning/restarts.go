package planning

import (
	"context"
	"fmt"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/search"
)

const (
	// restartEvaluations is the budget, for each variable, of one of several searches.
	restartEvaluations = 2000
	mostRestarts       = 16
	// refiningShare is the part of the budget that goes to the best of their results.
	refiningShare = 0.04
)

// restartsFor returns how many separate searches the budget pays for, if tanks are to be sited. A search
// seldom moves a tank once the pipes suit it, so several short ones do better than a long one.
func restartsFor(p *problem.Problem, options search.Options) int {
	if len(p.Spec.Objectives) > 1 || !slices.ContainsFunc(p.Variables, func(v problem.Variable) bool { return v.Unordered }) {
		return 1
	}
	budget := float64(options.Evaluations)
	if budget == 0 {
		budget = float64(options.Time.Microseconds()) / evaluate.SearchEffort(p)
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
func byRestarts(
	ctx context.Context, method search.Method, p *problem.Problem, options search.Options, count int,
) (problem.Outcome, error) {
	s := sequence{options: options, known: problem.Outcome{Unproved: true}}
	for i := 0; i < count && ctx.Err() == nil; i++ {
		part := s.next(fmt.Sprint("start", i+1), (1-refiningShare)/float64(count))
		part.Seed = sample.Derive(options.Seed, uint64(i))
		found, err := evaluate.Searching(method)(ctx, p, part)
		s.add(found)
		if err != nil {
			return s.known, err
		}
	}
	if ctx.Err() != nil {
		return s.known, nil
	}
	last := s.next("", refiningShare)
	last.Start, last.Repair = s.known.Vectors, true
	best, err := evaluate.Searching(method)(ctx, p, last)
	return best.Following(s.known), err
}
