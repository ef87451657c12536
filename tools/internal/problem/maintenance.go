package problem

import (
	"cmp"
	"math"
)

// Maintenance is the yearly cost of keeping what a design builds, as a share of its price.
type Maintenance struct {
	Pipes float64 `toml:"pipes" json:"pipes,omitempty" max:"1"`
	Tanks float64 `toml:"tanks" json:"tanks,omitempty" max:"1"`
	Pumps float64 `toml:"pumps" json:"pumps,omitempty" max:"1"` // and stations
}

func (p *Problem) paysForMaintenance() bool { return p.Spec.Economics.Maintenance != Maintenance{} }

func (p *Problem) checkMaintenance() error {
	if p.paysForMaintenance() && p.Stages[0].Years == 0 {
		return p.Spec.Errorf("economics.maintenance",
			"is paid each year, so it needs years in [economics], or [[stages]]")
	}
	return nil
}

// payForMaintenance charges each stage for all that is built by then. The other costs must not yet be discounted.
func (p *Problem) payForMaintenance(stages StageCosts, uses []Use) {
	rates := &p.Spec.Economics.Maintenance
	for i := range stages {
		stage := &p.Stages[i]
		for _, earlier := range stage.Path {
			built := &stages[earlier]
			yearly := rates.Pipes*built.Pipes + rates.Tanks*built.Tanks + rates.Pumps*built.Pumps
			stages[i].Maintenance += yearly * p.annuity(stage)
			for _, s := range p.stations {
				stages[i].Maintenance += rates.Pumps * s.inService(p, earlier, stage, uses)
			}
		}
	}
}

// inService returns the present value of paying the price of each station that one
// stage buys, at the end of every year that it serves in the same or a later stage.
func (s *station) inService(p *Problem, buyer int, user *Stage, uses []Use) (value float64) {
	for year := range p.purchases(buyer, 0, s.Life) {
		from, to := max(year, user.Start), min(year+cmp.Or(s.Life, math.Inf(1)), user.Start+user.Years)
		if from < to {
			value += s.price(p, buyer, year, uses) * p.annuity(&Stage{Start: from, Years: to - from})
		}
	}
	return value
}
