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
		return problem.Outcome{}, errors.New(
			"the village methods need a survey (.csv or .tpo), or a problem file with a [village] table")
	}
	designer, err := NewDesigner(p)
	if err != nil {
		return problem.Outcome{}, err
	}
	planner := &Planner{
		Designer: designer, Seed: options.Seed, Threads: options.Threads, MaxPrograms: options.Evaluations,
	}
	base, err := designer.Design(context.WithoutCancel(ctx), Protection{})
	if err != nil {
		return problem.Outcome{}, err
	}
	plans := []*Plan{base}
	if robust {
		searching := ctx
		if options.Time > 0 {
			var cancel func()
			searching, cancel = context.WithTimeout(ctx, options.Time*4/5) // the rest confirms the plans
			defer cancel()
		}
		plans, err = planner.robustPlans(searching)
		if searching.Err() != nil && err != nil {
			plans = []*Plan{base} // the best so far
		} else if err != nil {
			return problem.Outcome{}, err
		}
	}
	trials, err := planner.confirmAll(ctx, plans)
	if err != nil {
		return problem.Outcome{}, err
	}
	var points [][]float64
	for _, trial := range trials {
		points = append(points, []float64{trial.Cost, -trial.Report.Robustness})
	}
	outcome := problem.Outcome{Evaluations: planner.Programs, Solves: planner.Scenarios}
	for _, i := range front.NonDominated(points) {
		record, err := planner.record(trials[i], base, fmt.Sprint(len(outcome.Designs)+1))
		if err != nil {
			return problem.Outcome{}, err
		}
		outcome.Designs = append(outcome.Designs, record)
		outcome.Notes = append(outcome.Notes, describe(trials[i], base))
	}
	if len(trials) == 1 {
		outcome.Tables = trials[0].tables()
	}
	return outcome, nil
}

// confirmAll confirms plans until ctx ends. The first is then still judged, on few samples.
func (pl *Planner) confirmAll(ctx context.Context, plans []*Plan) (trials []Trial, err error) {
	const hurriedWork = 5e5 // samples times faucets: a fraction of a second
	for _, plan := range plans {
		trial, err := pl.Confirm(ctx, plan)
		switch {
		case err == nil:
			trials = append(trials, trial)
		case ctx.Err() == nil:
			return nil, err
		case len(trials) > 0:
			return trials, nil
		default:
			samples := min(pl.samples(), int64(max(100, hurriedWork/float64(len(pl.Faucets)))))
			trial, err = pl.simulate(context.WithoutCancel(ctx), plan, samples, freshSamples)
			trial.undecided = err == nil && samples < pl.samples() && pl.marginal(trial.Report) > 0
			return []Trial{trial}, err
		}
	}
	return trials, nil
}

// robustPlans returns the plan that the problem asks for and, for a front, more protected ones.
func (pl *Planner) robustPlans(ctx context.Context) ([]*Plan, error) {
	var first *Plan
	var err error
	switch {
	case pl.spec.Protection != nil:
		first, err = pl.Design(ctx, Protection{Budget: *pl.spec.Protection})
	case pl.spec.Chance > 0:
		first, err = pl.Design(ctx, Protection{Chance: pl.spec.Chance})
	default:
		first, err = pl.LeastProtection(ctx)
	}
	if err != nil || !pl.problem.Optimises(problem.Robustness) || first.Chance > 0 {
		return []*Plan{first}, err
	}
	plans := []*Plan{first}
	for _, multiple := range frontBudgets {
		if pl.isSpent() {
			break
		}
		plan, err := pl.Design(ctx, Protection{Budget: multiple * cmp.Or(first.Budget, 1)})
		if isTooProtected(err) || ctx.Err() != nil {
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

func (pl *Planner) record(t Trial, base *Plan, id string) (design.Design, error) {
	r := t.Report
	served := r.FailingFaucets+r.StarvedFaucets+r.Unopened() == 0 && !t.undecided
	d := design.Design{
		ID: id, Feasible: served && r.Robustness >= pl.problem.Spec.Constraints.Robustness, Decisions: t.Decisions,
		Objectives: map[string]float64{string(problem.Cost): t.Cost, string(problem.Robustness): r.Robustness},
	}
	summary := map[string]any{
		"protection":          t.Budget,
		"lp_cost":             t.Optimum,
		"deterministic_cost":  base.Cost,
		"price_of_robustness": t.Price(base),
		"least_cvar5":         r.Nodes[0].CVaR5,
		"failing_faucets":     append([]string{}, r.Failing()...),
		"starved_faucets":     append([]string{}, r.Starved()...),
	}
	if t.Chance > 0 {
		summary["chance"] = t.Chance
		delete(summary, "protection")
	}
	return d, errors.Join(
		d.Set("samples", r.Samples), d.Set("ci95", r.CI95), d.Set("village", summary),
		d.Set("bill", t.Bill), d.Set("orifices", t.Orifices),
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
		verdict = fmt.Sprintf("%d of %d faucets never open in %d samples, and cannot be judged: raise -n",
			r.Unopened(), len(r.Nodes), r.Samples)
	} else if t.undecided {
		verdict = fmt.Sprintf("the %d samples that there was time for cannot show that no faucet fails", r.Samples)
	} else if r.StarvedFaucets > 0 {
		verdict = "no cVaR 5% is too low"
	}
	if r.StarvedFaucets > 0 {
		verdict += "; " + r.describeStarved()
	}
	return fmt.Sprintf("%s: price of robustness %.1f%%; %s", setting, 100*t.Price(base), verdict)
}
