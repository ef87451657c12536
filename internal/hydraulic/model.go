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
	Junctions int     // they lead the nodes; the rest have a fixed head
	From, To  []int32 // by link

	firstLink []int32 // by node, into linksAt
	linksAt   []int32
	boundary  []int32 // links with a fixed head at either end
	islands   []int32 // one junction of each part that has no tank or reservoir at all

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

// LinksAt returns the links that end at a node.
func (t *Topology) LinksAt(node int) []int32 {
	return t.linksAt[t.firstLink[node]:t.firstLink[node+1]]
}

func (t *Topology) nodes() int { return len(t.firstLink) - 1 }

func (t *Topology) isJunction(node int32) bool { return int(node) < t.Junctions }

// across returns the end of a link that is not node.
func (t *Topology) across(link, node int32) int32 { return t.From[link] + t.To[link] - node }

func newTopology(net *inp.Network) (*Topology, error) {
	t := &Topology{Junctions: net.Junctions(), From: make([]int32, len(net.Links)), To: make([]int32, len(net.Links))}
	index := idindex.Of(len(net.Nodes), func(i int) string { return net.Nodes[i].ID })
	for k := range net.Links {
		link := &net.Links[k]
		from, hasFrom := index.Find(link.From)
		to, hasTo := index.Find(link.To)
		if !hasFrom || !hasTo || from == to {
			return nil, fmt.Errorf("%s %s: needs two different nodes of the network", link.Kind, link.ID)
		}
		t.From[k], t.To[k] = int32(from), int32(to)
	}
	t.listLinksAtNodes(len(net.Nodes))
	t.findIslands()
	if err := t.layOutMatrix(); err != nil {
		return nil, fmt.Errorf("the network is %w", err)
	}
	return t, nil
}

func (t *Topology) listLinksAtNodes(nodes int) {
	first := make([]int32, nodes+2)
	for k, from := range t.From {
		first[from+2]++
		first[t.To[k]+2]++
	}
	for i := range nodes {
		first[i+2] += first[i+1]
	}
	t.linksAt = make([]int32, 2*len(t.From))
	for k, from := range t.From {
		for _, node := range [2]int32{from, t.To[k]} {
			t.linksAt[first[node+1]] = int32(k)
			first[node+1]++
		}
	}
	t.firstLink = first[:nodes+1]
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
	pattern, err := sparse.Analyze(t.Junctions, edges)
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
