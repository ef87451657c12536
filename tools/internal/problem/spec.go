package problem

import (
	"pipewright/tools/internal/limits"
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

	Pipes    []PipeGroup `toml:"pipes" json:"pipes,omitempty"`
	Tanks    []TankGroup `toml:"tanks" json:"tanks,omitempty"`
	Pumps    []PumpBank  `toml:"pumps" json:"pumps,omitempty"`
	Stations []Station   `toml:"stations" json:"stations,omitempty"`

	Limits      limits.Spec `toml:"limits" json:"limits,omitzero"`
	Uncertainty sample.Spec `toml:"uncertainty" json:"uncertainty,omitzero"`
	Conditions  []Condition `toml:"conditions" json:"conditions,omitempty"`
	Areas       []Area      `toml:"areas" json:"areas,omitempty"`
	Stages      []StageSpec `toml:"stages" json:"stages,omitempty"`

	Constraints Constraints `toml:"constraints" json:"constraints,omitzero"`
	Penalties   Penalties   `toml:"penalties" json:"penalties,omitzero"`
	Economics   Economics   `toml:"economics" json:"economics,omitzero"`
	Carbon      *Carbon     `toml:"carbon" json:"carbon,omitempty"`
	Planning    Planning    `toml:"planning" json:"planning,omitzero"`

	Methods

	Remarks []string `toml:"-" json:"-"` // on the input, for the user

	source source
}

// Objective names a quantity to optimise.
type Objective string

// The objectives.
const (
	Cost              Objective = "cost"
	Robustness        Objective = "robustness"
	Risk              Objective = "risk"
	Resilience        Objective = "resilience"
	Emissions         Objective = "carbon"
	PressureViolation Objective = "pressure_violation"
	DemandViolation   Objective = "demand_violation"
	FuzzyRobustness   Objective = "fuzzy_robustness"
)

var objectives = []Objective{Cost, Robustness, Risk, Resilience, Emissions, PressureViolation, DemandViolation, FuzzyRobustness}

// PipeGroup is a set of pipes with the same choices.
type PipeGroup struct {
	Name string `toml:"name" json:"name,omitempty"`
	// IDs and Tag select the pipes. With neither, the group takes the pipes that no other group has.
	IDs     []Text   `toml:"ids" json:"ids,omitempty"`
	Tag     string   `toml:"tag" json:"tag,omitempty"`
	Except  []Text   `toml:"except" json:"except,omitempty"`
	Actions []string `toml:"actions" json:"actions,omitempty"`
	// When is "first" for the stage at which a pipe appears, or "later" for each stage after it.
	When string `toml:"when" json:"when,omitempty"`
	Catalog
	LinedRoughness float64 `toml:"lined_roughness" json:"lined_roughness,omitempty"`
}

// TankGroup allows up to Count new tanks.
type TankGroup struct {
	Sites      []Text    `toml:"sites" json:"sites"`
	Count      int       `toml:"count" json:"count,omitempty" max:"100"`
	Volumes    []float64 `toml:"volumes" json:"volumes"` // from the floor to MaxLevel
	VolumeUnit string    `toml:"volume_unit" json:"volume_unit,omitempty"`
	// The cost is a formula in the volume V, or a table of volume and cost to interpolate.
	Cost      Text         `toml:"cost" json:"cost,omitempty"`
	CostTable [][2]float64 `toml:"cost_table" json:"cost_table,omitempty"`

	Elevations  []float64 `toml:"elevations" json:"elevations" signed:""` // of the floor
	MinLevel    float64   `toml:"min_level" json:"min_level"`
	MaxLevel    float64   `toml:"max_level" json:"max_level"`
	RiserLength float64   `toml:"riser_length" json:"riser_length"`
	Riser       Catalog   `toml:"riser" json:"riser"`
}

// PumpBank is a set of like pumps in parallel, which may grow and be scheduled.
type PumpBank struct {
	IDs []Text `toml:"ids" json:"ids"`
	Add int    `toml:"add" json:"add,omitempty" max:"100"`
	// Cost of one pump is a formula in the flow Q and head H at the middle of its curve.
	Cost Text    `toml:"cost" json:"cost,omitempty"`
	Life float64 `toml:"life" json:"life,omitempty"` // years; zero is for ever
	// Schedule makes the number running in each Step of the day a decision.
	Schedule bool `toml:"schedule" json:"schedule,omitempty"`
	Step     Text `toml:"step" json:"step,omitempty"`
}

// Station is a pumping station whose head is a decision in each loading
// condition. It takes the place of a Pump, or boosts the outflow of a Reservoir.
type Station struct {
	Pump       Text     `toml:"pump" json:"pump,omitempty"`
	Reservoir  Text     `toml:"reservoir" json:"reservoir,omitempty"`
	Conditions []string `toml:"conditions" json:"conditions,omitempty"` // in which it may run; all if empty
	MinHead    float64  `toml:"min_head" json:"min_head,omitempty"`
	MaxHead    float64  `toml:"max_head" json:"max_head"`
	HeadStep   float64  `toml:"head_step" json:"head_step,omitempty"`
	// Cost is a formula in the highest flow Q and the highest head H that it runs at,
	// or with HeadAtHighestFlow, the highest head among the states of that flow.
	Cost              Text    `toml:"cost" json:"cost"`
	HeadAtHighestFlow bool    `toml:"head_at_highest_flow" json:"head_at_highest_flow,omitempty"`
	Life              float64 `toml:"life" json:"life,omitempty"`
}

