package problem

import (
	"cmp"
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem/formula"
)

// station is a compiled Station.
type station struct {
	*Station
	key       string
	cost      formula.Formula
	heads     []float64 // by option
	variables [][]int   // by stage, one for each condition in which it may run
}

// maxHeads bounds the options of a station's head.
const maxHeads = 10_000

func (p *Problem) compileStations() error {
	for i := range p.Spec.Stations {
		s := station{Station: &p.Spec.Stations[i], key: fmt.Sprint("stations.", i), variables: make([][]int, len(p.Stages))}
		if err := cmp.Or(p.checkStation(&s), p.checkLife(s.key, s.Life), p.roomFor(s.key, len(p.States))); err != nil {
			return err
		}
		var err error
		if s.cost, err = formula.Parse(string(s.Cost), "Q", "H"); err != nil {
			return p.Spec.Errorf(s.key+".cost", "%w", err)
		}
		for step := 0.0; s.MinHead+step*s.HeadStep <= s.MaxHead+1e-9; step++ {
			s.heads = append(s.heads, Tidy(s.MinHead+step*s.HeadStep))
		}
		for _, state := range p.States {
			if len(s.Conditions) > 0 && !slices.Contains(s.Conditions, state.Condition.Name) {
				continue
			}
			head := p.addVariable(Variable{Kind: StationHead, Stage: state.Stage, Count: len(s.heads), condition: state.Name})
			const enough = 6
			others := s.variables[state.Stage]
			for _, other := range others[max(0, len(others)-enough):] {
				p.relate(head, other)
			}
			s.variables[state.Stage] = append(s.variables[state.Stage], head)
		}
		p.stations = append(p.stations, s)
	}
	return nil
}

func (p *Problem) checkStation(s *station) error {
	spec := p.Spec
	s.HeadStep = cmp.Or(s.HeadStep, 1)
	switch {
	case (s.Pump == "") == (s.Reservoir == ""):
		return spec.Errorf(s.key, "a station is at either a pump or a reservoir")
	case s.MaxHead == 0 || s.MaxHead < s.MinHead:
		return spec.Errorf(s.key+".max_head", "must be above zero and no less than min_head")
	case (s.MaxHead-s.MinHead)/s.HeadStep > maxHeads:
		return spec.Errorf(s.key+".head_step", "gives more than the limit of %d heads", maxHeads)
	case s.Cost == "":
		return spec.Errorf(s.key, "a station needs a cost")
	case slices.ContainsFunc(p.stations, func(other station) bool { return other.Pump == s.Pump && other.Reservoir == s.Reservoir }),
		slices.ContainsFunc(p.banks, func(b bank) bool { return slices.Contains(b.IDs, s.Pump) }):
		return spec.Errorf(s.key, "%q already belongs to a station or a bank of pumps", s.Pump+s.Reservoir)
	}
	conditions := map[string]bool{}
	for _, c := range spec.Conditions {
		conditions[c.Name] = true
	}
	for _, name := range s.Conditions {
		if !conditions[name] {
			return spec.Errorf(s.key+".conditions", "no condition %q%s", name, hint(name, conditions))
		}
	}
	if s.Pump != "" {
		_, err := p.link(s.key+".pump", s.Pump, inp.Pump)
		return err
	}
	node, err := p.node(s.key+".reservoir", s.Reservoir, inp.Reservoir)
	if err == nil && p.Base.Nodes[node].HeadPattern != "" {
		return spec.Errorf(s.key+".reservoir", "reservoir %q has a head pattern: put a pump after it and name that", s.Reservoir)
	}
	return err
}

// stationDecision lists a station's heads at a stage. The first condition leads, since a design is shown in it.
func (p *Problem) stationDecision(s *station, x []int, stage int) design.Decision {
	d := design.Decision{Action: design.Station, Stage: p.label(stage), Link: string(s.Pump), Node: string(s.Reservoir)}
	if first := p.Spec.Conditions[0].Name; len(s.Conditions) > 0 && !slices.Contains(s.Conditions, first) {
		d.Heads = append(d.Heads, design.Head{Condition: first})
	}
	for _, variable := range s.variables[stage] {
		d.Heads = append(d.Heads, design.Head{Condition: p.Variables[variable].condition, Head: s.heads[x[variable]]})
	}
	return d
}

// HeadVariable returns the variable for the head of the i-th of Spec.Stations in a state, or -1 if it cannot run there.
func (p *Problem) HeadVariable(i int, state *State) int {
	for _, variable := range p.stations[i].variables[state.Stage] {
		if p.Variables[variable].condition == state.Name {
			return variable
		}
	}
	return -1
}

// Heads returns the options for the head of the i-th of Spec.Stations, in rising order.
func (p *Problem) Heads(i int) []float64 { return p.stations[i].heads }

// Lift returns the head that x gives the i-th of Spec.Stations in a state.
func (p *Problem) Lift(x []int, i int, state *State) float64 {
	if variable := p.HeadVariable(i, state); variable >= 0 {
		return p.stations[i].heads[x[variable]]
	}
	return 0
}

// chooseHeads sets a station's variables at a stage to the options nearest to a decision.
func (p *Problem) chooseHeads(s *station, x []int, d *design.Decision, stage int) {
	for _, variable := range s.variables[stage] {
		for _, h := range d.Heads {
			if h.Condition == p.Variables[variable].condition {
				x[variable] = nearest(s.heads, h.Head)
			}
		}
	}
}
