package lanes

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

// laws keeps the rows of the pipes and throttle valves in line with each lane's sizes and statuses.
type laws struct {
	links []tape.Link
	// By link, the lanes in which it is shut, and those in which nothing can open it in this step.
	shut, staysShut []uint64
	// lastFlows holds, for each watched link, the size of the flow that it had when it last shut.
	lastFlows map[int32]*[Count]float64
	unrough   bool // the roughness multipliers have yet to be applied
	friction  hydraulic.Friction
}

func (r *Runs) prepareLaws() {
	p := r.plan
	links := len(p.model.From)
	r.laws = laws{
		links: slices.Clone(p.links), friction: hydraulic.NewFriction(&p.model.Options),
		lastFlows: map[int32]*[Count]float64{}, shut: make([]uint64, links), staysShut: make([]uint64, links),
	}
	for i := range r.links {
		p.spreadLaw(r.memory, &r.links[i])
		r.links[i].Extra = uint32(bit(r.links[i].Linear != 0))
	}
	for k, kind := range p.model.Kind {
		if kind != inp.Pipe {
			continue
		}
		law := r.pipeLaw(k, p.pipes.diameters[k], p.pipes.roughnesses[k], false)
		for lane := range Count {
			r.putLaw(k, lane, law)
		}
	}
	for _, k := range slices.Concat(p.watch.Devices, p.watch.Passive) {
		r.lastFlows[k] = new([Count]float64)
	}
}

// pipeLaw returns a law that is not a number for sizes that no pipe can have.
func (r *Runs) pipeLaw(link int, diameter, roughness float64, shut bool) tape.Law {
	m := r.plan.model
	switch {
	case !isValidPipe(&m.Options, diameter, roughness):
		return tape.Law{Resistance: math.NaN(), Reynolds: 1}
	case shut || diameter == 0:
		return closedLaw(m)
	}
	return kernelLaw(&r.friction, m.LinkLaw(link, diameter, roughness), m.Scale.Length)
}

func closedLaw(m *hydraulic.Model) tape.Law {
	return tape.Law{Linear: hydraulic.ClosedResistance * m.Scale.Length, Reynolds: 1}
}

// writePipeLaw follows a change of a pipe's size or status.
func (r *Runs) writePipeLaw(u *Run, link int) {
	l := r.plan
	r.putLaw(link, u.lane, r.pipeLaw(link, u.diameters[link], u.roughnesses[link], r.shut[link]&u.bit != 0))
	if l.roughened != nil && !r.unrough {
		at := l.roughenedAt[link]
		l.kernels.Roughen(r.memory, l.roughened[at:at+1])
	}
}

// putLaw writes the law of a pipe or throttle valve in one lane, as it is before any roughness multiplier.
func (r *Runs) putLaw(link, lane int, law tape.Law) {
	l, m := r.plan, r.memory
	record := &r.links[l.place[link]]
	if r.friction.Formula() == inp.DarcyWeisbach {
		m.At(l.plain[link])[lane] = law.Roughness
		m.At(record.Laws + tape.Resistance)[lane] = law.Resistance
		m.At(record.Laws + tape.Reynolds)[lane] = law.Reynolds
	} else {
		m.At(l.plain[link])[lane] = law.Resistance
	}
	m.At(record.Laws + tape.Minor)[lane], m.At(record.Laws + tape.Linear)[lane] = law.Minor, law.Linear
	record.Extra = record.Extra&^(1<<lane) | uint32(bit(law.Minor != 0 || law.Linear != 0))<<lane
}

// followAllLinks is followStatus for every link.
func (r *Runs) followAllLinks(u *Run) {
	statuses, lane := u.plant.Status, u.bit
	kinds, shut := u.plant.Kind[:len(statuses)], r.shut[:len(statuses)]
	for k, status := range statuses {
		if kinds[k] != inp.Pipe || status.IsClosed() || shut[k]&lane != 0 {
			r.followStatus(u, int32(k))
		}
	}
}

// followWatchedLinks is followStatus for the links that the plant can have changed. Those that
// have opened or shut get a flow that suits them, which saves many trials: a link at rest has a
// level tangent, from which Newton's method overshoots by powers of ten.
func (r *Runs) followWatchedLinks(u *Run) {
	l, p := r.plan, u.plant
	for i := range r.passive {
		w, lane := &r.passive[i], u.lane
		if !r.followStatus(u, w.link) {
			continue
		}
		if last := &r.lastFlows[w.link][lane]; p.IsShut(w.link) {
			*last, w.flow[lane] = math.Abs(w.flow[lane]), 0
		} else {
			w.flow[lane] = math.Copysign(restartingFlow(*last, u.coldFlow(w.link)), w.from[lane]-w.to[lane])
		}
	}
	for _, k := range l.watch.Devices {
		if !r.followStatus(u, k) {
			continue
		}
		switch last := &r.lastFlows[k][u.lane]; {
		case p.IsShut(k):
			*last, p.Flow[k] = p.Flow[k], 0
		case p.Kind[k] == inp.Pump:
			p.Flow[k] = restartingFlow(*last, p.ColdFlow(k))
		}
	}
}

// restartingFlow returns the flow that a link had before it shut, unless that is far from a usual one.
func restartingFlow(last, usual float64) float64 {
	if last > usual/10 && last < 30*usual {
		return last
	}
	return usual
}

// followStatus brings a link's law into line with the plant, and reports whether it has opened or shut.
func (r *Runs) followStatus(u *Run, k int32) (switched bool) {
	p := u.plant
	shut := p.IsShut(k)
	switched = shut != (r.shut[k]&u.bit != 0)
	if shut || switched {
		r.noteShut(k, u.bit, shut, shut && p.StaysShut(k))
	}
	switch {
	case p.Kind[k] == inp.Pipe && switched:
		r.writePipeLaw(u, int(k))
	case p.Kind[k] == inp.Pipe || p.IsDevice(k):
	case shut:
		r.putLaw(int(k), u.lane, closedLaw(r.plan.model))
	default:
		minor, linear := p.Fitting(k)
		r.putLaw(int(k), u.lane, tape.Law{Minor: minor * p.Scale.Length, Linear: linear * p.Scale.Length, Reynolds: 1})
	}
	return switched
}

func (r *Runs) noteShut(k int32, lane uint64, shut, stays bool) {
	now, staying := r.shut[k]&^lane|lane*bit(shut), r.staysShut[k]&^lane|lane*bit(stays)
	if now != r.shut[k] || staying != r.staysShut[k] {
		r.shut[k], r.staysShut[k] = now, staying
		r.zones.linkSwitched(k)
	}
}
