package hydraulic

import (
	"math"
	"slices"

	"pipewright/inp"
)

// Frozen is an instant with its statuses and settings held still, which leaves every
// link a fixed law. It is immutable, and in the engine's units.
type Frozen struct {
	*Instant
	Demand []float64 // by junction
	Level  []float64 // the heads of the tanks and reservoirs
	Flow   []float64 // by link, when it was frozen
	// Excess, by junction, is the trickle beyond its demand that the barrier of a
	// pressure-driven analysis let through.
	Excess []float64

	status  []Status
	setting []float64
	held    []bool
}

// Freeze holds the links of the instant as the network's own solution has them, or, if it has
// none, as they start.
func (at *Instant) Freeze() *Frozen {
	p := &at.NewPlants(at.NewWatch(), 1)[0]
	p.Restart(&at.RunState)
	p.BeginBalance()
	if !p.BalanceGenerally(GeneralStep{Warm: true}) {
		p.Restart(&at.RunState)
		p.ApplyDemands()
	}
	excess := make([]float64, p.Junctions)
	for i := range excess {
		excess[i] = max(p.Delivered[i]-p.Required[i], 0)
	}
	return &Frozen{at, p.Required[:p.Junctions], at.state.levels, p.Flow, excess, p.Status, p.Setting, p.Held}
}

// IsClosed reports whether a link was closed when the instant was frozen.
func (f *Frozen) IsClosed(link int) bool { return f.status[link].IsClosed() }

// PressureControlActed reports whether a control on a junction changed a link in the
// balance before the freeze. Whether it would in another balance cannot be told afterwards.
func (f *Frozen) PressureControlActed() bool {
	return slices.ContainsFunc(f.controls, func(c control) bool {
		k, at := c.link, &f.state
		switched := (f.status[k] == Closed) != (at.status[k] == Closed) && (f.held[k] || !followsSetting(f.Kind[k]))
		return f.watchesJunction(&c) && (switched || f.held[k] != at.held[k] || f.setting[k] != at.setting[k])
	})
}

func (f *Frozen) watchesJunction(c *control) bool { return c.watchesNode() && f.isJunction(c.node) }

// Behaviour is the kind of law that a frozen link has.
type Behaviour uint8

// The kinds of law.
const (
	AsPipe      Behaviour = iota // the network's friction, and a minor loss
	AsShut                       // ClosedResistance
	AsFitting                    // a loss in proportion to flow or to its square: see [Probe.Fitting]
	AsDevice                     // any other loss by flow: see [Probe.Loss]
	AsRegulator                  // it fixes the head at one end: see [Probe.Regulated]
)

// Probe tries heads and flows against a frozen instant. It serves one thread.
type Probe struct {
	// Head and Flow are for the caller to set, at the nodes and links that Watched lists.
	Head, Flow []float64

	frozen     *Frozen
	engine     Engine  // with no more than its laws and status checks need
	regulators []int32 // the PRVs and PSVs that follow their settings
}

// NewProbe returns a probe of the instant.
func (f *Frozen) NewProbe() *Probe {
	parameters := *f.Parameters
	p := &Probe{Head: make([]float64, f.nodes()), Flow: slices.Clone(f.Flow), frozen: f}
	p.engine = Engine{Topology: f.Topology, Parameters: &parameters, Head: p.Head, Flow: p.Flow}
	p.engine.Status = slices.Clone(f.status)
	p.engine.Setting = slices.Clone(f.setting)
	p.engine.Held = slices.Clone(f.held)
	copy(p.Head[f.Junctions:], f.Level)
	parameters.switched = slices.DeleteFunc(slices.Clone(f.switched), p.neverSwitches)
	parameters.controls = slices.DeleteFunc(slices.Clone(f.controls), func(c control) bool {
		return !f.watchesJunction(&c)
	})
	for _, v := range f.valves {
		if kind := f.Kind[v.link]; (kind == inp.PRV || kind == inp.PSV) && !f.held[v.link] {
			p.regulators = append(p.regulators, v.link)
		}
	}
	return p
}

