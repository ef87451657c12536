package problem

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/internal/suggest"
	"pipewright/tools/internal/design"
)

// State is one state of the world that a design must face: a loading condition at a stage.
type State struct {
	Name      string // the condition's, and after a colon the Outage
	Stage     int
	Condition *Condition
	Outage    string  // the pipe that each_pipe_closed has out of service
	Chance    float64 // of the condition, given the stage

	// The hydraulics run from time zero for Duration, or if that is zero are solved At one time.
	At, Duration int64

	ofTwin     bool    // the Outage is a duplicate,
	laidBy     int     // which this variable may lay
	inFull     bool    // see DrawnInFull
	likelihood float64 // of the stage as the user gave it, which sets the floor on pressure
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
		c.At, c.Duration, c.TankCycle = Text(inp.FormatTime(seconds)), "", nil
	}
}

// loadLimits reads the files of limits and uncertainty, and checks them against the network.
func (p *Problem) loadLimits() error {
	s := p.Spec
	if err := s.Limits.Load(s.ReadFile); err != nil {
		return err
	}
	var err error
	p.Limits, err = s.Limits.Compile(p.Base)
	if err = cmp.Or(err, s.Limits.CheckTags(p.Base)); err != nil {
		return s.Errorf("limits", "%w", err)
	}
	if err := s.Uncertainty.Load(s.ReadFile); err != nil {
		return err
	}
	if p.Inputs, err = s.Uncertainty.Compile(p.Base); err != nil {
		return s.Errorf("uncertainty", "%w", err)
	}
	return nil
}

func (p *Problem) compileStates() error {
	s := p.Spec
	if len(s.Conditions) == 0 {
		s.Conditions = []Condition{{Name: BaseCondition}}
	}
	given, named := make([]*float64, len(s.Conditions)), map[string]bool{}
	for i, c := range s.Conditions {
		if named[c.Name] || c.Name == "" {
			return s.Errorf(fmt.Sprint("conditions.", i, ".name"), "each condition needs a name of its own")
		}
		given[i], named[c.Name] = c.Probability, true
	}
	chances, err := shareOut(given)
	if err != nil {
		return s.Errorf("conditions.0.probability", "%w", err)
	}
	for stage := range p.Stages {
		for i := range s.Conditions {
			key := fmt.Sprint("conditions.", i)
			state := State{Name: s.Conditions[i].Name, Stage: stage, Condition: &s.Conditions[i], Chance: chances[i], likelihood: p.Stages[stage].Probability}
			if err := cmp.Or(p.checkCondition(state.Condition, key), p.timeState(&state, key)); err != nil {
				return err
			}
			if err := p.addStates(state, key); err != nil {
				return err
			}
			if len(p.States) > MaxStates {
				return s.Errorf(key, "stages times conditions come to more than the limit of %d", MaxStates)
			}
		}
	}
	return nil
}

// addStates adds a state, or one for each pipe that can fail in it, duplicates included.
func (p *Problem) addStates(state State, key string) error {
	if !state.Condition.EachPipeClosed {
		p.States = append(p.States, state)
		return nil
	}
	var pipes []int
	for i := range p.Base.Links {
		if p.Base.Links[i].Kind == inp.Pipe && p.exists(i, state.Stage) {
			pipes = append(pipes, i)
		}
	}
	pipes, err := p.without(pipes, key+".except", state.Condition.Except)
	if err != nil {
		return err
	}
	var twins []int
	layers := map[int]int{}
	for i := range p.Variables {
		if v := &p.Variables[i]; v.Kind == PipeWork && v.Twin >= 0 && p.Matters(v, &state) {
			if _, fails := slices.BinarySearch(pipes, v.Link); fails {
				twins, layers[v.Twin] = append(twins, v.Twin), i
			}
		}
	}
	if pipes = append(pipes, twins...); len(pipes) == 0 {
		return p.Spec.Errorf(key+".except", "no pipe is left to close")
	}
	state.Chance /= float64(len(pipes))
	for _, pipe := range pipes {
		state.Outage = p.Network.Links[pipe].ID
		state.laidBy, state.ofTwin = layers[pipe], pipe >= len(p.Base.Links)
		state.Name = state.Condition.Name + ":" + state.Outage
		p.States = append(p.States, state)
	}
	return nil
}

