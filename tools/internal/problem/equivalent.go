package problem

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// WithEquivalentPipes returns the problem in which a pipe and its duplicate are one wider pipe, wherever that gives
// the same heads. Its superstructure is smaller, but its flows are not those of single pipes.
// Vectors keep their meaning.
func (p *Problem) WithEquivalentPipes() *Problem {
	eachCloses := slices.ContainsFunc(p.Spec.Conditions, func(c Condition) bool { return c.EachPipeClosed })
	if p.Base.Options.HeadLoss != inp.HazenWilliams || len(p.Stages) > 1 || p.Spec.Planning.Ageing != 0 || eachCloses {
		return p
	}
	merged, named := *p, p.namedLinks()
	merged.Variables = slices.Clone(p.Variables)
	for i := range merged.Variables {
		v := &merged.Variables[i]
		if !v.IsPipe() || v.Twin < 0 {
			continue
		}
		pipe := &p.Base.Links[v.Link]
		if pipe.MinorLoss > 0 || pipe.Status == inp.Closed || named[pipe.ID] || named[p.Network.Links[v.Twin].ID] {
			continue
		}
		v.Twin, v.Options = -1, slices.Clone(v.Options)
		for k := range v.Options {
			if o := &v.Options[k]; o.Action == design.Duplicate {
				// At one slope a pipe carries a flow in proportion to C·D^(4.871/1.852).
				const power = 4.871 / 1.852
				both := math.Pow(o.Diameter, power) + o.TwinRoughness/o.Roughness*math.Pow(o.TwinDiameter, power)
				o.Action, o.Diameter, o.TwinDiameter, o.TwinRoughness = design.Size, math.Pow(both, 1/power), 0, 0
			}
		}
	}
	return &merged
}

// namedLinks returns those that a control, a rule or a condition acts on or reads.
func (p *Problem) namedLinks() map[string]bool {
	named := map[string]bool{}
	for _, control := range p.Base.Controls {
		named[control.Action.Link] = true
	}
	for _, rule := range p.Base.Rules {
		for _, action := range slices.Concat(rule.Then, rule.Else) {
			named[action.Link] = true
		}
		for _, premise := range rule.Premises {
			named[premise.ID] = named[premise.ID] || premise.Subject == inp.LinkSubject
		}
	}
	for _, c := range p.Spec.Conditions {
		for _, id := range c.Closed {
			named[string(id)] = true
		}
	}
	return named
}
