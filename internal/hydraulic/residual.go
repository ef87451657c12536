package hydraulic

import (
	"math"

	"pipewright/inp"
)

// HeadError returns the largest gap between the head lost along a link and what its
// law gives for its flow, and that link.
func (e *Engine) HeadError() (worst float64, link int) {
	for k := range int32(len(e.Flow)) {
		var t tangent
		switch kind, flow := e.Kind[k], e.Flow[k]; {
		case e.isShut(k) || e.touchesDrained(k):
			continue
		case kind == inp.Pipe:
			loss, gradient := e.friction.Loss(e.PipeLaw(int(k)), flow)
			t = tangentAt(flow, loss, gradient)
		case kind == inp.Pump:
			t = e.pumps[e.device[k]].tangent(flow, e.Setting[k], e.Options.GradientFloor)
		case (kind == inp.PRV || kind == inp.PSV || kind == inp.FCV) && !e.Held[k]:
			continue
		default:
			t = e.valveTangent(&e.valves[e.device[k]])
		}
		if gap := math.Abs((t.at(e.drop(k)) - e.Flow[k]) / t.conductance); gap > worst {
			worst, link = gap, int(k)
		}
	}
	return worst, link
}

// FlowChange returns the largest change of a flow in the last trial, and the link or
// the node where it was. The other is -1.
func (e *Engine) FlowChange() (worst float64, link, node int) {
	link, node = 0, -1
	for k, change := range e.flowChange {
		if change = math.Abs(change); change > worst {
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
