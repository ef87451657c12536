package quality

import (
	"pipewright/inp"
	"pipewright/internal/unchecked"
)

// transport moves the water on by dt seconds.
func (a *Analysis) transport(dt float64) {
	ends, links, tolerance := a.ends, unchecked.Of(a.links), a.tolerance
	var consumed float64
	for _, s := range a.order {
		inlets, outlets := ends[:s.inlets], ends[s.inlets:s.inlets+s.outlets]
		ends = ends[s.inlets+s.outlets:]

		var in parcelSum
		for _, inlet := range inlets {
			l := links.At(int(inlet))
			volume, mass := l.draw(l.rate * dt)
			in.volume, in.mass = in.volume+volume, in.mass+mass
		}
		node := int(s.node)
		var leaving float64
		if node < a.junctions {
			demand := a.outflow[node] * dt
			if demand < 0 { // water from outside, which is free of any quality
				in.volume, demand = in.volume-demand, 0
			}
			if in.volume > 0 {
				a.Node[node] = in.mass / in.volume
			} else if a.reacts {
				a.Node[node] = a.surroundingQuality(inlets, outlets)
			}
			if a.isDosed[node] {
				a.Node[node] += a.dose(node, a.volumeThrough(outlets, dt)+demand, dt)
			}
			leaving = a.Node[node]
			consumed += demand * leaving
		} else {
			leaving = a.passStorage(node, in, a.volumeThrough(outlets, dt), dt)
		}
		for _, outlet := range outlets {
			switch l := links.At(int(outlet)); {
			case l.rate == 0:
			case !l.isEmpty() && l.newest().quality == leaving && tolerance > 0:
				l.newest().volume += l.rate * dt // the usual case of add, without the call
			default:
				l.add(l.rate*dt, leaving, tolerance)
			}
		}
	}
	a.masses.outflow += consumed
}

// parcelSum is water from several parcels.
type parcelSum struct{ volume, mass float64 }

func (a *Analysis) volumeThrough(links []int32, dt float64) (volume float64) {
	for _, link := range links {
		volume += a.links[link].rate
	}
	return volume * dt
}

// surroundingQuality is that of a junction which no water enters: the mean of
// the parcels that touch it, so that still water there goes on reacting.
func (a *Analysis) surroundingQuality(inlets, outlets []int32) float64 {
	var sum, count float64
	for _, inlet := range inlets {
		if l := &a.links[inlet]; !l.isEmpty() {
			sum, count = sum+l.oldest().quality, count+1
		}
	}
	for _, outlet := range outlets {
		if l := &a.links[outlet]; !l.isEmpty() {
			sum, count = sum+l.newest().quality, count+1
		}
	}
	return sum / max(count, 1)
}

// passStorage takes water through a tank or a reservoir, and returns the quality of what leaves.
func (a *Analysis) passStorage(node int, in parcelSum, volumeOut, dt float64) float64 {
	v := &a.storage[node-a.junctions]
	if v.isTank {
		var spilt float64
		a.Node[node], spilt = a.tanks[node-a.junctions].exchange(v, in, volumeOut, a.tolerance)
		a.masses.outflow += spilt
	} else {
		a.masses.outflow += in.mass
	}
	var dose float64
	if a.isDosed[node] {
		dose = a.dose(node, volumeOut, dt)
	}
	switch {
	case a.kind == inp.Trace && v.isTank:
		a.Node[node] += dose
	case v.isTank:
		return a.Node[node] + dose // a source doses the outflow, not the tank
	case dose != 0:
		a.Node[node] = dose // a reservoir's source replaces its quality
	default:
		a.masses.inflow += a.Node[node] * volumeOut
	}
	return a.Node[node]
}

// moveTankLevels is all that transport changes while the network is blank.
func (a *Analysis) moveTankLevels(seconds float64) {
	for i := range a.tanks {
		if v, gain := &a.storage[i], a.outflow[a.junctions+i]*seconds; v.isTank {
			a.tanks[i].exchange(v, parcelSum{volume: max(gain, 0)}, max(-gain, 0), 1)
		}
	}
}
