package lanes

import (
	"math"
	"math/bits"

	"pipewright/solver/internal/kernel/tape"
)

// restingFlow, in cfs, is too little to start a pump or valve from.
const restingFlow = 1e-5

// restartLane makes a lane's rows owe nothing to earlier runs.
func (r *Runs) restartLane(u *Run, plannedFlows bool) {
	l, p := r.plan, u.plant
	if plannedFlows {
		if !l.oneInstant {
			p.AdoptStatuses(l.first)
		}
		for k, flow := range l.startFlow {
			if flow == 0 && !p.IsShut(int32(k)) {
				flow = u.coldFlow(int32(k))
			}
			p.Flow[k] = flow
		}
	}
	r.unloaded |= u.bit
	for k, flows := range r.lastFlows {
		flows[u.lane] = math.Abs(l.startFlow[k])
	}
	r.absurd &^= u.bit
	r.unrough, u.warmInGeneral = true, false
}

// loadFlows starts the chains of the unloaded lanes from the flows that their plants have for the links.
// It takes them all in one pass, since the rows of a large network do not stay in the cache.
func (r *Runs) loadFlows() {
	l, m, lanes := r.plan, r.memory, r.unloaded
	if r.unloaded = 0; lanes == 0 {
		return
	}
	var flows, heads [Count][]float64
	var sourceHeads row
	for lane := range tape.Each(lanes) {
		u, p := &r.runs[lane], r.runs[lane].plant
		flows[lane], heads[lane], sourceHeads[lane] = p.Flow, u.resumed.heads, p.Head[p.Junctions]*p.Scale.Length
	}
	for _, start := range l.chainStarts {
		to := m.At(start.flow)
		for left := lanes; left != 0; left &= left - 1 {
			lane := bits.TrailingZeros64(left) & (Count - 1)
			to[lane] = start.direction * flows[lane][start.link]
		}
	}
	for lane := range tape.Each(lanes) {
		for _, flow := range l.restingChains {
			m.At(flow)[lane] = 0
		}
		for i, capacity := range l.capacities {
			m.At(l.outlets[i].State + tape.Flow)[lane] = capacity
		}
	}
	for i, node := range l.unknown {
		to := m.At(l.headRow(node))
		for left := lanes; left != 0; left &= left - 1 {
			lane := bits.TrailingZeros64(left) & (Count - 1)
			if to[lane] = sourceHeads[lane]; i < len(heads[lane]) {
				to[lane] = heads[lane][i]
			}
		}
	}
}

// storeFlows is the inverse of loadFlows. The other links get flows that are merely sane.
func (r *Runs) storeFlows(u *Run) {
	r.loadFlows()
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
			if !p.IsShut(k) && p.Flow[k] < restingFlow {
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

// fillDemands starts the pressure-driven demands of some lanes at their full flows, or as a resumed state has them.
func (r *Runs) fillDemands(lanes uint64) {
	for _, o := range r.plan.outlets[len(r.plan.capacities):] {
		flows, full := r.memory.At(o.State+tape.Flow), r.memory.At(o.Capacity)
		for lane := range tape.Each(lanes) {
			flows[lane] = full[lane]
		}
	}
	for lane := range tape.Each(lanes) {
		u := &r.runs[lane]
		for _, s := range u.resumed.short {
			r.memory.At(r.plan.outlets[s.outlet].State + tape.Flow)[lane] *= s.share
		}
		u.resumed.set(solution{})
	}
}

// storeSolution fills an empty solution from a solved lane.
func (r *Runs) storeSolution(to *solution, lane int) {
	for i := 0; i < len(r.plan.unknown) && len(r.plan.outlets) > 0; i++ {
		to.heads = append(to.heads, r.memory.At(r.plan.headRow(r.plan.unknown[i]))[lane])
	}
	for i := len(r.plan.capacities); i < len(r.plan.outlets); i++ {
		o := &r.plan.outlets[i]
		if flow, full := r.memory.At(o.State + tape.Flow)[lane], r.memory.At(o.Capacity)[lane]; full > 0 && flow < full {
			to.short = append(to.short, outletShare{i, max(flow, 0) / full})
		}
	}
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