// IsVoid reports whether a state is the outage of a duplicate that x does not lay.
func (p *Problem) IsVoid(x []int, state *State) bool {
	return state.ofTwin && p.Variables[state.laidBy].Options[x[state.laidBy]].Action != design.Duplicate
}

// IsVoidAfter is [Problem.IsVoid] for a list of decisions.
func (p *Problem) IsVoidAfter(decisions []design.Decision, state *State) bool {
	return state.ofTwin && !slices.ContainsFunc(decisions, func(d design.Decision) bool {
		return d.ID == state.Outage && slices.Contains(p.Stages[state.Stage].Path, p.stageOf(&d))
	})
}

func (p *Problem) timeState(state *State, key string) (err error) {
	switch c := state.Condition; {
	case c.At != "" && c.Duration != "":
		return p.Spec.Errorf(key+".at", "give either at or duration, not both")
	case c.At != "":
		state.At, err = p.seconds(key+".at", c.At)
	case c.Duration != "":
		state.Duration, err = p.seconds(key+".duration", c.Duration)
	default:
		state.Duration = p.Base.Times.Duration
	}
	if err == nil && state.Condition.TankCycle != nil && state.Duration == 0 {
		return p.Spec.Errorf(key+".tank_cycle", "tanks can only cycle over a duration")
	}
	return err
}

func (p *Problem) seconds(key string, time Text) (int64, error) {
	seconds, err := inp.ParseTime(string(time))
	if err != nil {
		return 0, p.Spec.Errorf(key, "%q is not a time such as 24, \"6:30\" or \"90 minutes\"", time)
	}
	return seconds, nil
}

func (p *Problem) checkCondition(c *Condition, key string) (err error) {
	s := p.Spec
	for _, id := range slices.Sorted(maps.Keys(c.Fire)) {
		if _, err := p.node(key+".fire", Text(id), inp.Junction); err != nil {
			return err
		}
	}
	for _, id := range slices.Sorted(maps.Keys(c.Nodes)) {
		if _, err := p.node(key+".nodes."+id, Text(id), inp.Junction); err != nil {
			return err
		}
		if !c.Nodes[id].inOrder() {
			return s.Errorf(key+".nodes."+id, "%s", pressureOrder)
		}
	}
	for _, id := range c.Closed {
		if _, err := p.link(key+".closed", id); err != nil && !p.added[string(id)] {
			return err
		}
	}
	if c.TankLevels != "" {
		if c.TankLevels, err = Choose("level", c.TankLevels, "initial", "lowest", "highest"); err != nil {
			return s.Errorf(key+".tank_levels", "%w", err)
		}
	}
	admissible := cmp.Or(c.MinPressure, s.Limits.MinPressure)
	switch {
	case !(Pressures{admissible, c.DesiredPressure, cmp.Or(c.MaxPressure, s.Limits.MaxPressure)}).inOrder():
		return s.Errorf(key, "%s", pressureOrder)
	case c.PressureDriven && (valueOr(admissible, 0) < 0 || valueOr(c.DesiredPressure, 0) < valueOr(admissible, 0)+0.1):
		return s.Errorf(key+".pressure_driven", "needs a desired_pressure at least 0.1 above a min_pressure of zero or more")
	case c.Except != nil && !c.EachPipeClosed:
		return s.Errorf(key+".except", "has no meaning without each_pipe_closed")
	case c.Hours > 0 && c.EachPipeClosed:
		return s.Errorf(key+".hours", "an outage of each pipe cannot be part of every day")
	case c.Hours > 0 && p.Stages[0].Years == 0:
		return s.Errorf(key+".hours", "energy is counted over a horizon: set years in [economics]")
	}
	return nil
}

