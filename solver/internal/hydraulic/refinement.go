package hydraulic

import "math"

const (
	absurdDrop        = 1e5 // ft
	maxRefiningTrials = 3
)

// refinement takes a few trials beyond the accuracy where rounding errors decide where
// EPANET stops: after a trial with absurd heads, and at the very edge of the accuracy.
// No program can follow it there, and the exact solution is the nearest safe answer.
type refinement struct {
	afterAbsurdHeads bool
	trials           int
}

// isStarved reports a head that only a demand pulling through closed links can cause.
func (e *Engine) isStarved(node int32) bool { return e.pressureHead(node) < -absurdDrop }

// watch looks for a zone that a link, closed by the solver, has starved in this trial,
// and at whether its heads are so great that their last bits move the flows.
// A runaway that was restrained counts as such, since it leaves EPANET's path as well.
func (p *refinement) watch(e *Engine, restrained bool) {
	if p.afterAbsurdHeads || restrained {
		p.afterAbsurdHeads = true
		return
	}
	absurd := false
	for _, s := range e.switched {
		absurd = absurd || math.Abs(e.drop(s.link)) > absurdDrop
	}
	for i := range e.valves {
		absurd = absurd || math.Abs(e.drop(e.valves[i].link)) > absurdDrop
	}
	p.afterAbsurdHeads = absurd && e.roundingNoise() > e.Options.Accuracy
}

// roundingNoise is the relative change of flow that the last bits of the heads can cause.
func (e *Engine) roundingNoise() float64 {
	const epsilon = 0x1p-46 // a factorisation with subtractions, like EPANET's, loses some six bits
	var noise, total float64
	for k, flow := range e.Flow {
		noise += e.Conductance[k] * epsilon * math.Abs(e.Head[e.From[k]])
		total += math.Abs(flow)
	}
	return noise / max(total, stillFlow)
}

func (p *refinement) wantsTrial(e *Engine) bool {
	goal := e.Options.Accuracy
	if edge := goal / 100; e.RelativeError > goal-edge {
		goal -= min(edge, e.roundingNoise())
	}
	if p.afterAbsurdHeads {
		goal = min(goal, max(e.Options.Accuracy/100, 1e-5))
	}
	if e.RelativeError <= goal || p.trials == maxRefiningTrials || e.Trials >= e.Options.Trials {
		return false
	}
	p.trials++
	return true
}
