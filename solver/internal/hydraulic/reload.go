package hydraulic

import (
	"errors"
	"slices"

	"pipewright/inp"
)

// Reload takes every figure anew from an edited network that has the same nodes and
// links, of the same kinds and joined in the same way. The time, flows, tank
// levels, statuses and settings stay as they are until Init.
func (e *Engine) Reload(net *inp.Network) error {
	if !e.matches(net) {
		return errors.New("the network's nodes or links are not the ones that were compiled")
	}
	parameters, err := newParameters(net, e.Topology)
	if err != nil {
		return err
	}
	old := e.Parameters
	e.Parameters, e.ownsParameters, e.refs = parameters, true, nil
	e.fitWorkspace(old.outlets)
	e.moveLevels(old.tanks)
	return nil
}

func (e *Engine) matches(net *inp.Network) bool {
	if len(net.Nodes) != e.nodes() || len(net.Links) != len(e.From) || net.Junctions() != e.Junctions {
		return false
	}
	for k := range net.Links {
		link := &net.Links[k]
		if link.Kind != e.Kind[k] || link.From != net.Nodes[e.From[k]].ID || link.To != net.Nodes[e.To[k]].ID {
			return false
		}
	}
	return true
}

// moveLevels lets the present heads of tanks and reservoirs follow their new figures.
func (e *Engine) moveLevels(old []tank) {
	for i := range e.tanks {
		t, before, node := &e.tanks[i], &old[i], e.Junctions+i
		if !t.stores && (t.initialHead != before.initialHead || t.headPattern != before.headPattern) {
			e.Head[node] = t.initialHead
		} else if t.stores {
			e.Head[node] += t.floor - before.floor
			if head := e.Head[node]; t.volumeAt(head) != before.volumeAt(head) {
				e.volume[i] = t.volumeAt(head)
			}
		}
	}
}

// Parts is a set of the groups of figures that can be taken anew without the others.
type Parts uint8

// The parts.
const (
	Options  Parts = 1 << iota // of convergence and of the demands' size and model
	Patterns                   // their factors; the engine then shares them with the network
	Nodes                      // elevations, demands and the patterns of reservoirs
	Outlets                    // emitters and leaks
	Devices                    // the curves, powers, patterns and prices of pumps and valves
	Logic                      // controls and rules
)

// ReloadParts is Reload for a network that differs only in some parts, and in no ID. It spares
// a script that edits one figure between solves the cost of them all.
func (e *Engine) ReloadParts(net *inp.Network, parts Parts) error {
	e.own()
	if e.refs == nil {
		e.refs = newReferences(net)
	}
	p, refs, oldOutlets := e.Parameters, e.refs, e.outlets
	refs.net, refs.faults = net, nil
	if parts&Devices != 0 {
		p.rereadDevices(net, refs)
		if len(refs.faults) > 0 {
			return errors.Join(refs.faults...)
		}
	}
	if parts&Options != 0 {
		p.Options = net.Options
	}
	if parts&Patterns != 0 {
		p.readPatterns(net, func(factors []float64) []float64 { return factors })
	}
	if parts&Nodes != 0 {
		old := p.tanks
		p.readNodes(net, e.Topology, refs)
		e.moveLevels(old)
	}
	if parts&Outlets != 0 {
		p.outlets, p.leaks = nil, nil
		p.readOutlets(net, e.Topology)
	}
	if parts&(Logic|Nodes) != 0 { // controls hold heads
		p.rereadLogic(net, e.Topology, refs)
	}
	e.fitWorkspace(oldOutlets)
	return errors.Join(refs.faults...)
}

// rereadDevices leaves them as they were if there is a fault.
func (p *Parameters) rereadDevices(net *inp.Network, refs *references) {
	pumps, valves := slices.Clone(p.pumps), slices.Clone(p.valves)
	for i := range pumps {
		k := pumps[i].link
		pumps[i] = newPump(k, &net.Links[k], net, refs)
	}
	for i := range valves {
		k := valves[i].link
		valves[i] = newValve(k, &net.Links[k], p.Scale, refs)
	}
	if len(refs.faults) == 0 {
		p.pumps, p.valves = pumps, valves
	}
}

func (p *Parameters) rereadLogic(net *inp.Network, t *Topology, refs *references) {
	p.opensByPressure = slices.Clone(p.opensByPressure)
	for i := range p.controls {
		k := p.controls[i].link
		p.opensByPressure[k] = opensItself(&net.Links[k])
	}
	p.controls, p.rules = make([]control, 0, len(net.Controls)), nil
	p.readControls(net, t, refs)
	p.readRules(net, refs)
}
