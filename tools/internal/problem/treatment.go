package problem

import (
	"maps"
	"math"
	"slices"

	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
)

// Certain returns the problem of least cost without any chance constraint, and
// with each of the Inputs fixed at a multiplier. Both problems have the same vectors.
func (p *Problem) Certain(multipliers []float64) *Problem {
	certain, spec, set := *p, *p.Spec, *p.Limits
	certain.Spec, certain.Limits, certain.Inputs = &spec, &set, &sample.Inputs{}
	spec.Objectives, spec.Uncertainty = []Objective{Cost}, sample.Spec{}
	spec.Constraints.Robustness, spec.Constraints.NodeRobustness, spec.Constraints.MaxRisk = 0, 0, nil
	set.MinRobustness, spec.Limits.Nodes = make([]float64, len(set.MinRobustness)), maps.Clone(spec.Limits.Nodes)
	for id, bounds := range spec.Limits.Nodes {
		bounds.MinRobustness = nil
		spec.Limits.Nodes[id] = bounds
	}
	certain.fix(p.Inputs.List, multipliers)
	return &certain
}

// WithHeadroom returns the problem with the minimum heads of some nodes raised, by ID, as far as their maxima allow.
// A loading condition's own pressures still override them.
func (p *Problem) WithHeadroom(room map[string]float64) *Problem {
	raised, spec, set := *p, *p.Spec, *p.Limits
	raised.Spec = &spec
	raised.Limits = &set
	set.MinHead = slices.Clone(set.MinHead)
	spec.Limits.Nodes = map[string]limits.Bounds{}
	maps.Copy(spec.Limits.Nodes, p.Spec.Limits.Nodes)
	for id, extra := range room {
		if node, found := p.nodes[id]; found && !math.IsInf(set.MinHead[node], 0) {
			bounds := spec.Limits.Nodes[id]
			set.MinHead[node] = min(set.MinHead[node]+extra, set.MaxHead[node])
			bounds.MinHead, bounds.HeadUnit = new(set.MinHead[node]), ""
			spec.Limits.Nodes[id] = bounds
		}
	}
	return &raised
}

// fix multiplies the inputs, in copies of all that holds them.
func (p *Problem) fix(inputs []sample.Input, multipliers []float64) {
	p.Base, p.Network, p.Variables = p.Base.Clone(), p.Network.Clone(), slices.Clone(p.Variables)
	roughness := map[int]float64{}
	for i, multiplier := range multipliers {
		if id := inputs[i].ID; inputs[i].Quantity == sample.Roughness {
			link := p.links[id]
			roughness[link] = multiplier
			p.Base.Links[link].Roughness *= multiplier
			p.Network.Links[link].Roughness *= multiplier
		} else {
			for k := range p.Base.Nodes[p.nodes[id]].Demands {
				p.Base.Nodes[p.nodes[id]].Demands[k].Base *= multiplier
				p.Network.Nodes[p.nodes[id]].Demands[k].Base *= multiplier
			}
		}
	}
	for i := range p.Variables {
		v := &p.Variables[i]
		if multiplier, uncertain := roughness[v.Link]; uncertain && v.IsPipe() {
			v.Options = slices.Clone(v.Options)
			for k := range v.Options {
				v.Options[k].Roughness *= multiplier
			}
		}
	}
}
