package hydraulic

import (
	"math"

	"pipewright/inp"
)

// pinConductance ties a regulated node to the head that its valve is set to.
const pinConductance = 1e8

type valve struct {
	link  int32
	curve curve // a GPV's loss by flow; a PCV's capacity by opening, both in per cent
}

func newValve(k int32, link *inp.Link, scale inp.Scale, refs *references) valve {
	v := valve{link: k}
	switch link.Kind {
	case inp.GPV:
		v.curve = refs.curve(link.Curve, scale.Flow, scale.Length)
		if len(v.curve) == 1 && v.curve[0].X > 0 {
			v.curve = curve{{}, v.curve[0]}
		}
		if len(v.curve) < 2 {
			refs.faultf("GPV %s: needs a head loss curve", link.ID)
		}
	case inp.PCV:
		v.curve = refs.curve(link.Curve, 1, 1)
		if len(v.curve) == 0 || v.curve[0].X > 0 {
			v.curve = append(curve{{}}, v.curve...)
		}
		if v.curve[len(v.curve)-1].X < 100 {
			v.curve = append(v.curve, inp.Point{X: 100, Y: 100})
		}
	}
	return v
}

// lineariseValves needs the outlets linearised first, as they count in a node's balance.
func (e *Engine) lineariseValves() {
	for i := range e.valves {
		e.setTangent(e.valves[i].link, e.valveTangent(&e.valves[i]))
	}
}

// valveTangent linearises a valve at its present flow and status, in feet and cfs. An active PRV or PSV passes
// what its regulated node lacks, an FCV its setting, and a PBV loses its setting. An open valve is a minor loss.
func (e *Engine) valveTangent(v *valve) tangent {
	k := v.link
	flow, setting, resistance := e.Flow[k], e.Setting[k], e.minor[k]
	if e.Status[k].IsClosed() {
		return closedTangent
	}
	switch kind, active := e.Kind[k], e.Status[k] == Active; {
	case kind == inp.GPV:
		intercept, slope := v.curve.line(max(math.Abs(flow), tiny))
		slope = max(slope, tiny)
		if flow < 0 {
			intercept = -intercept
		}
		return tangent{1 / slope, -intercept / slope}
	case e.Held[k]:
	case kind == inp.PRV && active:
		return tangent{intercept: e.shortfall(e.To[k], k)}
	case kind == inp.PSV && active:
		return tangent{intercept: -e.shortfall(e.From[k], k)}
	case kind == inp.FCV && active:
		return tangent{1 / ClosedResistance, setting}
	case kind == inp.PBV && setting != 0 && resistance*flow*flow <= setting:
		return tangent{pinConductance, -setting * pinConductance}
	default:
		resistance = e.valveResistance(v)
	}
	if resistance <= 0 {
		return openTangent
	}
	perFlow, gradient := floored(resistance*math.Abs(flow), 2, e.Options.GradientFloor)
	return tangentAt(flow, perFlow*flow, gradient)
}

// valveResistance returns the loss of an open valve at 1 cfs, with any throttling by its setting.
func (e *Engine) valveResistance(v *valve) float64 {
	switch k := v.link; {
	case !e.Held[k] && e.Kind[k] == inp.TCV:
		return minorResistance(e.Setting[k], e.Diameter[k])
	case !e.Held[k] && e.Kind[k] == inp.PCV:
		return v.throttled(e.minor[k], e.Setting[k])
	}
	return e.minor[v.link]
}

// throttled returns the resistance of a PCV that is so many per cent open.
func (v *valve) throttled(fullyOpen, opening float64) float64 {
	switch {
	case opening >= 100:
		return fullyOpen
	case opening <= 0:
		return ClosedResistance
	}
	capacity := min(max(v.curve.at(opening)/100, tiny), 1)
	return min(fullyOpen/(capacity*capacity), ClosedResistance)
}

