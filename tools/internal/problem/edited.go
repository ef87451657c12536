package problem

import (
	"cmp"
	"errors"
	"math"
	"reflect"
	"strings"

	"pipewright/inp"
)

// VectorOf returns the vector nearest to an edited copy of the network. It reads the pipes of the first stage:
// their sizes, whether they are open, and new ones beside them. It also lists the IDs of the links and
// tanks whose edits it cannot follow, and of the pipes for which it takes another size.
func (p *Problem) VectorOf(edited *inp.Network) (x []int, ignored, rounded []string, err error) {
	if a, b := &edited.Options, &p.Base.Options; a.FlowUnits.IsSI() != b.FlowUnits.IsSI() || a.HeadLoss != b.HeadLoss {
		return nil, nil, nil, errors.New("its units or its law of head loss are not those of the network")
	}
	if x, err = p.Vector(nil); err != nil {
		return nil, nil, nil, err
	}
	edits, ignored, shared := p.pipeEdits(edited)
	if shared == 0 {
		return nil, nil, nil, errors.New("it has none of the network's pipes")
	}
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
// Others lists the other links that differ, and the new tanks.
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
			if now.Status != old.Status || now.Setting != old.Setting || now.Curve != old.Curve || !reflect.DeepEqual(now.Drive, old.Drive) {
				others = append(others, old.ID)
			}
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
		if _, known := p.links[added.ID]; known || IsClosedForGood(edited, added) {
			continue
		}
		beside := p.duplicated(added, between[ends(added)], edits)
		if beside < 0 {
			others = append(others, added.ID)
			continue
		}
		old := &p.Base.Links[beside]
		edit := cmp.Or(edits[beside], &pipeEdit{Option: Option{Diameter: p.OpenDiameter(old), Roughness: old.Roughness}})
		edit.id, edit.TwinDiameter, edit.TwinRoughness = added.ID, added.Diameter, added.Roughness
		edits[beside] = edit
	}
	for _, node := range edited.Nodes[edited.Junctions():] {
		if at, known := p.nodes[node.ID]; !known || !reflect.DeepEqual(node.Storage, p.Base.Nodes[at].Storage) {
			others = append(others, node.ID)
		}
	}
	return edits, others, shared
}

// duplicated returns which of some parallel pipes a new link duplicates, or -1: the one that it is named after,
// or else the first that has no duplicate yet.
func (p *Problem) duplicated(added *inp.Link, parallel []int, edits []*pipeEdit) int {
	found := -1
	for _, link := range parallel {
		free := added.Kind == inp.Pipe && (edits[link] == nil || edits[link].TwinDiameter == 0)
		if free && (found < 0 || strings.HasPrefix(added.ID, p.Base.Links[link].ID+"_")) {
			found = link
		}
	}
	return found
}
