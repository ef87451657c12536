package problem

import (
	"cmp"
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/sample"
)

// LoadCase is a designed network in one state of the world, ready to be solved.
// Its network is an ordinary model, which any EPANET solves to the same result.
// The nodes and links of Base keep their order, and new links follow them.
type LoadCase struct {
	measure.Subject
	// Taps gives, by junction ID, the added junction that draws its demand in its place.
	Taps map[string]string
}

// LoadCases builds those of one design. Taken in the order of the states, events share their ordinary run.
type LoadCases struct {
	problem   *Problem
	decisions []design.Decision
	run       ordinaryRun

	asEPANET bool
	second   *LoadCases // the same as EPANET runs them, once needed
}

// AsEPANET returns the load cases whose events start from the ordinary run as EPANET solves it:
// at the model's own accuracy, and with water from an empty tank.
func (l *LoadCases) AsEPANET() *LoadCases {
	if l.second == nil {
		l.second = &LoadCases{problem: l.problem, decisions: l.decisions, asEPANET: true}
	}
	return l.second
}

// LoadCases returns those of a design.
func (p *Problem) LoadCases(decisions []design.Decision) *LoadCases {
	return &LoadCases{problem: p, decisions: decisions}
}

// LoadCase applies to Base the decisions in force in a state, and then the state itself.
func (p *Problem) LoadCase(decisions []design.Decision, state *State) (*LoadCase, error) {
	return p.LoadCases(decisions).In(state)
}

// In returns the load case of a state. The error is an [ErrNoStart] if the design cannot reach it.
func (l *LoadCases) In(state *State) (*LoadCase, error) { return l.with(l.decisions, state) }

// with builds some decisions, and starts an event from the ordinary run of the design's own.
func (l *LoadCases) with(decisions []design.Decision, state *State) (*LoadCase, error) {
	p := l.problem
	net, bounds, err := p.build(decisions, state)
	if err == nil && state.Start > 0 {
		err = l.startEvent(net, state)
	}
	if err != nil {
		return nil, err
	}
	p.load(net, state)
	loaded := &LoadCase{Subject: measure.Subject{
		Network: net, Links: len(net.Links),
		Duration: state.Duration, Ordinary: !state.Condition.IsEvent(), Penalties: p.Spec.Penalties,
	}}
	moveDemands := p.addTaps(loaded, state)
	if loaded.Limits, err = bounds.Compile(net); err != nil {
		return nil, err
	}
	p.bound(loaded, state)
	bounds.Relax(loaded.Limits, net)
	loaded.Deliveries = p.deliveries(loaded, state)
	moveDemands()
	return loaded, nil
}

// Superstructure returns the load case in which every pipe and duplicate is laid and open, with the
// other decisions of x. Setting diameters in it gives any design that differs from x in its pipes,
// except that an event starts from the ordinary run of x itself.
func (p *Problem) Superstructure(x []int, state *State) (*LoadCase, error) {
	whole := slices.Clone(x)
	var opened []design.Decision
	for i := range p.Variables {
		v := &p.Variables[i]
		if !v.IsPipe() {
			continue
		}
		whole[i] = least(v.Options, func(o Option) float64 { return -o.Diameter - 1e6*o.TwinDiameter })
		if pipe := &p.Network.Links[v.Link]; pipe.Status != p.Base.Links[v.Link].Status {
			opened = append(opened, design.Decision{Action: design.Size, Link: pipe.ID, Diameter: pipe.Diameter})
		}
	}
	own := p.LoadCases(nil)
	if state.Start > 0 {
		own.decisions = p.Decisions(x)
	}
	return own.with(append(opened, p.Decisions(whole)...), state)
}

// Model returns the network after a design at a stage, which is the first if its name
// is empty. It is in the named loading condition, or if that is empty, under its own loads.
func (p *Problem) Model(decisions []design.Decision, stage, condition string) (*inp.Network, error) {
	state, err := p.StateNamed(stage, condition)
	if err != nil {
		return nil, err
	}
	if condition == "" {
		net, _, err := p.build(decisions, state)
		return net, err
	}
	loaded, err := p.LoadCase(decisions, state)
	if err != nil {
		return nil, err
	}
	return loaded.Network, nil
}

// build returns the network and the limits at a state's stage, before its loading condition.
func (p *Problem) build(decisions []design.Decision, state *State) (net *inp.Network, bounds limits.Spec, err error) {
	stage := &p.Stages[state.Stage]
	var inForce []design.Decision
	for _, d := range decisions {
		at, err := p.StageNamed(d.Stage)
		if err != nil {
			return nil, bounds, err
		}
		if at == state.Stage || !IsOperation(&d) && slices.Contains(stage.Path, at) {
			d.Stage = ""
			inForce = append(inForce, d)
		}
	}
	net, err = ApplyAt(p.Base, inForce, When{Condition: state.Name})
	if err != nil {
		return nil, bounds, err
	}
	if err := p.age(net, decisions, state.Stage); err != nil {
		return nil, bounds, err
	}
	net.Options.DemandMultiplier = cmp.Or(p.Spec.DemandMultiplier, net.Options.DemandMultiplier)
	return net, p.reach(net, stage), nil
}

// InputsOf returns what is uncertain in a load case: the part of Inputs that exists there.
func (p *Problem) InputsOf(loaded *LoadCase) (*sample.Inputs, error) {
	if _, err := p.Inputs.Layout(loaded.Network); err == nil && loaded.Taps == nil {
		return p.Inputs, nil
	}
	whole, nodes, links := &p.Spec.Uncertainty, loaded.Network.NodeIndex(), loaded.Network.LinkIndex()
	part := *whole
	part.OnlyNodes = true
	part.Demand, part.Roughness, part.Nodes, part.Pipes = "", "", map[string]string{}, map[string]string{}
	for _, input := range p.Inputs.List {
		if _, present := nodes[input.ID]; present && input.Quantity == sample.Demand {
			part.Nodes[cmp.Or(loaded.Taps[input.ID], input.ID)] = cmp.Or(whole.Nodes[input.ID], whole.Demand)
		} else if _, present := links[input.ID]; present && input.Quantity == sample.Roughness {
			part.Pipes[input.ID] = cmp.Or(whole.Pipes[input.ID], whole.Roughness)
		}
	}
	return part.Compile(loaded.Network)
}

// Describe names a state for a message, such as ` in condition "fire"`. It is empty if the problem has no other.
func (p *Problem) Describe(stage, condition string) (text string) {
	if len(p.Spec.Conditions) > 1 || len(p.States) > len(p.Stages) {
		text = fmt.Sprintf(" in condition %q", condition)
	}
	if len(p.Stages) > 1 {
		text += fmt.Sprintf(" at stage %q", stage)
	}
	return text
}