// shortfall is the flow that a junction lacks without one of its links.
func (e *Engine) shortfall(node, without int32) float64 {
	lack := e.Delivered[node] + e.EmitterFlow[node] + e.LeakFlow[node]
	for _, k := range e.LinksAt(int(node)) {
		flow := e.Flow[k]
		if e.Kind[k] == inp.FCV && e.Status[k] == Active {
			flow = e.Setting[k]
		}
		switch {
		case k == without:
		case e.Kind[k].IsValve() && e.Status[k] == Closed && !e.Held[k]: // its flow is from before it closed
		case e.From[k] == node:
			lack += flow
		default:
			lack -= flow
		}
	}
	return lack
}

// regulates reports whether a link is a PRV or PSV that holds its pressure now.
func (e *Engine) regulates(k int32) bool {
	return e.Status[k] == Active && !e.Held[k] && (e.Kind[k] == inp.PRV || e.Kind[k] == inp.PSV)
}

// regulatedEnds returns the node whose head a PRV or PSV sets, and the other one.
func (e *Engine) regulatedEnds(k int32) (pinned, free int32) {
	if e.Kind[k] == inp.PSV {
		return e.From[k], e.To[k]
	}
	return e.To[k], e.From[k]
}

// pinRegulatedHeads adds the active PRVs and PSVs to the assembled system. Each
// fixes the head at one end, and hands the other the flow that balanced it last trial.
func (e *Engine) pinRegulatedHeads() {
	terminals := e.system.Terminals
	for i := range e.valves {
		k := e.valves[i].link
		if !e.regulates(k) {
			continue
		}
		pinned, _ := e.regulatedEnds(k)
		e.ground(pinned, pinConductance, e.Elevation[pinned]+e.Setting[k])
		reverse := min(e.intercept[k], 0) // never passed on: the valve is about to close
		terminals[e.From[k]].Supply += reverse
		terminals[e.To[k]].Supply -= reverse
		if e.Kind[k] == inp.PSV {
			e.system.Weight[e.slot[k]] += 1 / ClosedResistance
		}
	}
}

// checkRegulators revises the status of the PRVs and PSVs, and reports any change.
func (e *Engine) checkRegulators() (changed bool) {
	for i := range e.valves {
		k := e.valves[i].link
		if e.Kind[k] == inp.PRV || e.Kind[k] == inp.PSV {
			changed = e.checkRegulator(k) || changed
		}
	}
	if changed {
		e.resolveSharedNodes()
	}
	return changed
}

func (e *Engine) checkRegulator(k int32) (changed bool) {
	return !e.Held[k] && !e.keepsStatus(k) && e.switchStatus(k, e.regulatorStatus(k))
}

// resolveSharedNodes leaves one valve active wherever several would set the head of one
// node. The others take the status that its head gives them.
func (e *Engine) resolveSharedNodes() {
	for i := range e.valves {
		k := e.valves[i].link
		if !e.regulates(k) {
			continue
		}
		node, _ := e.regulatedEnds(k)
		for _, j := range e.LinksAt(int(node)) {
			if pinned, _ := e.regulatedEnds(j); j != k && pinned == node && e.regulates(j) {
				e.yieldTo(k, j)
			}
		}
	}
}

// yieldTo takes valve j out of regulation if valve k governs the node that they share:
// the PRV with the higher setting, the PSV with the lower one, or a PRV before a PSV.
func (e *Engine) yieldTo(k, j int32) {
	switch mine, theirs := e.Setting[k], e.Setting[j]; {
	case e.Kind[k] == inp.PRV && e.Kind[j] == inp.PSV && mine >= theirs:
		e.switchStatus(j, Open)
	case e.Kind[k] == inp.PRV && (e.Kind[j] == inp.PSV || mine >= theirs),
		e.Kind[k] == inp.PSV && e.Kind[j] == inp.PSV && mine <= theirs:
		e.switchStatus(j, Closed)
	}
}

