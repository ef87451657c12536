package reinforcement

import (
	"math"

	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
)

// ceilings are the bounds on a design that need no hydraulics. Each is infinite if the problem has none.
type ceilings struct{ budget, mostWorks float64 }

func ceilingsOf(p *problem.Problem) ceilings {
	boundOf := func(name problem.Objective) float64 {
		if bound := p.Measure(name).Bound; bound != nil {
			return *bound
		}
		return math.Inf(1)
	}
	return ceilings{boundOf(problem.Cost), boundOf(problem.Works)}
}

func (c *ceilings) countsWorks() bool { return !math.IsInf(c.mostWorks, 1) }

// excessWorks returns how many more works a design has than it may.
func (s *space) excessWorks(x []int) float64 {
	if !s.countsWorks() {
		return 0
	}
	return max(float64(problem.CountWorks(s.problem.Decisions(x)))-s.mostWorks, 0)
}

// ceilingViolation returns the violation of a design that keeps its limits in every state. All
// that are over the budget by any amount have the same, so that they compare by cost.
func (s *space) ceilingViolation(x []int, cost float64) float64 {
	excess := s.excessWorks(x)
	if limits.Above(cost, s.budget) {
		excess += 0.5
	}
	return waivedState * excess / (1 + excess)
}
