package hydraulic

import (
	"math"
	"slices"

	"pipewright/inp"
)

// maxZoneRounds bounds how often settling one zone may cut off or rejoin another.
const maxZoneRounds = 8

// supply knows which junctions closed links have parted from every tank and reservoir.
//
// A fixed demand in such a zone pulls water through the closed links at absurd
// heads. That serves to try every valve and pump that could open, but it is no
// answer. So the zone is then drained: it gets no water and has no pressure, and
// the rest of the network is balanced again without it.
//
// A zone whose own inflows, such as wells, exceed its demands is served. Its inflows
// are curtailed to what it uses, since the surplus has nowhere to go.
type supply struct {
	status  []Status // that the zones were found for
	stopped []int32  // and the pumps that stood still
	nodes   []int32  // of all cut-off zones, one after the other
	ends    []int32  // of each zone in nodes

	cutOff, drained, curtailed []bool // by node
	anyDrained, anyCurtailed   bool
}

func newSupply(t *Topology) supply {
	return supply{
		status: make([]Status, 0, len(t.From)), stopped: make([]int32, 0, len(t.From)),
		nodes: make([]int32, 0, t.Junctions), ends: make([]int32, 0, t.Junctions),
		cutOff: make([]bool, t.nodes()), drained: make([]bool, t.nodes()), curtailed: make([]bool, t.nodes()),
	}
}

func (s *supply) forget() {
	if s.anyDrained || s.anyCurtailed {
		clear(s.drained)
		clear(s.curtailed)
		s.anyDrained, s.anyCurtailed = false, false
	}
}

func (e *Engine) isDrained(node int32) bool { return e.supply.anyDrained && e.supply.drained[node] }

func (e *Engine) touchesDrained(k int32) bool {
	return e.supply.anyDrained && (e.supply.drained[e.From[k]] || e.supply.drained[e.To[k]])
}

// keepsStatus reports whether a link is out of service, or was settled along with a cut-off zone, whose
// heads no longer tell whether it should open.
func (e *Engine) keepsStatus(k int32) bool {
	s := &e.supply
	if e.isOutOfService(k) || e.touchesDrained(k) {
		return true
	}
	return s.anyCurtailed && e.Status[k].IsClosed() && (s.curtailed[e.From[k]] || s.curtailed[e.To[k]])
}

// CutOff reports whether no water could reach a node in the last Solve.
func (e *Engine) CutOff(node int) bool { return e.supply.cutOff[node] }

// AnyCutOff reports whether a junction with a demand was cut off in the last Solve.
func (e *Engine) AnyCutOff() bool {
	return slices.ContainsFunc(e.supply.nodes, e.goesUnserved)
}

func (e *Engine) goesUnserved(node int32) bool { return e.supply.cutOff[node] && e.Required[node] > 0 }

// hasSurplus reports whether a junction has an inflow that its zone cannot use.
func (e *Engine) hasSurplus(node int32) bool {
	return e.Required[node] < 0 && (e.supply.curtailed[node] || e.supply.drained[node])
}

// zonesAreCurrent reports whether the same links are shut as when the zones were found.
func (e *Engine) zonesAreCurrent() bool {
	s := &e.supply
	stopped := s.stopped
	for i := range e.pumps {
		if k := e.pumps[i].link; e.isShut(k) {
			if len(stopped) == 0 || stopped[0] != k {
				return false
			}
			stopped = stopped[1:]
		}
	}
	return len(stopped) == 0 && len(s.status) > 0 && string(s.status) == string(e.Status)
}

func (e *Engine) findZones() {
	s, w := &e.supply, &e.walker
	s.status, s.stopped = append(s.status[:0], e.Status...), s.stopped[:0]
	for k, status := range e.Status {
		e.blocked[k] = status.IsClosed()
	}
	for i := range e.pumps {
		if k := e.pumps[i].link; e.isShut(k) {
			e.blocked[k], s.stopped = true, append(s.stopped, k)
		}
	}
	w.fromFixedHeads(e.blocked)
	for i, reached := range w.reached {
		s.cutOff[i] = !reached
	}
	s.nodes, s.ends = s.nodes[:0], s.ends[:0]
	for i := int32(0); len(w.queue) < e.nodes(); i++ {
		if !w.reached[i] {
			s.nodes = append(s.nodes, w.from(i, e.blocked)...)
			s.ends = append(s.ends, int32(len(s.nodes)))
		}
	}
}