func (p *Probe) neverSwitches(s switchedLink) bool {
	e, k := &p.engine, s.link
	switch {
	case s.checkValve || e.Status[k] < Closed || e.Kind[k] == inp.FCV && !e.Held[k]:
		return false
	case e.Kind[k] == inp.Pump || e.Status[k] == Closed:
		return e.Status[k] == Closed
	}
	refuses := func(node int32) bool { return e.tankRefuses(node, 1) || e.tankRefuses(node, -1) }
	return !refuses(e.From[k]) && !refuses(e.To[k])
}

// Behaviour returns the kind of law that a link has.
func (p *Probe) Behaviour(link int) Behaviour {
	e, k := &p.engine, int32(link)
	switch kind := e.Kind[k]; {
	case e.isShut(k):
		return AsShut
	case kind == inp.Pipe:
		return AsPipe
	case e.regulates(k):
		return AsRegulator
	case kind == inp.Pump || kind == inp.GPV ||
		!e.Held[k] && (kind == inp.PBV || kind == inp.FCV && e.Status[k] == Active):
		return AsDevice
	}
	return AsFitting
}

// Loss returns the head loss of a pump or valve at a flow, and its derivative.
func (p *Probe) Loss(link int, flow float64) (loss, gradient float64) {
	e := &p.engine
	var t tangent
	if e.Kind[link] == inp.Pump {
		t = e.pumps[e.device[link]].tangent(max(flow, p.leastFlow(int32(link))),
			e.Setting[link], e.Options.GradientFloor)
	} else {
		e.Flow[link] = flow
		t = e.valveTangent(&e.valves[e.device[link]])
	}
	gradient = 1 / t.conductance
	return (flow - t.intercept) * gradient, gradient
}

// leastFlow is where Loss continues a pump's law as a straight line. That keeps
// Newton's method from the second branch of a constant-power pump.
func (p *Probe) leastFlow(k int32) float64 {
	if e := &p.engine; e.pumps[e.device[k]].power > 0 {
		return p.frozen.Flow[k] / 16
	}
	return math.Inf(-1)
}

// Fitting returns the terms of a valve's loss in the square of its flow and in its flow.
func (p *Probe) Fitting(link int) (minor, linear float64) {
	const flow = 1 << 20 // far above the floor of the gradient
	loss, gradient := p.Loss(link, flow)
	if gradient*flow < 1.5*loss {
		return 0, gradient
	}
	return loss / (flow * flow), 0
}

// Regulated returns the node whose head a regulator fixes, and that head.
func (p *Probe) Regulated(link int) (node int, head float64) {
	pinned, _ := p.engine.regulatedEnds(int32(link))
	return int(pinned), p.engine.Elevation[pinned] + p.engine.Setting[link]
}

// Watched lists the links whose flows, and the nodes whose heads, bear on a status.
func (p *Probe) Watched() (links, nodes []int32) {
	e := &p.engine
	for _, s := range e.switched {
		links = append(links, s.link)
	}
	links = append(links, p.regulators...)
	for _, k := range links {
		nodes = append(nodes, e.From[k], e.To[k])
	}
	for _, c := range e.controls {
		nodes = append(nodes, c.node)
	}
	slices.Sort(nodes)
	return links, slices.DeleteFunc(slices.Compact(nodes), func(node int32) bool { return !e.isJunction(node) })
}

// Holds reports whether the general solver would leave every status and setting as
// it is, given the probe's heads and flows.
func (p *Probe) Holds() bool {
	e := &p.engine
	if e.checkRegulators() || e.checkSwitchedLinks() || e.applyPressureControls() {
		copy(e.Status, p.frozen.status)
		copy(e.Setting, p.frozen.setting)
		copy(e.Held, p.frozen.held)
		return false
	}
	for _, s := range e.switched {
		k, pump := s.link, e.Kind[s.link] == inp.Pump
		if (s.checkValve || pump) && !e.isShut(k) && (p.runsBackwards(k) || pump && e.Flow[k] < p.leastFlow(k)) {
			return false
		}
	}
	for _, k := range p.regulators {
		if e.mayBeStranded(k) || !e.isShut(k) && p.runsBackwards(k) {
			return false
		}
	}
	return true
}

// runsBackwards reports more backflow than closed links let seep. The status checks
// tolerate some, and the general solver may then settle either way.
func (p *Probe) runsBackwards(k int32) bool { return p.Flow[k] < 2*min(-stillFlow, p.frozen.Flow[k]) }
