package village

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"pipewright/internal/suggest"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
	"pipewright/tools/internal/search/front"
)

// frontBudgets are the multiples of the chosen budget that make up a front.
var frontBudgets = []float64{1.25, 1.5, 2, 3, 4}

// Deterministic is the method that solves (2.1), with no protection.
func Deterministic(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	return optimise(ctx, p, options, false)
}

// Robust is the method that solves the robust counterpart, at the problem's
// protection or chance if it gives one and otherwise at the least that will do.
func Robust(ctx context.Context, p *problem.Problem, options search.Options) (problem.Outcome, error) {
	return optimise(ctx, p, options, true)
}

func optimise(ctx context.Context, p *problem.Problem, options search.Options, robust bool) (problem.Outcome, error) {
	if p.Spec.Village == nil {
		return problem.Outcome{}, errors.New("the village methods need a .tpo file, or a problem file with a [village] table")
	}
	designer, err := NewDesigner(p)
	if err != nil {
		return problem.Outcome{}, err
	}
	judge := &Judge{Designer: designer, Seed: options.Seed, Threads: options.Threads, MaxPrograms: options.Evaluations}
	base, err := judge.Design(ctx, Protection{})
	if err != nil {
		return problem.Outcome{}, err
	}
	plans := []*Plan{base}
	if robust {
		if options.Time > 0 {
			var cancel func()
			ctx, cancel = context.WithTimeout(ctx, options.Time)
			defer cancel()
		}
		if plans, err = judge.robustPlans(ctx); ctx.Err() != nil && err != nil {
			plans = []*Plan{base} // the best so far
		} else if err != nil {
			return problem.Outcome{}, err
		}
	}
	trials := make([]Trial, len(plans))
	points := make([][]float64, len(plans))
	for i, plan := range plans {
		// An interrupted search still owes a verdict on its best plan.
		if trials[i], err = judge.Confirm(context.WithoutCancel(ctx), plan); err != nil {
			return problem.Outcome{}, err
		}
		points[i] = []float64{plan.Cost, -trials[i].Report.Robustness}
	}
	outcome := problem.Outcome{Evaluations: judge.Programs, Solves: judge.Scenarios}
	for _, i := range front.NonDominated(points) {
		record, err := judge.record(trials[i], base, fmt.Sprint(len(outcome.Designs)+1))
		if err != nil {
			return problem.Outcome{}, err
		}
		outcome.Designs, outcome.Notes = append(outcome.Designs, record), append(outcome.Notes, describe(trials[i], base))
	}
	if len(trials) == 1 {
		outcome.Tables = trials[0].tables()
	}
	return outcome, nil
}

// robustPlans returns the plan that the problem asks for and, for a front, more protected ones.
func (j *Judge) robustPlans(ctx context.Context) ([]*Plan, error) {
	var first *Plan
	var err error
	switch {
	case j.spec.Protection != nil:
		first, err = j.Design(ctx, Protection{Budget: *j.spec.Protection})
	case j.spec.Chance > 0:
		first, err = j.Design(ctx, Protection{Chance: j.spec.Chance})
	default:
		first, err = j.LeastProtection(ctx)
	}
	if err != nil || !j.problem.Optimises(problem.Robustness) || first.Chance > 0 {
		return []*Plan{first}, err
	}
	plans := []*Plan{first}
	for _, multiple := range frontBudgets {
		plan, err := j.Design(ctx, Protection{Budget: multiple * cmp.Or(first.Budget, 1)})
		if outOfReach(err) || ctx.Err() != nil {
			break
		}
		if err != nil {
			return nil, err
		}
		plans = append(plans, plan)
	}
	return plans, nil
}

// Price returns the share by which a plan costs more than the deterministic one.
func (p *Plan) Price(deterministic *Plan) float64 {
	return (p.Cost - deterministic.Cost) / cmp.Or(deterministic.Cost, 1)
}

func (j *Judge) record(t Trial, base *Plan, id string) (design.Design, error) {
	r := t.Report
	d := design.Design{
		ID: id, Feasible: r.FailingFaucets+r.Unopened() == 0 && r.Robustness >= j.problem.Spec.Constraints.Robustness, Decisions: t.Decisions,
		Objectives: map[string]float64{string(problem.Cost): t.Cost, string(problem.Robustness): r.Robustness},
	}
	summary := map[string]any{
		"protection": t.Budget, "lp_cost": t.Optimum, "deterministic_cost": base.Cost, "price_of_robustness": t.Price(base),
		"least_cvar5": r.Nodes[0].CVaR5, "failing_faucets": append([]string{}, r.Failing()...),
	}
	if t.Chance > 0 {
		summary["chance"] = t.Chance
		delete(summary, "protection")
	}
	return d, errors.Join(
		d.Set("samples", r.Samples), d.Set("ci95", r.CI95), d.Set("village", summary), d.Set("bill", t.Bill), d.Set("orifices", t.Orifices),
	)
}

func describe(t Trial, base *Plan) string {
	setting, r := fmt.Sprintf("protection %.3g", t.Budget), t.Report
	if t.Chance > 0 {
		setting = fmt.Sprintf("chance %g", t.Chance)
	}
	verdict := fmt.Sprintf("no faucet fails (least cVaR 5%% %.3g %s)", r.Nodes[0].CVaR5, r.Units["flow"])
	if r.FailingFaucets > 0 {
		verdict = fmt.Sprintf("the cVaR 5%% is under %g %s at %d of %d faucets: %s",
			r.CriticalFlow, r.Units["flow"], r.FailingFaucets, len(r.Nodes), suggest.List(r.Failing()))
	} else if r.Unopened() > 0 {
		verdict = fmt.Sprintf("%d of %d faucets never open in %d samples, and cannot be judged: raise -n", r.Unopened(), len(r.Nodes), r.Samples)
	}
	return fmt.Sprintf("%s: price of robustness %.1f%%; %s", setting, 100*t.Price(base), verdict)
}
