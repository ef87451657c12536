package hydraulic

import (
	"slices"

	"pipewright/inp"
	"pipewright/internal/sparse"
)

const (
	stillFlow = 1e-6 // cfs; a flow no greater counts as none
	tiny      = 1e-6
)

// Engine is one run of a [Model]. It serves one thread, and allocates nothing while
// it solves and steps. Its slices are live views that stay valid for its lifetime.
type Engine struct {
	*Topology
	*Parameters

	Time int64 // since the start; may be set before Solve

	// By node.
	Head        []float64
	Outflow     []float64 // all that leaves the network there; into a tank it is positive
	Required    []float64 // consumers' full demand
	Delivered   []float64 // what consumers get
	EmitterFlow []float64
	LeakFlow    []float64
	DemandScale []float64 // multiplies a junction's demands; the caller's to set, initially 1

	// By link.
	Flow        []float64 // not quite zero when closed; may be set as a starting point
	Status      []Status
	Setting     []float64 // a pump's speed; a valve's head, flow, loss coefficient or opening
	Held        []bool    // a valve that is held open or closed, ignoring its setting
	Conductance []float64 // derivative of flow by head loss, at the last trial

	// Of the last Solve.
	Trials        int
	RelativeError float64
	Converged     bool
	Halted        bool // it did not converge and the options say to stop then

	// As in EPANET, a tank that is within half a second of empty supplies the whole of the next step.
	Overdrawn   bool // one has done so since Init
	StrictTanks bool // stops it instead

	// KeepsCutOffFlows leaves a fixed demand or inflow that closed links have cut off to pass
	// through them, at absurd heads, as EPANET does. Only Disconnections then tells of it.
	KeepsCutOffFlows bool

	Observer Observer // may be nil
	Tracer   Tracer   // may be nil

	ownsParameters bool
	system         *sparse.Laplacian
	intercept      []float64 // by link: with Conductance, its linearised law
	flowChange     []float64 // by link, at the last trial
	byLaw          tangents  // at the present flows, for HeadError
	outletStates   []outletState
	outletsMoved   bool          // EmitterFlow and LeakFlow still show the results from before a Reload
	demandStates   []outletState // by junction, if pressure-driven
	factors        []float64     // by pattern, now
	systemDemand   float64
	volume         []float64 // by tank
	reportsPassed  int64
	walker         walker
	blocked        []bool // by link, for walker
	outOfService   []bool // by link; nil unless the engine is a plant
	supply         supply
	pendingActions pendingActions
	usage          []PumpUsage
	wasAtRest      []bool // by pump: one of constant power began a trial of the last solve without flow
	peakPower      float64
	findings       []Finding
	refs           *references // for ReloadParts; nil until then
}

// Observer hears of the actions of controls and rules, which it gets by position.
type Observer interface {
	ControlActed(control, link int)
	RuleActed(rule, link int, time int64)
}

// Tracer hears of the progress of a solve.
type Tracer interface {
	// TrialEnded follows each update of the flows.
	TrialEnded(trial int, relativeError float64)
	// AccuracyReached follows each trial within the accuracy, before the further tests.
	AccuracyReached()
	// StatusSwitched has from equal to to where a pressure control changed only a setting.
	StatusSwitched(link int, from, to Status)
	// ValveReleased tells of a PRV or PSV that is opened because it cannot regulate.
	ValveReleased(link int)
}

// NewEngine returns an engine at the start of a run.
func (m *Model) NewEngine() *Engine { return m.newEngine(m.elimination.NewLaplacian(m.nodes())) }

func (m *Model) newEngine(system *sparse.Laplacian) *Engine {
	nodes, links := m.nodes(), len(m.From)
	e := &Engine{
		Topology: m.Topology, Parameters: m.Parameters,
		Status: make([]Status, links), Held: make([]bool, links), blocked: make([]bool, links),
		system: system, volume: make([]float64, len(m.tanks)),
		walker: newWalker(m.Topology), supply: newSupply(m.Topology),
		usage: make([]PumpUsage, len(m.pumps)), wasAtRest: make([]bool, len(m.pumps)),
	}
	for _, view := range []*[]float64{&e.Head, &e.Outflow, &e.Required, &e.Delivered, &e.EmitterFlow, &e.LeakFlow} {
		*view = make([]float64, nodes)
	}
	for _, view := range []*[]float64{&e.Flow, &e.Setting, &e.Conductance, &e.intercept, &e.flowChange} {
		*view = make([]float64, links)
	}
	e.DemandScale = slices.Repeat([]float64{1}, m.Junctions)
	e.fitWorkspace(nil)
	e.Init(true)
	return e
}

// fitWorkspace sizes what depends on the parameters. Outlets that were there
// before keep their flows.
func (e *Engine) fitWorkspace(oldOutlets []outlet) {
	if len(e.factors) != len(e.patterns) {
		e.factors = make([]float64, len(e.patterns))
	}
	e.pendingActions.fit(e.Parameters)
	if e.Options.HeadError > 0 {
		e.fitLawful()
	}
	if e.Options.PressureDriven && e.demandStates == nil {
		e.demandStates = make([]outletState, e.Junctions)
	}
	if !slices.EqualFunc(oldOutlets, e.outlets, func(a, b outlet) bool { return a.node == b.node && a.kind == b.kind }) {
		e.outletStates = make([]outletState, len(e.outlets))
		for i := range e.outlets {
			e.outletStates[i].flow = e.outlets[i].startingFlow()
		}
		e.outletsMoved = true
	}
}

// Init returns to the start of the run. Flows start from the last solution, unless
// cold, which makes the run independent of all that went before.
func (e *Engine) Init(cold bool) {
	e.Time, e.reportsPassed, e.peakPower, e.Overdrawn = 0, 0, 0, false
	e.forgetSolve()
	clear(e.usage)
	for i := range e.tanks {
		t, node := &e.tanks[i], e.Junctions+i
		e.Head[node], e.Outflow[node], e.volume[i] = t.initialHead, 0, t.volumeAt(t.initialHead)
	}
	e.restartOutlets(cold)
	n := len(e.initial)
	flows, statuses, settings, held := e.Flow[:n], e.Status[:n], e.Setting[:n], e.Held[:n]
	for k, state := range e.initial {
		statuses[k], settings[k], held[k] = state.status, state.setting, state.held
		if cold || state.status == Closed || !(flows[k]*flows[k] > stillFlow*stillFlow) {
			flows[k] = e.coldFlow(k)
		}
	}
}

// RestartFlows is the part of a cold Init that concerns the flows. After a failed
// Solve it lets the run go on, with its time, levels and statuses.
func (e *Engine) RestartFlows() {
	e.forgetSolve()
	e.restartOutlets(true)
	for k := range e.Flow {
		e.Flow[k] = e.coldFlow(k)
	}
}

func (e *Engine) forgetSolve() {
	e.Trials, e.RelativeError, e.Converged, e.Halted = 0, 0, false, false
	e.supply.forget()
	clear(e.wasAtRest)
}

// coldFlow is where the flow of a link starts when nothing is known of it.
func (e *Engine) coldFlow(k int) float64 {
	switch {
	case e.Status[k].IsClosed():
		return stillFlow
	case e.Kind[k] == inp.Pump:
		return e.Setting[k] * e.pumps[e.device[k]].designFlow
	}
	return circleArea(e.Diameter[k]) // at 1 ft/s
}

func (e *Engine) restartOutlets(leaksToo bool) {
	for i := range e.outlets {
		if o := &e.outlets[i]; leaksToo || o.kind == emitter {
			e.outletStates[i].flow = o.startingFlow()
		}
	}
	e.sumOutlets()
}
