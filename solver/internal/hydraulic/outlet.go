package hydraulic

import (
	"math"

	"pipewright/inp"
)

const (
	// leakDischarge is 0.6·√(2g) in feet, times the square metres in a square millimetre.
	leakDischarge = 4.8149766e-6
	metresPerFoot = 0.3048
	psiPerFoot    = 0.4333
	// outletTolerance is how far a leak or demand may lie from its law at convergence.
	outletTolerance = 1e-4
	// BarrierResistance is the head, in feet, that drives 1 cfs beyond the bounds of a leak or demand.
	BarrierResistance = 1e9
)

type outletKind uint8

const (
	emitter outletKind = iota
	fixedLeak
	expandingLeak
)

// outlet is an emitter or a leak: a link from a junction to the open air, along
// which pressure head = resistance·flow^exponent.
type outlet struct {
	node                 int32
	kind                 outletKind
	resistance, exponent float64
}

// outletState is the flow of an outlet and its linearised law.
type outletState struct {
	flow, change float64
	tangent
}

// leak is what each junction at the ends of a pipe loses at a pressure head h:
// (fixed + expanding·h)·√h.
type leak struct{ fixed, expanding float64 }

func (p *Parameters) readOutlets(net *inp.Network, t *Topology) {
	// Emitter coefficients go by psi or metres, whatever the unit of pressure.
	perFoot := psiPerFoot * net.Options.SpecificGravity
	if net.Options.FlowUnits.IsSI() {
		perFoot = metresPerFoot
	}
	leaks := p.readLeaks(net, t)
	for i := range int32(t.Junctions) {
		if coefficient := net.Nodes[i].Emitter; coefficient > 0 {
			exponent := 1 / net.Options.EmitterExponent
			resistance := math.Pow(p.Scale.Flow/coefficient, exponent) / perFoot
			p.outlets = append(p.outlets, outlet{i, emitter, max(resistance, openResistance), exponent})
		}
		if leaks == nil {
			continue
		}
		if c := leaks[i].fixed; c > 0 {
			p.outlets = append(p.outlets, outlet{i, fixedLeak, 1 / (c * c), 2})
		}
		if c := leaks[i].expanding; c > 0 {
			p.outlets = append(p.outlets, outlet{i, expandingLeak, math.Pow(c, -2.0/3), 2.0 / 3})
		}
	}
}

// readLeaks shares out the leaks of the pipes, and returns their sums by node.
func (p *Parameters) readLeaks(net *inp.Network, t *Topology) (byNode []leak) {
	for k := range net.Links {
		link := &net.Links[k]
		if link.Kind != inp.Pipe || link.LeakArea <= 0 && link.LeakExpansion <= 0 {
			continue
		}
		if byNode == nil {
			p.leaks, byNode = make([]leak, len(net.Links)), make([]leak, len(net.Nodes))
		}
		share := leakDischarge * link.Length / 100
		if t.isJunction(t.From[k]) && t.isJunction(t.To[k]) {
			share /= 2
		}
		p.leaks[k] = leak{share * link.LeakArea / (metresPerFoot * metresPerFoot), share * link.LeakExpansion / metresPerFoot}
		for _, node := range [2]int32{t.From[k], t.To[k]} {
			byNode[node].fixed += p.leaks[k].fixed
			byNode[node].expanding += p.leaks[k].expanding
		}
	}
	return byNode
}

// PipeLeakage returns the flow that a link loses through its walls.
func (e *Engine) PipeLeakage(link int) (flow float64) {
	if e.leaks == nil {
		return 0
	}
	for _, node := range [2]int32{e.From[link], e.To[link]} {
		if h := e.pressureHead(node); e.isJunction(node) && h > 0 {
			flow += (e.leaks[link].fixed + e.leaks[link].expanding*h) * math.Sqrt(h)
		}
	}
	return flow
}

func (e *Engine) pressureHead(node int32) float64 { return e.Head[node] - e.Elevation[node] }

func (o *outlet) startingFlow() float64 {
	if o.kind == emitter {
		return 1
	}
	return 0.001
}

