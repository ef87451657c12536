package hydraulic

import (
	"errors"
	"slices"

	"pipewright/inp"
)

// Parameters are the figures of a network in the engine's units. Read them freely;
// change them only through an [Engine].
type Parameters struct {
	Options inp.Options // as in the file
	Times   inp.Times   // with the steps in force
	Scale   inp.Scale

	NodeIDs, LinkIDs []string
	Elevation        []float64 // by node
	Kind             []inp.LinkKind
	Diameter         []float64 // by link; zero for a pump

	friction          Friction
	length, roughness []float64 // by link, as in the file
	lossCoefficient   []float64 // by link, as in the file
	resistance        []float64 // by link, of a PipeLaw
	minor             []float64
	relativeRoughness []float64

	initial  []linkState
	device   []int32 // by link, into pumps or valves
	pumps    []pump
	valves   []valve
	switched []switchedLink
	// opensByPressure, by link, is true where the solver or a control on a junction can end the status Closed.
	opensByPressure []bool
	tanks           []tank // by node, less Junctions

	patterns    [][]float64 // the first is constant
	firstDemand []int32     // by junction, into demands
	demands     []demand
	outlets     []outlet
	leaks       []leak // by link; nil if no pipe leaks

	controls     []control
	rules        []rule
	demandCharge float64
}

func newParameters(net *inp.Network, t *Topology) (*Parameters, error) {
	p := &Parameters{Options: net.Options, Times: net.Times.InForce(), Scale: net.Options.Scale()}
	p.friction = NewFriction(&net.Options)
	p.demandCharge = net.Energy.DemandCharge
	refs := newReferences(net)
	p.NodeIDs = make([]string, len(net.Nodes))
	for i := range net.Nodes {
		p.NodeIDs[i] = net.Nodes[i].ID
	}
	p.readPatterns(net, slices.Clone)
	p.readNodes(net, t, refs)
	p.readLinks(net, t, refs)
	p.readOutlets(net, t)
	if len(refs.faults) == 0 {
		p.readControls(net, t, refs)
		p.readRules(net, refs)
	}
	return p, errors.Join(refs.faults...)
}

var constantPattern = []float64{1}

func (p *Parameters) readPatterns(net *inp.Network, take func(factors []float64) []float64) {
	p.patterns = slices.Repeat([][]float64{constantPattern}, 1+len(net.Patterns))
	for i := range net.Patterns {
		if factors := net.Patterns[i].Factors; len(factors) > 0 {
			p.patterns[1+i] = take(factors)
		}
	}
}

func (p *Parameters) readNodes(net *inp.Network, t *Topology, refs *references) {
	p.Elevation, p.tanks = make([]float64, len(net.Nodes)), make([]tank, 0, len(net.Nodes)-t.Junctions)
	p.firstDemand, p.demands = make([]int32, t.Junctions+1), make([]demand, 0, t.Junctions)
	defaultPattern := refs.patterns[net.Options.DefaultPattern]
	for i := range net.Nodes {
		node := &net.Nodes[i]
		p.Elevation[i] = node.Elevation / p.Scale.Length
		if i >= t.Junctions {
			p.tanks = append(p.tanks, newTank(node, p.Scale, refs))
			continue
		}
		for j := range node.Demands {
			d := &node.Demands[j]
			pattern := defaultPattern
			if d.Pattern != "" {
				pattern = refs.pattern(d.Pattern)
			}
			p.demands = append(p.demands, demand{d.Base / p.Scale.Flow, int32(i), pattern})
		}
		p.firstDemand[i+1] = int32(len(p.demands))
	}
}

func (p *Parameters) readLinks(net *inp.Network, t *Topology, refs *references) {
	n := len(net.Links)
	p.LinkIDs, p.Kind = make([]string, n), make([]inp.LinkKind, n)
	p.initial, p.device = make([]linkState, n), make([]int32, n)
	p.opensByPressure = make([]bool, n)
	for _, figures := range p.linkFigures() {
		*figures = make([]float64, n)
	}
	for k := range net.Links {
		link := &net.Links[k]
		p.LinkIDs[k], p.Kind[k] = link.ID, link.Kind
		p.initial[k] = p.initialState(link)
		atTank := p.hasStorage(t, t.From[k]) || p.hasStorage(t, t.To[k])
		checkValve := link.Kind == inp.Pipe && link.CheckValve
		p.opensByPressure[k] = opensItself(link)
		if atTank || checkValve || link.Kind == inp.Pump || link.Kind == inp.FCV {
			p.switched = append(p.switched, switchedLink{int32(k), checkValve})
		}
		switch {
		case link.Kind == inp.Pump:
			p.device[k] = int32(len(p.pumps))
			p.pumps = append(p.pumps, newPump(int32(k), link, net, refs))
			continue
		case link.Kind.IsValve():
			p.device[k] = int32(len(p.valves))
			p.valves = append(p.valves, newValve(int32(k), link, p.Scale, refs))
		}
		p.length[k], p.roughness[k], p.lossCoefficient[k] = link.Length, link.Roughness, link.MinorLoss
		p.Diameter[k] = link.Diameter / p.Scale.Diameter
		p.deriveResistance(k)
		if !isFinite(p.minor[k]) {
			refs.faultf("%s %s: diameter %g with minor loss %g is beyond computing",
				link.Kind, link.ID, link.Diameter, link.MinorLoss)
		}
	}
}

// opensItself reports whether the solver can end the status Closed of a link.
func opensItself(link *inp.Link) bool {
	return link.Kind == inp.Pipe && link.CheckValve || link.Kind == inp.PRV || link.Kind == inp.PSV || link.Kind == inp.FCV
}

// linkFigures lists the arrays that the setters of a link's size change.
func (p *Parameters) linkFigures() [7]*[]float64 {
	return [...]*[]float64{
		&p.Diameter, &p.length, &p.roughness, &p.lossCoefficient, &p.resistance, &p.minor,
		&p.relativeRoughness,
	}
}

func (p *Parameters) deriveResistance(k int) {
	p.minor[k] = minorResistance(p.lossCoefficient[k], p.Diameter[k])
	if p.Kind[k] == inp.Pipe {
		p.resistance[k], p.relativeRoughness[k] = p.friction.resistance(p.length[k], p.Diameter[k], p.roughness[k])
	}
}

// SettingScale is the factor from the engine's unit of a link's setting to the file's.
func (p *Parameters) SettingScale(kind inp.LinkKind) float64 { return SettingScale(p.Scale, kind) }

// SettingScale picks the factor of scale that applies to the setting of a kind of link.
func SettingScale(scale inp.Scale, kind inp.LinkKind) float64 {
	switch kind {
	case inp.PRV, inp.PSV, inp.PBV:
		return scale.Pressure
	case inp.FCV:
		return scale.Flow
	}
	return 1
}
