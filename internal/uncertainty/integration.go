package uncertainty

import (
	"context"
	"fmt"
	"math"
	"sync/atomic"

	"pipewright/internal/evaluate"
	"pipewright/internal/problem"
	"pipewright/internal/reliability"
	"pipewright/internal/search"
)

const (
	integrationEvaluations = 5000 // for each decision, in all the searches of a run
	// unsafe is the most violation that a lack of safety adds, and so less than any design that breaks a plain limit has.
	unsafe = 100
)

// integration asks each head and velocity to keep its limits by so many of its own standard deviations.
type integration struct{ *screening }

// Integration is the method of Babayan et al. (Savić, equations 10 to 15). The mean and the
// deviation of each head come from a quadrature over the significant inputs, two solves for each.
func Integration(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	const usualSolves, step = 20, 0.3
	if err := needCostAndChance(p, "the integration method"); err != nil {
		return problem.Outcome{}, err
	}
	checker := newChecker(p, options.Seed)
	c := calibration{
		leveller: integration{newScreening(p, checker.evaluator)}, checker: checker,
		options: budgeted(p, options, integrationEvaluations, evaluate.Effort(p)+usualSolves*evaluate.SampleEffort(p)),
		nominal: func(ctx context.Context, options search.Options) (problem.Outcome, error) {
			return evaluate.Searching(search.Default)(ctx, p.Certain(nil), options)
		},
	}
	// Several nodes share the failures, so each needs a little more than the target.
	return c.run(ctx, deviations(highestTarget(p))+step, step)
}

func (m integration) design(ctx context.Context, level float64, options search.Options) (problem.Outcome, error) {
	space, solves := evaluate.ForSearch(m.problem.Certain(nil), evaluate.Sampling{}), new(atomic.Int64)
	space.Identity += fmt.Sprint(evaluate.Identity(m.problem), level, m.states)
	space.Effort += float64(1+2*len(m.states[0].inputs)) * evaluate.SampleEffort(m.problem)
	space.Lanes = 1
	space.NewEvaluator = func() (search.Evaluator, error) {
		return &integrator{integration: m, level: level, evaluator: evaluate.New(m.problem, evaluate.Sampling{}), solves: solves}, nil
	}
	result, err := search.Default(ctx, &space.Problem, options)
	outcome := problem.Outcome{Evaluations: result.Evaluations, Solves: solves.Load()}
	for _, candidate := range result.Best {
		outcome.Vectors = append(outcome.Vectors, candidate.Vector)
	}
	return outcome, err
}

func (m integration) describe(level float64) (map[string]any, string) {
	fields := map[string]any{"safety": math.Round(level*1e4) / 1e4}
	return fields, fmt.Sprintf("each limit is kept by %.3g standard deviations; %s", level, m.screening.describe(fields))
}

// integrator scores designs on one thread.
type integrator struct {
	integration
	level     float64
	evaluator *evaluate.Evaluator
	response  reliability.Response
	solves    *atomic.Int64
}

func (e *integrator) Evaluate(vectors [][]int, scores []search.Score) error {
	before := e.evaluator.Solves
	defer func() { e.solves.Add(e.evaluator.Solves - before) }()
	for i, x := range vectors {
		verdict, err := e.evaluator.Judge(x)
		if err != nil {
			return err
		}
		scores[i].Objectives[0], scores[i].Violation = verdict.Minimand(problem.Cost), verdict.Violation
		lack, err := e.lack(x)
		if err != nil {
			return err
		}
		scores[i].Violation += lack
	}
	return nil
}

// lack returns the penalty of equation 15: by how much the outputs miss their margins, in all states together.
func (e *integrator) lack(x []int) (lack float64, err error) {
	err = e.evaluator.Scorers(x, func(state int, scorer *reliability.Scorer) error {
		r, subject, found := &e.response, scorer.Subject(), &e.states[state]
		aim(r, subject, found.inputs)
		if scorer.Integrate(r); !r.Solved {
			lack += unsafe
			return nil
		}
		for k, deviation := range r.Deviation {
			if k < len(found.rest) {
				deviation = math.Sqrt(deviation*deviation + found.rest[k])
			}
			lack += max(0, e.level*deviation-room(r, subject, k))
		}
		return nil
	})
	return lack, err
}
