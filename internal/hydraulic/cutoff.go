package hydraulic

import (
	"math"
	"slices"
)

// maxDrainRounds bounds how often draining one zone may cut off or rejoin another.
const maxDrainRounds = 8

// supply knows which junctions closed links have parted from every tank and reservoir.
//
// A fixed demand in such a zone pulls water through the closed links at absurd
// heads. That serves to try every valve and pump that could open, but it is no
// answer. So the zone is then drained: it gets no water and has no pressure, and
// the rest of the network is balanced again without it.
type supply struct {
	status  []Status // that the zones were found for
	stopped []int32  // and the pumps that stood still
	nodes   []int32  // of all cut-off zones, one after the other
	ends    []int32  // of each zone in nodes

	cutOff, drained []bool // by node
	anyDrained      bool
}

func newSupply(t *Topology) supply {
	return supply{
		status: make([]Status, 0, len(t.From)), stopped: make([]int32, 0, len(t.From)),
		nodes: make([]int32, 0, t.Junctions), ends: make([]int32, 0, t.Junctions),
		cutOff: make([]bool, t.nodes()), drained: make([]bool, t.nodes()),
	}
}

func (s *supply) forgetDrained() {
	if s.anyDrained {
		clear(s.drained)
		s.anyDrained = false
	}
}

func (e *Engine) isDrained(node int32) bool { return e.supply.anyDrained && e.supply.drained[node] }

func (e *Engine) touchesDrained(k int32) bool {
	return e.supply.anyDrained && (e.supply.drained[e.From[k]] || e.supply.drained[e.To[k]])
}

// CutOff reports whether no water could reach a node in the last Solve.
func (e *Engine) CutOff(node int) bool { return e.supply.cutOff[node] }

// AnyCutOff reports whether a junction with a demand was cut off in the last Solve.
func (e *Engine) AnyCutOff() bool {
	return slices.ContainsFunc(e.supply.nodes, e.goesUnserved)
}

func (e *Engine) goesUnserved(node int32) bool { return e.supply.cutOff[node] && e.Required[node] != 0 }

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
	clear(s.cutOff)
	s.nodes, s.ends = s.nodes[:0], s.ends[:0]
	for i := int32(0); len(w.queue) < e.nodes(); i++ {
		if !w.reached[i] {
			s.nodes = append(s.nodes, w.from(i, e.blocked)...)
			s.ends = append(s.ends, int32(len(s.nodes)))
		}
	}
}

// drainCutOffZones marks what is cut off and what is drained, and reports whether
// the network must be balanced again.
func (e *Engine) drainCutOffZones() (changed bool) {
	s := &e.supply
	if !e.zonesAreCurrent() {
		e.findZones()
	}
	var start int32
	for _, end := range s.ends {
		zone := s.nodes[start:end]
		start = end
		fed, drained := e.judgeZone(zone)
		for _, node := range zone {
			s.cutOff[node] = !fed
			if drained && !s.drained[node] {
				s.drained[node], s.anyDrained, e.Delivered[node], changed = true, true, 0, true
			}
		}
	}
	for i := 0; s.anyDrained && i < e.Junctions; i++ {
		if s.drained[i] && !s.cutOff[i] {
			s.drained[i], e.Delivered[i], changed = false, e.Required[i], true
		}
	}
	return changed
}

// judgeZone reports whether inflows of its own feed a zone that has no tank or
// reservoir, and if not, whether it has fixed flows that cannot be met.
func (e *Engine) judgeZone(zone []int32) (fed, drained bool) {
	var inflow, outflow float64
	for _, node := range zone {
		if flow := e.Required[node]; flow < 0 {
			inflow -= flow
		} else if !e.Options.PressureDriven {
			outflow += flow
		}
	}
	if inflow > 0 {
		fed = math.Abs(inflow-outflow) <= stillFlow || inflow > outflow && slices.ContainsFunc(zone, e.drawsByPressure)
	}
	return fed, !fed && inflow+outflow > 0
}

// pinDrainedZones holds each drained zone at a level, so that next to nothing crosses
// the closed links around it.
func (e *Engine) pinDrainedZones() {
	if !e.supply.anyDrained {
		return
	}
	for _, end := range e.supply.ends {
		if node := e.supply.nodes[end-1]; e.supply.drained[node] {
			e.ground(node, 1, e.Elevation[node])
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
