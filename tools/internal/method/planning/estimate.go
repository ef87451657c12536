package planning

import (
	"context"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// suitsApproximation reports whether shortfalls are bounded, and far quicker to estimate than to solve for.
func suitsApproximation(p *problem.Problem) bool {
	const speedUp = 3
	bounded := p.Measure(problem.PressureViolation).Bound != nil || p.Measure(problem.DemandViolation).Bound != nil
	return bounded && !p.NeedsSamples() &&
		speedUp*evaluate.Effort(p.DrawnInFull()) < evaluate.Effort(p)
}

// byApproximation searches with every demand drawn in full, which overstates the shortfalls, so that its designs
// keep the bounds. A short pressure-driven search then uses up what they leave of the bounds.
func byApproximation(ctx context.Context, method search.Method, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	const exactShare, exactShareOfTime, exactPerVariable = 0.01, 0.1, 120
	first := options.Part("", 0, 1-exactShare)
	first.Time = options.Part("", 0, 1-exactShareOfTime).Time
	estimate, err := searchApproximation(ctx, method, p.DrawnInFull(), first)
	if err != nil || ctx.Err() != nil {
		return estimate, err
	}
	second := options.Part("exact", 1-exactShareOfTime, exactShareOfTime)
	if options.Time == 0 || options.Evaluations > 0 {
		second.Evaluations = max(int64(exactShare*float64(estimate.Evaluations)), exactPerVariable*int64(len(p.Variables)))
		if options.Evaluations > 0 {
			second.Evaluations = max(1, min(second.Evaluations, options.Evaluations-estimate.Evaluations))
		}
	}
	second.Start = append(estimate.Vectors, options.Start...)
	exact, err := evaluate.Searching(method)(ctx, p, second)
	return exact.Following(estimate), err
}

// searchApproximation leaves a station's heads out of the search where the scores choose them.
func searchApproximation(ctx context.Context, method search.Method, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	var pipes []int
	for i := range p.Variables {
		if p.Variables[i].IsPipe() {
			pipes = append(pipes, i)
		}
	}
	if !evaluate.FitsLifts(p) {
		return evaluate.Searching(method)(ctx, p, options)
	}
	if len(pipes) > 0 {
		method = inSubspace(method, p.InitialGuess(), pipes)
	}
	outcome, err := evaluate.Searching(method)(ctx, p, options)
	evaluator := evaluate.New(p, evaluate.Sampling{})
	for i := 0; i < len(outcome.Vectors) && err == nil; i++ {
		err = evaluator.FitLifts(outcome.Vectors[i])
	}
	return outcome, err
}
