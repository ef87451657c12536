package hydraulic

import (
	"fmt"
	"slices"

	"pipewright/inp"
)

// references turns IDs into positions and collects what is wrong on the way.
type references struct {
	net          *inp.Network
	patterns     map[string]int32
	curves       map[string]*inp.Curve
	nodes, links map[string]int // only those that controls and rules name
	faults       []error
}

func newReferences(net *inp.Network) *references {
	r := &references{
		net: net, patterns: map[string]int32{}, curves: map[string]*inp.Curve{},
		nodes: map[string]int{}, links: map[string]int{},
	}
	for i := range net.Patterns {
		r.patterns[net.Patterns[i].ID] = int32(i + 1)
	}
	for i := range net.Curves {
		r.curves[net.Curves[i].ID] = &net.Curves[i]
	}
	if len(net.Controls)+len(net.Rules) > 0 {
		r.locateControlled(net)
	}
	return r
}

// locateControlled spares a large network two maps of all its IDs.
func (r *references) locateControlled(net *inp.Network) {
	named := map[string]bool{}
	for _, c := range net.Controls {
		named[c.Node], named[c.Action.Link] = true, true
	}
	for _, rule := range net.Rules {
		for _, premise := range rule.Premises {
			named[premise.ID] = true
		}
		for _, action := range slices.Concat(rule.Then, rule.Else) {
			named[action.Link] = true
		}
	}
	for i := range net.Nodes {
		if id := net.Nodes[i].ID; named[id] {
			r.nodes[id] = i
		}
	}
	for k := range net.Links {
		if id := net.Links[k].ID; named[id] {
			r.links[id] = k
		}
	}
}

func (r *references) faultf(format string, args ...any) {
	r.faults = append(r.faults, fmt.Errorf(format, args...))
}

func find[T any](r *references, index map[string]T, kind, id string) T {
	found, ok := index[id]
	if !ok {
		r.faultf("no %s %q", kind, id)
	}
	return found
}

func (r *references) node(id string) int32 {
	return r.element(r.nodes, "node", id, len(r.net.Nodes), func(i int) string { return r.net.Nodes[i].ID })
}

func (r *references) link(id string) int32 {
	return r.element(r.links, "link", id, len(r.net.Links), func(k int) string { return r.net.Links[k].ID })
}

// element searches for one that a control or rule has come to name since the index was made.
func (r *references) element(index map[string]int, kind, id string, count int, idAt func(int) string) int32 {
	if i, found := index[id]; found {
		return int32(i)
	}
	for i := range count {
		if idAt(i) == id {
			index[id] = i
			break
		}
	}
	return int32(find(r, index, kind, id))
}

// pattern returns the constant pattern for an empty ID.
func (r *references) pattern(id string) int32 {
	if id == "" {
		return 0
	}
	return find(r, r.patterns, "pattern", id)
}

// curve returns a copy of a curve divided by the scales of its axes, or nil for an empty ID.
func (r *references) curve(id string, xScale, yScale float64) curve {
	if id == "" {
		return nil
	}
	found := find(r, r.curves, "curve", id)
	if found == nil {
		return nil
	}
	var c curve
	for _, point := range found.Points {
		c = append(c, inp.Point{X: point.X / xScale, Y: point.Y / yScale})
	}
	return c
}
