package evaluate

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
)

// layout places the pipe decisions of a problem among the links of a sketch.
type layout struct {
	problem *problem.Problem
	stage   int
	links   map[string]int // those that the condition leaves in service
	pipes   []placed       // those in force, by stage

	// The sketch's own sizes, by link, which hold where nothing is decided.
	diameter, roughness []float64
	varies              []int // the links that a design can change
	// The sizes in the design at hand. Diameter zero is no pipe.
	diameters, roughnesses []float64
}

// placed is a pipe variable with the positions of its pipe and duplicate, or -1 for one that is out of service.
type placed struct {
	*problem.Variable
	index, pipe, twin int
}

func newLayout(p *problem.Problem, net *inp.Network, state *problem.State) *layout {
	l := &layout{problem: p, stage: state.Stage, links: net.LinkIndex()}
	for _, link := range net.Links {
		if link.Status == inp.Closed && slices.Contains(state.Condition.Closed, problem.Text(link.ID)) {
			delete(l.links, link.ID)
		}
		l.diameter, l.roughness = append(l.diameter, link.Diameter), append(l.roughness, link.Roughness)
	}
	seen := map[int]bool{}
	place := func(link int) int {
		if link < 0 {
			return -1
		}
		at, present := l.links[p.Network.Links[link].ID]
		if !present {
			return -1
		}
		if !seen[at] {
			// What a design leaves alone is as it is now, and not as the sketch has it.
			l.diameter[at], l.roughness[at] = 0, p.Aged(p.Network.Links[link].Roughness, 0, state.Stage)
			if link < len(p.Base.Links) {
				l.diameter[at], l.roughness[at] = p.Base.Links[link].Diameter, p.Aged(p.Base.Links[link].Roughness, 0, state.Stage)
			}
			l.varies, seen[at] = append(l.varies, at), true
		}
		return at
	}
	for i := range p.Variables {
		if v := &p.Variables[i]; v.Kind == problem.PipeWork && p.Matters(v, state) {
			l.pipes = append(l.pipes, placed{v, i, place(v.Link), place(v.Twin)})
		}
	}
	l.diameters, l.roughnesses = slices.Clone(l.diameter), slices.Clone(l.roughness)
	return l
}

// changesRoughness reports whether any design gives a pipe another roughness than the given one, by link.
func (l *layout) changesRoughness(from []float64) bool {
	return l.problem.Spec.Planning.Ageing != 0 || slices.ContainsFunc(l.pipes, func(v placed) bool {
		return slices.ContainsFunc(v.Options, func(o problem.Option) bool {
			return v.pipe >= 0 && o.Roughness != from[v.pipe] || v.twin >= 0 && o.TwinDiameter > 0 && o.TwinRoughness != from[v.twin]
		})
	})
}

// size makes x the design at hand.
func (l *layout) size(x []int) {
	diameter, roughness := l.diameters, l.roughnesses
	for _, link := range l.varies {
		diameter[link], roughness[link] = l.diameter[link], l.roughness[link]
	}
	for i := range l.pipes {
		v := &l.pipes[i]
		switch o := &v.Options[x[v.index]]; {
		case o.Action == design.Duplicate && v.twin >= 0:
			diameter[v.twin], roughness[v.twin] = o.TwinDiameter, l.problem.Aged(o.TwinRoughness, v.Stage, l.stage)
		case o.Action == design.Duplicate, o.Action == design.Leave, v.pipe < 0:
		case v.Stage > 0 && o.Action == design.Replace && diameter[v.pipe] == 0: // an omitted pipe stays closed
		default:
			diameter[v.pipe], roughness[v.pipe] = o.Diameter, l.problem.Aged(o.Roughness, v.Stage, l.stage)
		}
	}
}

// outage returns the position of the pipe that a state has out of service, or -1.
func (l *layout) outage(state *problem.State) int {
	if link, present := l.links[state.Outage]; present {
		return link
	}
	return -1
}
