package problem

import "slices"

// Baselines are the plans that a flexible one is measured against.
type Baselines struct {
	// Optima holds, by stage, the least cost of the scenario that ends there. Regret is measured against it.
	Optima []float64
	Rigid  *Rigid
}

// Rigid is the plan that designs for the first stage alone and reinforces later.
type Rigid struct {
	Feasible bool    `json:"feasible"`
	Cost     float64 `json:"cost"` // expected
	Now      float64 `json:"now"`  // the cost of the first stage
}

// With returns the problem with the given baselines.
func (p *Problem) With(baselines Baselines) *Problem {
	measured := *p
	measured.Baselines = baselines
	return &measured
}

// ForCost returns the problem with cost as its one objective, and no regret.
func (p *Problem) ForCost() *Problem {
	leastCost, spec := p.With(Baselines{}), *p.Spec
	spec.Objectives, leastCost.Spec = []Objective{Cost}, &spec
	return leastCost
}

// WithDemandMargin returns the problem with every demand higher by a share, except where tanks must cycle:
// a schedule suits one demand only.
func (p *Problem) WithDemandMargin(share float64) *Problem {
	raised := *p
	raised.States = slices.Clone(p.States)
	for i := range raised.States {
		if condition := *raised.States[i].Condition; condition.TankCycle == nil {
			condition.DemandFactor = new((1 + share) * valueOr(condition.DemandFactor, 1))
			raised.States[i].Condition = &condition
		}
	}
	return &raised
}

// UpTo returns the least-cost problem of a planner who knows that the given stage
// will come, and looks no further. Vectors and limits keep their meaning.
func (p *Problem) UpTo(last int) *Problem {
	known, path := p.ForCost(), p.Stages[last].Path
	known.Stages = slices.Clone(p.Stages)
	for i := range known.Stages {
		known.Stages[i].Probability, known.Stages[i].Last = 0, i == last
	}
	for _, i := range path {
		known.Stages[i].Probability = 1
	}
	known.States = slices.DeleteFunc(slices.Clone(p.States), func(s State) bool { return !slices.Contains(path, s.Stage) })
	return known
}

// WithDemands returns the problem in which the demands of each junction are multiplied by a factor.
func (p *Problem) WithDemands(factors []float64) *Problem {
	changed := *p
	changed.Base = p.Base.Clone()
	for i, factor := range factors {
		scaleDemands(&changed.Base.Nodes[i], factor)
	}
	return &changed
}
