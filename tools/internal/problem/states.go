package problem

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/internal/suggest"
	"pipewright/tools/internal/design"
)

// State is one state of the world that a design must face: a loading condition at a stage.
type State struct {
	// Name is the condition's, then ":" and the Outage or Hydrant, then "@" and the Start if it has several.
	Name      string
	Stage     int
	Condition *Condition
	Outage    string  // the pipe that each_pipe_closed has out of service
	Hydrant   string  // the junction, of the condition's hydrants, that has the fire
	Chance    float64 // of the condition, given the stage

	// Start is the time in the ordinary run at which an event begins. It is time zero of the
	// state's [LoadCase], whose tank levels and statuses therefore depend on the design.
	Start int64
	// The hydraulics run from time zero for Duration, or if that is zero are solved At one time.
	At, Duration int64

	timing      timing  // of its condition, if it has a Start
	fireFlow    float64 // at the Hydrant
	ofTwin      bool    // the Outage is a duplicate,
	laidBy      int     // which this variable may lay
	inFull      bool    // see DrawnInFull
	likelihood  float64 // of the stage as the user gave it, which sets the floor on pressure
	periodShare float64 // with which the energy of its period counts, where there are no years
}

// PaysForEnergy reports whether the energy that is used in the state is part of the cost.
func (s *State) PaysForEnergy() bool { return s.Condition.Hours > 0 || s.periodShare > 0 }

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
			c := &s.Conditions[i]
			state := State{
				Name: c.Name, Stage: stage, Condition: c, Chance: chances[i], likelihood: p.Stages[stage].Probability,
			}
			if err := cmp.Or(p.checkCondition(c, key), p.addStates(state, key)); err != nil {
				return err
			}
		}
	}
	return nil
}

// addStates adds those that a condition stands for at a stage: each of its incidents at each of its times.
func (p *Problem) addStates(state State, key string) error {
	times, err := p.timesOf(state, key)
	if err != nil {
		return err
	}
	incidents := []State{state}
	if c := state.Condition; c.EachPipeClosed {
		incidents, err = p.outagesOf(state, key)
	} else if c.hasHydrants() {
		incidents, err = p.firesOf(state, key)
	}
	if err != nil {
		return err
	}
	count := len(times) * len(incidents)
	if len(p.States)+count > MaxStates {
		return p.Spec.Errorf(key, "stages times conditions come to more than the limit of %d", MaxStates)
	}
	for _, when := range times {
		for _, incident := range incidents {
			incident.Start, incident.At, incident.Duration = when.Start, when.At, when.Duration
			incident.timing = when.timing
			incident.Chance /= float64(count)
			if state.Condition.Every != "" {
				incident.Name += "@" + inp.FormatTime(when.Start+when.At)
			}
			p.States = append(p.States, incident)
		}
	}
	return nil
}

// outagesOf returns a state for each pipe that can fail, duplicates included.
func (p *Problem) outagesOf(state State, key string) (outages []State, err error) {
	var pipes, twins []int
	for i := range p.Base.Links {
		if p.Base.Links[i].Kind == inp.Pipe && p.exists(i, state.Stage) {
			pipes = append(pipes, i)
		}
	}
	if pipes, err = p.without(pipes, key+".except", state.Condition.Except); err != nil {
		return nil, err
	}
	if len(pipes) == 0 {
		return nil, p.Spec.Errorf(key+".except", "no pipe is left to close")
	}
	laidBy := map[int]int{}
	for i := range p.Variables {
		if v := &p.Variables[i]; v.IsPipe() && v.Twin >= 0 && p.Matters(v, &state) {
			if _, fails := slices.BinarySearch(pipes, v.Link); fails {
				twins, laidBy[v.Twin] = append(twins, v.Twin), i
			}
		}
	}
	for _, pipe := range append(pipes, twins...) {
		state.Outage = p.Network.Links[pipe].ID
		state.laidBy, state.ofTwin = laidBy[pipe], pipe >= len(p.Base.Links)
		state.Name = state.Condition.Name + ":" + state.Outage
		outages = append(outages, state)
	}
	return outages, nil
}

// firesOf returns a state for each hydrant that exists at the stage. A flow by ID overrides one by tag.
func (p *Problem) firesOf(state State, key string) (fires []State, err error) {
	c := state.Condition
	for i := range p.Base.Junctions() {
		node := &p.Base.Nodes[i]
		state.fireFlow = cmp.Or(c.Hydrants[node.ID], c.HydrantTags[node.Tag])
		if state.fireFlow > 0 && !p.Stages[state.Stage].absent[i] {
			state.Name, state.Hydrant = c.Name+":"+node.ID, node.ID
			fires = append(fires, state)
		}
	}
	if fires == nil {
		return nil, p.Spec.Errorf(key+".hydrants", "none exists in stage %q", p.Stages[state.Stage].Name)
	}
	return fires, nil
}

// eachCondition yields the first state of each condition at each stage.
func (p *Problem) eachCondition() iter.Seq[*State] {
	return func(yield func(*State) bool) {
		for i := range p.States {
			if state := &p.States[i]; (i == 0 || !state.IsLike(&p.States[i-1])) && !yield(state) {
				return
			}
		}
	}
}

// IsLike reports whether two states are of the same condition and stage.
func (s *State) IsLike(other *State) bool {
	return s.Stage == other.Stage && s.Condition == other.Condition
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

func (p *Problem) seconds(key string, time Text) (int64, error) {
	seconds, err := inp.ParseTime(string(time))
	if err != nil {
		return 0, p.Spec.Errorf(key, "%q is not a time such as 24, \"6:30\" or \"90 minutes\"", time)
	}
	return seconds, nil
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
