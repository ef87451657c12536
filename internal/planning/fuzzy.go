package planning

import (
	"context"

	"pipewright/internal/evaluate"
	"pipewright/internal/problem"
	"pipewright/internal/search"
)

// inTwoLevels spends half of the time on finding a cheap design, and the rest on the
// front that grows from it. Fuzzy robustness is too dear to measure on the way there.
func inTwoLevels(ctx context.Context, method search.Method, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	first, second := evaluate.Part(options, "cost", 0.5), evaluate.Part(options, "", 0.5)
	if options.Evaluations > 0 {
		// The budget counts evaluations of the front, each of which takes as long as many of cost alone.
		ratio := evaluate.ForSearch(p, evaluate.SearchSampling(p, 0)).Effort / evaluate.Effort(p)
		first.Evaluations = int64(ratio * float64(first.Evaluations))
	}
	cheapest, err := Searching(search.Default)(ctx, p.ForCost(), first)
	if err != nil || ctx.Err() != nil {
		return problem.Outcome{Vectors: cheapest.Vectors, Evaluations: cheapest.Evaluations, Solves: cheapest.Solves}, err
	}
	second.Start = cheapest.Vectors
	return continued(ctx, Searching(method), p, second, cheapest)
}
