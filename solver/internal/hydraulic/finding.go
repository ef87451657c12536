package hydraulic

import "pipewright/inp"

// Trouble is something wrong with a solution.
type Trouble uint8

// The troubles, the gravest first.
const (
	Unbalanced       Trouble = iota // the trials ran out; at the link whose flow changed most
	Unstable                        // the flows settled but the statuses did not
	NodeCutOff                      // at a junction with a demand
	LinkCutsOff                     // at a closed link that borders on such a junction's zone
	Surplus                         // at a junction with an inflow that has nowhere to go
	NegativePressure                // at a junction that draws water
	PumpCannotLift
	PumpBeyondCurve
	ValveCannotDeliver
	PumpRestarted // of constant power, from rest, where EPANET can leave it closed

	Troubles // their number
)

// Finding is a trouble at one node or link. The other is -1, or both are.
type Finding struct {
	Trouble    Trouble
	Node, Link int
}

// Findings lists what is wrong with the last solution, in the order of the troubles.
// The slice is reused by the next call.
func (e *Engine) Findings() []Finding {
	e.findings = e.findings[:0]
	switch {
	case e.Converged && e.Trials <= e.Options.Trials:
	case e.RelativeError <= e.Options.Accuracy:
		e.findings = append(e.findings, Finding{Unstable, -1, -1})
	default:
		_, link, node := e.FlowChange()
		e.findings = append(e.findings, Finding{Unbalanced, node, link})
	}
	if !e.KeepsCutOffFlows {
		e.noteCutOff()
	}
	for _, node := range e.supply.nodes {
		if e.hasSurplus(node) {
			e.findings = append(e.findings, Finding{Surplus, int(node), -1})
		}
	}
	e.noteNegativePressures()
	e.notePumps(PumpCannotLift, CannotLift)
	e.notePumps(PumpBeyondCurve, BeyondCurve)
	for i := range e.valves {
		k := e.valves[i].link
		forced := e.Kind[k] == inp.FCV && e.Status[k] == Active && e.Flow[k] > e.Setting[k]+e.Options.FlowTolerance
		if (e.Status[k] >= CannotPassFlow || forced) && !e.touchesDrained(k) {
			e.findings = append(e.findings, Finding{ValveCannotDeliver, -1, int(k)})
		}
	}
	e.noteRestartedPumps()
	return e.findings
}

// Disconnections lists the findings on cut-off junctions that Findings leaves out under KeepsCutOffFlows.
func (e *Engine) Disconnections() []Finding {
	known := len(e.findings)
	e.settleCutOffZones()
	e.noteCutOff()
	return e.findings[known:]
}

func (e *Engine) noteCutOff() {
	if !e.AnyCutOff() {
		return
	}
	for i := range e.Junctions {
		if e.goesUnserved(int32(i)) {
			e.findings = append(e.findings, Finding{NodeCutOff, i, -1})
		}
	}
	e.noteCuttingLinks()
}

func (e *Engine) noteNegativePressures() {
	heads := e.Head[:e.Junctions]
	for i, elevation := range e.Elevation[:len(heads)] {
		if heads[i] < elevation && e.hasNegativePressure(int32(i)) {
			e.findings = append(e.findings, Finding{NegativePressure, i, -1})
		}
	}
}

func (e *Engine) notePumps(trouble Trouble, state Status) {
	for i := range e.pumps {
		if k := int(e.pumps[i].link); e.PumpState(k) == state {
			e.findings = append(e.findings, Finding{trouble, -1, k})
		}
	}
}

func (e *Engine) noteRestartedPumps() {
	for i := range e.pumps {
		if p := &e.pumps[i]; e.wasAtRest[i] && e.runsOnPower(p) && e.Flow[p.link] > p.stallFlow(e.Setting[p.link]) {
			e.findings = append(e.findings, Finding{PumpRestarted, -1, int(p.link)})
		}
	}
}

// noteCuttingLinks finds the links between supplied nodes and all that lies, cut
// off, around the unserved ones.
func (e *Engine) noteCuttingLinks() {
	cutOff, w := e.supply.cutOff, &e.walker
	for k := range e.blocked {
		e.blocked[k] = cutOff[e.From[k]] != cutOff[e.To[k]]
	}
	w.restart()
	for _, node := range e.supply.nodes {
		if e.goesUnserved(node) && !w.reached[node] {
			w.from(node, e.blocked)
		}
	}
	for k, blocked := range e.blocked {
		if blocked && (w.reached[e.From[k]] || w.reached[e.To[k]]) {
			e.findings = append(e.findings, Finding{LinkCutsOff, -1, k})
		}
	}
}
