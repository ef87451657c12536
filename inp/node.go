package inp

// NodeKind tells junctions, reservoirs and tanks apart.
type NodeKind uint8

// The kinds of node.
const (
	Junction NodeKind = iota
	Reservoir
	Tank
)

// Node is a junction, a reservoir or a tank.
type Node struct {
	ID   string
	Kind NodeKind

	// Elevation is a junction's level, a reservoir's head or a tank's floor.
	Elevation float64

	Demands     []Demand // junctions only
	Emitter     float64  // junctions only: flow at unit pressure
	HeadPattern string   // reservoirs only
	Storage     *Storage // set for tanks only

	InitialQuality float64
	Source         *Source

	Position *Point
	Tag      string
	Comment  string
}

// Demand is one category of a junction's demand.
type Demand struct {
	Base     float64
	Pattern  string // empty means Options.DefaultPattern, if that pattern exists
	Category string
}

// Storage describes a tank. Levels are measured from the node's elevation.
type Storage struct {
	InitialLevel float64
	MinLevel     float64
	MaxLevel     float64
	Diameter     float64 // in length units
	MinVolume    float64
	VolumeCurve  string
	Overflow     bool

	Mixing      Mixing
	MixFraction float64  // share of the volume in the inlet compartment of TwoCompartments
	Bulk        *float64 // nil means Reactions.Bulk
}

// Mixing is a tank's mixing model.
type Mixing uint8

// The mixing models.
const (
	Mixed Mixing = iota
	TwoCompartments
	FirstInFirstOut
	LastInFirstOut
)

// Source is an external input of a chemical.
type Source struct {
	Kind     SourceKind
	Strength float64
	Pattern  string
}

// SourceKind is the way a source adds its chemical.
type SourceKind uint8

// The kinds of source.
const (
	ConcentrationSource SourceKind = iota
	MassSource
	SetpointSource
	FlowPacedSource
)
