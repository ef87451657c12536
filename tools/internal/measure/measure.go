// Package measure holds the numbers by which designs are compared and bounded.
//
// Each measure is an objective under its name, and a limit under max_NAME in [constraints],
// or min_NAME if more of it is better. A new one is a file here and a line in [Table].
package measure

import (
	"reflect"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/solver"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/modelio"
)

// Table lists the measures. The key of a field is the name of its measure, and the fields
// of that are the keys of [measures.NAME] in a problem file. Each is [Metered] or [Derived].
type Table struct {
	Cost              Cost              `toml:"cost" json:"cost,omitzero"`
	Robustness        Robustness        `toml:"robustness" json:"robustness,omitzero"`
	Risk              Risk              `toml:"risk" json:"risk,omitzero"`
	Resilience        Resilience        `toml:"resilience" json:"resilience,omitzero"`
	Carbon            Carbon            `toml:"carbon" json:"carbon,omitzero"`
	PressureViolation PressureViolation `toml:"pressure_violation" json:"pressure_violation,omitzero"`
	DemandViolation   DemandViolation   `toml:"demand_violation" json:"demand_violation,omitzero"`
	FuzzyRobustness   FuzzyRobustness   `toml:"fuzzy_robustness" json:"fuzzy_robustness,omitzero"`
	Works             Works             `toml:"works" json:"works,omitzero"`
	WaterAge          WaterAge          `toml:"water_age" json:"water_age,omitzero"`
	Capital           Capital           `toml:"capital" json:"capital,omitzero"`
	EnergyCost        EnergyCost        `toml:"energy_cost" json:"energy_cost,omitzero"`
	Energy            Energy            `toml:"energy" json:"energy,omitzero"`
	Leakage           Leakage           `toml:"leakage" json:"leakage,omitzero"`
}

// Measure is what every measure provides.
type Measure interface {
	// Describe returns the same for any units, but for Unit.
	Describe(modelio.Units) Description
}

// Description tells the tools how to treat a measure.
type Description struct {
	Title     string // for a message, such as "the water age"
	Unit      string
	Maximised bool // more is better
	Sampled   bool // it is estimated from samples, and has its own keys in [constraints]

	// For a Metered measure.
	Reads  Reads
	Summed bool   // the states of the world add up; otherwise the worst counts
	Needs  string // what a problem lacks if no state has a Meter, such as "a condition with a duration"
}

// Reads says what a meter needs of a [Step]. The less it needs, the faster designs are solved.
type Reads uint8

// What a meter may need.
const (
	Hydraulics Reads = iota // any hydraulic result
	Leaks                   // those, in a network whose replaced pipes have lost their leaks
	Ages                    // those, and the age of the water from Simulation.Quality
	Heads                   // only Time, Head and Deficit, which the vector lanes give
	Flows                   // those, Flow and Diameter
)

// Derived is a measure that follows from the totals of a design.
type Derived interface {
	Measure
	Value(Totals) float64
}

// Metered is a measure that is read from the hydraulics of each state of the world.
type Metered interface {
	Measure
	// NewMeter returns nil if there is nothing to measure in the subject.
	NewMeter(*Subject) Meter
}

// Meter follows one run after another, on one thread.
type Meter interface {
	Start()
	See(*Step) // each hydraulic step that is judged, in order
	Value() float64
}

// Penalised is a meter whose run also adds to the cost that a search minimises.
type Penalised interface {
	Penalty() float64
}

// Subject is a designed network in one state of the world. A search changes the sizes of
// its pipes and the settings of its pumps and valves from run to run, and nothing else.
type Subject struct {
	Network *inp.Network
	Limits  *limits.Set
	// Links counts the network's own links. Those after them lead to the junctions
	// that a pressure-driven condition adds.
	Links int

	Duration int64 // in seconds, and zero for one instant
	Ordinary bool  // there is neither a fire nor an outage

	// Desired is the head that each node should reach, or -Inf. It is nil if none has one.
	Desired    []float64
	Deliveries []Delivery
	Penalties  Penalties
}

// Step is a solved hydraulic step, in the units of the network. It holds until the next one.
type Step struct {
	Time    int64     // in seconds
	Head    []float64 // by node
	Deficit []float64 // by junction, the demand that is not met; nil if all is
	Flow    []float64 // by link
	// Diameter, by link, is that of a pipe in the design at hand, and zero for anything else.
	Diameter []float64
	// Simulation has every other result. It is nil on the vector lanes.
	Simulation *solver.Simulation
}

var names = func() (names []string) {
	for field := range reflect.TypeFor[Table]().Fields() {
		names = append(names, field.Tag.Get("toml"))
	}
	return names
}()

// Names lists the measures, in the order of the table.
func Names() []string { return slices.Clone(names) }

// Find returns the measure of a name with the table's settings, or nil.
func (t *Table) Find(name string) Measure {
	at := slices.Index(names, name)
	if at < 0 {
		return nil
	}
	return reflect.ValueOf(t).Elem().Field(at).Addr().Interface().(Measure)
}

// Describe returns the description of the measure of a name, which is zero if there is none.
func Describe(name string, units modelio.Units) Description {
	if m := new(Table).Find(name); m != nil {
		return m.Describe(units)
	}
	return Description{}
}

// BoundKey returns the key of [constraints] that bounds a measure, or "" if it is Sampled.
func BoundKey(name string) string {
	switch d := Describe(name, modelio.Units{}); {
	case d.Sampled:
		return ""
	case d.Maximised:
		return "min_" + name
	}
	return "max_" + name
}

// BoundedBy returns the name of the measure that a key of [constraints] bounds, or "".
func BoundedBy(key string) string {
	if _, name, _ := strings.Cut(key, "_"); slices.Contains(names, name) && BoundKey(name) == key {
		return name
	}
	return ""
}
