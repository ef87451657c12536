package hydraulic

import (
	"errors"
	"fmt"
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
	tanks    []tank // by node, less Junctions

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
	p := &Parameters{Options: net.Options, Times: stepsInForce(net.Times), Scale: net.Options.Scale()}
	p.friction = NewFriction(&net.Options)
	p.demandCharge = net.Energy.DemandCharge
	refs := newReferences(net)
	p.patterns = [][]float64{{1}}
	for _, pattern := range net.Patterns {
		factors := slices.Clone(pattern.Factors)
		if len(factors) == 0 {
			factors = []float64{1}
		}
		p.patterns = append(p.patterns, factors)
	}
	p.readNodes(net, t, refs)
	p.readLinks(net, t, refs)
	p.readOutlets(net, t)
	if len(refs.faults) == 0 {
		p.readControls(net, t, refs)
		p.readRules(net, refs)
	}
	return p, errors.Join(refs.faults...)
}

// stepsInForce fills in default steps and keeps each within the longer ones.
func stepsInForce(t inp.Times) inp.Times {
	orElse := func(step, fallback int64) int64 {
		if step > 0 {
			return step
		}
		return max(fallback, 1)
	}
	t.PatternStep = orElse(t.PatternStep, 3600)
	t.ReportStep = orElse(t.ReportStep, t.PatternStep)
	t.HydraulicStep = min(orElse(t.HydraulicStep, 3600), t.PatternStep, t.ReportStep)
	t.QualityStep = min(orElse(t.QualityStep, t.HydraulicStep/10), t.HydraulicStep)
	t.RuleStep = min(orElse(t.RuleStep, t.HydraulicStep/10), t.HydraulicStep)
	if t.ReportStart > t.Duration {
		t.ReportStart = 0
	}
	return t
}

func (p *Parameters) readNodes(net *inp.Network, t *Topology, refs *references) {
	p.NodeIDs, p.Elevation = make([]string, len(net.Nodes)), make([]float64, len(net.Nodes))
	p.firstDemand, p.demands = make([]int32, t.Junctions+1), make([]demand, 0, t.Junctions)
	defaultPattern := refs.patterns[net.Options.DefaultPattern]
	for i := range net.Nodes {
		node := &net.Nodes[i]
		p.NodeIDs[i], p.Elevation[i] = node.ID, node.Elevation/p.Scale.Length
		if i >= t.Junctions {
			p.tanks = append(p.tanks, newTank(node, p.Scale, refs))
			continue
		}
		for _, d := range node.Demands {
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
	for _, figures := range p.linkFigures() {
		*figures = make([]float64, n)
	}
	for k := range net.Links {
		link := &net.Links[k]
		p.LinkIDs[k], p.Kind[k] = link.ID, link.Kind
		p.initial[k] = p.initialState(link)
		atTank := p.hasStorage(t, t.From[k]) || p.hasStorage(t, t.To[k])
		checkValve := link.Kind == inp.Pipe && link.CheckValve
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
		if p.deriveResistance(k); !isFinite(p.minor[k]) {
			refs.faultf("%s %s: diameter %g with minor loss %g is beyond computing", link.Kind, link.ID, link.Diameter, link.MinorLoss)
		}
	}
}

// linkFigures lists the arrays that the setters of a link's size change.
func (p *Parameters) linkFigures() [7]*[]float64 {
	return [...]*[]float64{&p.Diameter, &p.length, &p.roughness, &p.lossCoefficient, &p.resistance, &p.minor, &p.relativeRoughness}
}

func (p *Parameters) deriveResistance(k int) {
	p.minor[k] = minorResistance(p.lossCoefficient[k], p.Diameter[k])
	if p.Kind[k] == inp.Pipe {
		p.resistance[k], p.relativeRoughness[k] = p.friction.resistance(p.length[k], p.Diameter[k], p.roughness[k])
	}
}

// SettingScale is the factor from the engine's unit of a link's setting to the file's.
func (p *Parameters) SettingScale(kind inp.LinkKind) float64 {
	switch kind {
	case inp.PRV, inp.PSV, inp.PBV:
		return p.Scale.Pressure
	case inp.FCV:
		return p.Scale.Flow
	}
	return 1
}

// references turns IDs into positions and collects what is wrong on the way.
type references struct {
	patterns     map[string]int32
	curves       map[string]*inp.Curve
	nodes, links map[string]int // only those that controls and rules name
	faults       []error
}

func newReferences(net *inp.Network) *references {
	r := &references{patterns: map[string]int32{}, curves: map[string]*inp.Curve{}}
	for i := range net.Patterns {
		r.patterns[net.Patterns[i].ID] = int32(i + 1)
	}
	for i := range net.Curves {
		r.curves[net.Curves[i].ID] = &net.Curves[i]
	}
	if len(net.Controls)+len(net.Rules) > 0 {
		r.locateControlled(net)
	}
	return r
}

// locateControlled spares a large network two maps of all its IDs.
func (r *references) locateControlled(net *inp.Network) {
	named := map[string]bool{}
	for _, c := range net.Controls {
		named[c.Node], named[c.Action.Link] = true, true
	}
	for _, rule := range net.Rules {
		for _, premise := range rule.Premises {
			named[premise.ID] = true
		}
		for _, action := range slices.Concat(rule.Then, rule.Else) {
			named[action.Link] = true
		}
	}
	r.nodes, r.links = map[string]int{}, map[string]int{}
	for i := range net.Nodes {
		if id := net.Nodes[i].ID; named[id] {
			r.nodes[id] = i
		}
	}
	for k := range net.Links {
		if id := net.Links[k].ID; named[id] {
			r.links[id] = k
		}
	}
}

func (r *references) faultf(format string, args ...any) {
	r.faults = append(r.faults, fmt.Errorf(format, args...))
}

func find[T any](r *references, index map[string]T, kind, id string) T {
	found, ok := index[id]
	if !ok {
		r.faultf("no %s %q", kind, id)
	}
	return found
}

func (r *references) node(id string) int32 { return int32(find(r, r.nodes, "node", id)) }
func (r *references) link(id string) int32 { return int32(find(r, r.links, "link", id)) }

// pattern returns the constant pattern for an empty ID.
func (r *references) pattern(id string) int32 {
	if id == "" {
		return 0
	}
	return find(r, r.patterns, "pattern", id)
}

// curve returns a copy of a curve divided by the scales of its axes, or nil for an empty ID.
func (r *references) curve(id string, xScale, yScale float64) curve {
	if id == "" {
		return nil
	}
	found := find(r, r.curves, "curve", id)
	if found == nil {
		return nil
	}
	var c curve
	for _, point := range found.Points {
		c = append(c, inp.Point{X: point.X / xScale, Y: point.Y / yScale})
	}
	return c
}
