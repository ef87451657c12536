// Package village designs and simulates gravity-fed village networks, whose pipes
// form a tree and whose faucets open and shut at random. It follows Babonneau,
// Gilbert, Piller and Vial, "Robust optimal design of a tree-based water
// distribution network with intermittent demand".
//
// A [Designer] sizes the pipes by linear programming, a [Simulator] finds the
// flows with any faucets open, and a [Report] gives each faucet's service.
// Every value is in the units of the network.
package village

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/internal/graph"
	"pipewright/internal/suggest"
)

// MaxPipes is the size of the largest village that is designed. One of twice
// as many is simulated, since a design may split every pipe.
const MaxPipes = 10_000

// none stands for a missing arc.
const none = -1

// arc is a pipe together with the node that it feeds.
type arc struct {
	link, node int // in the network
	parent     int // an earlier arc, or none at the source
	depth      int // how many arcs lie above it
	faucet     int // position among the village's faucets, or none
	faucets    int // how many it feeds, its own included
	// drop is the height of the source's water above the node.
	drop float64
}

// tree is a network seen from its source. A subtree's arcs follow its first without a gap.
type tree struct {
	net    *inp.Network
	source int
	head   float64
	arcs   []arc
}

// newTree refuses a network that is not one tree of pipes below one source.
func newTree(net *inp.Network) (*tree, error) {
	t := &tree{net: net, source: net.Junctions()}
	if len(net.Links) > 2*MaxPipes {
		return nil, fmt.Errorf("%d pipes are more than the limit of %d", len(net.Links), 2*MaxPipes)
	}
	if sources := net.Nodes[t.source:]; len(sources) != 1 {
		return nil, fmt.Errorf("a village has one source, but this network has %d: %s",
			len(sources), listNodes(sources))
	}
	source := &net.Nodes[t.source]
	t.head = source.Elevation
	if source.Storage != nil {
		t.head += source.Storage.InitialLevel
	}
	if source.HeadPattern != "" {
		return nil, fmt.Errorf("reservoir %s has a head pattern, but a village's source has one level", source.ID)
	}
	if len(net.Controls)+len(net.Rules) > 0 {
		return nil, errors.New("the network has controls or rules, but a village has nothing to control")
	}
	index := net.NodeIndex()
	var from, to []int
	for _, link := range net.Links {
		if link.Kind != inp.Pipe {
			return nil, fmt.Errorf("%s %s: a gravity-fed village has pipes only", link.Kind, link.ID)
		}
		if link.LeakArea > 0 || link.LeakExpansion > 0 {
			return nil, fmt.Errorf("pipe %s leaks, but only faucets draw water in a village", link.ID)
		}
		from, to = append(from, index[link.From]), append(to, index[link.To])
	}
	isOpen := func(link int) bool { return net.Links[link].Status != inp.Closed }
	return t, t.listArcs(graph.New(len(net.Nodes), from, to, isOpen))
}

// listArcs lists the arcs depth first.
func (t *tree) listArcs(g graph.Graph[int]) error {
	const unreached = none - 1
	feeder := slices.Repeat([]int{unreached}, len(t.net.Nodes))
	var pending []arc
	enter := func(node, by, link int) {
		feeder[node] = by
		for _, i := range slices.Backward(g.LinksAt(node)) {
			if i != link {
				pending = append(pending, arc{link: i, node: g.Across(i, node), parent: by, faucet: none})
			}
		}
	}
	for enter(t.source, none, none); len(pending) > 0; {
		a := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if feeder[a.node] != unreached {
			return t.loopError(a, feeder[a.node])
		}
		if pipe := &t.net.Links[a.link]; pipe.CheckValve && g.From[a.link] == a.node {
			return fmt.Errorf("pipe %s has a check valve that faces the source", pipe.ID)
		}
		a.drop = t.head - t.net.Nodes[a.node].Elevation
		if a.parent != none {
			a.depth = t.arcs[a.parent].depth + 1
		}
		t.arcs = append(t.arcs, a)
		enter(a.node, len(t.arcs)-1, a.link)
	}
	var apart []inp.Node
	for i, by := range feeder {
		if by == unreached {
			apart = append(apart, t.net.Nodes[i])
		}
	}
	if len(apart) > 0 {
		return fmt.Errorf("no open pipe leads from the source to %s", listNodes(apart))
	}
	return nil
}

// loopError names the loop that an arc closes on the node that an earlier arc
// feeds. In a depth-first search, that one lies on the way back to the source.
func (t *tree) loopError(closing arc, earlier int) error {
	nodes, pipes := []string{t.nodeID(&closing)}, []string{t.net.Links[closing.link].ID}
	for k := closing.parent; k != earlier && k != none; k = t.arcs[k].parent {
		nodes, pipes = append(nodes, t.nodeID(&t.arcs[k])), append(pipes, t.net.Links[t.arcs[k].link].ID)
	}
	return fmt.Errorf("a village must be a tree, but pipes %s form the loop %s - %s",
		strings.Join(pipes, ", "), strings.Join(nodes, " - "), nodes[0])
}

func (t *tree) nodeID(a *arc) string { return t.net.Nodes[a.node].ID }

// upstream returns the node at which an arc starts.
func (t *tree) upstream(a *arc) *inp.Node {
	if a.parent == none {
		return &t.net.Nodes[t.source]
	}
	return &t.net.Nodes[t.arcs[a.parent].node]
}

func listNodes(nodes []inp.Node) string {
	ids := make([]string, len(nodes))
	for i := range nodes {
		ids[i] = nodes[i].ID
	}
	return suggest.List(ids)
}