func (e *Engine) regulatorStatus(k int32) Status {
	status, flow, tolerance := e.Status[k], e.Flow[k], e.Options.HeadTolerance
	if status != Closed && flow < -e.Options.FlowTolerance {
		return Closed
	}
	// A PSV is a PRV with heads mirrored about the set head. Both heads are then
	// measured so that the valve throttles to keep the pinned one from rising above zero.
	pinnedNode, freeNode := e.regulatedEnds(k)
	set := e.Elevation[pinnedNode] + e.Setting[k]
	pinned, free := e.Head[pinnedNode]-set, e.Head[freeNode]-set
	if e.Kind[k] == inp.PSV {
		pinned, free = -pinned, -free
	}
	switch status {
	case Active:
		if free-e.minor[k]*flow*flow < -tolerance {
			return Open
		}
	case Open:
		if pinned >= tolerance {
			return Active
		}
	case Closed:
		forward := free > pinned+tolerance
		switch {
		case forward && free < -tolerance:
			return Open
		case forward && pinned < -tolerance && (free >= tolerance || e.Kind[k] == inp.PSV):
			return Active
		}
	}
	return status
}

func (e *Engine) flowControlStatus(k int32) Status {
	status, flow, drop := e.Status[k], e.Flow[k], e.drop(k)
	switch {
	case drop < -e.Options.HeadTolerance || flow < -e.Options.FlowTolerance:
		return CannotPassFlow
	case status == CannotPassFlow && flow >= e.Setting[k]:
		return Active
	case status == Active && drop/(flow*flow) < e.minor[k]:
		return CannotPassFlow
	}
	return status
}

// releaseValveAround opens an active PRV that draws on the floating part of the
// network around node, and reports whether there is one.
func (e *Engine) releaseValveAround(node int32) bool {
	w := e.walkBetweenRegulators()
	w.restart()
	w.from(node, e.blocked)
	for i := range e.valves {
		if k := e.valves[i].link; e.regulates(k) && w.reached[e.From[k]] {
			e.release(k)
			return true
		}
	}
	return false
}

// releaseStrandedSustainers opens each active PSV that is the only way to a demand
// that cannot adapt. Throttling would change no flow, so it cannot hold its pressure.
func (e *Engine) releaseStrandedSustainers() (changed bool) {
	for i := range e.valves {
		k := e.valves[i].link
		if !e.mayBeStranded(k) {
			continue
		}
		w := e.walkBetweenRegulators()
		for j := range e.blocked {
			e.blocked[j] = e.blocked[j] || e.isShut(int32(j)) || e.Kind[j] == inp.FCV && e.Status[j] == Active
		}
		w.restart()
		if !e.anyAdapts(w.from(e.To[k], e.blocked), k) {
			e.release(k)
			changed = true
		}
	}
	return changed
}

// mayBeStranded reports whether a link is an active PSV without pressure behind it.
func (e *Engine) mayBeStranded(k int32) bool {
	return e.Kind[k] == inp.PSV && e.regulates(k) && e.pressureHead(e.To[k]) < 0 && !e.touchesDrained(k)
}

// anyAdapts reports whether any of the nodes can make up for a change in the flow of valve k.
func (e *Engine) anyAdapts(nodes []int32, k int32) bool {
	for _, node := range nodes {
		if !e.isJunction(node) || e.drawsByPressure(node) && !e.isStarved(node) {
			return true
		}
		for _, j := range e.LinksAt(int(node)) {
			if pinned, _ := e.regulatedEnds(j); j != k && e.regulates(j) && pinned == node {
				return true
			}
		}
	}
	return false
}

func (e *Engine) walkBetweenRegulators() *walker {
	for k := range e.blocked {
		e.blocked[k] = e.regulates(int32(k))
	}
	return &e.walker
}

func (e *Engine) release(k int32) {
	e.Status[k] = CannotHoldPressure
	if e.Tracer != nil {
		e.Tracer.ValveReleased(int(k))
	}
}
