package lanes

import (
	"slices"

	"pipewright/solver/internal/kernel/tape"
)

// zones finds the junctions that shut links part from every source, in all lanes at once.
// As in the general solver, a zone with a demand is then drained: it gets no water.
//
// The network is first contracted to regions, within which no link can be shut. The
// searches run on those, with a bit for each lane.
type zones struct {
	isBorder []bool // by link: it may be shut, and so it joins no two nodes into one region
	borders  []border
	members  [][]int32 // by region, its nodes; the first region holds the sources
	regionOf []int32   // by node
	queue    []int32   // holds the members
	stale    bool      // a link inside a region has been shut

	searches [2]search // by obstruction
	wanting  []uint64  // by region, the lanes in which it has a demand and no water

	drained []uint64       // by junction
	dry     [Count][]int32 // by lane, its drained junctions
	aside   []float64      // the inputs of those junctions, while the demands are gathered
}

// border is a link between two regions.
type border struct{ link, from, to int32 }

// obstruction says which links stop a search.
type obstruction int

const (
	pastShutLinks obstruction = iota
	// Zones behind these are drained before the trials, which would otherwise begin with absurd heads.
	pastLinksThatStayShut
)

func (r *Runs) obstructing(by obstruction) []uint64 {
	if by == pastShutLinks {
		return r.shut
	}
	return r.staysShut
}

// search is the regions that are reached past one kind of shut link.
type search struct {
	current bool
	reached []uint64
	cut     uint64 // the lanes in which any is not
}

func newZones(p *PeriodPlan) zones {
	m := p.model
	nodes := len(m.Elevation)
	return zones{
		isBorder: make([]bool, len(m.From)), regionOf: make([]int32, nodes), queue: make([]int32, 0, nodes),
		drained: make([]uint64, m.Junctions), stale: true,
	}
}

func (z *zones) linkSwitched(link int32) {
	z.searches[0].current, z.searches[1].current = false, false
	z.stale = z.stale || !z.isBorder[link]
}

// contract finds the regions between the links that are watched, or shut in any lane.
func (z *zones) contract(r *Runs) {
	m := r.plan.model
	for k := range z.isBorder {
		z.isBorder[k] = r.shut[k] != 0 || r.plan.watch.HasLink(k)
	}
	for node := range z.regionOf {
		z.regionOf[node] = none
	}
	z.members, z.borders = z.members[:0], z.borders[:0]
	free := z.queue[:0]
	grow := func(seeds []int32) {
		region := int32(len(z.members))
		for _, node := range seeds {
			z.regionOf[node] = region
		}
		members := m.Spread(seeds, func(k, _, to int32) bool {
			if z.isBorder[k] || z.regionOf[to] != none {
				return false
			}
			z.regionOf[to] = region
			return true
		})
		z.members, free = append(z.members, members), members[len(members):]
	}
	for node := m.Junctions; node < len(z.regionOf); node++ {
		free = append(free, int32(node))
	}
	grow(free)
	for node := range int32(m.Junctions) {
		if z.regionOf[node] == none {
			grow(append(free, node))
		}
	}
	for k, isBorder := range z.isBorder {
		if from, to := z.regionOf[m.From[k]], z.regionOf[m.To[k]]; isBorder && from != to {
			z.borders = append(z.borders, border{int32(k), from, to})
		}
	}
	z.stale = false
}

// spread passes the bits of the regions on across every border that is not shut.
func (z *zones) spread(regions, shut []uint64) {
	for spreading := true; spreading; {
		spreading = false
		for _, b := range z.borders {
			if crossing := (regions[b.from] ^ regions[b.to]) &^ shut[b.link]; crossing != 0 {
				regions[b.from] |= crossing
				regions[b.to] |= crossing
				spreading = true
			}
		}
	}
}

func (z *zones) cleared(regions []uint64) []uint64 {
	regions = slices.Grow(regions[:0], len(z.members))[:len(z.members)]
	clear(regions)
	return regions
}

// reach returns the search from the sources past the links that are not shut.
func (z *zones) reach(r *Runs, by obstruction) *search {
	if z.stale {
		z.contract(r)
	}
	s := &z.searches[by]
	if !s.current {
		s.reached = z.cleared(s.reached)
		s.reached[0] = allLanes
		z.spread(s.reached, r.obstructing(by))
		s.current, s.cut = true, 0
		for _, lanes := range s.reached {
			s.cut |= allLanes &^ lanes
		}
	}
	return s
}

