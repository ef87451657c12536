package lanes

import (
	"math"
	"math/bits"

	"pipewright/solver/internal/kernel"
	"pipewright/solver/internal/kernel/tape"
)

const (
	// absurdLoss, in feet, comes only of a demand that pulls through closed links.
	absurdLoss = 1e5
	// regulatedLoss, in feet, turns the share by which the flow of a PRV or PSV lags into the head at stake.
	regulatedLoss = 50
)

// newton is the state of the trials of all lanes.
type newton struct {
	// balanced lanes have the flows of a Newton step, which meet at every node, and have not changed since.
	balanced   uint64
	absurd     uint64 // the lanes in which the last step began from absurd heads
	comparison tape.Comparison
}

func ones(mask uint64) int { return bits.OnesCount64(mask) }

func (r *Runs) prepareNewton() {
	p := r.plan
	r.prepareDevices()
	r.prepareRegulators()
	r.memory.Fill(tape.Floor, floorLoss*p.model.Scale.Length/p.greatest)
	for i, capacity := range p.capacities {
		r.memory.Fill(p.outlets[i].Capacity, capacity)
	}
	for _, e := range p.edges[len(p.model.From):] {
		r.memory.Fill(p.headRow(e.to), p.model.Elevation[e.from]*p.model.Scale.Length)
	}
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
	_, failed = r.zones.drain(r, beginning, pastLinksThatStayShut)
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
func enoughSolved(solved, iterating int) bool { return solved >= 3*iterating }

// review follows a walk. It returns the lanes that are solved, those whose statuses or demands
// it has changed so that they need another walk, and those that the general solver must take over.
func (r *Runs) review(active uint64) (solved, changed, hopeless uint64) {
	for lane := range tape.Each(active) {
		u := &r.runs[lane]
		residual := r.memory.At(tape.Residual)[lane] + r.deviceResidual[lane]
		if !r.isBalanced(u, residual) {
			hopeless |= u.bit * bit(!isFinite(residual) || u.plant.Trials >= r.plan.trials)
			continue
		}
		r.inform(u)
		switch {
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
	drained, unsupported := r.zones.drain(r, solved, pastShutLinks)
	if drained != 0 {
		r.gather()
	}
	for lane := range tape.Each(solved &^ drained) {
		unsupported |= bit(!r.headsAreSane(lane)) << lane
	}
	changed |= drained &^ unsupported
	r.balanced &^= changed
	return solved &^ (drained | unsupported), changed, hopeless | unsupported
}

// isBalanced reports whether a lane's heads and flows solve the network with its present statuses.
// The sum of the residuals bounds the error of every head: see [Solver.iterate].
func (r *Runs) isBalanced(u *Run, residual float64) bool {
	// A step to or from absurd heads rounds the flows too coarsely for them to meet at every node.
	if r.balanced&u.bit == 0 || r.hasAbsurdHeads(u.lane) != (r.absurd&u.bit != 0) {
		return false
	}
	l, length := r.plan, r.plan.model.Scale.Length
	friction := r.memory.At(tape.Losses)[u.lane]
	losses := friction + r.deviceLosses[u.lane]
	bound := residualBound*length + roundingShare*losses
	if l.oneInstant {
		drifts := l.flow != tape.Zero && r.memory.At(tape.Drift)[u.lane] > flowBound*l.greatest
		return residual+r.lag[u.lane]*regulatorMargin*losses <= bound && !drifts
	}
	// The errors of single precision are spread evenly, so their sum stays well below its bound.
	bound += kernel.RoughLossError / 4 * min(friction, absurdLoss*length)
	return residual+r.lag[u.lane]*regulatedLoss*length <= bound && r.tankFlowsAreSettled(u.lane)
}

func (r *Runs) hasAbsurdHeads(lane int) bool {
	return r.memory.At(tape.Losses)[lane]+r.deviceLosses[lane] > absurdLoss*r.plan.model.Scale.Length
}

// headsAreSane reports whether a solved lane's heads can be trusted. They cannot where
// a valve that limits a flow is made to pass more, since the last bits of that flow then set them.
func (r *Runs) headsAreSane(lane int) bool {
	const absurdDrops = 1e4 // ft, and so much again for every 20 devices
	l, length := r.plan, r.plan.model.Scale.Length
	return !r.hasAbsurdHeads(lane) && r.deviceLosses[lane] <= absurdDrops*length*float64(1+len(l.devices)/20)
}

// step takes a Newton step in some lanes, and lets their plants see its results.
func (r *Runs) step(lanes uint64) {
	l, m, k := r.plan, r.memory, r.plan.kernels
	k.Combine(m, l.assemble)
	k.Eliminate(m, l.columns, l.entries, l.fills)
	r.correctRegulators(lanes)
	k.Substitute(m, l.columns, l.entries, lanes)
	k.Update(m, l.chains, lanes)
	r.Work.NewtonSteps++
	r.Work.Trials += ones(lanes)
	for lane := range tape.Each(lanes) {
		u := &r.runs[lane]
		r.absurd = r.absurd&^u.bit | u.bit*bit(r.hasAbsurdHeads(lane))
		heldBack := r.passFlows(u)
		if u.plant.ChecksNextTrial() {
			r.inform(u)
		}
		switched := u.plant.EndTrial()
		if switched {
			r.followWatchedLinks(u)
		}
		r.balanced = r.balanced&^u.bit | u.bit*bit(!switched && !heldBack)
		r.lineariseDevices(u)
	}
}
