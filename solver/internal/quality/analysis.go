// Package quality carries water age, a trace or a chemical through a network,
// by the Lagrangian time-driven method of Liou and Kroon (1987) as EPANET 2.3
// applies it: each pipe is a queue of parcels, and each step reacts them and
// then visits the nodes from upstream to downstream.
//
// It needs only flows, so it runs beside a hydraulic engine or from saved
// results. Flows are in cubic feet per second, and qualities in the units of
// the file. Nodes and links are numbered as in the inp.Network.
package quality

import (
	"pipewright/inp"
	"pipewright/internal/graph"
	"pipewright/solver/internal/hydraulic"
)

const (
	litresPerCubicFoot = 28.317
	secondsPerDay      = 86400
	// stagnantFlow is 0.005 gpm. Below it a link has no direction and a source adds nothing.
	stagnantFlow = 0.005 / 448.831
	fullTrace    = 100 // per cent
)

// Analysis is one run of a network's quality analysis. It serves one thread.
type Analysis struct {
	// Node is a live view of the quality at each node. It may be written between steps.
	Node []float64

	parameters
	graph.Graph[int32]
	route

	links   []link
	tanks   []tank    // by node, from the first that is no junction
	flow    []float64 // by link, as last given
	outflow []float64 // by node, as last given
	changed bool      // the flows or parameters are newer than the route
	blank   bool      // there is no chemical anywhere, and nothing that could make any

	period int64 // of the patterns, in the present step

	pipeChange []float64 // by link: the mass that reacted in the last step
	lastStep   float64
	sourceMass []float64 // by node
	masses     masses
}

// New prepares the analysis that the options of a valid network ask for, at the start of a run.
// It keeps no reference to net.
func New(net *inp.Network) *Analysis {
	nodes, links := len(net.Nodes), len(net.Links)
	a := &Analysis{Node: make([]float64, nodes)}
	a.parameters = newParameters(net)
	if a.kind != inp.NoQuality {
		a.Graph = newGraph(net)
		a.links, a.tanks = newLinks(links), make([]tank, nodes-a.junctions)
		a.flow, a.pipeChange = make([]float64, links), make([]float64, links)
		a.outflow, a.sourceMass = make([]float64, nodes), make([]float64, nodes)
	}
	a.Init()
	return a
}

// Init returns to the start of the run.
func (a *Analysis) Init() {
	copy(a.Node, a.initial)
	if a.kind == inp.NoQuality {
		return
	}
	if a.kind == inp.Trace {
		clear(a.Node)
		a.Node[a.traceNode] = fullTrace
	}
	for i := range a.links {
		l := &a.links[i]
		l.empty()
		if a.pipes[i].volume > 0 {
			l.push(parcel{a.pipes[i].volume, a.Node[a.To[i]]})
		}
		l.direction = 0
	}
	for i := range a.tanks {
		a.tanks[i].fill(&a.storage[i], a.initial[a.junctions+i])
	}
	clear(a.flow)
	clear(a.outflow)
	clear(a.pipeChange)
	clear(a.sourceMass)
	a.order, a.changed = a.order[:0], true
	a.masses = masses{initial: a.storedMass()}
	a.blank = a.staysBlank() && !anyNonzero(a.Node)
}

// Reload takes the sources, patterns, coefficients and times anew from an edited
// network with the same nodes and links. The water stays as it is, and a change of
// the kind of analysis, of initial qualities or of volumes waits for a new [Analysis].
func (a *Analysis) Reload(net *inp.Network) {
	fresh := newParameters(net)
	if fresh.kind != a.kind || a.kind == inp.NoQuality {
		return
	}
	for i := range fresh.storage {
		bulk := fresh.storage[i].bulk
		fresh.storage[i] = a.storage[i]
		fresh.storage[i].bulk = bulk
	}
	a.parameters, a.changed = fresh, true
	a.blank = a.blank && a.staysBlank()
}

// SetFlows gives the hydraulic state for the steps that follow: the flow in each
// link, zero if it is closed, and the flow out of the network at each node.
func (a *Analysis) SetFlows(flow, outflow []float64) {
	copy(a.flow, flow)
	copy(a.outflow, outflow)
	a.changed = true
}

// Follow is [Analysis.SetFlows] with the state that an engine has just solved.
// Call it before the engine advances, since rules then change statuses.
func (a *Analysis) Follow(engine *hydraulic.Engine) {
	a.SetFlows(engine.Flow, engine.Outflow)
	for i := range a.flow {
		if engine.Status[i].IsClosed() {
			a.flow[i] = 0
		}
	}
}

// Advance moves on by one hydraulic step, which starts at time and lasts so many
// seconds, in quality steps of at most step seconds.
func (a *Analysis) Advance(time, seconds, step int64) {
	if a.kind == inp.NoQuality || seconds <= 0 {
		return
	}
	a.blank = a.blank && !anyNonzero(a.Node)
	if a.blank {
		a.moveTankLevels(float64(seconds))
		return
	}
	if a.changed {
		a.takeFlows()
		a.changed = false
	}
	a.period = (time + a.times.PatternStart) / a.times.PatternStep
	before := a.masses.totals
	for left, step := seconds, max(step, 1); left > 0; left -= step {
		dt := float64(min(step, left))
		a.react(dt)
		a.transport(dt)
	}
	if time+seconds < a.times.ReportStart {
		a.masses.totals = before
	}
}

// LinkQuality returns the mean quality of the water in a link, or that of its ends if it holds none.
func (a *Analysis) LinkQuality(link int) float64 {
	if a.kind != inp.NoQuality {
		if volume, mass := a.links[link].contents(); volume > 0 {
			return mass / volume
		}
	}
	return a.EndsQuality(link)
}

// EndsQuality returns the mean quality of a link's two nodes.
func (a *Analysis) EndsQuality(link int) float64 {
	if a.kind == inp.NoQuality {
		return 0
	}
	return (a.Node[a.From[link]] + a.Node[a.To[link]]) / 2
}

// ReactionRate returns the mean size of the chemical's change in a pipe over the last step, per day.
func (a *Analysis) ReactionRate(link int) float64 {
	if a.kind == inp.NoQuality || a.pipeChange[link] == 0 {
		return 0
	}
	volume, _ := a.links[link].contents()
	return a.pipeChange[link] / max(volume, a.pipes[link].volume) * secondsPerDay / a.lastStep
}

// SourceMass returns the mass that a node's source has added since the start.
func (a *Analysis) SourceMass(node int) float64 {
	if a.kind == inp.NoQuality {
		return 0
	}
	return a.sourceMass[node] * litresPerCubicFoot
}

func anyNonzero(values []float64) bool {
	for _, value := range values {
		if value != 0 {
			return true
		}
	}
	return false
}
