package lanes

import (
	"math"
	"math/bits"

	"pipewright/internal/kernel"
	"pipewright/internal/kernel/tape"
)

const (
	// periodBound is the sum of the residuals, in feet, at which a step of a period is balanced.
	periodBound = 0.72 * millimetre
	// absurdLoss, in feet, comes only of a demand that pulls through closed links.
	absurdLoss = 1e5
	// pinConductance ties a regulated node to the head that its valve is set to, in cfs/ft.
	pinConductance = 1e8
	// regulatedLoss, in feet, turns the share by which the flow of a PRV or PSV lags into the head at stake.
	regulatedLoss, leastRegulatedFlow = 50, 0.01
)

// newton is the state of the trials of all lanes.
type newton struct {
	// balanced lanes have the flows of a Newton step, which meet at every node, and have not changed since.
	balanced uint64
	absurd   uint64 // the lanes in which the last step began from absurd heads

	// By lane, what the devices add to the rows Residual and Losses.
	deviceResidual, deviceLosses [Count]float64
	lag                          [Count]float64 // the sum of the shares by which regulators' flows lag
	deviceFlows                  []float64
	comparison                   tape.Comparison
}

func ones(mask uint64) int { return bits.OnesCount64(mask) }

func (r *Runs) prepareNewton() {
	p := r.plan
	r.deviceFlows = make([]float64, len(p.devices))
	r.memory.Fill(tape.Floor, floorLoss*p.model.Scale.Length/p.greatest)
	for i, capacity := range p.capacities {
		r.memory.Fill(p.outlets[i].Capacity, capacity)
	}
	for _, e := range p.edges[len(p.model.From):] {
		r.memory.Fill(p.headRow(e.to), p.model.Elevation[e.from]*p.model.Scale.Length)
	}
}

// restartLane makes a lane's rows owe nothing to earlier runs.
func (r *Runs) restartLane(u *Run, plannedFlows bool) {
	l, p := r.plan, u.plant
	if plannedFlows {
		for k, flow := range l.startFlow {
			if flow != 0 || p.IsShut(int32(k)) {
				p.Flow[k] = flow
			}
		}
	}
	r.loadFlows(u)
	for k, flows := range r.lastFlows {
		flows[u.lane] = l.startFlow[k]
	}
	r.absurd &^= u.bit
	r.unrough, u.warmInGeneral = true, false
}

// loadFlows starts the chains from the flows that the plant has for their links.
func (r *Runs) loadFlows(u *Run) {
	l, m := r.plan, r.memory
	for i, s := range l.series {
		var flow float64
		if last := s[len(s)-1]; int(last.edge) < len(u.plant.Flow) {
			flow = l.direction(last) * u.plant.Flow[last.edge]
		}
		m.At(l.chains[i].State + tape.Flow)[u.lane] = flow
	}
	for i, capacity := range l.capacities {
		m.At(l.outlets[i].State + tape.Flow)[u.lane] = capacity
	}
	for _, node := range l.unknown {
		m.At(l.headRow(node))[u.lane] = u.plant.Head[l.model.Junctions] * l.model.Scale.Length
	}
}

// storeFlows is the inverse of loadFlows. The other links get flows that are merely sane.
func (r *Runs) storeFlows(u *Run) {
	l := r.plan
	for i, s := range l.series[:l.passive] {
		if last := s[len(s)-1]; int(last.edge) < len(u.plant.Flow) && !l.watch.HasLink(int(last.edge)) {
			u.plant.Flow[last.edge] = l.direction(last) * r.memory.At(l.chains[i].State + tape.Flow)[u.lane]
		}
	}
}

// beginTrials writes the demand factors, fixed heads and laws of the step that a lane has begun.
func (r *Runs) beginTrials(u *Run, newFactors bool) {
	l, m, p := r.plan, r.memory, u.plant
	if newFactors {
		for _, f := range l.patterns {
			m.At(f.row)[u.lane] = p.Factor(f.pattern)
		}
	}
	for node := p.Junctions; node < len(p.Head); node++ {
		r.Head[node*Count+u.lane] = p.Head[node] * p.Scale.Length
	}
	p.BeginTrials()
	if u.edited {
		r.followAllLinks(u)
		for _, k := range l.watch.Devices {
			if !p.IsShut(k) && p.Flow[k] < 1e-5 {
				p.Flow[k] = p.ColdFlow(k)
			}
		}
	}
	r.followWatchedLinks(u)
	r.lag[u.lane], u.warmInGeneral = 0, false
	r.lineariseDevices(u)
	r.balanced &^= u.bit
	r.zones.undrain(r, u)
}

