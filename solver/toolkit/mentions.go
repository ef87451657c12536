package toolkit

import (
	"iter"
	"slices"

	"pipewright/inp"
)

// mentions yields every place where the network refers to an element of one kind.
func mentions(net *inp.Network, kind Object) iter.Seq[*string] {
	return func(yield func(*string) bool) {
		wanted := true
		visit := func(of Object, id *string) {
			wanted = wanted && (of != kind || yield(id))
		}
		visitModel(net, visit)
		for i := range net.Controls {
			visitControl(&net.Controls[i], visit)
		}
		for i := range net.Rules {
			visitRule(&net.Rules[i], visit)
		}
	}
}

// visitor is told of a reference to an element, which it may change.
type visitor func(kind Object, id *string)

func visitModel(net *inp.Network, visit visitor) {
	visit(Nodes, &net.Options.TraceNode)
	visit(Patterns, &net.Options.DefaultPattern)
	visit(Patterns, &net.Energy.PricePattern)
	for i := range net.Labels {
		visit(Nodes, &net.Labels[i].Anchor)
	}
	for i := range net.Nodes {
		n := &net.Nodes[i]
		visit(Patterns, &n.HeadPattern)
		for j := range n.Demands {
			visit(Patterns, &n.Demands[j].Pattern)
		}
		if n.Source != nil {
			visit(Patterns, &n.Source.Pattern)
		}
		if n.Storage != nil {
			visit(Curves, &n.Storage.VolumeCurve)
		}
	}
	for i := range net.Links {
		l := &net.Links[i]
		visit(Nodes, &l.From)
		visit(Nodes, &l.To)
		visit(Curves, &l.Curve)
		if l.Drive != nil {
			visit(Patterns, &l.Drive.SpeedPattern)
			visit(Patterns, &l.Drive.PricePattern)
			visit(Curves, &l.Drive.EfficiencyCurve)
		}
	}
}

func visitControl(c *inp.Control, visit visitor) {
	visit(Nodes, &c.Node)
	visit(Links, &c.Action.Link)
}

func visitRule(r *inp.Rule, visit visitor) {
	for i := range r.Premises {
		switch premise := &r.Premises[i]; premise.Subject {
		case inp.NodeSubject:
			visit(Nodes, &premise.ID)
		case inp.LinkSubject:
			visit(Links, &premise.ID)
		}
	}
	for _, actions := range [][]inp.Action{r.Then, r.Else} {
		for i := range actions {
			visit(Links, &actions[i].Link)
		}
	}
}

// naming returns a test of whether a control or a rule names an element.
func naming[T any](walk func(*T, visitor), kind Object, id string) func(T) bool {
	return func(item T) (found bool) {
		walk(&item, func(of Object, mention *string) { found = found || of == kind && *mention == id })
		return found
	}
}

// inControls reports whether any control or rule names a node or link.
func (p *Project) inControls(kind Object, id string) bool {
	return slices.ContainsFunc(p.net.Controls, naming(visitControl, kind, id)) ||
		slices.ContainsFunc(p.net.Rules, naming(visitRule, kind, id))
}

// dropControls deletes the controls and rules that name a node or link.
func (p *Project) dropControls(kind Object, id string) {
	p.net.Controls = slices.DeleteFunc(p.net.Controls, naming(visitControl, kind, id))
	p.net.Rules = slices.DeleteFunc(p.net.Rules, naming(visitRule, kind, id))
}
