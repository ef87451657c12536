package hydraulic

import (
	"math"

	"pipewright/inp"
)

// HeadError returns the largest gap between the head lost along a link and what its
// law gives for its flow, and that link.
func (e *Engine) HeadError() (worst float64, link int) {
	e.fitLawful()
	e.linearisePipes(e.byLaw)
	n := len(e.Flow)
	conductance, intercept, statuses, kinds := e.byLaw.conductance[:n], e.byLaw.intercept[:n], e.Status[:n], e.Kind[:n]
	for k, flow := range e.Flow {
		t := tangent{conductance[k], intercept[k]}
		switch kind := kinds[k]; {
		case statuses[k].IsClosed() || e.touchesDrained(int32(k)):
			continue
		case kind == inp.Pipe:
		case e.isShut(int32(k)) || (kind == inp.PRV || kind == inp.PSV || kind == inp.FCV) && !e.Held[k]:
			continue
		case kind == inp.Pump:
			t = e.pumps[e.device[k]].tangent(flow, e.Setting[k], e.Options.GradientFloor)
		default:
			t = e.valveTangent(&e.valves[e.device[k]])
		}
		if gap := math.Abs(t.at(e.drop(int32(k))) - flow); gap > worst*t.conductance {
			worst, link = gap/t.conductance, k
		}
	}
	return worst, link
}

func (e *Engine) fitLawful() {
	if e.byLaw.conductance == nil {
		e.byLaw = tangents{make([]float64, len(e.Flow)), make([]float64, len(e.Flow))}
	}
}

// FlowChange returns the largest change of a flow in the last trial, and the link or
// the node where it was. The other is -1.
func (e *Engine) FlowChange() (worst float64, link, node int) {
	link, node = 0, -1
	for k, change := range e.flowChange {
		change = math.Abs(change)
		if change > worst {
			worst, link = change, k
		}
	}
	for i, o := range e.outlets {
		if change := math.Abs(e.outletStates[i].change); change > worst {
			worst, link, node = change, -1, int(o.node)
		}
	}
	if e.Options.PressureDriven {
		for i := range e.demandStates {
			if change := math.Abs(e.demandStates[i].change); change > worst {
				worst, link, node = change, -1, i
			}
		}
	}
	return worst, link, node
}
