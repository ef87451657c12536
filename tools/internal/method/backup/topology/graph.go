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
	"pipewright/tools/internal/limits"
)

// None stands for a missing link or node.
const None = -1

// Graph is the layout of a network. Its vertices are the junctions and then the source.
type Graph struct {
	net      *inp.Network
	source   int
	ends     [][2]int // the nodes of each link
	touching [][]int  // the open links at each vertex
}

// New returns the layout of net, which must not change afterwards.
func New(net *inp.Network) *Graph {
	g := &Graph{net: net, source: net.Junctions(), ends: make([][2]int, len(net.Links)), touching: make([][]int, net.Junctions()+1)}
	index := net.NodeIndex()
	for i := range net.Links {
		link := &net.Links[i]
		g.ends[i] = [2]int{index[link.From], index[link.To]}
		if a, b := g.vertex(g.ends[i][0]), g.vertex(g.ends[i][1]); a != b && link.Status != inp.Closed {
			g.touching[a], g.touching[b] = append(g.touching[a], i), append(g.touching[b], i)
		}
	}
	return g
}

func (g *Graph) vertex(node int) int { return min(node, g.source) }

// Across returns the node at the other end of a link from a junction.
func (g *Graph) Across(link, junction int) int { return g.ends[link][0] + g.ends[link][1] - junction }

// neighbour returns the vertex at the other end of a link.
func (g *Graph) neighbour(link, vertex int) int {
	return g.vertex(g.ends[link][0]) + g.vertex(g.ends[link][1]) - vertex
}

// Touching returns the open links at a junction, not to be changed.
func (g *Graph) Touching(junction int) []int { return g.touching[junction] }

func (g *Graph) hasDemand(vertex int) bool {
	return vertex != g.source && limits.BaseDemand(&g.net.Nodes[vertex]) > 0
}

// walk is a depth-first search from the source. Its slices run over the vertices.
type walk struct {
	order   []int // the vertices that it reached, as it reached them
	arrival []int // position in order, or None
	size    []int // of the subtree, which follows the vertex in order
	parent  []int
	by      []int // the link from the parent
	low     []int // the earliest vertex that the subtree reaches without that link
}

// walk takes the links of each vertex in a random order, or in their own if random is nil.
func (g *Graph) walk(random *rand.Rand) *walk {
	blank := func() []int { return slices.Repeat([]int{None}, len(g.touching)) }
	w := &walk{arrival: blank(), size: blank(), parent: blank(), by: blank(), low: blank()}
	var visit func(v int)
	visit = func(v int) {
		w.arrival[v], w.low[v], w.order = len(w.order), v, append(w.order, v)
		links := g.touching[v]
		if random != nil {
			links = slices.Clone(links)
			random.Shuffle(len(links), func(a, b int) { links[a], links[b] = links[b], links[a] })
		}
		for _, link := range links {
			reached := g.neighbour(link, v)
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

// subtree returns a vertex and all that the walk reached through it.
func (w *walk) subtree(v int) []int { return w.order[w.arrival[v]:][:w.size[v]] }

// behindBridge reports whether the link by which a vertex was reached is the only way to it.
func (w *walk) behindBridge(v int) bool { return w.low[v] == v && w.by[v] != None }
