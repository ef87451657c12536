package problem

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
)

// LoadCase is a designed network in one state of the world, ready to be solved.
// Its network is an ordinary model, which any EPANET solves to the same result.
type LoadCase struct {
	Network *inp.Network
	Limits  *limits.Set
	// Desired is the head that each node should reach, or -Inf. It is nil if none has one.
	Desired    []float64
	Deliveries []Delivery
	// Links counts the network's own links. Those after them lead to taps.
	Links int
	// Taps gives, by junction ID, the added junction that draws its demand in its place.
	Taps map[string]string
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

// LoadCase applies to Base the decisions in force in a state, and then the state itself.
func (p *Problem) LoadCase(decisions []design.Decision, state *State) (*LoadCase, error) {
	net, bounds, err := p.build(decisions, state)
	if err != nil {
		return nil, err
	}
	p.load(net, state)
	loaded := &LoadCase{Network: net, Links: len(net.Links)}
	tapped := p.addTaps(loaded, state.Condition)
	if loaded.Limits, err = bounds.Compile(net); err != nil {
		return nil, err
	}
	p.bound(loaded, state)
	loaded.Deliveries = p.deliveries(loaded, state)
	tapped()
	return loaded, nil
}

// build returns the network and the limits at a state's stage, before its loading condition.
func (p *Problem) build(decisions []design.Decision, state *State) (net *inp.Network, bounds limits.Spec, err error) {
	stage := &p.Stages[state.Stage]
	var inForce []design.Decision
	for i := range decisions {
		d := &decisions[i]
		at, err := p.StageNamed(d.Stage)
		if err != nil {
			return nil, bounds, err
		}
		// Pumps are run anew in each stage.
		if operation := d.Action == design.Schedule || d.Action == design.Station; at == state.Stage || !operation && slices.Contains(stage.Path, at) {
			inForce = append(inForce, *d)
			inForce[len(inForce)-1].Stage = ""
		}
	}
	net, err = design.ApplyAt(p.Base, inForce, design.When{Condition: state.Name})
	if err != nil {
		return nil, bounds, err
	}
	if err := p.age(net, decisions, state.Stage); err != nil {
		return nil, bounds, err
	}
	net.Options.DemandMultiplier = cmp.Or(p.Spec.DemandMultiplier, net.Options.DemandMultiplier)
	return net, p.reach(net, stage), nil
}

// Superstructure returns the load case in which every pipe and duplicate is laid, with the
// plant of x. Setting diameters in it gives any design with that plant.
func (p *Problem) Superstructure(x []int, state *State) (*LoadCase, error) {
	x = slices.Clone(x)
	for i := range p.Variables {
		if v := &p.Variables[i]; v.Kind == PipeWork {
			x[i] = least(v.Options, func(o Option) float64 { return -o.Diameter - 1e6*o.TwinDiameter })
		}
	}
	return p.LoadCase(p.Decisions(x), state)
}

// InputsOf returns what is uncertain in a load case: the part of Inputs that exists there.
func (p *Problem) InputsOf(loaded *LoadCase) (*sample.Inputs, error) {
	if _, err := p.Inputs.Layout(loaded.Network); err == nil && loaded.Taps == nil {
		return p.Inputs, nil
	}
	whole, nodes, links := &p.Spec.Uncertainty, loaded.Network.NodeIndex(), loaded.Network.LinkIndex()
	part := *whole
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

// Aged returns the roughness, at the end of a stage, of a pipe that was new at the start of another.
func (p *Problem) Aged(roughness float64, laid, stage int) float64 {
	if p.Spec.Planning.Ageing == 0 {
		return roughness
	}
	return roughness + p.Spec.Planning.Ageing*(p.Stages[stage].Start+p.Stages[stage].Years-p.Stages[laid].Start)/10
}

// age wears every pipe from when it was laid, or from now, to the end of a stage.
func (p *Problem) age(net *inp.Network, decisions []design.Decision, stage int) error {
	if p.Spec.Planning.Ageing == 0 {
		return nil
	}
	laid := map[string]int{}
	for i := range decisions {
		if d := &decisions[i]; slices.Contains(p.Stages[stage].Path, p.stageOf(d)) && d.Action != design.Leave {
			laid[cmp.Or(d.ID, d.Link)] = p.stageOf(d)
		}
	}
	for i := range net.Links {
		if pipe := &net.Links[i]; pipe.Kind == inp.Pipe {
			if pipe.Roughness = p.Aged(pipe.Roughness, laid[pipe.ID], stage); pipe.Roughness <= 0 {
				return p.Spec.Errorf("planning.ageing", "leaves pipe %q with a roughness of %g in stage %q", pipe.ID, pipe.Roughness, p.Stages[stage].Name)
			}
		}
	}
	return nil
}

// reach grows the demands and removes the areas that are absent at a stage. It returns the limits of what is left.
func (p *Problem) reach(net *inp.Network, stage *Stage) limits.Spec {
	absent := map[string]bool{}
	for i := range p.Base.Junctions() {
		scaleDemands(&net.Nodes[i], stage.growth[i])
		if stage.absent[i] {
			absent[net.Nodes[i].ID] = true
		}
	}
	bounds := p.Spec.Limits
	if len(absent) == 0 {
		return bounds
	}
	bounds.Nodes = maps.Clone(bounds.Nodes)
	maps.DeleteFunc(bounds.Nodes, func(id string, _ limits.Bounds) bool { return absent[id] })
	gone := map[string]bool{}
	net.Nodes = slices.DeleteFunc(net.Nodes, func(n inp.Node) bool { return absent[n.ID] })
	for _, link := range net.Links {
		if absent[link.From] || absent[link.To] {
			gone[link.ID] = true
			design.Release(net, link.ID)
		}
	}
	net.Links = slices.DeleteFunc(net.Links, func(l inp.Link) bool { return gone[l.ID] })
	net.Controls = slices.DeleteFunc(net.Controls, func(c inp.Control) bool { return absent[c.Node] })
	net.Rules = slices.DeleteFunc(net.Rules, func(r inp.Rule) bool {
		return slices.ContainsFunc(slices.Concat(r.Then, r.Else), func(a inp.Action) bool { return gone[a.Link] }) ||
			slices.ContainsFunc(r.Premises, func(premise inp.Premise) bool {
				return premise.Subject == inp.NodeSubject && absent[premise.ID] || premise.Subject == inp.LinkSubject && gone[premise.ID]
			})
	})
	net.Report = nil // its lists may name what is gone
	net.Labels = slices.DeleteFunc(net.Labels, func(l inp.Label) bool { return absent[l.Anchor] })
	return bounds
}

func scaleDemands(node *inp.Node, factor float64) {
	for i := range node.Demands {
		if demand := &node.Demands[i]; demand.Base > 0 {
			demand.Base *= factor
		}
	}
}

// Describe names a state for a message, such as ` in condition "fire"`. It is empty if the problem has no other.
func (p *Problem) Describe(stage, condition string) (text string) {
	if len(p.Spec.Conditions) > 1 || p.Spec.Conditions[0].EachPipeClosed {
		text = fmt.Sprintf(" in condition %q", condition)
	}
	if len(p.Stages) > 1 {
		text += fmt.Sprintf(" at stage %q", stage)
	}
	return text
}
