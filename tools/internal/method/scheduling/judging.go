package scheduling

import (
	"cmp"
	"math"
	"slices"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// mostRefuted is how many shortlists in a row the judge may refuse before it is asked about every move of a chain.
const mostRefuted = 3

// offer has a vector judged, and keeps it if it is the best so far. Its violation in a period model counts only if there are samples.
func (s *operationSearch) offer(round *search.Round, x []int, violation float64) error {
	judged := []*candidate{{x: x}}
	if s.judge == nil {
		s.prepareScorers()
	}
	solves, err := s.judge.score(round, 0, judged)
	if err != nil {
		return err
	}
	if len(s.samples) > 0 {
		judged[0].violation += violation
	}
	s.count(1, solves)
	s.noteEvents()
	s.history.Archive.Offer(x, judged[0].forSearch())
	return nil
}

// shortlist keeps a candidate for the judge if it is among the best few, and would be the best so far.
func (s *operationSearch) shortlist(next *candidate) {
	const most = 4
	found, list := search.Candidate{Vector: next.x, Score: next.forSearch()}, s.state.Unjudged
	isSame := func(other search.Candidate) bool { return slices.Equal(other.Vector, next.x) }
	if next.score == rejected || !s.history.Archive.Admits(found.Score) || slices.ContainsFunc(list, isSame) {
		return
	}
	list = append(list, found)
	slices.SortStableFunc(list, func(a, b search.Candidate) int {
		return cmp.Or(cmp.Compare(a.Violation, b.Violation), cmp.Compare(a.Objectives[0], b.Objectives[0]))
	})
	s.state.Unjudged = list[:min(len(list), most)]
}

// judgeBest offers the shortlist in order, as far as it may still hold a better design.
func (s *operationSearch) judgeBest(round *search.Round) error {
	list, before := s.state.Unjudged, s.best().Score
	s.state.Unjudged, s.state.Judged = nil, s.history.Spent
	for i, found := range list {
		if !s.history.Archive.Admits(found.Score) || i > 0 && (!found.Feasible() || round.Halted()) {
			break
		}
		if err := s.offer(round, found.Vector, found.Violation); err != nil {
			return err
		}
	}
	switch state := &s.state; {
	case len(list) == 0 || !list[0].Feasible() || s.stages == nil || state.Refuted >= mostRefuted:
	case s.best().Violation < before.Violation || s.best().Objectives[0] < before.Objectives[0]:
		state.Refuted = 0
	default:
		// Near a tank's limit or a rule's level, the lanes and the general solver can part ways.
		if state.Refuted++; state.Refuted == mostRefuted && s.model == nil {
			s.stages = nil
		}
	}
	return nil
}

// audit has the chains judged in all events: when that is due, and at once after a chain has changed plant that
// serves in those. If the screening has become stricter, it scores the chains again, and lets them undo their changes.
func (s *operationSearch) audit(round *search.Round, isDue bool) error {
	p := s.problem
	if s.model != nil {
		return nil
	}
	isDue = isDue && slices.ContainsFunc(p.States, func(state problem.State) bool { return !isOrdinary(state) })
	var open []task
	undoing := make([][][]edit, len(s.state.Chains))
	for i := range s.state.Chains {
		c := &s.state.Chains[i]
		all := editsOf(c.X, c.Audited)
		ofPlant := slices.DeleteFunc(slices.Clone(all), func(e edit) bool {
			return !isForEvents(p, &p.Variables[e.Variable]) || e.Value < c.X[e.Variable]
		})
		if len(ofPlant) > 0 || isDue && len(all) > 0 {
			if err := s.offer(round, c.X, 0); err != nil {
				return err
			}
			c.Audited, undoing[i] = c.X, [][]edit{ofPlant, all}
		}
		open = append(open, task{chain: c, candidates: []*candidate{{x: c.X, threshold: math.Inf(1)}}})
	}
	if s.stages != nil {
		return nil
	}
	err := s.screen(round, open)
	for i := 0; i < len(open) && err == nil; i++ {
		c, again := open[i].chain, open[i].candidates[0]
		c.Objective, c.Violation, c.Again = again.objective, again.violation, append(undoing[i], c.Again...)
	}
	s.state.Unjudged = nil
	return err
}
