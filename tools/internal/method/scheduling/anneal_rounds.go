package scheduling

import (
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/solver/batch"
	"pipewright/tools/internal/search"
)

// anneal takes the chains through some batches, and now and then has the best of what they have seen judged.
func (s *operationSearch) anneal(round *search.Round) error {
	if err := s.prepareChains(round); err != nil {
		return err
	}
	state, length := &s.state, coolingLength*len(freeVariables(s.problem, true))
	n := newNeighbourhood(withTwinsOf(s.problem, state.Pipes), s.best().Vector, s.free, state.Steepness)
	memory, random := map[uint64]score{}, round.Random()
	const leastRounds = 50
	last := s.history.Spent + round.Left
	end := min(last, s.history.Spent+1+int64(min(roundEffort/s.effort(), s.expectedBudget()/leastRounds)))
	for s.history.Spent < end && !round.Halted() {
		for i := range state.Chains {
			c := &state.Chains[i]
			if c.X == nil || c.Tried >= length && s.coolsAgain() {
				c.restart(s.best())
			}
			cooled := (round.Done - state.Annealing) / (1 - state.Annealing)
			if s.coolsAgain() {
				cooled = max(cooled, float64(c.Tried)/float64(length))
			}
			looked := c.propose(n, batchSize, cooled, memory, random)
			c.Tried += batchSize
			s.history.Spent += int64(looked / lookupsPerEvaluation)
		}
		if err := s.scoreBatches(round, n, memory); err != nil {
			return err
		}
	}
	// The judge is slower than the lanes, and the more so the more states there are.
	isDue := s.history.Spent-state.Judged >= int64(100+3*len(s.problem.States))
	isDue = isDue || !s.best().Feasible() && len(state.Unjudged) > 0 && state.Unjudged[0].Feasible()
	isLast := s.history.Spent >= last || round.Done+3*(round.Done-state.RoundBegan) >= 1
	if state.RoundBegan = round.Done; isDue || isLast {
		if err := s.judgeBest(round); err != nil || round.Halted() {
			return err
		}
	}
	return s.audit(round, isDue)
}

func (s *operationSearch) prepareChains(round *search.Round) (err error) {
	state := &s.state
	if s.program = nil; state.Chains == nil {
		state.Chains, state.Annealing = make([]chain, min(max(s.coolings()/4, 1), 8)), round.Done
		if slices.ContainsFunc(s.free, func(v int) bool { return s.problem.Variables[v].IsPipe() }) {
			err = s.choosePipes()
		}
	}
	if s.stages == nil {
		s.prepareScorers()
	}
	if s.model == nil && err == nil && s.resumes() {
		s.model, err = newPeriodModel(s.problem, s.best().Vector, s.samples, math.MaxInt64)
	}
	for i := 0; i < len(state.Chains) && s.model != nil && err == nil; i++ {
		state.Chains[i].forgetRuns(s.model)
	}
	return err
}

// resumes reports whether the chains score their candidates in a period model.
func (s *operationSearch) resumes() bool {
	return !s.sampled && s.options.weights == nil && onlyTimetables(s.problem) && len(s.free) == len(freeVariables(s.problem, true))
}

// coolings returns about how many times the budget lets a chain cool.
func (s *operationSearch) coolings() int {
	return int(min(s.expectedBudget()/float64(coolingLength*len(freeVariables(s.problem, true))), math.MaxInt32))
}

// coolsAgain reports whether the chains cool several times, and not just once over the whole budget.
func (s *operationSearch) coolsAgain() bool { return s.resumes() || s.coolings() > 16 }

// priceStep returns the factor by which a batch changes the price of violation. A short search needs a large one.
func (s *operationSearch) priceStep() float64 {
	return min(max(1+4*batchSize/s.expectedBudget(), 1.03), 1.2)
}

// task is some candidates of one chain.
type task struct {
	*chain
	candidates []*candidate
	solves     int64
}

// scoreBatches scores the batches of all chains, and moves them.
func (s *operationSearch) scoreBatches(round *search.Round, n *neighbourhood, memory map[uint64]score) error {
	var open []task
	for i := range s.state.Chains {
		c := &s.state.Chains[i]
		open = append(open, task{chain: c, candidates: slices.DeleteFunc(slices.Clone(c.batch), func(next *candidate) bool { return next.known })})
		s.count(int64(len(open[i].candidates)), 0)
	}
	if s.model != nil {
		s.scoreResumed(round, n, open)
	} else if err := s.screen(round, open); err != nil {
		return err
	}
	for i := range s.state.Chains {
		c := &s.state.Chains[i]
		for _, next := range c.batch {
			if !next.known && !next.partial {
				memory[search.Hash(next.x)] = next.score
				s.shortlist(next)
			}
		}
		c.move(s.model, s.priceStep())
	}
	return nil
}

func (s *operationSearch) scoreResumed(round *search.Round, n *neighbourhood, tasks []task) {
	_ = round.Each(len(tasks), func(thread, i int, _ *rand.Rand) error { // no task fails
		if s.runners[thread] == nil {
			s.runners[thread] = newRunner(s.model)
		}
		r, t := s.runners[thread], &tasks[i]
		r.solves = 0
		r.scoreResumed(t.chain, t.candidates)
		t.solves = r.solves
		return nil
	})
	for _, t := range tasks {
		if s.count(0, t.solves); len(s.samples) > 0 {
			s.chargeForSolves(len(t.candidates), t.solves)
		}
		for _, next := range t.candidates {
			next.violation += n.cyclingViolation(next.x)
		}
	}
}

// chargeForSolves adds to what is spent if some evaluations took far more steps than their periods have. A robust schedule
// keeps tanks nearly full, and tanks that shut and open in turn can make a day twenty times as long to run.
func (s *operationSearch) chargeForSolves(evaluations int, solves int64) {
	const slack = 4
	usual := int64(0)
	for _, load := range s.model.loads {
		times := s.model.states[load.state].Network.Times
		usual += slack * (1 + times.Duration/times.InForce().HydraulicStep)
	}
	s.history.Spent += max(0, solves/usual-int64(evaluations))
}

// screen takes the candidates of each chain through the stages, a block to a task.
func (s *operationSearch) screen(round *search.Round, open []task) error {
	if s.stages == nil {
		s.prepareScorers()
	}
	for number, stage := range s.stages {
		var tasks []task
		for i := range open {
			size, most := batch.Lanes, batchSize
			if stage.judges { // on the general solver, or with samples that fill the lanes
				size, most = 1, 3
			}
			if number > 0 {
				open[i].candidates = open[i].survivors(open[i].candidates, most)
			}
			for part := range slices.Chunk(open[i].candidates, size) {
				tasks = append(tasks, task{candidates: part})
			}
		}
		err := round.Each(len(tasks), func(thread, i int, _ *rand.Rand) (err error) {
			if round.Halted() {
				return search.ErrHalted
			}
			tasks[i].solves, err = stage.score(round, thread, tasks[i].candidates)
			return err
		})
		if err != nil {
			return err
		}
		for _, t := range tasks {
			s.count(0, t.solves)
		}
	}
	return nil
}