const pressureOrder = "min_pressure, desired_pressure and max_pressure must rise in that order"

func (b Pressures) inOrder() bool {
	given := slices.DeleteFunc([]*float64{b.MinPressure, b.DesiredPressure, b.MaxPressure}, func(x *float64) bool { return x == nil })
	return slices.IsSortedFunc(given, func(a, b *float64) int { return cmp.Compare(*a, *b) })
}

func (c *Condition) hasDesired() bool {
	return c.DesiredPressure != nil || slices.ContainsFunc(slices.Collect(maps.Values(c.Nodes)), func(b Pressures) bool { return b.DesiredPressure != nil })
}

// HasDesired reports whether any condition states a desired pressure.
func (p *Problem) HasDesired() bool {
	return slices.ContainsFunc(p.Spec.Conditions, func(c Condition) bool { return c.hasDesired() })
}

// IsPressureDriven reports whether delivery follows pressure in any condition.
func (p *Problem) IsPressureDriven() bool {
	return p.Base.Options.PressureDriven || slices.ContainsFunc(p.Spec.Conditions, func(c Condition) bool { return c.PressureDriven })
}

// HasLimits reports whether any pressure or velocity is bounded or desired.
func (p *Problem) HasLimits() bool {
	return !p.Spec.Limits.IsZero() || p.Base.Options.PressureDriven || slices.ContainsFunc(p.Spec.Conditions, func(c Condition) bool {
		return c.Pressures != Pressures{} || c.MaxVelocity != nil || len(c.Nodes) > 0
	})
}

// checkMeasurable refuses objectives, constraints and penalties that nothing in the problem gives a value to.
func (p *Problem) checkMeasurable() error {
	s := p.Spec
	switch {
	case (p.NeedsSamples() || p.Optimises(FuzzyRobustness)) && len(p.Inputs.List) == 0:
		return s.Errorf("objectives", "robustness and risk need something uncertain, such as --demand normal:0.1 or demand in [uncertainty]")
	case (p.Optimises(PressureViolation) || s.Penalties.Pressure > 0 || s.Constraints.MaxPressureViolation != nil || s.Planning.ProbabilityFloor) && !p.HasDesired():
		return s.Errorf("conditions", "pressure violation is the shortfall from a desired_pressure, and no loading condition has one")
	case (p.Optimises(DemandViolation) || s.Penalties.Demand > 0 || s.Constraints.MaxDemandViolation != nil) && !p.IsPressureDriven():
		return s.Errorf("conditions", "demand violation needs a loading condition that is pressure_driven")
	case (s.Planning.Regret > 0 || s.Planning.Compare) && len(p.Stages) == 1:
		return s.Errorf("planning", "regret and compare need a tree of stages")
	case s.Economics.EnergyPrice != nil && !slices.ContainsFunc(s.Conditions, func(c Condition) bool { return c.Hours > 0 }):
		return s.Errorf("economics.energy_price", "no loading condition has hours in which energy is used")
	}
	return nil
}

// StateNamed finds a stage's loading condition. Empty names are the first of each.
func (p *Problem) StateNamed(stageName, condition string) (*State, error) {
	stage, err := p.StageNamed(stageName)
	if err != nil {
		return nil, err
	}
	var names []string
	for i := range p.States {
		if state := &p.States[i]; state.Stage == stage {
			if condition == "" || strings.EqualFold(condition, state.Name) {
				return state, nil
			}
			names = append(names, state.Name)
		}
	}
	const listed = 20
	return nil, fmt.Errorf("unknown condition %q%s", condition,
		cmp.Or(suggest.Hint(condition, names), ": choose from "+strings.Join(names[:min(len(names), listed)], ", ")))
}
