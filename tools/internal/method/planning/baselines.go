package planning

import (
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
)

// costOf returns the expected cost of a plan, which is infinite if it is not feasible.
func costOf(p *problem.Problem, x []int) (float64, error) {
	report, err := evaluate.Confirm(p, p.Decisions(x))
	if err != nil || !report.Feasible() {
		return math.Inf(1), err
	}
	return report.Costs.Total(), nil
}

// solveScenarios finds each scenario's own optimum (equation 5.6).
func (r *run) solveScenarios(weight float64) error {
	p, scenarios := r.problem, 0.0
	for _, stage := range p.Stages {
		if stage.Last {
			scenarios++
		}
	}
	optima := make([]float64, len(p.Stages))
	for last, stage := range p.Stages {
		if !stage.Last {
			continue
		}
		known := p.UpTo(last)
		found, err := r.search(known, weight/scenarios, r.outcome.Vectors[:1], func(v problem.Variable) bool { return slices.Contains(stage.Path, v.Stage) })
		if err != nil {
			return err
		}
		if optima[last], err = costOf(known, found[0]); err != nil {
			return err
		}
	}
	r.problem = p.With(problem.Baselines{Optima: optima})
	return nil
}

// reinforce designs for the first stage alone, and then makes the best of the later ones.
func (r *run) reinforce(weight float64) error {
	p := r.problem
	first, err := r.search(p.UpTo(0), weight/8, r.outcome.Vectors[:1], func(v problem.Variable) bool { return v.Stage == 0 })
	if err != nil {
		return err
	}
	whole := p.ForCost()
	found, err := r.search(whole, weight/2, append(first, p.InitialGuess()), func(v problem.Variable) bool { return v.Stage > 0 })
	if err == nil {
		found, err = r.refine(whole, 3*weight/8, found)
	}
	if err == nil {
		r.rigid = found[0]
	}
	return err
}

// bestRigid returns the cheapest plan whose first stage is as cheap as any found. That may be
// a flexible plan, and flexibility is then worth nothing, whatever the two searches found.
func (r *run) bestRigid() (*problem.Rigid, error) {
	var best *problem.Rigid
	p, cheapest := r.problem, math.Inf(1)
	for _, x := range append([][]int{r.rigid}, r.outcome.Vectors...) {
		now, err := costOf(p.UpTo(0), x)
		if err != nil {
			return nil, err
		}
		if now > cheapest*(1+1e-9) {
			continue
		}
		report, err := evaluate.Confirm(p, p.Decisions(x))
		if err != nil {
			return nil, err
		}
		if best == nil || report.Feasible() && (!best.Feasible || report.Costs.Total() < best.Cost) {
			best, cheapest = &problem.Rigid{Feasible: report.Feasible(), Cost: report.Costs.Total(), Now: report.StageCosts[0].Total()}, now
		}
	}
	return best, nil
}

// conclude hands the baselines over. A scenario's optimum is the least of all the plans seen, the final ones included.
func (r *run) conclude() (err error) {
	if r.ctx.Err() != nil {
		r.outcome = r.unfinished()
		return nil
	}
	p := r.problem
	baselines := p.Baselines
	baselines.Optima = slices.Clone(baselines.Optima)
	for last := range baselines.Optima {
		for i := 0; i < len(r.outcome.Vectors) && p.Stages[last].Last; i++ {
			cost, err := costOf(p.UpTo(last), r.outcome.Vectors[i])
			if err != nil {
				return err
			}
			baselines.Optima[last] = min(baselines.Optima[last], cost)
		}
	}
	if slices.Contains(baselines.Optima, math.Inf(1)) {
		baselines.Optima = nil // a scenario that no plan serves has no optimum
	}
	if r.rigid != nil {
		baselines.Rigid, err = r.bestRigid()
	}
	r.outcome.Baselines = baselines
	return err
}