// lineariseDevices does the work of the Walk kernel for the pumps and valves of a lane.
func (r *Runs) lineariseDevices(u *Run) {
	m, p, lane := r.memory, u.plant, u.lane
	length := p.Scale.Length
	perLength := 1 / length
	var residual, losses float64
	for i := range r.plan.devices {
		d := &r.plan.devices[i]
		conductance, intercept := p.Linearise(d.link)
		drop := (m.At(d.chain.From)[lane] - m.At(d.chain.To)[lane]) * perLength
		target := intercept + conductance*drop
		m.At(d.chain.State + tape.Conductance)[lane], m.At(d.chain.State + tape.Target)[lane] = conductance*perLength, target
		losses += math.Abs(drop)
		if d.pin != nil {
			head, active := p.Regulated(d.link)
			pin := pinConductance * perLength * float64(bit(active))
			m.At(d.pin.State + tape.Conductance)[lane] = pin
			if m.At(d.pin.State + tape.Target)[lane] = pin * (m.At(d.pin.From)[lane] - head*length); active {
				continue
			}
		}
		residual += math.Abs(target-p.Flow[d.link]) / conductance
	}
	r.deviceResidual[lane], r.deviceLosses[lane] = residual*length, losses*length
}

// solveByKernels takes Newton steps in the iterating lanes until enough are solved, and then completes their results.
//
// A lane that waits keeps its flows and heads, and a walk changes neither. So the trials of
// a lane are the same whenever the others make this stop and start again.
func (r *Runs) solveByKernels(beginning uint64) (solved, failed uint64) {
	l, m, k := r.plan, r.memory, r.plan.kernels
	if r.unrough {
		k.Roughen(m, l.roughened)
		r.unrough = false
	}
	_, failed = r.zones.drain(r, beginning, r.staysShut)
	r.gather()
	r.fillDemands(beginning)
	for active := r.iterating &^ failed; active != 0; {
		l.losses().Walk(m, l.chains[:l.passive], r.links[:l.inTree], active)
		k.Discharge(m, l.outlets)
		r.Work.Walks++
		done, changed, hopeless := r.review(active)
		solved, failed, active = solved|done, failed|hopeless, active&^(done|hopeless)
		if enoughSolved(ones(solved), ones(active)) {
			break
		}
		if stepping := active &^ changed; stepping != 0 {
			r.step(stepping)
		}
	}
	if solved == 0 {
		return 0, failed
	}
	k.Combine(m, l.report)
	l.losses().Descend(m, r.links[l.inTree:], solved)
	r.comparison = tape.Comparison{First: tape.Losses, Limit: math.MaxFloat64}
	if l.oneInstant {
		r.comparison.Limit = treeBound * l.model.Scale.Length / kernel.LossError
	}
	_, bounded := k.Compare(m, &r.comparison)
	return solved & bounded, failed | solved&^bounded
}

// enoughSolved weighs the lanes that stand idle in another Newton step against the
// cost of finishing and beginning steps, which is paid for all lanes at once.
func enoughSolved(solved, iterating int) bool { return solved >= Turnover*iterating }

var Turnover = 1

// fillDemands starts the pressure-driven demands of some lanes at their full flows.
func (r *Runs) fillDemands(lanes uint64) {
	for _, o := range r.plan.outlets[len(r.plan.capacities):] {
		flows, full := r.memory.At(o.State+tape.Flow), r.memory.At(o.Capacity)
		for lane := range tape.Each(lanes) {
			flows[lane] = full[lane]
		}
	}
}

