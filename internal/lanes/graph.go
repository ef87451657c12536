package lanes

import (
	"errors"
	"fmt"
	"slices"

	"pipewright/internal/hydraulic"
	"pipewright/internal/kernel/tape"
)

const none = -1

// edge is a link or an outlet, as the statuses of the instant leave it.
type edge struct {
	from, to  int32
	behaviour hydraulic.Behaviour
	law       tape.Law          // unless it is a pipe, a device or a regulator
	outlet    *hydraulic.Outlet // nil for a link
}

func (e *edge) across(node int32) int32 { return e.from + e.to - node }

// regulator is an active PRV or PSV.
type regulator struct{ link, pinned int32 }

// graph is a frozen network. Its edges are the links and then the outlets, and each
// outlet leads to a node of its own, after those of the network.
type graph struct {
	edges      []edge
	edgesAt    [][]int32 // by node, without the regulators
	fixed      []bool    // by node
	level      []float64 // the head of a fixed node
	regulators []regulator
}

func newGraph(f *hydraulic.Frozen) (*graph, error) {
	length, probe := f.Scale.Length, f.NewProbe()
	g := &graph{fixed: make([]bool, f.Junctions), level: make([]float64, f.Junctions)}
	for _, level := range f.Level {
		g.addFixed(level * length)
	}
	for k, from := range f.From {
		e := edge{from: from, to: f.To[k], behaviour: probe.Behaviour(k), law: tape.Law{Reynolds: 1}}
		switch e.behaviour {
		case hydraulic.AsShut:
			e.law.Linear = hydraulic.ClosedResistance * length
		case hydraulic.AsFitting:
			minor, linear := probe.Fitting(k)
			e.law.Minor, e.law.Linear = minor*length, linear*length
		case hydraulic.AsRegulator:
			node, head := probe.Regulated(k)
			if g.fixed[node] {
				return nil, fmt.Errorf("valve %s regulates a head that is already fixed", f.LinkIDs[k])
			}
			g.fixed[node], g.level[node] = true, head*length
			g.regulators = append(g.regulators, regulator{int32(k), int32(node)})
		}
		g.edges = append(g.edges, e)
	}
	g.index()
	if node := slices.Index(g.reach(g.fixed), false); node != none {
		return nil, errors.New("nothing fixes the head at junction " + f.NodeIDs[node])
	}
	for _, outlet := range f.Outlets() {
		e := edge{from: int32(outlet.Node), to: g.addFixed(f.Elevation[outlet.Node] * length), behaviour: hydraulic.AsDevice, outlet: &outlet}
		if outlet.Exponent == 2 {
			e.behaviour, e.law = hydraulic.AsFitting, tape.Law{Minor: outlet.Resistance * length, Reynolds: 1}
		}
		g.edges = append(g.edges, e)
	}
	g.index()
	return g, nil
}

func (g *graph) addFixed(head float64) (node int32) {
	g.fixed, g.level = append(g.fixed, true), append(g.level, head)
	return int32(len(g.fixed) - 1)
}

func (g *graph) index() {
	g.edgesAt = make([][]int32, len(g.fixed))
	for k, e := range g.edges {
		if e.behaviour != hydraulic.AsRegulator {
			g.edgesAt[e.from], g.edgesAt[e.to] = append(g.edgesAt[e.from], int32(k)), append(g.edgesAt[e.to], int32(k))
		}
	}
}

// reach returns the nodes that edges join to any of those marked.
func (g *graph) reach(marked []bool) []bool {
	reached := slices.Clone(marked)
	var queue []int32
	for node, yes := range marked {
		if yes {
			queue = append(queue, int32(node))
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for _, k := range g.edgesAt[queue[0]] {
			if next := g.edges[k].across(queue[0]); !reached[next] {
				reached[next], queue = true, append(queue, next)
			}
		}
	}
	return reached
}
