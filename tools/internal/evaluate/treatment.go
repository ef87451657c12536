package evaluate

import (
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/study"
)

// Scorers visits the scorer of each state with a vector set on it, for the
// treatments of uncertainty that do not simply sample. It counts the solves that they take.
func (e *Evaluator) Scorers(x []int, visit func(state int, scorer *study.Scorer) error) error {
	for s := range e.states {
		scorer, err := e.scorerFor(x, &e.states[s])
		if err != nil {
			return err
		}
		before := scorer.Solves
		if err := visit(s, scorer.Scorer); err != nil {
			return err
		}
		e.Solves += scorer.Solves - before
	}
	return nil
}

// Targets visits each target of a problem, as a probability of success with the least that it may be.
func (c *Chance) Targets(p *problem.Problem, visit func(success, target float64)) {
	c.targets(p, func(_ Limit, _ string, success, target float64) { visit(success, target) })
}
