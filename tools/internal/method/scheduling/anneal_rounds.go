package scheduling

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/solver/batch"
	"pipewright/tools/internal/problem"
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
	last := s.history.Spent + round.Left
	for end := min(last, s.history.Spent+1+min(int64(roundEffort/s.effort()), s.defaultBudget()/50)); s.history.Spent < end && !round.Halted(); {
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
	isDue := s.history.Spent-state.Judged >= int64(100+5*len(s.problem.States)) || !s.best().Feasible() && len(state.Unjudged) > 0 && state.Unjudged[0].Feasible()
	isLast := s.history.Spent >= last || round.Done+3*(round.Done-state.RoundBegan) >= 1
	if state.RoundBegan = round.Done; isDue || isLast {
		if err := s.judgeBest(round); err != nil || isLast {
			return err
		}
	}
	return s.audit(round, isDue)
}

// audit has the chains judged in all events: when that is due, and at once after a chain has changed plant that
// serves in those. If more events are then screened, it scores the chains again, and lets them undo their changes.
func (s *operationSearch) audit(round *search.Round, isDue bool) error {
	p := s.problem
	if s.model != nil || !slices.ContainsFunc(p.States, func(state problem.State) bool { return !isOrdinary(state) }) {
		return nil
	}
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

func (s *operationSearch) prepareChains(round *search.Round) (err error) {
	state := &s.state
	if s.program = nil; state.Chains == nil {
		state.Chains, state.Annealing = make([]chain, min(max(s.coolings()/4, 1), 8)), round.Done
		if slices.ContainsFunc(s.free, func(v int) bool { return s.problem.Variables[v].IsPipe() }) {
			err = s.choosePipes()
		}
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
	return !s.sampled && onlyTimetables(s.problem) && len(s.free) == len(freeVariables(s.problem, true))
}

// coolings returns about how many times the budget lets a chain cool.
func (s *operationSearch) coolings() int {
	budget := float64(cmp.Or(s.options.Evaluations, s.defaultBudget()))
	if timed := float64(s.options.Time.Microseconds()) / s.effort(); timed > 0 && (s.options.Evaluations == 0 || timed < budget) {
		budget = timed
	}
	return int(min(budget/float64(coolingLength*len(freeVariables(s.problem, true))), math.MaxInt32))
}

// coolsAgain reports whether the chains cool several times, and not just once over the whole budget.
func (s *operationSearch) coolsAgain() bool { return s.resumes() || s.coolings() > 16 }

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
		c.move(s.model)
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
		s.count(0, t.solves)
		for _, next := range t.candidates {
			next.violation += n.cyclingViolation(next.x)
		}
	}
}

// screen takes the candidates of each chain through the stages, a block to a task.
func (s *operationSearch) screen(round *search.Round, open []task) error {
	const mostSurvivors = 4 // a chain moves to one only
	if s.stages == nil {
		s.prepareScorers()
	}
	for number, stage := range s.stages {
		var tasks []task
		for i := range open {
			size := batch.Lanes
			if number > 0 {
				open[i].candidates = open[i].survivors(open[i].candidates, mostSurvivors)
			}
			if stage.judges {
				size = 1 // its samples fill the lanes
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
	list := s.state.Unjudged
	s.state.Unjudged, s.state.Judged = nil, s.history.Spent
	for i, found := range list {
		if !s.history.Archive.Admits(found.Score) || i > 0 && (!found.Feasible() || round.Halted()) {
			break
		}
		if err := s.offer(round, found.Vector, found.Violation); err != nil {
			return err
		}
	}
	return nil
}
