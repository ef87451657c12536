// Package limits holds the bounds on pressure, head and velocity that a network must keep.
//
// A [Spec] is what the user wrote, in flags, a sheet or a problem file. It
// compiles, for one network, to a [Set] of bounds on each node's head.
// A [Judge] holds solved steps against a Set, for every study and search.
package limits

// Spec describes limits in the units of the network. A nil value sets none.
type Spec struct {
	// MinPressure and MaxPressure hold at every customer: see [IsCustomer].
	MinPressure *float64 `toml:"min_pressure" json:"min_pressure,omitempty"`
	MaxPressure *float64 `toml:"max_pressure" json:"max_pressure,omitempty"`
	MaxVelocity *float64 `toml:"max_velocity" json:"max_velocity,omitempty"` // in every pipe
	// MinPressureElsewhere holds at every other junction.
	MinPressureElsewhere *float64 `toml:"min_pressure_elsewhere" json:"min_pressure_elsewhere,omitempty"`
	TankRules
	Today

	// ExemptTags frees the nodes that have one of these tags from MinPressure and MaxPressure.
	ExemptTags []string `toml:"exempt_tags" json:"exempt_tags,omitempty"`

	// Nodes overrides the pressures by ID. Load adds the rows of File to it.
	Nodes map[string]Bounds `toml:"nodes" json:"nodes,omitempty"`
	File  string            `toml:"file" json:"-"`
}

// Bounds are the limits of one node. MinPressure or MinHead replaces the
// general minimum, and if both are given, both hold.
type Bounds struct {
	MinPressure *float64 `toml:"min_pressure" json:"min_pressure,omitempty"`
	MaxPressure *float64 `toml:"max_pressure" json:"max_pressure,omitempty"`
	MinHead     *float64 `toml:"min_head" json:"min_head,omitempty"`
	// MinRobustness is the probability with which the node must keep its bounds.
	MinRobustness *float64 `toml:"min_robustness" json:"min_robustness,omitempty"`
	// Exempt frees the node from the general MinPressure and MaxPressure. Its own limits still hold.
	Exempt bool `toml:"exempt" json:"exempt,omitempty"`

	// The units that a sheet's header gave; empty means the network's.
	PressureUnit string `toml:"-" json:"pressure_unit,omitempty"`
	HeadUnit     string `toml:"-" json:"head_unit,omitempty"`

	origin string // "file:line", if from a sheet
}

// IsZero reports whether no limit is set.
func (s *Spec) IsZero() bool {
	return s.MinPressure == nil && s.MaxPressure == nil && s.MaxVelocity == nil && !s.LimitsTanks() &&
		s.MinPressureElsewhere == nil && s.File == "" && len(s.Nodes) == 0
}

// Load reads File through read and clears its name, which leaves a Spec that
// stands alone. Entries already in Nodes win.
func (s *Spec) Load(read func(name string) ([]byte, error)) error {
	if s.File == "" {
		return nil
	}
	data, err := read(s.File)
	if err != nil {
		return err
	}
	nodes, err := parseSheet(s.File, data)
	if err != nil {
		return err
	}
	for id, bounds := range s.Nodes {
		nodes[id] = bounds
	}
	s.Nodes, s.File = nodes, ""
	return nil
}
