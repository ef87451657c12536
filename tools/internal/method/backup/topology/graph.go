// Package topology finds the two independent paths that let a network survive
// the failure of any one pipe: where they are missing, which links would supply
// them, and the pairs of spanning trees that hold them.
//
// It takes all reservoirs and tanks as one source, and leaves closed links out.
package topology

import (
	"math/rand/v2"
	"slices"

	"pipewright/inp"
	"pipewright/internal/graph"
	"pipewright/tools/internal/limits"
)

// None stands for a missing link or node.
const None = -1

// Graph is the layout of a network. Its vertices are the junctions and then the source.
type Graph struct {
	graph.Graph[int] // of the vertices and the open links
	net              *inp.Network
	source           int
	ends             [][2]int // the nodes of each link
}

// New returns the layout of net, which must not change afterwards.
func New(net *inp.Network) *Graph {
	g := &Graph{net: net, source: net.Junctions()}
	index := net.NodeIndex()
	var from, to []int
	for i := range net.Links {
		a, b := index[net.Links[i].From], index[net.Links[i].To]
		g.ends = append(g.ends, [2]int{a, b})
		from, to = append(from, g.vertex(a)), append(to, g.vertex(b))
	}
	g.Graph = graph.New(g.source+1, from, to, func(link int) bool { return net.Links[link].Status != inp.Closed })
	return g
}

func (g *Graph) vertex(node int) int { return min(node, g.source) }

// NodeAcross returns the node at the other end of a link from a junction. Unlike Across, it tells the sources apart.
func (g *Graph) NodeAcross(link, junction int) int {
	return g.ends[link][0] + g.ends[link][1] - junction
}

func (g *Graph) hasDemand(vertex int) bool {
	return vertex != g.source && limits.BaseDemand(&g.net.Nodes[vertex]) > 0
}

// depthFirst is the result of a depth-first search from the source. Its slices run over the vertices.
type depthFirst struct {
	order   []int // the vertices that it reached, as it reached them
	arrival []int // position in order, or None
	size    []int // of the subtree, which follows the vertex in order
	parent  []int
	by      []int // the link from the parent
	low     []int // the earliest vertex that the subtree reaches without that link
}

// depthFirst takes the links of each vertex in a random order, or in their own if random is nil.
func (g *Graph) depthFirst(random *rand.Rand) *depthFirst {
	blank := func() []int { return slices.Repeat([]int{None}, g.Nodes()) }
	w := &depthFirst{arrival: blank(), size: blank(), parent: blank(), by: blank(), low: blank()}
	var visit func(v int)
	visit = func(v int) {
		w.arrival[v], w.low[v], w.order = len(w.order), v, append(w.order, v)
		links := g.LinksAt(v)
		if random != nil {
			links = slices.Clone(links)
			random.Shuffle(len(links), func(a, b int) { links[a], links[b] = links[b], links[a] })
		}
		for _, link := range links {
			reached := g.Across(link, v)
			if w.arrival[reached] == None {
				w.parent[reached], w.by[reached] = v, link
				visit(reached)
				reached = w.low[reached]
			}
			if link != w.by[v] && w.arrival[reached] < w.arrival[w.low[v]] {
				w.low[v] = reached
			}
		}
		w.size[v] = len(w.order) - w.arrival[v]
	}
	visit(g.source)
	return w
}

// subtree returns a vertex and all that the search reached through it.
func (w *depthFirst) subtree(v int) []int { return w.order[w.arrival[v]:][:w.size[v]] }

// behindBridge reports whether the link by which a vertex was reached is the only way to it.
func (w *depthFirst) behindBridge(v int) bool { return w.low[v] == v && w.by[v] != None }
