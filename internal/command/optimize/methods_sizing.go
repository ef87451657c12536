package optimize

import (
	"context"
	"errors"

	"pipewright/internal/evaluate"
	"pipewright/internal/problem"
	"pipewright/internal/search"
	"pipewright/internal/sizing"
)

func init() { specialists = append(specialists, specialist{sizing.Fits, optimiseSizes}) }

// optimiseSizes runs the sizing search, or the general one on a network that it cannot model.
func optimiseSizes(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	result, err := sizing.Search(ctx, p, options)
	if errors.Is(err, sizing.ErrUnsuited) {
		return evaluate.Searching(search.Default)(ctx, p, options)
	}
	outcome := problem.Outcome{Evaluations: result.Evaluations, Solves: result.Solves}
	for _, candidate := range result.Best {
		outcome.Vectors = append(outcome.Vectors, candidate.Vector)
	}
	return outcome, err
}