// settleCutOffZones drains or curtails each zone that cannot balance, and reports whether
// the network must be balanced again.
func (e *Engine) settleCutOffZones() (changed bool) {
	s := &e.supply
	if !e.zonesAreCurrent() {
		e.findZones()
		changed = e.rejoinZones()
	}
	var start int32
	for _, end := range s.ends {
		zone := s.nodes[start:end]
		start = end
		inflow, least, most := e.fixedFlows(zone)
		fed := inflow > 0 && most > 0 && inflow >= least-stillFlow
		for _, node := range zone {
			s.cutOff[node] = !fed
		}
		switch {
		case e.KeepsCutOffFlows:
		case !fed && inflow+least > 0:
			changed = e.drainZone(zone) || changed
		case inflow > most+stillFlow:
			changed = e.curtailZone(zone, most/inflow) || changed
		}
	}
	return changed
}

// zonesAreBehindOutages reports whether only links out of service bound the zones. The trials at absurd
// heads then had no status to decide, and it does not matter whether they converged.
func (e *Engine) zonesAreBehindOutages() bool {
	s := &e.supply
	mayOpen := func(k int32) bool { return e.isShut(k) && !e.isOutOfService(k) }
	return e.outOfService != nil && !slices.ContainsFunc(s.nodes, func(node int32) bool {
		return (s.drained[node] || s.curtailed[node]) && slices.ContainsFunc(e.LinksAt(int(node)), mayOpen)
	})
}

// rejoinZones restores the fixed flows of settled junctions that are in no zone any more.
func (e *Engine) rejoinZones() (changed bool) {
	s := &e.supply
	if !s.anyDrained && !s.anyCurtailed {
		return false
	}
	for i := range e.Junctions {
		if (s.drained[i] || s.curtailed[i]) && !s.cutOff[i] {
			s.drained[i], s.curtailed[i], e.Delivered[i], changed = false, false, e.Required[i], true
		}
	}
	return changed
}

// fixedFlows returns the inflows of a zone, and the least and the most that it can use.
func (e *Engine) fixedFlows(zone []int32) (inflow, least, most float64) {
	for _, node := range zone {
		inflow += max(-e.Required[node], 0)
		most += max(e.Required[node], 0)
	}
	if !e.Options.PressureDriven {
		least = most
	}
	if inflow > 0 && slices.ContainsFunc(zone, e.hasOutlet) {
		most = math.Inf(1)
	}
	return inflow, least, most
}

func (e *Engine) drainZone(zone []int32) (changed bool) {
	s := &e.supply
	for _, node := range zone {
		changed = changed || !s.drained[node]
		s.drained[node], s.curtailed[node], e.Delivered[node] = true, false, 0
	}
	s.anyDrained = true
	return changed
}

// curtailZone cuts the inflows of a zone to a share of what they would be.
func (e *Engine) curtailZone(zone []int32, share float64) (changed bool) {
	s := &e.supply
	for _, node := range zone {
		flow := max(e.Required[node], share*e.Required[node])
		if !s.curtailed[node] || flow < 0 && e.Delivered[node] != flow {
			s.drained[node], s.curtailed[node], e.Delivered[node], changed = false, true, flow, true
		}
	}
	s.anyCurtailed = true
	return changed
}

// pinCutOffZones holds each settled zone at a level, so that next to nothing crosses the
// closed links around it: a drained one at the ground, a curtailed one at the tank that it filled.
func (e *Engine) pinCutOffZones() {
	s := &e.supply
	if !s.anyDrained && !s.anyCurtailed {
		return
	}
	var start int32
	for _, end := range s.ends {
		if node := s.nodes[end-1]; s.drained[node] {
			e.ground(node, 1, e.Elevation[node])
		} else if s.curtailed[node] {
			e.pinAtFullTank(s.nodes[start:end])
		}
		start = end
	}
}

func (e *Engine) pinAtFullTank(zone []int32) {
	for _, node := range zone {
		for _, k := range e.LinksAt(int(node)) {
			tank := e.Across(k, node)
			if e.Status[k] == TemporarilyClosed && e.Kind[k] != inp.Pump && e.tankRefuses(tank, 1) {
				e.ground(node, 1, e.Head[tank])
				return
			}
		}
	}
}

// emptyDrainedZones writes the result for the drained zones: no pressure and no flow.
func (e *Engine) emptyDrainedZones() {
	if !e.supply.anyDrained {
		return
	}
	for _, node := range e.supply.nodes {
		if e.supply.drained[node] {
			e.Head[node], e.EmitterFlow[node], e.LeakFlow[node] = e.Elevation[node], 0, 0
			for _, k := range e.LinksAt(int(node)) {
				e.Flow[k] = 0
			}
		}
	}
}
