// Package hydraulic is the engine behind package solver and the toolkit: the global
// gradient algorithm of Todini and Pilati (1988), time stepping, controls and energy.
//
// It takes the same Newton steps as EPANET 2.3 and checks statuses at the same
// trials, because at the usual accuracy the answer depends on the path taken.
//
// State is held in feet, cubic feet per second and seconds. Setters take the units
// of the file. Nodes and links are numbered as in the [inp.Network].
package hydraulic

import (
	"fmt"

	"pipewright/inp"
	"pipewright/internal/graph"
	"pipewright/internal/idindex"
	"pipewright/internal/sparse"
)

// Model is a compiled network. It is immutable and may be shared between threads.
type Model struct {
	*Topology
	*Parameters
}

// Topology says what is joined to what.
type Topology struct {
	graph.Graph[int32]
	Junctions int // they lead the nodes; the rest have a fixed head

	boundary []int32 // links with a fixed head at either end
	islands  []int32 // one junction of each part that has no tank or reservoir at all

	slot        []int32 // by link, into the matrix
	elimination *sparse.Elimination
}

// Compile prepares a valid network for solving. It keeps no reference to net.
func Compile(net *inp.Network) (*Model, error) {
	topology, err := newTopology(net)
	if err != nil {
		return nil, err
	}
	parameters, err := newParameters(net, topology)
	if err != nil {
		return nil, err
	}
	return &Model{topology, parameters}, nil
}

func (t *Topology) nodes() int { return t.Nodes() }

func (t *Topology) isJunction(node int32) bool { return int(node) < t.Junctions }

func newTopology(net *inp.Network) (*Topology, error) {
	starts, ends := make([]int32, len(net.Links)), make([]int32, len(net.Links))
	index := idindex.Of(len(net.Nodes), func(i int) string { return net.Nodes[i].ID })
	for k := range net.Links {
		link := &net.Links[k]
		from, hasFrom := index.Find(link.From)
		to, hasTo := index.Find(link.To)
		if !hasFrom || !hasTo || from == to {
			return nil, fmt.Errorf("%s %s: needs two different nodes of the network", link.Kind, link.ID)
		}
		starts[k], ends[k] = int32(from), int32(to)
	}
	t := &Topology{Graph: graph.New(len(net.Nodes), starts, ends, nil), Junctions: net.Junctions()}
	t.findIslands()
	if err := t.layOutMatrix(); err != nil {
		return nil, fmt.Errorf("the network is %w", err)
	}
	return t, nil
}

func (t *Topology) findIslands() {
	w := newWalker(t)
	w.fromFixedHeads(nil)
	for i := range int32(t.Junctions) {
		if !w.reached[i] {
			t.islands = append(t.islands, i)
			w.from(i, nil)
		}
	}
}

func (t *Topology) layOutMatrix() error {
	edges := make([]sparse.Edge, 0, len(t.From))
	for k, from := range t.From {
		if t.isJunction(from) && t.isJunction(t.To[k]) {
			edges = append(edges, sparse.Edge{A: from, B: t.To[k]})
		} else {
			t.boundary = append(t.boundary, int32(k))
		}
	}
	pattern, err := sparse.AnalyzeShallow(t.Junctions, edges)
	if err != nil {
		return err
	}
	t.elimination = sparse.NewElimination(pattern)
	t.slot = make([]int32, len(t.From))
	for k, from := range t.From {
		t.slot[k] = int32(pattern.Entries()) // the spare slot
		if t.isJunction(from) && t.isJunction(t.To[k]) {
			t.slot[k] = pattern.Slot(from, t.To[k])
		}
	}
	return nil
}
