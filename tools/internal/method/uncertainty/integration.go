package uncertainty

import (
	"context"
	"fmt"
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
	"pipewright/tools/internal/study"
)

const (
	integrationEvaluations = 8000 // for each decision, in all the searches of a run
	// unsolvedPenalty is the penalty of a design that has no solution at some point of the quadrature.
	unsolvedPenalty = 100
	// drafts is the number of preliminary designs, for fixed deviations, before each search.
	drafts = 3
)

// integration asks each head and velocity to keep its limits by so many of its own standard deviations.
type integration struct {
	*screening
	solve evaluate.Optimiser
	mean  *problem.Problem // without uncertainty, at the mean inputs
}

// Integration returns the method of Babayan et al. (Savić, equations 10 to 15). The mean and the
// deviation of each head come from a quadrature over the significant inputs, two solves for each.
// Solve finds where its searches start.
func Integration(solve evaluate.Optimiser) evaluate.Optimiser {
	return func(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
		const usualSolves, step = 20, 0.3
		if err := checkCostOnly(p, "the integration method"); err != nil {
			return problem.Outcome{}, err
		}
		tester := evaluate.NewTester(ctx, p, options.Seed, 0)
		m := integration{newScreening(p, tester.Evaluator), solve, (&margins{problem: p}).at(0)}
		// No node can be safe less often than all of them together.
		alone := &integrator{integration: m, index: normalQuantile(highestTarget(p)), evaluator: tester.Evaluator}
		effort := evaluate.Effort(p) + usualSolves*evaluate.SampleEffort(p)
		c := calibration{
			mayMeet: func(x []int) (bool, error) {
				penalty, err := alone.penalty(x)
				return penalty == 0 && err == nil, err
			},
			marginMethod: m, problem: p, tester: tester,
			options: withDefaultBudget(p, options, integrationEvaluations, effort),
			nominal: func(ctx context.Context, options search.Options) (problem.Outcome, error) {
				return solve(ctx, m.mean, options)
			},
		}
		// Several nodes share the failures, so each needs a little more than the target.
		return c.run(ctx, max(alone.index, 0)+step, step)
	}
}

// design first drafts with the deviations of the design before, which takes one solve a
// candidate, and then searches on from the drafts with each candidate's own.
func (m integration) design(
	ctx context.Context, index float64, options search.Options,
) (outcome problem.Outcome, err error) {
	const draftShare = 0.2
	for draft := range drafts {
		headroom := map[string]float64{}
		for id, deviation := range m.deviations {
			headroom[id] = max(0, index) * deviation
		}
		drafting := part(options, fmt.Sprint("draft", draft+1), float64(draft)*draftShare, draftShare)
		found, err := m.solve(ctx, m.mean.WithHeadroom(headroom), drafting)
		outcome.Count(found)
		if err != nil || len(found.Vectors) == 0 {
			return outcome, err
		}
		outcome.Vectors, options.Start = found.Vectors[:1], slices.Concat(found.Vectors[:1], options.Start)
		if err := m.learn(found.Vectors[0], index); err != nil || ctx.Err() != nil {
			return outcome, err
		}
	}
	space := evaluate.ForSearch(m.mean, evaluate.Sampling{})
	space.Identity += fmt.Sprint(evaluate.Identity(m.problem), index, m.states)
	space.Effort += float64(1+2*len(m.states[0].inputs)) * evaluate.SampleEffort(m.problem)
	space.Lanes = 1
	space.NewEvaluator = func() (search.Evaluator, error) {
		return &integrator{integration: m, index: index, evaluator: evaluate.New(m.problem, evaluate.Sampling{})}, nil
	}
	result, err := search.Default(ctx, space, part(options, "", drafts*draftShare, 1-drafts*draftShare))
	outcome.Count(evaluate.OutcomeOf(result))
	if len(result.Best) > 0 {
		outcome.Vectors = [][]int{result.Best[0].Vector}
	}
	return outcome, err
}

func (m integration) describe(index float64) (map[string]any, string) {
	fields := map[string]any{"safety": math.Round(index*1e4) / 1e4}
	note := fmt.Sprintf("the search kept each limit by %.2f standard deviations; ", index)
	return fields, note + m.screening.describe(fields)
}

// integrator scores designs on one thread.
type integrator struct {
	integration
	index     float64
	evaluator *evaluate.Evaluator
	response  study.Response
}

func (e *integrator) Work() int64 { return e.evaluator.Solves }

func (e *integrator) Evaluate(vectors [][]int, scores []search.Score) error {
	for i, x := range vectors {
		verdict, err := e.evaluator.Judge(x)
		if err != nil {
			return err
		}
		scores[i].Objectives[0], scores[i].Violation = verdict.Minimand(problem.Cost), verdict.Violation
		penalty, err := e.penalty(x)
		if err != nil {
			return err
		}
		scores[i].Violation += penalty
	}
	return nil
}

// penalty returns the penalty of equation 15: by how much the outputs miss their margins, in all states together.
func (e *integrator) penalty(x []int) (penalty float64, err error) {
	err = e.evaluator.Scorers(x, func(state int, scorer *study.Scorer) error {
		r, subject, found := &e.response, scorer.Subject(), &e.states[state]
		selectOutputs(r, subject, found.inputs)
		scorer.Integrate(r)
		if !r.Solved {
			penalty += unsolvedPenalty
			return nil
		}
		for k, deviation := range r.Deviation {
			if k < len(found.rest) {
				deviation = math.Sqrt(deviation*deviation + found.rest[k])
			}
			penalty += max(0, e.index*deviation-slack(r, subject, k))
		}
		return nil
	})
	return penalty, err
}
