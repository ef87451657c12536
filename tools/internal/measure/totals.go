package measure

import "pipewright/tools/internal/modelio"

// Totals is what is known of a whole design once it has been priced and sampled.
type Totals struct {
	Cost   float64 // expected, at present value
	Tonnes float64 // of CO₂, expected
	Works  int

	Capital, EnergyCost float64 // parts of Cost
	KilowattHours       float64

	Robustness, Risk, FuzzyRobustness float64 // in the worst state
}

// Cost is the expected present cost of works, energy and carbon.
type Cost struct{}

// Describe implements [Measure].
func (Cost) Describe(modelio.Units) Description { return Description{Title: "the cost"} }

// Value implements [Derived].
func (Cost) Value(t Totals) float64 { return t.Cost }

// Capital is the part of the cost that buys works.
type Capital struct{}

// Describe implements [Measure].
func (Capital) Describe(modelio.Units) Description { return Description{Title: "the capital cost"} }

// Value implements [Derived].
func (Capital) Value(t Totals) float64 { return t.Capital }

// EnergyCost is the part of the cost that pays for pumping, at the tariff and with the demand charge.
type EnergyCost struct{}

// Describe implements [Measure].
func (EnergyCost) Describe(modelio.Units) Description {
	return Description{Title: "the cost of energy"}
}

// Value implements [Derived].
func (EnergyCost) Value(t Totals) float64 { return t.EnergyCost }

// Energy is what the pumps use in the time that is paid for.
type Energy struct{}

// Describe implements [Measure].
func (Energy) Describe(modelio.Units) Description {
	return Description{Title: "the energy", Unit: "kWh"}
}

// Value implements [Derived].
func (Energy) Value(t Totals) float64 { return t.KilowattHours }

// Carbon is the expected emission of building and pumping.
type Carbon struct{}

// Describe implements [Measure].
func (Carbon) Describe(modelio.Units) Description {
	return Description{Title: "the emission of CO2", Unit: "t"}
}

// Value implements [Derived].
func (Carbon) Value(t Totals) float64 { return t.Tonnes }

// Works counts the pipes, tanks and pumps that are built or lined, in all stages.
type Works struct{}

// Describe implements [Measure].
func (Works) Describe(modelio.Units) Description { return Description{Title: "the number of works"} }

// Value implements [Derived].
func (Works) Value(t Totals) float64 { return float64(t.Works) }

// Robustness is the probability that all limits hold at once.
type Robustness struct{}

// Describe implements [Measure].
func (Robustness) Describe(modelio.Units) Description {
	return Description{Title: "the robustness", Maximised: true, Sampled: true}
}

// Value implements [Derived].
func (Robustness) Value(t Totals) float64 { return t.Robustness }

// Risk is the nodes' probability of failure, weighted by demand.
type Risk struct{}

// Describe implements [Measure].
func (Risk) Describe(modelio.Units) Description { return Description{Title: "the risk", Sampled: true} }

// Value implements [Derived].
func (Risk) Value(t Totals) float64 { return t.Risk }

// FuzzyRobustness is the mean degree of feasibility once the pump schedule has adapted to each sample.
type FuzzyRobustness struct{}

// Describe implements [Measure].
func (FuzzyRobustness) Describe(modelio.Units) Description {
	return Description{Title: "the fuzzy robustness", Maximised: true, Sampled: true}
}

// Value implements [Derived].
func (FuzzyRobustness) Value(t Totals) float64 { return t.FuzzyRobustness }
