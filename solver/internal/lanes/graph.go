package lanes

import (
	"slices"

	adjacency "pipewright/internal/graph"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

const none = -1

// edge is a link or an outlet, with the kind of law that it has.
type edge struct {
	from, to  int32
	behaviour hydraulic.Behaviour
	law       tape.Law          // unless it is a pipe, a device or a regulator
	outlet    *hydraulic.Outlet // nil for a link
}

func (e *edge) across(node int32) int32 { return e.from + e.to - node }

// regulator is an active PRV or PSV.
type regulator struct{ link, pinned int32 }

// graph is a network as the kernels see it. Its first edges and nodes are the model's. Each
// further edge, such as an outlet, leads to a node of fixed head that is its own.
type graph struct {
	adjacency.Graph[int32] // of the edges that are not regulators

	edges      []edge
	fixed      []bool // by node
	kept       []bool // by node: it stays in the core, so that every Newton step yields its head
	regulators []regulator
}

// newGraph returns a graph of a model's nodes, with no edge yet.
func newGraph(m *hydraulic.Model) *graph {
	g := &graph{fixed: make([]bool, len(m.Elevation)), kept: make([]bool, len(m.Elevation))}
	for node := m.Junctions; node < len(g.fixed); node++ {
		g.fixed[node] = true
	}
	return g
}

// addEdgeToFixedHead adds an edge from a node to a new one, and returns it.
func (g *graph) addEdgeToFixedHead(from int32, e edge) int32 {
	e.from, e.to = from, int32(len(g.fixed))
	g.fixed, g.kept, g.edges = append(g.fixed, true), append(g.kept, false), append(g.edges, e)
	return int32(len(g.edges) - 1)
}

// index lists the edges at each node.
func (g *graph) index() {
	from, to := make([]int32, len(g.edges)), make([]int32, len(g.edges))
	for k, e := range g.edges {
		from[k], to[k] = e.from, e.to
	}
	g.Graph = adjacency.New(len(g.fixed), from, to, func(k int) bool {
		return g.edges[k].behaviour != hydraulic.AsRegulator
	})
}

// floating returns a node that no edges join to a fixed head, or none.
func (g *graph) floating() int {
	reached := slices.Clone(g.fixed)
	var queue []int32
	for node, fixed := range g.fixed {
		if fixed {
			queue = append(queue, int32(node))
		}
	}
	g.Spread(queue, func(_, _, to int32) bool {
		first := !reached[to]
		reached[to] = true
		return first
	})
	return slices.Index(reached, false)
}
