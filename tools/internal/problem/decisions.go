package problem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"pipewright/tools/internal/design"
)

// Decisions restates a vector as changes to Base, stage by stage. Pipes that
// are left alone are not listed. A station's cost follows from the hydraulics,
// and [Problem.AccountFor] fills it in.
func (p *Problem) Decisions(x []int) []design.Decision {
	var decisions []design.Decision
	next := 0 // pipe variables lead, in the order of their stages
	for stage := range p.Stages {
		for ; next < len(p.Variables) && p.Variables[next].Kind == PipeWork && p.Variables[next].Stage == stage; next++ {
			if v := &p.Variables[next]; v.Options[x[next]].Action != design.Leave {
				decisions = append(decisions, p.pipeDecision(v, &v.Options[x[next]]))
			}
		}
		decisions = p.AppendOperation(p.appendPlant(decisions, x, stage), x, stage)
	}
	return decisions
}

func (p *Problem) pipeDecision(v *Variable, o *Option) design.Decision {
	pipe := &p.Base.Links[v.Link]
	d := design.Decision{
		Action: o.Action, Stage: p.label(v.Stage), Link: pipe.ID, Length: pipe.Length,
		Diameter: o.Diameter, Roughness: o.Roughness, Cost: o.Cost, Carbon: o.Carbon,
	}
	if o.Action == design.Duplicate {
		d.ID, d.Diameter, d.Roughness = p.Network.Links[v.Twin].ID, o.TwinDiameter, o.TwinRoughness
	}
	return d
}

// appendPlant adds the tanks and pumps that x builds at a stage.
func (p *Problem) appendPlant(decisions []design.Decision, x []int, stage int) []design.Decision {
	for i := 0; i < len(p.tanks) && stage == 0; i++ {
		if d, built := p.tankDecision(&p.tanks[i], x); built {
			decisions = append(decisions, d)
		}
	}
	for i := range p.banks {
		decisions = p.appendAddedPumps(decisions, &p.banks[i], x, stage)
	}
	return decisions
}

// AppendOperation adds the pump schedules and station heads of a stage.
func (p *Problem) AppendOperation(decisions []design.Decision, x []int, stage int) []design.Decision {
	for i := range p.banks {
		decisions = p.appendSchedules(decisions, &p.banks[i], x, stage)
	}
	for i := range p.stations {
		decisions = append(decisions, p.stationDecision(&p.stations[i], x, stage))
	}
	return decisions
}

// InitialGuess returns a place for a search to start: every pipe at its largest when it
// first exists and left alone afterwards, and the other decisions in mid-range.
func (p *Problem) InitialGuess() []int {
	x := make([]int, len(p.Variables))
	for i := range p.Variables {
		switch v := &p.Variables[i]; {
		case v.Kind != PipeWork:
			x[i] = v.Count / 2
		case !p.exists(v.Link, p.Stages[v.Stage].parent()):
			x[i] = v.Count - 1
		}
	}
	return x
}

// Vector returns the vector nearest to a list of decisions, which is the
// inverse of [Problem.Decisions] and also serves after a catalogue has changed.
func (p *Problem) Vector(decisions []design.Decision) ([]int, error) {
	x, pipes := make([]int, len(p.Variables)), map[[2]int]int{}
	for i := range p.Variables {
		if v := &p.Variables[i]; v.Kind == PipeWork {
			pipes[[2]int{v.Link, v.Stage}] = i
			x[i] = v.nearestOption(&design.Decision{Action: design.Leave, Diameter: p.Base.Links[v.Link].Diameter})
		}
	}
	for i := range decisions {
		d := &decisions[i]
		stage, err := p.StageNamed(d.Stage)
		if err == nil {
			err = p.chooseFor(x, d, stage, pipes)
		}
		if err != nil {
			return nil, fmt.Errorf("%s %s: %w", d.Action, d.Element(), err)
		}
	}
	return x, nil
}

func (p *Problem) chooseFor(x []int, d *design.Decision, stage int, pipes map[[2]int]int) error {
	switch d.Action {
	case design.AddTank:
		if i := slices.IndexFunc(p.tanks, func(t tank) bool { return t.id == d.ID }); i >= 0 {
			return p.tanks[i].choose(x, d)
		}
	case design.AddPump, design.Schedule:
		if i := slices.IndexFunc(p.banks, func(b bank) bool { return slices.Contains(b.pumps, d.Link) }); i >= 0 {
			p.banks[i].choose(x, d, stage)
			return nil
		}
	case design.Station:
		if i := slices.IndexFunc(p.stations, func(s station) bool { return string(s.Pump) == d.Link && string(s.Reservoir) == d.Node }); i >= 0 {
			p.chooseHeads(&p.stations[i], x, d, stage)
			return nil
		}
	case design.Size, design.Omit, design.Replace, design.Line, design.Duplicate, design.Leave:
		link, known := p.links[d.Link]
		if i, decided := pipes[[2]int{link, stage}]; known && decided {
			if x[i] = p.Variables[i].nearestOption(d); p.Variables[i].Options[x[i]].Action == d.Action {
				return nil
			}
		}
	}
	return errors.New("the problem has no such decision")
}

// nearestOption prefers the decision's action, then its diameter, then its roughness.
func (v *Variable) nearestOption(d *design.Decision) int {
	return least(v.Options, func(o Option) float64 {
		diameter, roughness := cmp.Or(o.TwinDiameter, o.Diameter), cmp.Or(o.TwinRoughness, o.Roughness)
		distance := math.Abs(diameter-d.Diameter) + 1e-4*math.Abs(roughness-d.Roughness)
		if o.Action != d.Action {
			distance += 1e9
		}
		return distance
	})
}

// least returns the position of the first item with the least distance.
func least[T any](items []T, distance func(T) float64) int {
	best := 0
	for i := range items {
		if distance(items[i]) < distance(items[best]) {
			best = i
		}
	}
	return best
}

func nearest(values []float64, want float64) int {
	return least(values, func(value float64) float64 { return math.Abs(value - want) })
}
