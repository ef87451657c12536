package scheduling

import (
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/solver/batch"
	"pipewright/tools/internal/search"
)

// anneal takes the chains through some batches.
func (s *operationSearch) anneal(round *search.Round) (err error) {
	if s.program = nil; s.state.Chains == nil {
		s.state.Chains, s.state.Annealing = make([]chain, s.chainCount()), round.Done
	}
	if s.model == nil && onlyTimetables(s.problem) {
		if s.model, err = newPeriodModel(s.problem, s.best().Vector, s.samples, math.MaxInt64); err != nil {
			return err
		}
	}
	chains, length := s.state.Chains, coolingLength*len(s.free)
	n, memory, random := newNeighbourhood(s.problem, s.best().Vector, s.free), map[uint64]score{}, round.Random()
	for i := 0; i < len(chains) && s.model != nil; i++ {
		chains[i].forgetRuns(s.model)
	}
	end := s.history.Spent + min(round.Left, 1+int64(roundEffort/s.effort()), 1+s.defaultBudget()/50)
	for s.history.Spent < end && !round.Halted() && err == nil {
		for i := range chains {
			c := &chains[i]
			if c.X == nil || c.Tried >= length {
				c.restart(s.best())
			}
			cooled := max(float64(c.Tried)/float64(length), (round.Done-s.state.Annealing)/(1-s.state.Annealing))
			looked := c.propose(n, batchSize, cooled, memory, random)
			c.Tried += batchSize
			s.history.Spent += int64(looked / lookupsPerEvaluation)
		}
		err = s.scoreBatches(round, n, memory)
	}
	return err
}

// chainCount returns as many chains as can each cool twice on the budget, from one to eight.
func (s *operationSearch) chainCount() int {
	budget := float64(s.options.Evaluations)
	if budget == 0 && s.options.Time > 0 {
		budget = float64(s.options.Time.Microseconds()) / s.effort()
	} else if budget == 0 {
		budget = float64(s.defaultBudget())
	}
	return int(min(max(budget/float64(4*coolingLength*len(s.free)), 1), 8))
}

// scoreBatches scores the batches of all chains, and moves them.
func (s *operationSearch) scoreBatches(round *search.Round, n *neighbourhood, memory map[uint64]score) error {
	type task struct {
		*chain
		candidates []*candidate
		solves     int64
	}
	var tasks []task
	for i := range s.state.Chains {
		c, size := &s.state.Chains[i], batchSize
		unknown := slices.DeleteFunc(slices.Clone(c.batch), func(next *candidate) bool { return next.known })
		if s.model == nil {
			size = batch.Lanes
		}
		for part := range slices.Chunk(unknown, size) {
			tasks = append(tasks, task{chain: c, candidates: part})
		}
	}
	err := round.Each(len(tasks), func(thread, i int, _ *rand.Rand) (err error) {
		t := &tasks[i]
		if s.model == nil {
			t.solves, err = s.evaluate(round, thread, t.candidates)
			return err
		}
		if s.runners[thread] == nil {
			s.runners[thread] = newRunner(s.model)
		}
		r := s.runners[thread]
		r.solves = 0
		r.scoreResumed(t.chain, t.candidates)
		t.solves = r.solves
		return nil
	})
	if err != nil {
		return err
	}
	for _, t := range tasks {
		s.count(int64(len(t.candidates)), t.solves)
		for _, next := range t.candidates {
			if err := s.note(round, n, next, memory); err != nil {
				return err
			}
		}
	}
	for i := range s.state.Chains {
		s.state.Chains[i].move(s.model)
	}
	return nil
}

// note remembers the score of a candidate, and keeps it if it is the best so far.
func (s *operationSearch) note(round *search.Round, n *neighbourhood, next *candidate, memory map[uint64]score) (err error) {
	if s.model != nil && next.score != rejected {
		next.violation += n.cyclingViolation(next.x)
	}
	memory[search.Hash(next.x)] = next.score
	switch {
	case next.score == rejected || !s.history.Archive.Admits(next.forSearch()):
	case s.model == nil:
		s.history.Archive.Offer(next.x, next.forSearch())
	default:
		err = s.offer(round, next.x, next.violation)
	}
	return err
}
