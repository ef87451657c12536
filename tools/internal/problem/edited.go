package problem

import (
	"cmp"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// editable is a choice that can read its decisions from an edited model. Pipes are read apart, in one pass.
type editable interface {
	// edits appends them, and marks in the model the differences that they account for.
	edits(list []design.Decision, p *Problem, edited *editedModel) []design.Decision
}

// editedModel is a copy of the network with a user's own changes.
type editedModel struct {
	*inp.Network
	links map[string]int // also by the IDs that the problem gives to new pumps
	// By ID, the links whose make and whose operation have been read, and the tanks whose size has.
	built, operated, widened map[string]bool
}

// link returns nil for one that the model lacks.
func (e *editedModel) link(id string) *inp.Link {
	if at, found := e.links[id]; found {
		return &e.Links[at]
	}
	return nil
}

// takeParallel returns a new pump beside an old one that has not been read yet, or nil. It is known by id from then on.
func (e *editedModel) takeParallel(p *Problem, old *inp.Link, id string) *inp.Link {
	if link := e.link(id); link != nil && link.ID == id {
		return link
	}
	for i := range e.Links {
		link := &e.Links[i]
		_, isOld := p.links[link.ID]
		isFree := !isOld && !p.added[link.ID] && !e.built[link.ID] && !IsClosedForGood(e.Network, link)
		if isFree && link.Kind == inp.Pump && link.From == old.From && link.To == old.To {
			e.links[id] = i
			return link
		}
	}
	return nil
}

// VectorOf returns the vector nearest to an edited copy of the network, in the first stage. It also lists the IDs
// of the links and tanks whose edits it cannot follow, and of the pipes for which it takes another size.
func (p *Problem) VectorOf(net *inp.Network) (x []int, ignored, rounded []string, err error) {
	if a, b := &net.Options, &p.Base.Options; a.FlowUnits != b.FlowUnits || a.HeadLoss != b.HeadLoss {
		return nil, nil, nil, errors.New("its units or its law of head loss are not those of the network")
	}
	edited := &editedModel{net, net.LinkIndex(), map[string]bool{}, map[string]bool{}, map[string]bool{}}
	var decisions []design.Decision
	for _, c := range choicesOf[editable](p) {
		decisions = c.edits(decisions, p, edited)
	}
	if x, err = p.Vector(decisions); err != nil {
		return nil, nil, nil, err
	}
	edits, ignored, shared := p.pipeEdits(net)
	if shared == 0 {
		return nil, nil, nil, errors.New("it has none of the network's pipes")
	}
	ignored = append(ignored, p.unreadEdits(edited)...)
	for i := range p.Variables {
		v := &p.Variables[i]
		if !v.IsPipe() || v.Stage > 0 || edits[v.Link] == nil {
			continue
		}
		// The nearest option is the nearest in capacity, unless one is the very same.
		want := edits[v.Link]
		x[i] = least(v.Options, func(o Option) float64 {
			if o.isLike(&want.Option) {
				return math.Abs(o.Roughness-want.Roughness) + math.Abs(o.TwinRoughness-want.TwinRoughness) - 1e9
			}
			return math.Abs(p.capacity(&o) - p.capacity(&want.Option))
		})
		if !v.Options[x[i]].isLike(&want.Option) {
			rounded = append(rounded, want.id)
		}
		edits[v.Link] = nil
	}
	for _, edit := range edits {
		if edit != nil {
			ignored = append(ignored, edit.id)
		}
	}
	return x, ignored, rounded, nil
}

// unreadEdits lists the pumps, valves and tanks that differ from Base in a way that no choice has read.
func (p *Problem) unreadEdits(edited *editedModel) (ids []string) {
	for _, old := range p.Base.Links {
		if old.Kind != inp.Pipe && edited.link(old.ID) == nil {
			ids = append(ids, old.ID)
		}
	}
	for i := range edited.Links {
		link := &edited.Links[i]
		at, isOld := p.links[link.ID]
		if link.Kind == inp.Pipe || !isOld && IsClosedForGood(edited.Network, link) {
			continue
		}
		old := &p.Base.Links[at]
		made := edited.built[link.ID] ||
			isOld && slices.Equal(curveOf(edited.Network, link.Curve), curveOf(p.Base, old.Curve))
		run := edited.operated[link.ID] ||
			isOld && reflect.DeepEqual(operationOf(edited.Network, link), operationOf(p.Base, old))
		if !made || !run {
			ids = append(ids, link.ID)
		}
	}
	for _, node := range edited.Nodes[edited.Junctions():] {
		at, known := p.nodes[node.ID]
		if known && node.Kind == inp.Tank && p.Base.Nodes[at].Kind == inp.Tank {
			now, old := node.Storage, p.Base.Nodes[at].Storage
			known = now.MinLevel == old.MinLevel && now.MaxLevel == old.MaxLevel &&
				(now.Diameter == old.Diameter || edited.widened[node.ID])
		}
		if !known {
			ids = append(ids, node.ID)
		}
	}
	return ids
}

// operationOf returns all that says how a link is run, to be compared.
func operationOf(net *inp.Network, link *inp.Link) []any {
	parts := []any{link.Status, link.Setting, cmp.Or(link.Drive, &inp.Drive{}).SpeedPattern}
	for _, c := range net.Controls {
		c.Comment = ""
		if c.Action.Link == link.ID {
			parts = append(parts, c)
		}
	}
	for i := range net.Rules {
		if rule := net.Rules[i]; design.IsWorked(&inp.Network{Rules: net.Rules[i : i+1]}, link.ID) {
			parts = append(parts, rule.Premises, rule.Then, rule.Else)
		}
	}
	return parts
}

// isLike reports whether two options have the same diameters, as far as catalogues round them.
func (o *Option) isLike(other *Option) bool {
	same := func(a, b float64) bool { return math.Abs(a-b) <= catalogRounding*max(a, b) }
	return same(o.Diameter, other.Diameter) && same(o.TwinDiameter, other.TwinDiameter)
}

// pipeEdit is a pipe and its duplicate as an edited model has them.
type pipeEdit struct {
	id string // of the one that differs
	Option
}

// pipeEdits returns, by link of Base, the pipes that differ in an edited model, and counts the pipes that both have.
// Others lists the new pipes that duplicate none.
func (p *Problem) pipeEdits(edited *inp.Network) (edits []*pipeEdit, others []string, shared int) {
	edits = make([]*pipeEdit, len(p.Base.Links))
	index, between := edited.LinkIndex(), map[[2]string][]int{}
	ends := func(l *inp.Link) [2]string { return [2]string{min(l.From, l.To), max(l.From, l.To)} }
	for i := range p.Base.Links {
		old, now := &p.Base.Links[i], &inp.Link{Status: inp.Closed} // unless it is still there
		if at, kept := index[old.ID]; kept {
			now = &edited.Links[at]
			shared++
		}
		if old.Kind != inp.Pipe {
			continue
		}
		between[ends(old)] = append(between[ends(old)], i)
		size := Option{Diameter: now.Diameter, Roughness: now.Roughness}
		if IsClosedForGood(edited, now) {
			size.Diameter = 0
		}
		if size.Diameter != p.OpenDiameter(old) || size.Diameter > 0 && size.Roughness != old.Roughness {
			edits[i] = &pipeEdit{old.ID, size}
		}
	}
	for i := range edited.Links {
		added := &edited.Links[i]
		_, known := p.links[added.ID]
		if known || added.Kind != inp.Pipe || IsClosedForGood(edited, added) || IsPlaceholder(added) {
			continue
		}
		beside := p.duplicated(added, between[ends(added)], edits)
		if beside < 0 {
			others = append(others, added.ID)
			continue
		}
		old := &p.Base.Links[beside]
		edit := cmp.Or(edits[beside],
			&pipeEdit{Option: Option{Diameter: p.OpenDiameter(old), Roughness: old.Roughness}})
		edit.id, edit.TwinDiameter, edit.TwinRoughness = added.ID, added.Diameter, added.Roughness
		edits[beside] = edit
	}
	return edits, others, shared
}

// duplicated returns which of some parallel pipes a new link duplicates, or -1: the one that it is named after,
// or else the first that has no duplicate yet.
func (p *Problem) duplicated(added *inp.Link, parallel []int, edits []*pipeEdit) int {
	found := -1
	for _, link := range parallel {
		free := edits[link] == nil || edits[link].TwinDiameter == 0
		if free && (found < 0 || strings.HasPrefix(added.ID, p.Base.Links[link].ID+"_")) {
			found = link
		}
	}
	return found
}
