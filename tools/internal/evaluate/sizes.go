package evaluate

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
)

// superstructure returns that of a state without its outage, so that the outages share it.
// The pumps and valves that designs set are freed from their patterns and controls.
func superstructure(p *problem.Problem, x []int, state *problem.State) (*problem.LoadCase, *pipeSizes, error) {
	inService := *state
	inService.Outage = ""
	loaded, err := p.Superstructure(x, &inService)
	if err != nil {
		return nil, nil, err
	}
	sizes := newPipeSizes(p, loaded.Network, state)
	for _, setting := range sizes.placeSettings(nil, x, state) {
		link := &loaded.Network.Links[setting.link]
		design.Release(loaded.Network, link.ID)
		if link.Kind == inp.Pump {
			link.Drive.SpeedPattern = ""
		}
	}
	return loaded, sizes, nil
}

// pipeSizes gives the size of each link of a superstructure in one design after another.
type pipeSizes struct {
	problem *problem.Problem
	stage   int
	links   map[string]int // those that the condition leaves in service
	pipes   []placedPipe   // the variables in force, by stage

	// By link: the sizes where nothing is decided, and in the design at hand. Diameter zero is no pipe.
	baseDiameters, baseRoughnesses []float64
	diameters, roughnesses         []float64

	// changed lists the links whose sizes may differ from those of the design before.
	// The first of them are the decided ones, and the others go out of service or come back.
	changed []int
	decided int
	outage  int // the link that is out of service, or -1

	settings []problem.Setting
}

// placedPipe is a variable with the positions of its pipe and duplicate, or -1 for one that is out of service.
type placedPipe struct {
	*problem.Variable
	index, pipe, twin int
}

func newPipeSizes(p *problem.Problem, net *inp.Network, state *problem.State) *pipeSizes {
	s := &pipeSizes{problem: p, stage: state.Stage, links: net.LinkIndex(), outage: -1}
	inService := problem.State{Condition: state.Condition}
	for _, link := range net.Links {
		if inService.Closes(&link) {
			delete(s.links, link.ID)
		}
		s.baseDiameters = append(s.baseDiameters, link.Diameter)
		s.baseRoughnesses = append(s.baseRoughnesses, link.Roughness)
	}
	placed := map[int]bool{}
	for i := range p.Variables {
		if v := &p.Variables[i]; v.IsPipe() && p.Matters(v, state) {
			s.pipes = append(s.pipes, placedPipe{v, i, s.place(v.Link, placed), s.place(v.Twin, placed)})
		}
	}
	s.diameters = slices.Clone(s.baseDiameters)
	s.roughnesses = slices.Clone(s.baseRoughnesses)
	s.decided = len(s.changed)
	return s
}

// place finds a link of the problem's Network, and gives it the size that it has where it is left alone.
func (s *pipeSizes) place(link int, placed map[int]bool) int {
	if link < 0 {
		return -1
	}
	p := s.problem
	at, present := s.links[p.Network.Links[link].ID]
	if !present {
		return -1
	}
	if !placed[at] {
		diameter, roughness := 0.0, p.Network.Links[link].Roughness
		if link < len(p.Base.Links) {
			diameter, roughness = p.OpenDiameter(&p.Base.Links[link]), p.Base.Links[link].Roughness
		}
		s.baseDiameters[at], s.baseRoughnesses[at] = diameter, p.Aged(roughness, 0, s.stage)
		s.changed, placed[at] = append(s.changed, at), true
	}
	return at
}

// changesRoughness reports whether any design gives a pipe another roughness than it has in net.
func (s *pipeSizes) changesRoughness(net *inp.Network) bool {
	return s.problem.AltersRoughness() || slices.ContainsFunc(s.pipes, func(v placedPipe) bool {
		return slices.ContainsFunc(v.Options, func(o problem.Option) bool {
			return v.pipe >= 0 && o.Roughness != net.Links[v.pipe].Roughness ||
				v.twin >= 0 && o.TwinDiameter > 0 && o.TwinRoughness != net.Links[v.twin].Roughness
		})
	})
}

// size makes x the design at hand, with the outage of a state.
func (s *pipeSizes) size(x []int, state *problem.State) {
	diameters, roughnesses := s.diameters, s.roughnesses
	s.changed = s.changed[:s.decided]
	if s.outage >= 0 {
		s.changed = append(s.changed, s.outage)
	}
	for _, link := range s.changed {
		diameters[link], roughnesses[link] = s.baseDiameters[link], s.baseRoughnesses[link]
	}
	for i := range s.pipes {
		v := &s.pipes[i]
		switch o := &v.Options[x[v.index]]; {
		case o.Action == design.Duplicate && v.twin >= 0:
			diameters[v.twin], roughnesses[v.twin] = o.TwinDiameter, s.problem.Aged(o.TwinRoughness, v.Stage, s.stage)
		case o.Action != design.Duplicate && o.Action != design.Leave && v.pipe >= 0:
			diameters[v.pipe], roughnesses[v.pipe] = o.Diameter, s.problem.Aged(o.Roughness, v.Stage, s.stage)
		}
	}
	s.outage = -1
	if state.Outage == "" {
		return
	}
	if link, present := s.links[state.Outage]; present {
		s.outage, s.changed, diameters[link] = link, append(s.changed, link), 0
	}
}

// placedSetting is a setting with the position of its link.
type placedSetting struct {
	problem.Setting
	link int
}

// placeSettings appends how x runs the pumps and valves that are in service.
func (s *pipeSizes) placeSettings(placed []placedSetting, x []int, state *problem.State) []placedSetting {
	s.settings = s.problem.AppendSettings(s.settings[:0], x, state)
	for _, setting := range s.settings {
		if link, present := s.links[setting.Link]; present {
			placed = append(placed, placedSetting{setting, link})
		}
	}
	return placed
}

// nextBreak returns the first time after the given one at which a setting changes, or which is the stop.
func nextBreak(settings []placedSetting, stop, time int64) int64 {
	next := int64(math.MaxInt64)
	if time < stop {
		next = stop
	}
	for i := range settings {
		if change, changes := settings[i].NextChange(time); changes {
			next = min(next, change)
		}
	}
	return next
}
