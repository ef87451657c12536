package hydraulic

import "math"

// A pump of constant power lifts power/flow, a law with no shutoff head and a second branch
// at reverse flows. This file keeps Newton's method on the first branch, and closes such a
// pump for as long as its water has nowhere to go, or none reaches it.

const (
	// restingFlows places the tangent of a pump at rest, in multiples of its stall flow. It
	// gives a shutoff head of 3,000 ft at 1 hp, which is enough to open any valve in the way,
	// and too little to push the stall flow through the closed links of a dead end.
	restingFlows = 20
	// powerTolerance is the share by which a balanced pump may miss its power. The accuracy
	// alone would overlook a small pump in a large network.
	powerTolerance = 0.01
)

// powerAt returns head times flow, in ft·cfs, by the affinity laws.
func (p *pump) powerAt(speed float64) float64 { return p.power * speed * speed * speed }

// stallFlow is the flow, in cfs, below which the law is steeper than that of a closed link.
func (p *pump) stallFlow(speed float64) float64 {
	return math.Sqrt(p.powerAt(speed) / ClosedResistance)
}

func (p *pump) poweredTangent(flow, speed float64) tangent {
	if stall := p.stallFlow(speed); flow < stall {
		flow = restingFlows * stall
	}
	power := p.powerAt(speed)
	if gradient := power / (flow * flow); gradient >= openResistance {
		return tangentAt(flow, -power/flow, gradient)
	}
	return openTangent
}

// runsOnPower reports whether a pump has a constant power and is not shut.
func (e *Engine) runsOnPower(p *pump) bool { return p.power > 0 && !e.isShut(p.link) }

// keepPoweredPumpsForward finds the pumps that the coming step would reverse, and reports whether
// the heads must be solved again. Each gets the flow that its new lift allows, which is less than
// half of the old one. From below, Newton's method does not overshoot this law.
func (e *Engine) keepPoweredPumpsForward() (again bool) {
	for i := range e.pumps {
		p := &e.pumps[i]
		if !e.runsOnPower(p) {
			continue
		}
		k := p.link
		e.wasAtRest[i] = e.wasAtRest[i] || e.Flow[k] < p.stallFlow(e.Setting[k])
		target := e.intercept[k] + e.Conductance[k]*e.drop(k)
		if forward, reverses := e.forwardFlow(p, target); reverses {
			e.Flow[k], again = forward, true
		}
	}
	return again
}

// forwardFlow reports whether a step to a flow would reverse a pump of constant power, and returns the flow to take instead.
func (e *Engine) forwardFlow(p *pump, target float64) (flow float64, reverses bool) {
	if target >= 0 || !e.runsOnPower(p) {
		return target, false
	}
	k := p.link
	stall := p.stallFlow(e.Setting[k])
	return min(e.Flow[k]/2, p.powerAt(e.Setting[k])/-e.drop(k)), e.Flow[k] > stall && target < -stall
}

// settlePoweredPumps follows a balanced trial in which no status changed, and reports whether
// another is needed. It closes each pump that has stayed at rest, and moves one that is far
// from its law to the flow that its present lift allows.
func (e *Engine) settlePoweredPumps() (changed bool) {
	for i := range e.pumps {
		p := &e.pumps[i]
		if !e.runsOnPower(p) || e.touchesDrained(p.link) {
			continue
		}
		k := p.link
		flow, lift := e.Flow[k], -e.drop(k)
		power, stall := p.powerAt(e.Setting[k]), p.stallFlow(e.Setting[k])
		switch wasAtRest := flow-e.flowChange[k] < stall; {
		case flow < stall && wasAtRest:
			e.Flow[k], changed = 0, e.switchStatus(k, TemporarilyClosed)
		case flow < stall:
			changed = true
		case lift > 0 && math.Abs(flow*lift-power) > powerTolerance*power && e.Trials < e.Options.Trials:
			e.Flow[k], changed = max(power/lift, stall), true
		}
	}
	return changed
}

// isStalled reports whether a pump has a constant power and was closed for want of flow.
func (e *Engine) isStalled(p *pump) bool {
	return p.power > 0 && e.Status[p.link] == TemporarilyClosed && !e.isRefusedByTank(p.link)
}

// retryStalledPumps opens the pumps that an earlier solve has closed for want of flow.
func (e *Engine) retryStalledPumps() {
	for i := range e.pumps {
		if p := &e.pumps[i]; e.isStalled(p) {
			e.Status[p.link] = Open
		}
	}
}

// restartPump gives a pump of constant power that is switched on a flow to start from.
func (e *Engine) restartPump(k int32) {
	if p := &e.pumps[e.device[k]]; p.power > 0 {
		e.Flow[k] = p.designFlow
	}
}
