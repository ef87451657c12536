package problem

import (
	"fmt"
	"slices"

	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/sample"
)

// Schema is the version of the problem file and of the problem record.
const Schema = 1

// Spec is a problem as a user states it, in a file or by flags. Values are in
// the units of the network. Parse refuses a negative number in any field of
// this package that is not tagged signed, and one above a field's max tag.
type Spec struct {
	Schema     int         `toml:"schema" json:"schema"`
	Title      string      `toml:"title" json:"title,omitempty"`
	Network    string      `toml:"network" json:"-"`
	Objectives []Objective `toml:"objectives" json:"objectives"`
	// DemandMultiplier replaces the network's own, as when a design is for a later year.
	DemandMultiplier float64 `toml:"demand_multiplier" json:"demand_multiplier,omitempty"`
	// InitialLevels starts every tank at this share of its highest level.
	InitialLevels *float64 `toml:"initial_levels" json:"initial_levels,omitempty" max:"1"`
	// HazenWilliams replaces the constant of that law, for metres and m³/s.
	HazenWilliams float64 `toml:"hazen_williams_constant" json:"hazen_williams_constant,omitempty"`

	Kinds
	PumpModels []PumpModel `toml:"pump_models" json:"pump_models,omitempty"`

	Limits      limits.Spec `toml:"limits" json:"limits,omitzero"`
	Uncertainty sample.Spec `toml:"uncertainty" json:"uncertainty,omitzero"`
	Conditions  []Condition `toml:"conditions" json:"conditions,omitempty"`
	Areas       []Area      `toml:"areas" json:"areas,omitempty"`
	Stages      []StageSpec `toml:"stages" json:"stages,omitempty"`

	// Parse reads the table [constraints] into Bounds, and moves it from there to Constraints.
	Bounds      map[string]float64 `toml:"constraints" json:"-"`
	Constraints Constraints        `toml:"-" json:"constraints,omitzero"`
	Measures    measure.Table      `toml:"measures" json:"measures,omitzero"`
	Penalties   measure.Penalties  `toml:"penalties" json:"penalties,omitzero"`
	Economics   Economics          `toml:"economics" json:"economics,omitzero"`
	Carbon      *Carbon            `toml:"carbon" json:"carbon,omitempty"`
	Planning    Planning           `toml:"planning" json:"planning,omitzero"`

	Methods

	Remarks []string `toml:"-" json:"-"` // on the input, for the user

	source source
}

// Economics turns running and later costs into present values.
type Economics struct {
	DiscountRate float64  `toml:"discount_rate" json:"discount_rate,omitempty" max:"1"`
	Years        float64  `toml:"years" json:"years,omitempty" max:"1000"`    // the horizon without stages
	EnergyPrice  *float64 `toml:"energy_price" json:"energy_price,omitempty"` // per kWh, in place of the network's
	// Tariff replaces the network's prices by one for each TariffStep from time zero, and then round again.
	Tariff         []float64 `toml:"tariff" json:"tariff,omitempty"`
	TariffStep     Text      `toml:"tariff_step" json:"tariff_step,omitempty"`
	PumpEfficiency float64   `toml:"pump_efficiency" json:"pump_efficiency,omitempty" max:"100"` // the global one

	Periods  float64 `toml:"periods" json:"periods,omitempty"`             // without years: periods paid for
	Billings float64 `toml:"billings" json:"billings,omitempty" max:"366"` // with years: demand charges in each

	Maintenance Maintenance `toml:"maintenance" json:"maintenance,omitzero"`
}

// Planning holds the settings of a tree of stages.
type Planning struct {
	Ageing           float64 `toml:"ageing" json:"ageing,omitempty" signed:""` // change of roughness in a decade
	Regret           float64 `toml:"regret" json:"regret,omitempty"`           // weight of the squared regret
	ProbabilityFloor bool    `toml:"probability_floor" json:"probability_floor,omitempty"`
	Compare          bool    `toml:"compare" json:"compare,omitempty"` // with perfect foresight and with none
}

// Remarkf notes something about the input that the user should be told.
func (s *Spec) Remarkf(format string, args ...any) {
	if remark := fmt.Sprintf(format, args...); !slices.Contains(s.Remarks, remark) {
		s.Remarks = append(s.Remarks, remark)
	}
}

// Text is an ID, a time or a formula, which a file may give as a bare number.
type Text string

// UnmarshalText keeps the text as it is written.
func (t *Text) UnmarshalText(text []byte) error {
	*t = Text(text)
	return nil
}
