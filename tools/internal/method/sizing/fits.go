package sizing

import (
	"maps"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/problem"
)

// mostSensitivities bounds the variables times the load cases of a linearisation, and so its memory.
const mostSensitivities = 2_000_000

// Fits reports whether a problem is of the kind that this package searches.
// [Search] may still find its network unsuited.
func Fits(p *problem.Problem) bool {
	return len(p.Stages) == 1 && decidesSizesAlone(p) && hasStrategy(p) && costsPipesAlone(p) && boundsHeadsAlone(withoutBudget(p))
}

// decidesSizesAlone reports whether the decisions are those of a model: pipes, all laid at the start.
func decidesSizesAlone(p *problem.Problem) bool {
	isLater := func(v problem.Variable) bool { return v.Stage > 0 }
	return p.OnlyPipes() && !slices.ContainsFunc(p.Variables, isLater) &&
		len(p.Variables)*len(p.States) <= mostSensitivities && !reopensAbsentPipes(p)
}

// withoutBudget drops a ceiling on the cost. Where cost is minimised, that only rules out results.
func withoutBudget(p *problem.Problem) *problem.Problem {
	key := measure.BoundKey(string(problem.Cost))
	if _, bounded := p.Spec.Constraints.Bounds[key]; !bounded {
		return p
	}
	free, spec := *p, *p.Spec
	free.Spec, spec.Constraints.Bounds = &spec, maps.Clone(spec.Constraints.Bounds)
	delete(spec.Constraints.Bounds, key)
	return &free
}

func hasStrategy(p *problem.Problem) bool {
	switch objectives := p.Spec.Objectives; {
	case objectives[0] != problem.Cost || len(objectives) > 2:
		return false
	case isTimed(p):
		return len(objectives) == 1 && !p.NeedsSamples()
	case p.Optimises(problem.Resilience):
		return !p.NeedsSamples()
	default:
		return len(objectives) == 1 || p.Optimises(problem.Robustness, problem.Risk)
	}
}

// costsPipesAlone reports whether no part of the cost depends on the hydraulics, as energy and penalties do.
func costsPipesAlone(p *problem.Problem) bool {
	pumped := slices.ContainsFunc(p.Network.Links, func(l inp.Link) bool { return l.Kind == inp.Pump })
	billed := slices.ContainsFunc(p.States, func(s problem.State) bool { return s.PaysForEnergy() })
	penalised := p.Spec.Penalties != measure.Penalties{}
	return (!pumped || !billed) && (!penalised || !p.HasDesired() && !p.IsPressureDriven())
}

// boundsHeadsAlone reports whether every constraint is on a head or a velocity, or on the chance that
// those hold, and no state starts from the run of another.
func boundsHeadsAlone(p *problem.Problem) bool {
	cycles := slices.ContainsFunc(p.Spec.Conditions, func(c problem.Condition) bool { return c.TankCycle != nil })
	others := slices.ContainsFunc(p.States, func(s problem.State) bool { return s.Start > 0 || s.Condition.LimitsTanks() })
	return len(p.Spec.Constraints.Bounds) == 0 && !cycles && !others && !p.Spec.Limits.LimitsTanks()
}

// reopensAbsentPipes reports whether a check valve or a control could open a pipe that a design does without.
func reopensAbsentPipes(p *problem.Problem) bool {
	net, controlled := p.Network, map[string]bool{}
	for _, control := range net.Controls {
		controlled[control.Action.Link] = true
	}
	for _, rule := range net.Rules {
		for _, action := range slices.Concat(rule.Then, rule.Else) {
			controlled[action.Link] = true
		}
	}
	reopens := func(link int) bool {
		return link >= 0 && (net.Links[link].CheckValve || controlled[net.Links[link].ID])
	}
	omits := func(o problem.Option) bool { return o.Diameter == 0 }
	return slices.ContainsFunc(p.Variables, func(v problem.Variable) bool {
		return reopens(v.Twin) || reopens(v.Link) && slices.ContainsFunc(v.Options, omits)
	})
}

// isTimed reports whether any state depends on a run through time.
func isTimed(p *problem.Problem) bool {
	hasMemory := problem.HasMemory(p.Network)
	return slices.ContainsFunc(p.States, func(s problem.State) bool { return s.Duration > 0 || s.At > 0 && hasMemory })
}
