package problem

import (
	"cmp"
	"slices"
)

// compileEnergy settles which states pay for the energy of their own period. That is so in a problem
// without years that decides how the network is run, that states a price, or that weighs energy.
func (p *Problem) compileEnergy() error {
	s, e := p.Spec, &p.Spec.Economics
	isRun := slices.ContainsFunc(p.Variables, func(v Variable) bool {
		return v.Role == Scheduling || v.Role == Controlling
	})
	key := p.keyOfEnergy()
	paying := 0.0
	pays := func(state *State) bool { return state.Duration > 0 && !state.Condition.IsEvent() }
	for i := 0; i < len(p.States) && p.Stages[0].Years == 0; i++ {
		if pays(&p.States[i]) && (key != "" || isRun) {
			paying += p.States[i].Chance
		}
	}
	for i := 0; i < len(p.States) && paying > 0; i++ {
		if state := &p.States[i]; pays(state) {
			state.periodShare = cmp.Or(e.Periods, 1) * state.Chance / paying
		}
	}
	paid := slices.ContainsFunc(p.States, func(state State) bool { return state.PaysForEnergy() })
	overYears := p.Stages[0].Years > 0
	switch {
	case e.Periods > 0 && overYears:
		return s.Errorf("economics.periods",
			"is for a problem without years: the hours of each condition take its place")
	case e.Billings > 0 && (!overYears || p.Base.Energy.DemandCharge == 0):
		return s.Errorf("economics.billings", "needs years, and a model with a demand charge")
	case key != "" && !paid:
		return s.Errorf(key, "no loading condition has hours in which energy is used")
	case !paid && s.Carbon != nil && p.hasPumps():
		s.Remarkf("the emissions of pumping are not counted: " +
			"set periods in [economics], or years and the hours of each condition")
	case paid && overYears && e.Billings == 0 && p.Base.Energy.DemandCharge > 0:
		s.Remarkf("the model's demand charge is not counted: " +
			"say how often a year it is due, as billings = 12 in [economics]")
	case paid && !overYears && e.Periods == 0 && len(s.Pipes)+len(s.Tanks)+len(s.Storage)+len(s.NewPumps) > 0:
		s.Remarkf("works are weighed against the energy of one period only: set periods or years in [economics]")
	}
	return nil
}

// keyOfEnergy returns a key that asks for energy to be counted, or "".
func (p *Problem) keyOfEnergy() string {
	switch e := &p.Spec.Economics; {
	case e.EnergyPrice != nil:
		return "economics.energy_price"
	case e.Tariff != nil:
		return "economics.tariff"
	case e.Periods > 0:
		return "economics.periods"
	case p.wants(EnergyCost), p.wants(Energy):
		return "objectives"
	}
	return ""
}

// payForEnergy adds a state's hours of each day over the years of its stage or, if there are none, its own period.
func (p *Problem) payForEnergy(costs *Costs, state *State, use *Use) {
	hours := state.periodShare * float64(state.Duration) / 3600
	money, meanDiscount := use.Spend*hours+state.periodShare*use.Charge, 1.0
	if stage := &p.Stages[state.Stage]; stage.Years > 0 {
		yearly := 365 * state.Condition.Hours
		hours, money = yearly*stage.Years, use.Spend*yearly*p.annuity(stage)
		meanDiscount = p.annuity(stage) / stage.Years
	}
	tonnes := p.Spec.Carbon.Tonnes(use.Power * hours)
	costs.Energy += money
	costs.KilowattHours += use.Power * hours
	costs.Tonnes += tonnes
	costs.Carbon += p.Spec.Carbon.cost(tonnes, meanDiscount)
}

// payDemandCharges adds, at each billing of each stage, the charge for the highest peak among its states.
func (p *Problem) payDemandCharges(stages StageCosts, uses []Use) {
	for stage := 0; stage < len(stages) && p.Spec.Economics.Billings > 0; stage++ {
		highest := 0.0
		for i := range uses {
			if p.States[i].Stage == stage {
				highest = max(highest, uses[i].Charge)
			}
		}
		stages[stage].Energy += highest * p.Spec.Economics.Billings * p.annuity(&p.Stages[stage])
	}
}
