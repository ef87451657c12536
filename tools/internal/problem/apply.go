package problem

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// When selects the decisions of a staged design that are in force.
// The zero value is now, in the first loading condition.
type When struct {
	Stages    []string // the later stages that have come to pass
	Condition string
}

// Apply returns a copy of net with what the design builds now. Links and
// junctions keep their positions; new ones follow them.
func Apply(net *inp.Network, d *design.Design) (*inp.Network, error) {
	built, err := ApplyAt(net, d.Decisions, When{})
	if err != nil {
		return nil, fmt.Errorf("design %s: %w", d.ID, err)
	}
	return built, nil
}

// ApplyAt returns a copy of net after the decisions in force, taken in order.
func ApplyAt(net *inp.Network, decisions []design.Decision, when When) (*inp.Network, error) {
	b := builder{net: net.Clone(), links: net.LinkIndex(), condition: when.Condition}
	for i := range decisions {
		d := &decisions[i]
		if d.Stage != "" && !slices.Contains(when.Stages, d.Stage) {
			continue
		}
		if err := b.apply(d); err != nil {
			return nil, fmt.Errorf("%s %s: %w", d.Action, d.Element(), err)
		}
	}
	return b.net, nil
}

// builder changes a network one decision at a time.
type builder struct {
	net       *inp.Network
	links     map[string]int
	condition string
	lift      map[string]float64 // what stations have added to each reservoir
}

func (b *builder) apply(d *design.Decision) error {
	for _, value := range []float64{d.Length, d.Diameter, d.Roughness, d.MinorLoss} {
		if value < 0 {
			return fmt.Errorf("negative value %g", value)
		}
	}
	action, known := actions[d.Action]
	if !known {
		return fmt.Errorf("unknown action %q", d.Action)
	}
	return action.apply(b, d)
}

// link finds a link of one of the given kinds. The pointer is good until a link is added.
func (b *builder) link(id string, kinds ...inp.LinkKind) (*inp.Link, error) {
	i, found := b.links[id]
	if !found {
		return nil, fmt.Errorf("the network has no %s %q", nameOf(kinds), id)
	}
	if err := checkKind(&b.net.Links[i], kinds); err != nil {
		return nil, err
	}
	return &b.net.Links[i], nil
}

// node finds a node. The pointer is good until a node is added.
func (b *builder) node(id string) (*inp.Node, error) {
	for i := range b.net.Nodes {
		if b.net.Nodes[i].ID == id {
			return &b.net.Nodes[i], nil
		}
	}
	return nil, fmt.Errorf("the network has no node %q", id)
}

// tank is node for a tank.
func (b *builder) tank(id string) (*inp.Node, error) {
	node, err := b.node(id)
	if err == nil && node.Kind != inp.Tank {
		return nil, fmt.Errorf("node %q is a %s, not a tank", id, node.Kind)
	}
	return node, err
}

func (b *builder) hasLink(id string) bool {
	_, found := b.links[id]
	return found
}

func (b *builder) hasNode(id string) bool {
	return slices.ContainsFunc(b.net.Nodes, func(n inp.Node) bool { return n.ID == id })
}

// addLink appends a link under the ID that a decision gives, or else under a free one like fallback.
func (b *builder) addLink(link inp.Link, id, fallback string) error {
	if id == "" {
		id = design.FreeID(fallback, b.hasLink)
	} else if b.hasLink(id) {
		return fmt.Errorf("the network already has a link %q (is the design applied twice?)", id)
	}
	link.ID = id
	b.links[id] = len(b.net.Links)
	b.net.Links = append(b.net.Links, link)
	return nil
}

// checkKind refuses a link that is none of the kinds, if any are given.
func checkKind(link *inp.Link, kinds []inp.LinkKind) error {
	if len(kinds) > 0 && !slices.Contains(kinds, link.Kind) {
		return fmt.Errorf("link %q is a %s, not a %s", link.ID, link.Kind, nameOf(kinds))
	}
	return nil
}

func nameOf(kinds []inp.LinkKind) string {
	names := make([]string, len(kinds))
	for i, kind := range kinds {
		names[i] = kind.String()
	}
	return cmp.Or(strings.Join(names, " or "), "link")
}
