package problem

import (
	"maps"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
)

// reach grows the demands and removes the areas that are absent at a stage. It returns the limits of what is left.
func (p *Problem) reach(net *inp.Network, stage *Stage) limits.Spec {
	absent := map[string]bool{}
	for i := range p.Base.Junctions() {
		scaleDemands(&net.Nodes[i], stage.growth[i])
		if stage.absent[i] {
			absent[net.Nodes[i].ID] = true
		}
	}
	bounds := p.Spec.Limits
	if len(absent) == 0 {
		return bounds
	}
	bounds.Nodes = maps.Clone(bounds.Nodes)
	maps.DeleteFunc(bounds.Nodes, func(id string, _ limits.Bounds) bool { return absent[id] })
	gone := map[string]bool{}
	net.Nodes = slices.DeleteFunc(net.Nodes, func(n inp.Node) bool { return absent[n.ID] })
	for _, link := range net.Links {
		if absent[link.From] || absent[link.To] {
			gone[link.ID] = true
			design.Release(net, link.ID)
		}
	}
	net.Links = slices.DeleteFunc(net.Links, func(l inp.Link) bool { return gone[l.ID] })
	net.Controls = slices.DeleteFunc(net.Controls, func(c inp.Control) bool { return absent[c.Node] })
	net.Rules = slices.DeleteFunc(net.Rules, func(r inp.Rule) bool {
		return slices.ContainsFunc(slices.Concat(r.Then, r.Else), func(a inp.Action) bool { return gone[a.Link] }) ||
			slices.ContainsFunc(r.Premises, func(premise inp.Premise) bool {
				return premise.Subject == inp.NodeSubject && absent[premise.ID] ||
					premise.Subject == inp.LinkSubject && gone[premise.ID]
			})
	})
	net.Report = nil // its lists may name what is gone
	net.Labels = slices.DeleteFunc(net.Labels, func(l inp.Label) bool { return absent[l.Anchor] })
	return bounds
}

func scaleDemands(node *inp.Node, factor float64) {
	for i := range node.Demands {
		if demand := &node.Demands[i]; demand.Base > 0 {
			demand.Base *= factor
		}
	}
}