// barrier is a smooth wall: next to no loss for a positive excess, and a steep one
// for a negative excess.
func barrier(excess float64) (loss, gradient float64) {
	const steepness = BarrierResistance
	a := steepness * excess
	b := math.Sqrt(a*a + 1e-6)
	return (a - b) / 2, steepness / 2 * (1 - a/b)
}

// raise is math.Pow for a base that is not negative, and quick for the usual exponents.
func raise(base, exponent float64) float64 {
	switch exponent {
	case 1:
		return base
	case 0.5:
		return math.Sqrt(base)
	}
	return math.Exp(exponent * math.Log(max(base, 1e-100)))
}

func (e *Engine) lineariseOutlets() {
	for i := range e.outlets {
		o, state := &e.outlets[i], &e.outletStates[i]
		perFlow := o.resistance * raise(math.Abs(state.flow), o.exponent-1)
		perFlow, gradient := floored(perFlow, o.exponent, e.Options.GradientFloor)
		loss := perFlow * state.flow
		if o.kind != emitter || !e.Options.EmitterBackflow {
			wall, steepness := barrier(state.flow)
			loss, gradient = loss+wall, gradient+steepness
		}
		state.tangent = tangentAt(state.flow, loss, gradient)
		if e.isDrained(o.node) {
			state.tangent = tangent{}
		}
	}
}

// drain adds an outflow that is linear in the head above a level.
func (e *Engine) drain(node int32, t tangent, level float64) {
	e.ground(node, t.conductance, level)
	e.system.Terminals[node].Supply -= t.intercept
}

func (e *Engine) assembleOutlets() {
	for i, o := range e.outlets {
		e.drain(o.node, e.outletStates[i].tangent, e.Elevation[o.node])
	}
}

// stepOutlets moves the outlets' flows to the new heads.
func (e *Engine) stepOutlets(relaxation float64) (total, change float64) {
	for i, o := range e.outlets {
		state := &e.outletStates[i]
		state.change = relaxation * (state.at(e.pressureHead(o.node)) - state.flow)
		state.flow += state.change
		total += math.Abs(state.flow)
		change += math.Abs(state.change)
	}
	e.sumOutlets()
	return total, change
}

func (e *Engine) sumOutlets() {
	if e.outletsMoved {
		clear(e.EmitterFlow)
		clear(e.LeakFlow)
		e.outletsMoved = false
	}
	for _, o := range e.outlets {
		e.LeakFlow[o.node] = 0
	}
	for i, o := range e.outlets {
		if o.kind == emitter {
			e.EmitterFlow[o.node] = e.outletStates[i].flow
		} else {
			e.LeakFlow[o.node] += e.outletStates[i].flow
		}
	}
}

func (e *Engine) leaksHaveConverged() bool {
	var byLaw float64
	for i, o := range e.outlets {
		if o.kind == emitter {
			continue
		}
		if h := e.pressureHead(o.node); h > 0 {
			byLaw += raise(h/o.resistance, 1/o.exponent)
		}
		if i+1 == len(e.outlets) || e.outlets[i+1].node != o.node {
			if math.Abs(byLaw-e.LeakFlow[o.node]) > outletTolerance && !e.isDrained(o.node) && !e.isStarved(o.node) {
				return false
			}
			byLaw = 0
		}
	}
	return true
}

// Outlet is an emitter or a leak, along which pressure head = Resistance·flow^Exponent.
type Outlet struct {
	Node                 int
	Resistance, Exponent float64
	OneWay               bool // the law holds only under positive pressure
}

// Outlets lists the emitters and leaks.
func (p *Parameters) Outlets() (all []Outlet) {
	for _, o := range p.outlets {
		all = append(all, Outlet{int(o.node), o.resistance, o.exponent, o.kind != emitter || !p.Options.EmitterBackflow})
	}
	return all
}

// Loss returns the pressure head that drives a flow, and its derivative.
func (o *Outlet) Loss(flow float64) (loss, gradient float64) {
	perFlow := o.Resistance * raise(math.Abs(flow), o.Exponent-1)
	return perFlow * flow, perFlow * o.Exponent
}
