package hydraulic

import "math"

const (
	absurdDrop      = 1e5 // ft
	maxPolishTrials = 3
)

// polish takes a few trials beyond the accuracy where rounding errors decide where
// EPANET stops: after a trial with absurd heads, and at the very edge of the accuracy.
// No program can follow it there, and the exact solution is the nearest safe answer.
type polish struct {
	afterAbsurdHeads bool
	trials           int
}

// watch looks for a zone that a link, closed by the solver, has starved in this trial.
func (p *polish) watch(e *Engine) {
	for _, s := range e.switched {
		p.afterAbsurdHeads = p.afterAbsurdHeads || math.Abs(e.drop(s.link)) > absurdDrop
	}
	for i := range e.valves {
		p.afterAbsurdHeads = p.afterAbsurdHeads || math.Abs(e.drop(e.valves[i].link)) > absurdDrop
	}
}

func (p *polish) wantsTrial(e *Engine) bool {
	goal := 0.99 * e.Options.Accuracy
	if p.afterAbsurdHeads {
		goal = min(goal, max(e.Options.Accuracy/100, 1e-5))
	}
	if e.RelativeError <= goal || p.trials == maxPolishTrials || e.Trials >= e.Options.Trials {
		return false
	}
	p.trials++
	return true
}