// review follows a walk. It returns the lanes that are solved, those whose statuses or demands
// it has changed so that they need another walk, and those that the general solver must take over.
func (r *Runs) review(active uint64) (solved, changed, hopeless uint64) {
	l, m := r.plan, r.memory
	length := l.model.Scale.Length
	residuals, drifts, allLosses := m.At(tape.Residual), m.At(tape.Drift), m.At(tape.Losses)
	for lane := range tape.Each(active) {
		u := &r.runs[lane]
		losses := allLosses[lane] + r.deviceLosses[lane]
		residual := residuals[lane] + r.deviceResidual[lane] + r.lag[lane]*regulatedLoss*length
		// A step to or from absurd heads rounds the flows too coarsely for them to meet at every node.
		absurd := u.bit * bit(losses > absurdLoss*length)
		settled := r.balanced&u.bit != 0 && absurd == r.absurd&u.bit && residual <= Bound*length+1e-14*losses+kernel.RoughLossError*min(losses, absurdLoss*length)
		if l.oneInstant {
			settled = settled && residual+r.lag[lane]*8*losses <= residualBound*length+1e-14*losses &&
				(l.flow == tape.Zero || drifts[lane] <= flowBound*l.greatest)
		}
		switch {
		case !isFinite(residual), !settled && u.plant.Trials >= l.trials:
			hopeless |= u.bit
		case !settled:
		case u.plant.Settle():
			r.followWatchedLinks(u)
			r.lineariseDevices(u)
			changed |= u.bit
		case u.plant.MayStrandSustainer():
			hopeless |= u.bit
		default:
			solved |= u.bit
		}
	}
	drained, unsupported := r.zones.drain(r, solved, r.shut)
	if drained != 0 {
		r.gather()
	}
	changed, hopeless, solved = changed|drained&^unsupported, hopeless|unsupported, solved&^(drained|unsupported)
	for lane := range tape.Each(solved * bit(l.oneInstant)) {
		if kernel.LossError*allLosses[lane] > (coreBound-residualBound)*length {
			solved, hopeless = solved&^(1<<lane), hopeless|1<<lane
		}
	}
	r.balanced &^= changed
	return solved, changed, hopeless
}

var Bound = periodBound

// step takes a Newton step in some lanes, and lets their plants see its results.
func (r *Runs) step(lanes uint64) {
	l, m, k := r.plan, r.memory, r.plan.kernels
	k.Combine(m, l.assemble)
	k.Eliminate(m, l.columns, l.entries, l.fills)
	k.Substitute(m, l.columns, l.entries, lanes)
	k.Update(m, l.chains, lanes)
	r.Work.NewtonSteps++
	r.Work.Trials += ones(lanes)
	for lane := range tape.Each(lanes) {
		u := &r.runs[lane]
		absurd := m.At(tape.Losses)[lane]+r.deviceLosses[lane] > absurdLoss*l.model.Scale.Length
		r.absurd = r.absurd&^u.bit | u.bit*bit(absurd)
		heldBack := r.informPlant(u)
		switched := u.plant.EndTrial()
		if switched {
			r.followWatchedLinks(u)
		}
		r.balanced = r.balanced&^u.bit | u.bit*bit(!switched && !heldBack)
		r.lineariseDevices(u)
	}
}

// informPlant hands a lane's plant the heads and flows that it watches, and reports whether it has changed any.
func (r *Runs) informPlant(u *Run) (heldBack bool) {
	l, m, p, lane := r.plan, r.memory, u.plant, u.lane
	perLength := 1 / p.Scale.Length
	for _, node := range l.watch.Junctions {
		p.Head[node] = r.Head[int(node)*Count+lane] * perLength
	}
	for i, k := range l.watch.Passive {
		chain := l.watched[i]
		p.Flow[k] = l.direction(l.series[chain][0]) * m.At(l.chains[chain].State + tape.Flow)[lane]
	}
	r.lag[lane] = 0
	for i := range l.devices {
		d := &l.devices[i]
		flow := m.At(d.chain.State + tape.Flow)[lane]
		if d.pin != nil {
			if _, active := p.Regulated(d.link); active {
				spare, assumed := m.At(d.pin.State + tape.Flow)[lane], max(p.Flow[d.link], 0)
				flow = assumed + d.perSpare*spare
				r.lag[lane] += math.Abs(max(flow, 0)-assumed) / (math.Abs(flow) + leastRegulatedFlow)
			}
		}
		r.deviceFlows[i] = flow
	}
	return p.TakeFlows(r.deviceFlows)
}

// finishSteps completes the results of the lanes that the kernels have solved, and returns those with a demand cut off.
func (r *Runs) finishSteps(solved uint64) (cutOff uint64) {
	if r.Flow != nil && solved != 0 {
		r.stopShutFlows(solved)
	}
	for lane := range tape.Each(solved) {
		u := &r.runs[lane]
		p := u.plant
		p.EndStep()
		if r.zones.empty(r, u) {
			cutOff |= u.bit
		}
		if p.ReadsDemands() {
			p.ApplyDemandsWith(r.loadDemands(u))
			for _, junction := range r.plan.watch.Junctions {
				p.Outflow[junction] = u.outflow(int(junction))
			}
		}
	}
	return cutOff
}

// stopShutFlows clears the trickle that the law of a closed link lets through.
func (r *Runs) stopShutFlows(lanes uint64) {
	for link, shut := range r.shut {
		for lane := range tape.Each(shut & lanes) {
			r.Flow[link*Count+lane] = 0
		}
	}
}
