package problem

import (
	"cmp"
	"maps"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/limits"
)

// Aged returns the roughness, at the end of a stage, of a pipe that was new at the start of another.
func (p *Problem) Aged(roughness float64, laid, stage int) float64 {
	if p.Spec.Planning.Ageing == 0 {
		return roughness
	}
	years := p.Stages[stage].Start + p.Stages[stage].Years - p.Stages[laid].Start
	return roughness + p.Spec.Planning.Ageing*years/10
}

// age wears every pipe from when it was laid, or from now, to the end of a stage.
func (p *Problem) age(net *inp.Network, decisions []design.Decision, stage int) error {
	if p.Spec.Planning.Ageing == 0 {
		return nil
	}
	laid := map[string]int{}
	for i := range decisions {
		if d := &decisions[i]; slices.Contains(p.Stages[stage].Path, p.stageOf(d)) && d.Action != design.Leave {
			laid[cmp.Or(d.ID, d.Link)] = p.stageOf(d)
		}
	}
	for i := range net.Links {
		if pipe := &net.Links[i]; pipe.Kind == inp.Pipe {
			if pipe.Roughness = p.Aged(pipe.Roughness, laid[pipe.ID], stage); pipe.Roughness <= 0 {
				return p.Spec.Errorf("planning.ageing", "leaves pipe %q with a roughness of %g in stage %q",
					pipe.ID, pipe.Roughness, p.Stages[stage].Name)
			}
		}
	}
	return nil
}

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
