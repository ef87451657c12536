package evaluate

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/problem"
)

// A design record lists at most so many states and violations, the worst of each.
const recordedStates, recordedViolations = 100, 100

// Assess is [Confirm] for a vector, followed by robustness and risk
// on so many samples of a seed, if anything is uncertain.
func Assess(p *problem.Problem, x []int, samples int64, seed uint64) (*Report, error) {
	r, err := Confirm(p, p.Decisions(x))
	if err != nil || len(p.Inputs.List) == 0 {
		return r, err
	}
	if p.Optimises(problem.FuzzyRobustness) {
		if r.Fuzzy, err = New(p, Sampling{}).Fuzzy(x, samples, seed); err != nil || !p.NeedsSamples() {
			r.Chance.Samples = samples
			return r, err
		}
	}
	return r, r.Sample(p, samples, seed)
}

// FreshSamples returns a number of samples on which [Assess] scores so many designs
// in a few seconds, or in less if hurried. It takes up to a minute or two if that is needed to tell 0.99 from 1.
func FreshSamples(p *problem.Problem, designs int, hurried bool) int64 {
	budget, effort := 3e6, SampleEffort(p)
	if hurried {
		budget = 3e5
	}
	if p.Optimises(problem.FuzzyRobustness) {
		effort += FuzzyEffort(p)
	} else if !hurried {
		budget = max(budget, min((DefaultSamples+1)*effort*float64(designs), 100e6))
	}
	return AffordableSamples(effort*float64(designs), budget)
}

// stageCosts is what a stage costs at present value, should it come to pass.
type stageCosts struct {
	Stage       string        `json:"stage"`
	Probability float64       `json:"probability"`
	Year        float64       `json:"year"` // in which it begins
	Costs       problem.Costs `json:"costs"`
}

func (r *Report) stages(p *problem.Problem) (stages []stageCosts) {
	for i, stage := range p.Stages {
		stages = append(stages, stageCosts{stage.Name, stage.Probability, stage.Start, r.StageCosts[i]})
	}
	return stages
}

// Scenario is one path through the tree of stages.
type Scenario struct {
	Stage       string        `json:"stage"` // the last
	Probability float64       `json:"probability"`
	Cost        float64       `json:"cost"`
	Costs       problem.Costs `json:"costs"`
	Optimum     *float64      `json:"optimum,omitempty"` // the least cost with perfect foresight, if it was sought
}

// Flexibility compares a plan with perfect foresight and with none. Costs are expected present values.
type Flexibility struct {
	Now       float64        `json:"now"` // the plan's own cost in the first stage
	Foresight float64        `json:"foresight"`
	Rigid     *problem.Rigid `json:"rigid,omitempty"`
	// Value is what the plan saves over the rigid one. It is nil if that is unknown or infeasible.
	Value *float64 `json:"value,omitempty"`
}

// Flexibility returns nil for a problem without baselines.
func (r *Report) Flexibility(p *problem.Problem) *Flexibility {
	if p.Optima == nil {
		return nil
	}
	f := &Flexibility{Now: r.StageCosts[0].Total(), Rigid: p.Rigid}
	for _, s := range r.Scenarios(p) {
		f.Foresight += s.Probability * *s.Optimum
	}
	if p.Rigid != nil && p.Rigid.Feasible {
		f.Value = new(p.Rigid.Cost - r.Costs.Total())
	}
	return f
}

// Scenarios returns the present cost of each path through the tree.
func (r *Report) Scenarios(p *problem.Problem) (scenarios []Scenario) {
	for i := range p.Stages {
		if stage := &p.Stages[i]; stage.Last {
			costs := p.Along(r.StageCosts, i)
			s := Scenario{Stage: stage.Name, Probability: stage.Probability, Cost: costs.Total(), Costs: costs}
			if p.Optima != nil {
				s.Optimum = &p.Optima[i]
			}
			scenarios = append(scenarios, s)
		}
	}
	return scenarios
}

// Worst returns the states in their order if there are no more than count, and else the worst count of them.
func (r *Report) Worst(count int) []StateReport {
	if len(r.States) <= count {
		return r.States
	}
	states := slices.Clone(r.States)
	slices.SortStableFunc(states, func(a, b StateReport) int {
		return cmp.Or(cmp.Compare(len(b.violations), len(a.violations)), cmp.Compare(a.MinPressure, b.MinPressure))
	})
	return states[:count]
}

// Design returns the record of the design. Its objectives are the problem's, with
// the penalty beside the cost where the search weighed one, so that runs compare fairly.
func (r *Report) Design(p *problem.Problem, id string) (d design.Design, err error) {
	d = design.Design{ID: id, Feasible: r.Feasible(), Decisions: r.Decisions, Objectives: map[string]float64{}}
	set := func(wanted bool, field string, value any) {
		if wanted {
			err = errors.Join(err, d.Set(field, value))
		}
	}
	value := func(objective problem.Objective) float64 {
		if objective == problem.Cost {
			return roundMoney(r.Value(objective))
		}
		return r.Value(objective)
	}
	for _, objective := range p.Spec.Objectives {
		d.Objectives[string(objective)] = value(objective)
	}
	if p.Optimises(problem.Cost) && (p.Spec.Penalties != measure.Penalties{} || p.Spec.Planning.Regret > 0) {
		d.Objectives["penalty"] = roundMoney(r.Penalty + r.Regret)
	}
	sampled := r.Chance.Failure != nil
	known := map[problem.Objective]bool{
		problem.Cost: !p.Optimises(problem.Cost), problem.Robustness: sampled, problem.Risk: sampled,
		problem.Emissions:         p.Spec.Carbon != nil,
		problem.PressureViolation: p.HasDesired(), problem.DemandViolation: p.IsPressureDriven(),
	}
	for _, m := range p.Measures() {
		known[m.Name] = known[m.Name] || m.Bound != nil && !p.Optimises(m.Name)
	}
	for name, isKnown := range known {
		set(isKnown, string(name), value(name))
	}
	var lowest StateReport
	for _, state := range r.States {
		if state.Node != "" && (lowest.Node == "" || state.MinPressure < lowest.MinPressure) {
			lowest = state
		}
	}
	set(r.Chance.Samples > 0, "samples", r.Chance.Samples)
	set(sampled, "ci95", r.Chance.Interval())
	set(lowest.Node != "", "min_pressure", lowest.MinPressure)
	set(lowest.Node != "", "critical_node", lowest.Node)
	set(true, "costs", r.Costs)
	set(len(r.States) > 1, "states", r.Worst(recordedStates))
	set(len(p.Stages) > 1, "stages", r.stages(p))
	set(len(p.Stages) > 1, "scenarios", r.Scenarios(p))
	set(p.Optima != nil, "flexibility", r.Flexibility(p))
	set(!r.Feasible(), "violations", r.Violations[:min(len(r.Violations), recordedViolations)])
	return d, err
}

// roundMoney drops what the order of a sum leaves in the last digits.
func roundMoney(amount float64) float64 { return math.Round(amount*1e6) / 1e6 }
