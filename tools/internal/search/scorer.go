package search

import (
	"errors"
	"math"
	"slices"
)

// sanitise makes a score safe to compare and to add: finite, and feasible only if it was.
func (s *Score) sanitise() {
	if !(s.Violation < unsolvable) {
		s.Violation = unsolvable
	}
	s.Violation = max(s.Violation, 0)
	for i, value := range s.Objectives {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			s.Objectives[i], s.Violation = unsolvable, unsolvable
		}
	}
}

// scorer scores candidates within one task and keeps the new scores. Tasks only read
// the run, which collects their scorers in order after each round.
type scorer struct {
	run     *run
	round   *Round
	thread  int
	lookups int64 // vectors considered, evaluated or not
	work    int64
	keys    []uint64
	scores  []Score
	known   map[uint64]int // positions in keys
	archive Archive

	vectors [][]int // scratch
}

func (s *scorer) spent() int64 {
	return max(int64(len(s.keys)), (s.lookups+lookupsPerEvaluation-1)/lookupsPerEvaluation)
}

// recall fills the candidate's score and returns true if it is already known.
func (s *scorer) recall(key uint64, candidate *Candidate) bool {
	if at, found := s.known[key]; found {
		candidate.Violation = s.scores[at].Violation
		copy(candidate.Objectives, s.scores[at].Objectives)
		return true
	}
	return s.run.cache.find(key, &candidate.Score)
}

// score fills the scores of the candidates, evaluating together those that are new.
func (s *scorer) score(candidates []Candidate) error {
	if s.known == nil {
		s.known = make(map[uint64]int)
	}
	s.lookups += int64(len(candidates))
	s.vectors = s.vectors[:0]
	first := len(s.keys)
	for i := range candidates {
		if key := Hash(candidates[i].Vector); !s.recall(key, &candidates[i]) {
			s.known[key] = len(s.keys)
			s.keys = append(s.keys, key)
			s.scores = append(s.scores, Score{Objectives: make([]float64, s.run.Objectives)})
			s.vectors = append(s.vectors, candidates[i].Vector)
		}
	}
	if len(s.vectors) == 0 {
		return nil
	}
	evaluator, err := s.run.evaluator(s.thread, s.round)
	if err != nil {
		return err
	}
	fresh := s.scores[first:]
	if counter, counts := evaluator.(Counter); counts {
		s.work -= counter.Work()
		defer func() { s.work += counter.Work() }()
	}
	if err := evaluator.Evaluate(s.vectors, fresh); errors.Is(err, ErrHalted) {
		s.keys, s.scores, s.known = s.keys[:first], s.scores[:first], nil
		leaveUnscored(candidates)
		return nil
	} else if err != nil {
		return err
	}
	for i := range fresh {
		fresh[i].sanitise()
		if s.run.history.Archive.Admits(fresh[i]) {
			s.archive.Offer(s.vectors[i], fresh[i])
		}
	}
	for i := range candidates {
		s.recall(Hash(candidates[i].Vector), &candidates[i])
	}
	return nil
}

// leaveUnscored ranks last the candidates that a halt leaves no time for.
func leaveUnscored(candidates []Candidate) {
	for i := range candidates {
		candidates[i].Violation = math.Inf(1)
	}
}

// collect takes in what the tasks of a round have found.
func (r *run) collect(scorers ...scorer) {
	for i := range scorers {
		s := &scorers[i]
		for k, key := range s.keys {
			r.cache.store(key, s.scores[k])
		}
		r.history.Spent += s.spent()
		r.history.Evaluations += int64(len(s.keys))
		r.history.Work += s.work
		r.history.Archive.Merge(s.archive.Members)
	}
}

// scoreAll scores the candidates on every thread.
func (r *run) scoreAll(round *Round, candidates []Candidate) error {
	const cheapChunk = 20 // microseconds of work, below which a task is not worth handing out
	chunks := slices.Collect(slices.Chunk(candidates, max(r.lanes(), int(cheapChunk/(r.Effort+1)))))
	scorers := make([]scorer, len(chunks))
	err := round.Each(len(chunks), func(thread, task int, _ *random) error {
		if round.Halted() && task > 0 {
			leaveUnscored(chunks[task])
			return nil
		}
		scorers[task] = scorer{run: r, round: round, thread: thread}
		return scorers[task].score(chunks[task])
	})
	r.collect(scorers...)
	return err
}
