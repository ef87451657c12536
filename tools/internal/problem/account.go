package problem

import (
	"cmp"
	"iter"
	"math"
	"slices"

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
}

// Total returns the money of all kinds.
func (c Costs) Total() float64 { return c.Pipes + c.Tanks + c.Pumps + c.Energy + c.Carbon }

func (c *Costs) add(other *Costs, weight float64) {
	c.Pipes += weight * other.Pipes
	c.Tanks += weight * other.Tanks
	c.Pumps += weight * other.Pumps
	c.Energy += weight * other.Energy
	c.Carbon += weight * other.Carbon
	c.Tonnes += weight * other.Tonnes
}

// StageCosts holds the costs of each stage, should it come to pass.
type StageCosts []Costs

// Use is what the hydraulics of one state add to the costs.
type Use struct {
	Power  float64 // mean kW of all pumps
	Spend  float64 // mean cost of an hour's energy
	Duties []Duty  // by station
}

// Duty is the highest flow through a station and the head it lifts by. It is zero for one that is idle.
type Duty struct{ Flow, Head float64 }

// Expected returns the costs of all stages, each counted once and weighted by its probability.
func (p *Problem) Expected(ledger StageCosts) (costs Costs) {
	for stage := range ledger {
		costs.add(&ledger[stage], p.Stages[stage].Probability)
	}
	return costs
}

// Along returns the costs of the scenario that leads to a stage.
func (p *Problem) Along(ledger StageCosts, last int) (costs Costs) {
	for _, stage := range p.Stages[last].Path {
		costs.add(&ledger[stage], 1)
	}
	return costs
}

// Regret returns the weighted mean square of what each scenario costs beyond its own optimum.
func (p *Problem) Regret(ledger StageCosts) (regret float64) {
	for last, optimum := range p.Optima {
		if stage := &p.Stages[last]; stage.Last {
			excess := max(0, p.Along(ledger, last).Total()-optimum)
			regret += stage.Probability * excess * excess
		}
	}
	return p.Spec.Planning.Regret * regret
}

// Cost returns the expected cost of x as far as it is known without hydraulics:
// all of it, unless there is energy or a station to pay for.
func (p *Problem) Cost(x []int) float64 {
	var space [16]Costs
	ledger := append(space[:0], make(StageCosts, len(p.Stages))...)
	p.Account(ledger, x, nil)
	return p.Expected(ledger).Total()
}

// Account fills a ledger for a vector, from its use in each state if that is known.
// A price that a station's formula cannot give comes out as NaN.
func (p *Problem) Account(ledger StageCosts, x []int, uses []Use) {
	clear(ledger)
	for i := range p.Variables {
		v := &p.Variables[i]
		if v.Kind != PipeWork {
			break
		}
		ledger[v.Stage].Pipes += v.Options[x[i]].Cost
		ledger[v.Stage].Tonnes += v.Options[x[i]].Carbon
	}
	var plant []design.Decision
	for stage := 0; stage < len(ledger) && !p.OnlyPipes(); stage++ {
		plant = p.appendPlant(plant, x, stage)
	}
	p.settle(ledger, plant, uses)
}

// AccountFor returns the ledger of a list of decisions, and fills in the cost of its stations.
func (p *Problem) AccountFor(decisions []design.Decision, uses []Use) StageCosts {
	for i := range decisions {
		d := &decisions[i]
		at := slices.IndexFunc(p.stations, func(s station) bool { return string(s.Pump) == d.Link && string(s.Reservoir) == d.Node })
		if d.Action == design.Station && at >= 0 {
			d.Cost = 0
			for year := range p.purchases(p.stageOf(d), 0, p.stations[at].Life) {
				d.Cost += p.stationPrice(at, p.stageOf(d), year, uses)
			}
		}
	}
	ledger := make(StageCosts, len(p.Stages))
	p.settle(ledger, decisions, uses)
	return ledger
}

