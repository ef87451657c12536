package quality

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/internal/graph"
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

func newGraph(net *inp.Network) graph.Graph[int32] {
	index := idindex.Of(len(net.Nodes), func(i int) string { return net.Nodes[i].ID })
	starts, ends := make([]int32, len(net.Links)), make([]int32, len(net.Links))
	for i := range net.Links {
		from, _ := index.Find(net.Links[i].From)
		to, _ := index.Find(net.Links[i].To)
		starts[i], ends[i] = int32(from), int32(to)
	}
	return graph.New(len(net.Nodes), starts, ends, nil)
}

// route is the order in which a step visits the nodes, laid out so that the step reads it straight through.
type route struct {
	order []routedNode
	ends  []int32 // for each node in order its inlets, then its outlets

	// Work space of plan.
	waiting []int32 // by node: the inlets whose upstream node is not in the order yet
	ready   []int32
	trail   []int32
	outlets []int32
}

type routedNode struct {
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
		l.rate = math.Abs(flow)
		if l.rate >= stagnantFlow {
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
			a.waiting[a.To[i]]++
		case -1:
			a.waiting[a.From[i]]++
		}
	}
	a.order, a.ends, a.ready, a.trail = a.order[:0], a.ends[:0], a.ready[:0], a.trail[:0]
	for node, count := range a.waiting {
		if count == 0 {
			a.ready = append(a.ready, int32(node))
		}
	}
	var cycles cycleBreaker
	for len(a.order) < nodes {
		if last := len(a.ready) - 1; last >= 0 {
			node := a.ready[last]
			a.ready = a.ready[:last]
			a.addRoutedNode(node)
		} else {
			a.addRoutedNode(cycles.entry(a))
		}
	}
}

// addRoutedNode appends a node to the route and readies the nodes that waited for it alone.
// A stagnant link holds nothing up, and counts as flowing from its start node.
func (a *Analysis) addRoutedNode(node int32) {
	begin, outlets := len(a.ends), a.outlets[:0]
	for _, link := range slices.Backward(a.LinksAt(int(node))) {
		direction, other := a.links[link].direction, a.Across(link, node)
		if (a.From[link] == node) == (direction < 0) {
			a.ends = append(a.ends, link)
			continue
		}
		outlets = append(outlets, link)
		if waiting := &a.waiting[other]; direction != 0 && *waiting > 0 {
			*waiting--
			if *waiting == 0 {
				a.ready = append(a.ready, other)
			}
		}
	}
	a.order = append(a.order, routedNode{node: node, inlets: int32(len(a.ends) - begin), outlets: int32(len(outlets))})
	a.ends, a.outlets = append(a.ends, outlets...), outlets
}

// cycleBreaker chooses where to enter a circuit of flow, such as a pump drives round a bypass.
type cycleBreaker struct {
	seen    int   // routed nodes that have been put on the trail
	unknown int32 // no node before it is still waiting
}

// entry returns a waiting node beside the latest routed one that has one, or else the first waiting node.
func (c *cycleBreaker) entry(a *Analysis) int32 {
	for ; c.seen < len(a.order); c.seen++ {
		a.trail = append(a.trail, a.order[c.seen].node)
	}
	for ; len(a.trail) > 0; a.trail = a.trail[:len(a.trail)-1] {
		node := a.trail[len(a.trail)-1]
		for _, link := range slices.Backward(a.LinksAt(int(node))) {
			if other := a.Across(link, node); a.waiting[other] > 0 {
				a.waiting[other] = 0
				return other
			}
		}
	}
	for a.waiting[c.unknown] == 0 {
		c.unknown++
	}
	a.waiting[c.unknown] = 0
	return c.unknown
}
