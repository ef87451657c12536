package problem

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/limits"
)

// Condition is a loading condition. Its limits override those of the problem.
type Condition struct {
	Name        string   `toml:"name" json:"name"`
	Probability *float64 `toml:"probability" json:"probability,omitempty" max:"1"`
	Hours       float64  `toml:"hours" json:"hours,omitempty" max:"24"` // of each day, for energy

	At       Text `toml:"at" json:"at,omitempty"`
	Duration Text `toml:"duration" json:"duration,omitempty"`
	// An event begins At, Lasts so long, and may begin again Every so often within the Duration.
	Lasts Text `toml:"lasts" json:"lasts,omitempty"`
	Every Text `toml:"every" json:"every,omitempty"`

	DemandFactor   *float64           `toml:"demand_factor" json:"demand_factor,omitempty"`
	IgnorePatterns bool               `toml:"ignore_patterns" json:"ignore_patterns,omitempty"`
	Fire           map[string]float64 `toml:"fire" json:"fire,omitempty"`
	PressureDriven bool               `toml:"pressure_driven" json:"pressure_driven,omitempty"`

	// The flows of fires that burn one at a time, by junction and by the tag of junctions.
	Hydrants    map[string]float64 `toml:"hydrants" json:"hydrants,omitempty"`
	HydrantTags map[string]float64 `toml:"hydrant_tags" json:"hydrant_tags,omitempty"`

	Closed         []Text `toml:"closed" json:"closed,omitempty"`
	EachPipeClosed bool   `toml:"each_pipe_closed" json:"each_pipe_closed,omitempty"`
	Except         []Text `toml:"except" json:"except,omitempty"`
	AllPumps       bool   `toml:"all_pumps" json:"all_pumps,omitempty"`
	// Isolated junctions draw nothing and have no limits.
	Isolated []Text `toml:"isolated" json:"isolated,omitempty"`
	WorstCases
	// PowerFailure stops every pump that has no generator, unless it is listed in Standby.
	PowerFailure bool   `toml:"power_failure" json:"power_failure,omitempty"`
	Standby      []Text `toml:"standby" json:"standby,omitempty"`

	TankLevels string   `toml:"tank_levels" json:"tank_levels,omitempty"`
	UseReserve bool     `toml:"use_reserve" json:"use_reserve,omitempty"`
	TankCycle  *float64 `toml:"tank_cycle" json:"tank_cycle,omitempty"`

	limits.TankRules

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

// BaseCondition names the loading condition of a problem that lists none.
const BaseCondition = "base"

// SolveAt makes every loading condition one of a single time.
func (s *Spec) SolveAt(seconds int64) {
	if len(s.Conditions) == 0 {
		s.Conditions = []Condition{{Name: BaseCondition}}
	}
	for i := range s.Conditions {
		c := &s.Conditions[i]
		c.At, c.Duration, c.Lasts, c.Every, c.TankCycle = Text(inp.FormatTime(seconds)), "", "", "", nil
	}
}

func (p *Problem) checkCondition(c *Condition, key string) (err error) {
	s := p.Spec
	if err := p.checkFires(c, key); err != nil {
		return err
	}
	for _, id := range slices.Sorted(maps.Keys(c.Nodes)) {
		if _, err := p.node(key+".nodes."+id, Text(id), inp.Junction); err != nil {
			return err
		}
		if !c.Nodes[id].inOrder() {
			return s.Errorf(key+".nodes."+id, "%s", pressureOrder)
		}
	}
	for _, id := range c.Isolated {
		if _, err := p.node(key+".isolated", id, inp.Junction); err != nil {
			return err
		}
	}
	if c.TankLevels != "" {
		if c.TankLevels, err = Choose("level", c.TankLevels, "initial", "lowest", "highest"); err != nil {
			return s.Errorf(key+".tank_levels", "%w", err)
		}
	}
	if err := (&limits.Spec{TankRules: c.TankRules}).Check(); err != nil {
		return s.Errorf(key+".tank_end", "%w", err)
	}
	admissible := cmp.Or(c.MinPressure, s.Limits.MinPressure)
	switch {
	case !(Pressures{admissible, c.DesiredPressure, cmp.Or(c.MaxPressure, s.Limits.MaxPressure)}).inOrder():
		return s.Errorf(key, "%s", pressureOrder)
	case c.PressureDriven && (valueOr(admissible, 0) < 0 || valueOr(c.DesiredPressure, 0) < valueOr(admissible, 0)+0.1):
		return s.Errorf(key+".pressure_driven",
			"needs a desired_pressure at least 0.1 above a min_pressure of zero or more")
	case c.Standby != nil && !c.PowerFailure:
		return s.Errorf(key+".standby", "has no meaning without power_failure")
	case c.PowerFailure && len(s.Stations) == 0 && !p.hasPumps():
		return s.Errorf(key+".power_failure", "applies to nothing, since the network has no pump")
	case c.Except != nil && !c.EachPipeClosed:
		return s.Errorf(key+".except", "has no meaning without each_pipe_closed")
	case c.Hours > 0 && c.EachPipeClosed:
		return s.Errorf(key+".hours", "an outage of each pipe cannot be part of every day")
	case c.Hours > 0 && (c.hasHydrants() || c.Every != ""):
		return s.Errorf(key+".hours", "a series of events cannot be part of every day")
	case c.Hours > 0 && p.Stages[0].Years == 0:
		return s.Errorf(key+".hours", "energy is counted over a horizon: set years in [economics]")
	}
	return nil
}

func (p *Problem) checkFires(c *Condition, key string) error {
	for name, flows := range map[string]map[string]float64{".fire": c.Fire, ".hydrants": c.Hydrants} {
		for _, id := range slices.Sorted(maps.Keys(flows)) {
			if _, err := p.node(key+name, Text(id), inp.Junction); err != nil {
				return err
			}
		}
	}
	if !c.hasHydrants() {
		return nil
	}
	tags := map[string]bool{}
	for i := range p.Base.Junctions() {
		tags[p.Base.Nodes[i].Tag] = true
	}
	for _, tag := range slices.Sorted(maps.Keys(c.HydrantTags)) {
		if !tags[tag] || tag == "" {
			return p.Spec.Errorf(key+".hydrant_tags", "no junction has the tag %q%s", tag, hint(tag, tags))
		}
	}
	switch {
	case slices.Contains(slices.Collect(maps.Values(c.Hydrants)), 0),
		slices.Contains(slices.Collect(maps.Values(c.HydrantTags)), 0):
		return p.Spec.Errorf(key+".hydrants", "the flow of a fire must be above zero")
	case c.EachPipeClosed:
		return p.Spec.Errorf(key+".hydrants", "give either hydrants or each_pipe_closed, not both")
	}
	return nil
}

// checkClosures follows the decisions, since a condition may close a link that one of them adds.
func (p *Problem) checkClosures() error {
	for i, c := range p.Spec.Conditions {
		for _, id := range c.Closed {
			if _, err := p.link(fmt.Sprint("conditions.", i, ".closed"), id); err != nil && !p.added[string(id)] {
				return err
			}
		}
		for _, id := range c.Standby {
			_, err := p.link(fmt.Sprint("conditions.", i, ".standby"), id, inp.Pump)
			if err != nil && !p.added[string(id)] {
				return err
			}
		}
	}
	return nil
}

func (p *Problem) hasPumps() bool {
	return slices.ContainsFunc(p.Base.Links, func(l inp.Link) bool { return l.Kind == inp.Pump })
}

func (c *Condition) hasHydrants() bool { return len(c.Hydrants)+len(c.HydrantTags) > 0 }

// IsEvent reports whether the condition breaks into the ordinary run.
func (c *Condition) IsEvent() bool {
	return len(c.Fire)+len(c.Closed)+len(c.Isolated) > 0 || c.hasHydrants() ||
		c.EachPipeClosed || c.PowerFailure || c.Lasts != "" || c.Every != ""
}

const pressureOrder = "min_pressure, desired_pressure and max_pressure must rise in that order"

func (b Pressures) inOrder() bool {
	given := []*float64{b.MinPressure, b.DesiredPressure, b.MaxPressure}
	given = slices.DeleteFunc(given, func(x *float64) bool { return x == nil })
	return slices.IsSortedFunc(given, func(a, b *float64) int { return cmp.Compare(*a, *b) })
}

func (c *Condition) hasDesired() bool {
	for _, own := range c.Nodes {
		if own.DesiredPressure != nil {
			return true
		}
	}
	return c.DesiredPressure != nil
}