// drain drains, in some lanes, the zones with a demand that lie behind shut links. It returns the
// lanes in which that is new, and those that need the general solver: a zone has an inflow of its
// own, or a drained one is joined to a source again.
func (z *zones) drain(r *Runs, lanes uint64, by obstruction) (changed, unsupported uint64) {
	if lanes == 0 {
		return 0, 0
	}
	s := z.reach(r, by)
	for lane := range tape.Each(lanes) {
		if slices.ContainsFunc(z.dry[lane], func(node int32) bool { return s.reached[z.regionOf[node]]>>lane&1 != 0 }) {
			unsupported |= 1 << lane
		}
	}
	lanes &= s.cut
	if lanes == 0 {
		return 0, unsupported
	}
	z.wanting = z.cleared(z.wanting)
	var wanted uint64
	for region, members := range z.members {
		for lane := range tape.Each(lanes &^ s.reached[region]) {
			for _, node := range members {
				flow := r.runs[lane].required(int(node))
				z.wanting[region] |= bit(flow != 0) << lane
				unsupported |= bit(!(flow >= 0)) << lane
			}
		}
		wanted |= z.wanting[region]
	}
	// The general solver lets a trickle into a drained zone, which can move a head by over 1 mm.
	if wanted == 0 || r.plan.oneInstant {
		return 0, unsupported | wanted
	}
	z.spread(z.wanting, r.obstructing(by))
	for region, members := range z.members {
		for lane := range tape.Each(z.wanting[region]) {
			for _, node := range members {
				if z.drained[node]>>lane&1 == 0 {
					z.setDrained(r, &r.runs[lane], node)
					changed |= 1 << lane
				}
			}
		}
	}
	return changed, unsupported
}

func (z *zones) setDrained(r *Runs, u *Run, junction int32) {
	z.drained[junction] |= u.bit
	z.dry[u.lane] = append(z.dry[u.lane], junction)
	u.plant.Drain(junction)
	r.scaleOutlets(junction, u.lane, 0)
}

// undrain forgets what the last step of a lane has drained.
func (z *zones) undrain(r *Runs, u *Run) {
	for _, junction := range z.dry[u.lane] {
		z.drained[junction] &^= u.bit
		r.scaleOutlets(junction, u.lane, 1)
	}
	z.dry[u.lane] = z.dry[u.lane][:0]
}

// scaleOutlets gives the emitter and leaks of a junction a share of their capacities.
func (r *Runs) scaleOutlets(junction int32, lane int, share float64) {
	l := r.plan
	if l.outletsAt == nil {
		return
	}
	for _, i := range l.outletsAt[junction] {
		if int(i) < len(l.capacities) {
			r.memory.At(l.outlets[i].Capacity)[lane] = share * l.capacities[i]
		}
	}
}

// empty writes the results of a lane's drained junctions, and reports whether there are any.
func (z *zones) empty(r *Runs, u *Run) bool {
	p := u.plant
	for _, junction := range z.dry[u.lane] {
		p.Head[junction] = p.Elevation[junction]
		r.Head[int(junction)*Count+u.lane] = p.Elevation[junction] * p.Scale.Length
		if u.required(int(junction)) > 0 {
			r.cutOff[junction] |= u.bit
			r.anyCutOff = true
		}
	}
	return len(z.dry[u.lane]) > 0
}

// gather sums the demands that the chains and trees carry, without those of drained junctions.
func (r *Runs) gather() {
	z := &r.zones
	inputs := [...][]float64{r.Demand, r.Added}
	z.aside = z.aside[:0]
	for _, input := range inputs[:1+bit(r.Added != nil)] {
		for lane := range tape.Each(r.iterating) {
			for _, junction := range z.dry[lane] {
				at := &input[int(junction)*Count+lane]
				z.aside, *at = append(z.aside, *at), 0
			}
		}
	}
	r.plan.kernels.Multiply(r.memory, r.plan.gather)
	aside := z.aside
	for _, input := range inputs[:1+bit(r.Added != nil)] {
		for lane := range tape.Each(r.iterating) {
			for _, junction := range z.dry[lane] {
				input[int(junction)*Count+lane], aside = aside[0], aside[1:]
			}
		}
	}
}
