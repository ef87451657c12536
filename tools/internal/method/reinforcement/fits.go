package reinforcement

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
)

// Fits reports whether [Optimise] can search a problem: it is decided all at once,
// for the least cost, perhaps against robustness or risk.
func Fits(p *problem.Problem) bool {
	objectives := p.Spec.Objectives
	if len(p.Stages) > 1 || objectives[0] != problem.Cost {
		return false
	}
	return len(objectives) == 1 || len(objectives) == 2 && p.Optimises(problem.Robustness, problem.Risk)
}

// Suits reports whether it is also the best search for a problem: most of
// the pipes may stay as they are, and few of the decisions are of operation.
func Suits(p *problem.Problem) bool {
	const pipesPerSetting = 10
	existing, required, settings := 0, 0, 0
	for i := range p.Variables {
		switch v := &p.Variables[i]; {
		case v.IsOperation():
			settings++
		case !v.IsPipe():
		case mayStay(p, v):
			existing++
		default:
			required++
		}
	}
	return Fits(p) && existing > required && existing > pipesPerSetting*settings
}

// mayStay reports whether an option leaves a pipe as the network has it.
func mayStay(p *problem.Problem, v *problem.Variable) bool {
	closed := p.Base.Links[v.Link].Status == inp.Closed
	return slices.ContainsFunc(v.Options, func(o problem.Option) bool {
		return o.Action == design.Leave || o.Action == design.Omit && closed
	})
}
