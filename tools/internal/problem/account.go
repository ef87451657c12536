package problem

import (
	"cmp"
	"iter"
	"math"

	"pipewright/tools/internal/design"
)

// Costs is money by kind, as present values, with the emissions that go with it.
type Costs struct {
	Pipes  float64 `json:"pipes"`
	Tanks  float64 `json:"tanks,omitempty"`
	Pumps  float64 `json:"pumps,omitempty"`
	Energy float64 `json:"energy,omitempty"`
	Carbon float64 `json:"carbon,omitempty"` // the price of Tonnes
	Tonnes float64 `json:"tonnes,omitempty"`

	KilowattHours float64 `json:"kwh,omitempty"` // that Energy pays for
	Maintenance   float64 `json:"maintenance,omitempty"`
}

// Total returns the money of all kinds.
func (c Costs) Total() float64 {
	return c.Pipes + c.Tanks + c.Pumps + c.Energy + c.Carbon + c.Maintenance
}

func (c *Costs) add(other *Costs, weight float64) {
	c.Pipes += weight * other.Pipes
	c.Tanks += weight * other.Tanks
	c.Pumps += weight * other.Pumps
	c.Energy += weight * other.Energy
	c.Carbon += weight * other.Carbon
	c.Tonnes += weight * other.Tonnes
	c.KilowattHours += weight * other.KilowattHours
	c.Maintenance += weight * other.Maintenance
}

// StageCosts holds the costs of each stage, should it come to pass.
type StageCosts []Costs

// Use is what the hydraulics of one state add to the costs.
type Use struct {
	Power  float64 // mean kW of all pumps
	Spend  float64 // mean cost of an hour's energy
	Charge float64 // for the peak of power
	Duties []Duty  // by station
}

// Duty is the highest flow through a station and the head it lifts by. It is zero for one that is idle.
type Duty struct{ Flow, Head float64 }

// Expected returns the costs of all stages, each counted once and weighted by its probability.
func (p *Problem) Expected(stages StageCosts) (costs Costs) {
	for stage := range stages {
		costs.add(&stages[stage], p.Stages[stage].Probability)
	}
	return costs
}

// Along returns the costs of the scenario that leads to a stage.
func (p *Problem) Along(stages StageCosts, last int) (costs Costs) {
	for _, stage := range p.Stages[last].Path {
		costs.add(&stages[stage], 1)
	}
	return costs
}

// Regret returns the weighted mean square of what each scenario costs beyond its own optimum.
func (p *Problem) Regret(stages StageCosts) (regret float64) {
	for last, optimum := range p.Optima {
		if stage := &p.Stages[last]; stage.Last {
			excess := max(0, p.Along(stages, last).Total()-optimum)
			regret += stage.Probability * excess * excess
		}
	}
	return p.Spec.Planning.Regret * regret
}

// Cost returns the expected cost of x as far as it is known without hydraulics:
// all of it, unless there is energy or a station to pay for.
func (p *Problem) Cost(x []int) float64 {
	var space [16]Costs
	stages := append(space[:0], make(StageCosts, len(p.Stages))...)
	p.Account(stages, x, nil)
	return p.Expected(stages).Total()
}

// Account fills in the costs of a vector, from its use in each state if that is known.
// A price that a station's formula cannot give comes out as NaN.
func (p *Problem) Account(stages StageCosts, x []int, uses []Use) {
	clear(stages)
	// Pipes are many, so they are priced without their decisions. Their variables lead.
	for i := 0; i < len(p.Variables) && p.Variables[i].IsPipe(); i++ {
		v := &p.Variables[i]
		stages[v.Stage].Pipes += v.Options[x[i]].Cost
		stages[v.Stage].Tonnes += v.Options[x[i]].Carbon
	}
	p.settle(stages, p.decisionsOf(p.plant, x), uses)
}

// AccountFor returns the costs of a list of decisions, and fills in those of its stations.
func (p *Problem) AccountFor(decisions []design.Decision, uses []Use) StageCosts {
	stages := make(StageCosts, len(p.Stages))
	p.settle(stages, decisions, uses)
	return stages
}

// stageOf returns the stage of a decision whose stage is known to exist.
func (p *Problem) stageOf(d *design.Decision) int {
	if d.Stage == "" {
		return 0
	}
	stage, _ := p.StageNamed(d.Stage)
	return max(stage, 0)
}

// settle adds decisions to the costs as built, discounts them, and adds what recurs.
func (p *Problem) settle(stages StageCosts, decisions []design.Decision, uses []Use) {
	for i := range decisions {
		d := &decisions[i]
		costs := &stages[p.stageOf(d)]
		costs.Tonnes += d.Carbon
		switch actions[d.Action].account {
		case onPipes, noWork:
			costs.Pipes += d.Cost
		case onTanks:
			costs.Tanks += d.Cost
		case onPumps:
			costs.Pumps += d.Cost
		}
	}
	if p.paysForMaintenance() {
		p.payForMaintenance(stages, uses)
	}
	for stage := range stages {
		costs, factor := &stages[stage], p.Discount(p.Stages[stage].Start)
		costs.Pipes, costs.Tanks, costs.Pumps = factor*costs.Pipes, factor*costs.Tanks, factor*costs.Pumps
		costs.Carbon = p.Spec.Carbon.cost(costs.Tonnes, factor)
		for _, r := range p.renewed {
			costs.Pumps += r.renewals(p, stage, decisions, uses)
		}
	}
	for i := range uses {
		if state := &p.States[i]; state.PaysForEnergy() {
			p.payForEnergy(&stages[state.Stage], state, &uses[i])
		}
	}
	p.payDemandCharges(stages, uses)
}

// purchases yields the years of a stage in which something is bought that is
// first bought in the given year and lasts for life, or for ever if that is zero.
func (p *Problem) purchases(stage int, first, life float64) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		s := &p.Stages[stage]
		end := s.Start + max(s.Years, 1e-9) // without a horizon there is still a now
		for year := first; year < end; year += cmp.Or(life, math.Inf(1)) {
			if year >= s.Start && !yield(year) {
				return
			}
		}
	}
}

func (p *Problem) checkLife(key string, life float64) error {
	if life > 0 && life < 1 {
		return p.Spec.Errorf(key+".life", "must be a year or more")
	}
	return nil
}
