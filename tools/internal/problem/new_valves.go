package problem

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// The actions of a valve that has a price.
const (
	fitValve    design.Action = "valve"  // valve Link is bought, with Diameter
	bypassValve design.Action = "bypass" // valve Link is not bought, and stands open in the model
)

// fitting is the choice of whether to buy a valve that the model shows, now.
type fitting struct {
	id       string
	variable int
	// The diameter and the cost for each option of the variable pipe, or one of each if that is -1.
	pipe             int
	diameters, costs []float64
}

func fittingActions() map[design.Action]action {
	return map[design.Action]action{
		fitValve: {
			apply: (*builder).fitValve, describe: func(d *design.Decision) any { return d.Diameter },
			form: ValveWork, undone: bypassValve,
		},
		bypassValve: {
			apply: (*builder).fitValve, describe: func(*design.Decision) any { return "not bought" }, account: noWork,
		},
	}
}

// newFitting returns nil for a valve that is already there.
func (g *ValveGroup) newFitting(p *Problem, key string, valve *inp.Link) (f *fitting, err error) {
	if g.Cost == "" && g.CostTable == nil {
		if g.Pipe != "" {
			err = p.Spec.Errorf(key+".pipe", "has no meaning without a cost")
		}
		return nil, err
	}
	f = &fitting{id: valve.ID, pipe: -1, diameters: []float64{valve.Diameter}}
	if g.Pipe != "" {
		link, err := p.link(key+".pipe", g.Pipe, inp.Pipe)
		if err != nil {
			return nil, err
		}
		f.follow(p, link)
	}
	if f.costs, err = g.of(p.Spec, key, "D", "diameter", f.diameters); err != nil {
		return nil, err
	}
	f.variable = p.addVariable(Variable{Count: 2})
	p.choices = append(p.choices, f)
	return f, nil
}

// follow gives the valve the diameter of a pipe, or its least if the pipe is not built.
func (f *fitting) follow(p *Problem, link int) {
	f.pipe = slices.IndexFunc(p.Variables, func(v Variable) bool {
		return v.IsPipe() && v.Link == link && v.Stage == 0
	})
	f.diameters = []float64{p.Base.Links[link].Diameter}
	if f.pipe < 0 {
		return
	}
	options := p.Variables[f.pipe].Options
	built := slices.IndexFunc(options, func(o Option) bool { return o.Diameter > 0 })
	f.diameters = slices.Repeat(f.diameters, len(options))
	for k := 0; k < len(options) && built >= 0; k++ {
		f.diameters[k] = options[k].Diameter
		if f.diameters[k] == 0 {
			f.diameters[k] = options[built].Diameter
		}
	}
}

// isFitted reports whether a design has the valve. A nil fitting is always there.
func (f *fitting) isFitted(x []int) bool { return f == nil || x[f.variable] == 1 }

func (f *fitting) decide(list []design.Decision, _ *Problem, x []int, stage int) []design.Decision {
	size := 0
	if f.pipe >= 0 {
		size = x[f.pipe]
	}
	switch {
	case stage > 0:
		return list
	case f.isFitted(x):
		return append(list, design.Decision{
			Action: fitValve, Link: f.id, Diameter: f.diameters[size], Cost: f.costs[size],
		})
	}
	return append(list, design.Decision{Action: bypassValve, Link: f.id})
}

func (f *fitting) adopt(x []int, _ *Problem, d *design.Decision, _ int) bool {
	if d.Link != f.id || d.Action != fitValve && d.Action != bypassValve {
		return false
	}
	x[f.variable] = 0
	if d.Action == fitValve {
		x[f.variable] = 1
	}
	return true
}

func (f *fitting) edits(list []design.Decision, _ *Problem, edited *editedModel) []design.Decision {
	switch link := edited.link(f.id); {
	case link == nil:
	case link.Status == inp.Open && !design.IsWorked(edited.Network, f.id):
		edited.operated[f.id] = true
	default:
		list = append(list, design.Decision{Action: fitValve, Link: f.id})
	}
	return list
}

// fitValve leaves the model's diameter, which bears only on a minor loss, so that it does not tie the valve to a pipe.
func (b *builder) fitValve(d *design.Decision) error {
	valve, err := b.link(d.Link, settableValves...)
	if err == nil && d.Action == bypassValve {
		design.Release(b.net, d.Link)
		valve.Status, valve.MinorLoss = inp.Open, 0
	}
	return err
}
