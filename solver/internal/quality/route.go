package quality

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/internal/idindex"
)

// link is the water in a pipe, pump or valve.
type link struct {
	queue
	rate      float64 // size of the flow
	wall      float64 // the wall's reaction at this flow; see wallTransfer
	direction int8    // 1 from its start node, -1 towards it, 0 stagnant
}

func newLinks(count int) []link {
	const room = 4
	links, store := make([]link, count), make([]parcel, room*count)
	for i := range links {
		links[i].store = store[room*i : room*i : room*(i+1)]
	}
	return links
}

// graph says what is joined to what.
type graph struct {
	from, to []int32 // by link
	start    []int32 // by node, into arms
	arms     []arm
}

// arm is a link seen from one of its nodes.
type arm struct {
	link, other int32
	isStart     bool
}

func newGraph(net *inp.Network) graph {
	index := idindex.Of(len(net.Nodes), func(i int) string { return net.Nodes[i].ID })
	g := graph{
		from: make([]int32, len(net.Links)), to: make([]int32, len(net.Links)),
		start: make([]int32, len(net.Nodes)+1), arms: make([]arm, 2*len(net.Links)),
	}
	for i := range net.Links {
		from, _ := index.Find(net.Links[i].From)
		to, _ := index.Find(net.Links[i].To)
		g.from[i], g.to[i] = int32(from), int32(to)
		g.start[g.from[i]]++
		g.start[g.to[i]]++
	}
	for node := range net.Nodes {
		g.start[node+1] += g.start[node]
	}
	for i, from := range g.from {
		to := g.to[i]
		g.start[from]--
		g.start[to]--
		g.arms[g.start[from]], g.arms[g.start[to]] = arm{int32(i), to, true}, arm{int32(i), from, false}
	}
	return g
}

func (g *graph) armsOf(node int32) []arm { return g.arms[g.start[node]:g.start[node+1]] }

// route is the order in which a step visits the nodes, laid out so that the step reads it straight through.
type route struct {
	stops []stop
	ends  []int32 // for each stop its inlets, then its outlets

	// Work space of plan.
	waiting []int32 // by node: the inlets whose upstream node has no stop yet
	ready   []int32
	trail   []int32
	outlets []int32
}

type stop struct {
	node            int32
	inlets, outlets int32
}

// takeFlows turns the parcels of reversed links round and plans a new route if any direction has changed.
// As in EPANET there is no route until water first moves, and so far nodes keep their initial quality.
func (a *Analysis) takeFlows() {
	var replan bool
	for i, flow := range a.flow {
		l := &a.links[i]
		var direction int8
		if l.rate = math.Abs(flow); l.rate >= stagnantFlow {
			direction = 1 - 2*int8(math.Float64bits(flow)>>63)
		}
		if direction == l.direction {
			continue
		}
		// As in EPANET, a link that stands still in between is not turned round.
		if direction == -l.direction {
			l.reverse()
		}
		l.direction, replan = direction, true
	}
	if replan {
		a.plan()
	}
	if a.kind == inp.Chemical && a.reacts {
		for i := range a.pipes {
			if p, l := &a.pipes[i], &a.links[i]; p.wall != 0 {
				l.wall = a.wallTransfer(p, l.rate)
			} else {
				l.wall = 0
			}
		}
	}
}

// plan sorts the nodes so that each follows all that feed it. Water can then
// cross any number of short links in one step.
func (a *Analysis) plan() {
	nodes := len(a.Node)
	a.waiting = slices.Grow(a.waiting[:0], nodes)[:nodes]
	clear(a.waiting)
	for i := range a.links {
		switch a.links[i].direction {
		case 1:
			a.waiting[a.to[i]]++
		case -1:
			a.waiting[a.from[i]]++
		}
	}
	a.stops, a.ends, a.ready, a.trail = a.stops[:0], a.ends[:0], a.ready[:0], a.trail[:0]
	for node, count := range a.waiting {
		if count == 0 {
			a.ready = append(a.ready, int32(node))
		}
	}
	var cycles cycleBreaker
	for len(a.stops) < nodes {
		if last := len(a.ready) - 1; last >= 0 {
			node := a.ready[last]
			a.ready = a.ready[:last]
			a.addStop(node)
		} else {
			a.addStop(cycles.entry(a))
		}
	}
}

// addStop appends a node to the route and readies the nodes that waited for it alone.
// A stagnant link holds nothing up, and counts as flowing from its start node.
func (a *Analysis) addStop(node int32) {
	begin, outlets := len(a.ends), a.outlets[:0]
	for _, arm := range a.armsOf(node) {
		direction := a.links[arm.link].direction
		if arm.isStart == (direction < 0) {
			a.ends = append(a.ends, arm.link)
			continue
		}
		outlets = append(outlets, arm.link)
		if waiting := &a.waiting[arm.other]; direction != 0 && *waiting > 0 {
			if *waiting--; *waiting == 0 {
				a.ready = append(a.ready, arm.other)
			}
		}
	}
	a.stops = append(a.stops, stop{node: node, inlets: int32(len(a.ends) - begin), outlets: int32(len(outlets))})
	a.ends, a.outlets = append(a.ends, outlets...), outlets
}

// cycleBreaker chooses where to enter a circuit of flow, such as a pump drives round a bypass.
type cycleBreaker struct {
	seen    int   // stops that have been put on the trail
	unknown int32 // no node before it is still waiting
}

// entry returns a waiting node beside the latest stop that has one, or else the first waiting node.
func (c *cycleBreaker) entry(a *Analysis) int32 {
	for ; c.seen < len(a.stops); c.seen++ {
		a.trail = append(a.trail, a.stops[c.seen].node)
	}
	for ; len(a.trail) > 0; a.trail = a.trail[:len(a.trail)-1] {
		for _, arm := range a.armsOf(a.trail[len(a.trail)-1]) {
			if a.waiting[arm.other] > 0 {
				a.waiting[arm.other] = 0
				return arm.other
			}
		}
	}
	for a.waiting[c.unknown] == 0 {
		c.unknown++
	}
	a.waiting[c.unknown] = 0
	return c.unknown
}
