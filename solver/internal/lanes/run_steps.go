package lanes

import (
	"math"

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
	r.loadFlows(u)
	for k, flows := range r.lastFlows {
		flows[u.lane] = math.Abs(l.startFlow[k])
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

// fillDemands starts the pressure-driven demands of some lanes at their full flows.
func (r *Runs) fillDemands(lanes uint64) {
	for _, o := range r.plan.outlets[len(r.plan.capacities):] {
		flows, full := r.memory.At(o.State+tape.Flow), r.memory.At(o.Capacity)
		for lane := range tape.Each(lanes) {
			flows[lane] = full[lane]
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
