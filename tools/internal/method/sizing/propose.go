package sizing

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// proposingShare is the part of the budget that goes to a problem's simpler forms.
const proposingShare = 0.5

// Before returns the optimiser that runs [Search] on a problem that it fits, and a general optimiser on any other.
// Where only some costs, bounds or stages are beyond the sizing search, it still makes the other's starting designs.
func Before(general evaluate.Optimiser) evaluate.Optimiser {
	return func(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
		if result, err := Search(ctx, p, options); !errors.Is(err, ErrUnsuited) {
			return evaluate.OutcomeOf(result), err
		}
		proposed, err := propose(ctx, p, options)
		switch {
		case err != nil || ctx.Err() != nil:
			return proposed, err
		case len(proposed.Vectors) > 0:
			options = options.Part("", proposingShare, 1-proposingShare)
			options.Start = slices.Concat(proposed.Vectors, options.Start)
		}
		outcome, err := general(ctx, p, options)
		return outcome.Following(proposed), err
	}
}

// propose finds the cheapest pipes that keep the hard limits at the mean demands and, if there are desired
// pressures, those that keep them too. It returns no vector if it cannot model even that.
func propose(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	outcome := problem.Outcome{Unproved: true}
	if Fits(p) || !decidesSizesAlone(p) || isTimed(p) || !p.Optimises(problem.Cost) {
		return outcome, nil
	}
	simpler, forms := p.Certain(nil).DrawnInFull(), []tightening{{}}
	if p.HasDesired() {
		forms = []tightening{{toDesired: true}, {}}
	}
	share := proposingShare / float64(len(forms))
	for i := 0; i < len(forms) && ctx.Err() == nil; i++ {
		m, err := compileSnapshots(simpler, firstSnapshots(simpler), forms[i])
		if errors.Is(err, ErrUnsuited) {
			continue
		}
		if err == nil {
			err = m.checkStarts(options.Start)
		}
		if err != nil {
			return outcome, err
		}
		m.provisional = true
		part := options.Part(fmt.Sprint("proposal", i+1), float64(i)*share, share).Auxiliary()
		result, err := searchModel(ctx, m, simpler, part, share)
		if err != nil {
			return outcome, err
		}
		outcome.Count(evaluate.OutcomeOf(result))
		outcome.Vectors = append(outcome.Vectors, search.Vectors(result.Best)...)
	}
	return outcome, nil
}
