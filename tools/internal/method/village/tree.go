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

// layout is a network seen from its source. A subtree's arcs follow its first without a gap.
type layout struct {
	net    *inp.Network
	source int
	head   float64
	arcs   []arc
}

// newLayout refuses a network that is not one tree of pipes below one source.
func newLayout(net *inp.Network) (*layout, error) {
	l := &layout{net: net, source: net.Junctions()}
	if len(net.Links) > 2*MaxPipes {
		return nil, fmt.Errorf("%d pipes are more than the limit of %d", len(net.Links), 2*MaxPipes)
	}
	if sources := net.Nodes[l.source:]; len(sources) != 1 {
		return nil, fmt.Errorf("a village has one source, but this network has %d: %s", len(sources), listNodes(sources))
	}
	source := &net.Nodes[l.source]
	if l.head = source.Elevation; source.Storage != nil {
		l.head += source.Storage.InitialLevel
	}
	if source.HeadPattern != "" {
		return nil, fmt.Errorf("reservoir %s has a head pattern, but a village's source has one level", source.ID)
	}
	if len(net.Controls)+len(net.Rules) > 0 {
		return nil, errors.New("the network has controls or rules, but nothing works a village's pipes")
	}
	index := net.NodeIndex()
	touching := make([][]int, len(net.Nodes))
	for i, link := range slices.Backward(net.Links) {
		if link.Kind != inp.Pipe {
			return nil, fmt.Errorf("%s %s: a gravity-fed village has pipes only", link.Kind, link.ID)
		}
		if link.LeakArea > 0 || link.LeakExpansion > 0 {
			return nil, fmt.Errorf("pipe %s leaks, but only faucets draw water in a village", link.ID)
		}
		if link.Status != inp.Closed {
			touching[index[link.From]] = append(touching[index[link.From]], i)
			touching[index[link.To]] = append(touching[index[link.To]], i)
		}
	}
	return l, l.walk(index, touching)
}

// walk lists the arcs depth first.
func (l *layout) walk(index map[string]int, touching [][]int) error {
	const unreached = none - 1
	feeder := slices.Repeat([]int{unreached}, len(l.net.Nodes))
	var pending []arc
	enter := func(node, by, link int) {
		feeder[node] = by
		for _, i := range touching[node] {
			if pipe := &l.net.Links[i]; i != link {
				pending = append(pending, arc{link: i, node: index[pipe.From] + index[pipe.To] - node, parent: by, faucet: none})
			}
		}
	}
	for enter(l.source, none, none); len(pending) > 0; {
		a := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		if feeder[a.node] != unreached {
			return l.loopError(a, feeder[a.node])
		}
		if pipe := &l.net.Links[a.link]; pipe.CheckValve && index[pipe.From] == a.node {
			return fmt.Errorf("pipe %s has a check valve that faces the source", pipe.ID)
		}
		if a.drop = l.head - l.net.Nodes[a.node].Elevation; a.parent != none {
			a.depth = l.arcs[a.parent].depth + 1
		}
		l.arcs = append(l.arcs, a)
		enter(a.node, len(l.arcs)-1, a.link)
	}
	var apart []inp.Node
	for i, by := range feeder {
		if by == unreached {
			apart = append(apart, l.net.Nodes[i])
		}
	}
	if len(apart) > 0 {
		return fmt.Errorf("no open pipe leads from the source to %s", listNodes(apart))
	}
	return nil
}

// loopError names the loop that an arc closes on the node that an earlier arc
// feeds. In a depth-first walk, that one lies on the way back to the source.
func (l *layout) loopError(closing arc, earlier int) error {
	nodes, pipes := []string{l.nodeID(&closing)}, []string{l.net.Links[closing.link].ID}
	for k := closing.parent; k != earlier && k != none; k = l.arcs[k].parent {
		nodes, pipes = append(nodes, l.nodeID(&l.arcs[k])), append(pipes, l.net.Links[l.arcs[k].link].ID)
	}
	return fmt.Errorf("a village must be a tree, but pipes %s form the loop %s - %s",
		strings.Join(pipes, ", "), strings.Join(nodes, " - "), nodes[0])
}

func (l *layout) nodeID(a *arc) string { return l.net.Nodes[a.node].ID }

// upstream returns the node at which an arc starts.
func (l *layout) upstream(a *arc) *inp.Node {
	if a.parent == none {
		return &l.net.Nodes[l.source]
	}
	return &l.net.Nodes[l.arcs[a.parent].node]
}

func listNodes(nodes []inp.Node) string {
	ids := make([]string, len(nodes))
	for i := range nodes {
		ids[i] = nodes[i].ID
	}
	return suggest.List(ids)
}
