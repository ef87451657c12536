package evaluate

import (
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
