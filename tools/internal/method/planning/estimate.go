package planning

import (
	"context"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// suitsEstimate reports whether shortfalls are bounded, and far quicker to estimate than to solve for.
func suitsEstimate(p *problem.Problem) bool {
	const speedUp = 3
	c := p.Spec.Constraints
	return (c.MaxPressureViolation != nil || c.MaxDemandViolation != nil) && !p.NeedsSamples() &&
		speedUp*evaluate.Effort(p.DrawnInFull()) < evaluate.Effort(p)
}

// byEstimate searches on the estimate, whose designs keep the bounds, and then uses up what it left of them.
func byEstimate(ctx context.Context, method search.Method, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	const exactShare, exactShareOfTime, exactPerVariable = 0.01, 0.1, 120
	first := evaluate.Part(options, "", 1-exactShare)
	first.Time = evaluate.Part(options, "", 1-exactShareOfTime).Time
	estimate, err := searchEstimate(ctx, method, p.DrawnInFull(), first)
	if err != nil || ctx.Err() != nil {
		return estimate, err
	}
	second := evaluate.Part(options, "exact", exactShareOfTime)
	if options.Time == 0 || options.Evaluations > 0 {
		spare := exactPerVariable * int64(len(p.Variables))
		if options.Evaluations > 0 {
			spare = min(spare, options.Evaluations-estimate.Evaluations)
		}
		second.Evaluations = max(int64(exactShare*float64(estimate.Evaluations)), spare, 1)
	}
	second.Start = append(estimate.Vectors, options.Start...)
	exact, err := evaluate.Searching(method)(ctx, p, second)
	return following(estimate, exact), err
}

// searchEstimate leaves a station's heads out of the search where the scores choose them.
func searchEstimate(ctx context.Context, method search.Method, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	var pipes []int
	for i := range p.Variables {
		if p.Variables[i].Kind == problem.PipeWork {
			pipes = append(pipes, i)
		}
	}
	if !evaluate.FitsLifts(p) {
		return evaluate.Searching(method)(ctx, p, options)
	}
	if len(pipes) > 0 {
		method = holding(method, p.InitialGuess(), pipes)
	}
	outcome, err := evaluate.Searching(method)(ctx, p, options)
	evaluator := evaluate.New(p, evaluate.Sampling{})
	for i := 0; i < len(outcome.Vectors) && err == nil; i++ {
		err = evaluator.FitLifts(outcome.Vectors[i])
	}
	return outcome, err
}
