package evaluate

import (
	"math"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
)

// Verdict holds the measures of a whole design.
type Verdict struct {
	// Violation is zero if every limit and constraint holds, and grows with the distance from that.
	Violation float64

	Costs           problem.Costs // expected
	Penalty, Regret float64

	// Shortfalls from desired pressure and from demand, summed over nodes and states.
	PressureViolation, DemandViolation float64

	Resilience float64 // in the worst state
	Chance     Chance
	Fuzzy      float64
}

// Value returns one objective as a person reads it.
func (v *Verdict) Value(objective problem.Objective) float64 {
	switch objective {
	case problem.Robustness:
		return v.Chance.Robustness
	case problem.Risk:
		return v.Chance.Risk
	case problem.Resilience:
		return v.Resilience
	case problem.Emissions:
		return v.Costs.Tonnes
	case problem.PressureViolation:
		return v.PressureViolation
	case problem.DemandViolation:
		return v.DemandViolation
	case problem.FuzzyRobustness:
		return v.Fuzzy
	}
	return v.Costs.Total()
}

// Minimand returns one objective as a search minimises it. Cost then includes the penalties and the regret.
func (v *Verdict) Minimand(objective problem.Objective) float64 {
	switch {
	case objective == problem.Cost:
		return v.Costs.Total() + v.Penalty + v.Regret
	case design.Maximised(string(objective)):
		return -v.Value(objective)
	}
	return v.Value(objective)
}

// sum joins the readings of all states and the ledger of a design.
func sum(p *problem.Problem, readings []reading, ledger problem.StageCosts, broken func(Violation)) Verdict {
	v := Verdict{Costs: p.Expected(ledger), Regret: p.Regret(ledger), Resilience: math.Inf(1)}
	penalties := p.Spec.Penalties
	for i := range readings {
		r, state := &readings[i], &p.States[i]
		v.Violation += r.violation
		v.PressureViolation += r.pressure
		v.DemandViolation += r.demand
		v.Penalty += p.Stages[state.Stage].Probability * state.Chance * (penalties.Pressure*r.pressureSquared + penalties.Demand*r.demandSquared)
		v.Resilience = min(v.Resilience, r.resilience)
	}
	v.ceiling(TotalPressureViolation, v.PressureViolation, p.Spec.Constraints.MaxPressureViolation, 1, broken)
	v.ceiling(TotalDemandViolation, v.DemandViolation, p.Spec.Constraints.MaxDemandViolation, 1, broken)
	return v
}

// ceiling counts a measure that is above its bound, if it has one. Broken may be nil.
func (v *Verdict) ceiling(limit Limit, value float64, bound *float64, weight float64, broken func(Violation)) {
	if bound != nil && value > *bound {
		if v.Violation += weight * (value - *bound); broken != nil {
			broken(Violation{Limit: limit, Value: value, Bound: *bound})
		}
	}
}

func usesOf(uses []problem.Use, readings []reading) []problem.Use {
	uses = uses[:0]
	for i := range readings {
		uses = append(uses, readings[i].use)
	}
	return uses
}
