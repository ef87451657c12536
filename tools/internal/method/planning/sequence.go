package planning

import (
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// sequence is several searches that share the budget of one run, and pool what they find.
type sequence struct {
	options search.Options
	known   problem.Outcome
	spent   float64 // share of the budget
}

// next returns the options of the next search.
func (s *sequence) next(name string, share float64, showsBest bool) search.Options {
	part := evaluate.Part(s.options, name, share)
	part.Progress = partProgress(s.options.Progress, s.spent, share, s.known.Evaluations, showsBest)
	s.spent += share
	return part
}

// gather adds the vectors and the counts of a search to those known.
func (s *sequence) gather(found problem.Outcome) {
	s.known.Vectors = append(s.known.Vectors, found.Vectors...)
	s.known.Evaluations += found.Evaluations
	s.known.Solves += found.Solves
}

// partProgress restates the progress of one search as that of the run, of which a share is done and another is this search's.
// Only a search of the run's own problem has a best to show.
func partProgress(show func(search.Progress), done, share float64, evaluations int64, showsBest bool) func(search.Progress) {
	if show == nil {
		return nil
	}
	return func(part search.Progress) {
		part.Done, part.Evaluations = done+share*part.Done, evaluations+part.Evaluations
		if !showsBest {
			part.Best = nil
		}
		show(part)
	}
}

// following returns the outcome of a search with the counts of the one before, whose vectors it keeps if it has none.
func following(before, outcome problem.Outcome) problem.Outcome {
	if len(outcome.Vectors) == 0 {
		outcome.Vectors = before.Vectors
	}
	outcome.Evaluations += before.Evaluations
	outcome.Solves += before.Solves
	return outcome
}
