package planning

import (
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// sequence is several searches that share the budget of one run, and collect what they find.
type sequence struct {
	options search.Options
	known   problem.Outcome
	spent   float64 // share of the budget
}

// next returns the options of the next search.
func (s *sequence) next(name string, share float64) search.Options {
	part := s.options.Part(name, s.spent, share)
	s.spent += share
	return part
}

// add takes in the vectors and the counts of a search.
func (s *sequence) add(found problem.Outcome) {
	s.known.Vectors = append(s.known.Vectors, found.Vectors...)
	s.known.Count(found)
}