// stageOf returns the stage of a decision whose stage is known to exist.
func (p *Problem) stageOf(d *design.Decision) int {
	stage, _ := p.StageNamed(d.Stage)
	return max(stage, 0)
}

// settle adds decisions to a ledger of costs as built, discounts it, and adds what recurs.
func (p *Problem) settle(ledger StageCosts, decisions []design.Decision, uses []Use) {
	for i := range decisions {
		d := &decisions[i]
		costs := &ledger[p.stageOf(d)]
		switch costs.Tonnes += d.Carbon; d.Action {
		case design.AddTank:
			costs.Tanks += d.Cost
		case design.AddPump:
			costs.Pumps += d.Cost
		case design.Station: // priced below, from its duty
		default:
			costs.Pipes += d.Cost
		}
	}
	for stage := range ledger {
		costs, factor := &ledger[stage], p.discount(p.Stages[stage].Start)
		costs.Pipes, costs.Tanks, costs.Pumps = factor*costs.Pipes, factor*costs.Tanks, factor*costs.Pumps
		if !p.OnlyPipes() {
			costs.Pumps += p.renewals(stage, decisions) + p.stationCosts(stage, uses)
		}
	}
	for i := range uses {
		if state := &p.States[i]; state.Condition.Hours > 0 {
			stage, hours := &p.Stages[state.Stage], 365*state.Condition.Hours
			ledger[state.Stage].Energy += uses[i].Spend * hours * p.annuity(stage)
			ledger[state.Stage].Tonnes += p.Spec.Carbon.Tonnes(uses[i].Power * hours * stage.Years)
		}
	}
	for stage := 0; stage < len(ledger) && p.Spec.Carbon != nil; stage++ {
		ledger[stage].Carbon = ledger[stage].Tonnes * p.Spec.Carbon.Price
	}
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

// renewals returns the present cost of the pumps that wear out during a stage.
func (p *Problem) renewals(stage int, decisions []design.Decision) (cost float64) {
	for i := range p.banks {
		b := &p.banks[i]
		if b.Life == 0 {
			continue
		}
		renew := func(count int, since float64) {
			for year := range p.purchases(stage, since+b.Life, b.Life) {
				cost += float64(count) * b.price * p.discount(year)
			}
		}
		renew(len(b.IDs), 0)
		for k := range decisions {
			if d := &decisions[k]; d.Action == design.AddPump && d.Link == b.pumps[0] && slices.Contains(p.Stages[stage].Path, p.stageOf(d)) {
				renew(1, p.Stages[p.stageOf(d)].Start)
			}
		}
	}
	return cost
}

func (p *Problem) stationCosts(stage int, uses []Use) (cost float64) {
	for i := range p.stations {
		for year := range p.purchases(stage, 0, p.stations[i].Life) {
			cost += p.stationPrice(i, stage, year, uses) * p.discount(year)
		}
	}
	return cost
}

// stationPrice returns the price of a station that is bought in a year of a
// stage. It has to serve every branch that begins before it wears out.
func (p *Problem) stationPrice(i, stage int, year float64, uses []Use) float64 {
	s := &p.stations[i]
	most := func(leastFlow float64) (needed Duty) {
		for k := range uses {
			at := &p.Stages[p.States[k].Stage]
			if duties := uses[k].Duties; duties != nil && duties[i].Flow >= leastFlow && slices.Contains(at.Path, stage) && (s.Life == 0 || at.Start < year+s.Life) {
				needed = Duty{max(needed.Flow, duties[i].Flow), max(needed.Head, duties[i].Head)}
			}
		}
		return needed
	}
	needed := most(0)
	if s.HeadAtHighestFlow {
		const alike = 0.95 // so that a small shortfall does not hide a state's head
		needed = most(alike * needed.Flow)
	}
	if needed.Head == 0 {
		return 0
	}
	if price := s.cost([]float64{needed.Flow, needed.Head}); isPrice(price) {
		return price
	}
	return math.NaN()
}