// Condition is a loading condition. Its limits override those of the problem.
type Condition struct {
	Name        string   `toml:"name" json:"name"`
	Probability *float64 `toml:"probability" json:"probability,omitempty" max:"1"`
	Hours       float64  `toml:"hours" json:"hours,omitempty" max:"24"` // of each day, for energy

	At       Text `toml:"at" json:"at,omitempty"`
	Duration Text `toml:"duration" json:"duration,omitempty"`

	DemandFactor   *float64           `toml:"demand_factor" json:"demand_factor,omitempty"`
	IgnorePatterns bool               `toml:"ignore_patterns" json:"ignore_patterns,omitempty"`
	Fire           map[string]float64 `toml:"fire" json:"fire,omitempty"`
	PressureDriven bool               `toml:"pressure_driven" json:"pressure_driven,omitempty"`

	Closed         []Text `toml:"closed" json:"closed,omitempty"`
	EachPipeClosed bool   `toml:"each_pipe_closed" json:"each_pipe_closed,omitempty"`
	Except         []Text `toml:"except" json:"except,omitempty"`
	AllPumps       bool   `toml:"all_pumps" json:"all_pumps,omitempty"`

	TankLevels string   `toml:"tank_levels" json:"tank_levels,omitempty"`
	UseReserve bool     `toml:"use_reserve" json:"use_reserve,omitempty"`
	TankCycle  *float64 `toml:"tank_cycle" json:"tank_cycle,omitempty"`

	Pressures
	MaxVelocity *float64             `toml:"max_velocity" json:"max_velocity,omitempty"`
	Nodes       map[string]Pressures `toml:"nodes" json:"nodes,omitempty"`
}

// Pressures are the bounds of a condition, for all junctions or for one.
type Pressures struct {
	MinPressure     *float64 `toml:"min_pressure" json:"min_pressure,omitempty" signed:""` // admissible
	DesiredPressure *float64 `toml:"desired_pressure" json:"desired_pressure,omitempty"`
	MaxPressure     *float64 `toml:"max_pressure" json:"max_pressure,omitempty"`
}

// Area is a named set of junctions. If any stage opens it, it is absent until then.
type Area struct {
	Name  string `toml:"name" json:"name"`
	Nodes []Text `toml:"nodes" json:"nodes"`
	// Absent keeps the area out although no stage opens it.
	Absent bool `toml:"absent" json:"absent,omitempty"`
}

// StageSpec is a node of the planning tree. Its factors multiply those of the stages before it.
type StageSpec struct {
	Name         string             `toml:"name" json:"name"`
	After        string             `toml:"after" json:"after,omitempty"`
	Probability  *float64           `toml:"probability" json:"probability,omitempty" max:"1"` // given After
	Years        float64            `toml:"years" json:"years" max:"1000"`
	Open         []string           `toml:"open" json:"open,omitempty"`
	DemandFactor *float64           `toml:"demand_factor" json:"demand_factor,omitempty"`
	AreaDemand   map[string]float64 `toml:"area_demand" json:"area_demand,omitempty"`
}

// Constraints bound measures of the whole design. Zero or nil means no bound.
type Constraints struct {
	Robustness           float64  `toml:"robustness" json:"robustness,omitempty" max:"1"`
	NodeRobustness       float64  `toml:"node_robustness" json:"node_robustness,omitempty" max:"1"`
	MaxRisk              *float64 `toml:"max_risk" json:"max_risk,omitempty" max:"1"`
	MaxPressureViolation *float64 `toml:"max_pressure_violation" json:"max_pressure_violation,omitempty"`
	MaxDemandViolation   *float64 `toml:"max_demand_violation" json:"max_demand_violation,omitempty"`
}

// Penalties price the squared shortfalls from desired pressure and from demand.
type Penalties struct {
	Pressure float64 `toml:"pressure" json:"pressure,omitempty"`
	Demand   float64 `toml:"demand" json:"demand,omitempty"`
}

// Economics turns running and later costs into present values.
type Economics struct {
	DiscountRate float64  `toml:"discount_rate" json:"discount_rate,omitempty" max:"1"`
	Years        float64  `toml:"years" json:"years,omitempty" max:"1000"`    // the horizon without stages
	EnergyPrice  *float64 `toml:"energy_price" json:"energy_price,omitempty"` // per kWh, in place of the network's
}

// Planning holds the settings of a tree of stages.
type Planning struct {
	Ageing           float64 `toml:"ageing" json:"ageing,omitempty" signed:""` // change of roughness in a decade
	Regret           float64 `toml:"regret" json:"regret,omitempty"`           // weight of the squared regret
	ProbabilityFloor bool    `toml:"probability_floor" json:"probability_floor,omitempty"`
	Compare          bool    `toml:"compare" json:"compare,omitempty"` // with perfect foresight and with none
}

// Text is an ID, a time or a formula, which a file may give as a bare number.
type Text string

// UnmarshalText keeps the text as it is written.
func (t *Text) UnmarshalText(text []byte) error {
	*t = Text(text)
	return nil
}
