package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	// The default budget gives each variable evaluationsPerVariable, unless
	// that would take more than defaultEffort microseconds.
	evaluationsPerVariable      = 12000
	leastEvaluationsPerVariable = 30
	defaultEffort               = 40e6
	// freeLooksPerEvaluation is how many vectors may be turned away by the cache
	// or the floor for the charge of one evaluation. The charge ends a search
	// that has seen its whole space.
	freeLooksPerEvaluation = 32
	// unsolvable is the violation of a vector whose score is not a number.
	unsolvable = math.MaxFloat32

	workingFront  = 1000
	reportedFront = 250
)

// run is what every method needs: the problem, evaluators, a cache and the ledger.
type run struct {
	*Problem
	options    Options
	ledger     Ledger
	cache      *cache
	evaluators []Evaluator // by thread
	free       []int       // the variables that have a choice
}

func newRun(problem *Problem, options Options) (*run, error) {
	if err := problem.check(options.Start); err != nil {
		return nil, err
	}
	r := &run{Problem: problem, options: options, cache: new(cache), evaluators: make([]Evaluator, options.ThreadCount())}
	for i, v := range problem.Variables {
		if v.Options > 1 {
			r.free = append(r.free, i)
		}
	}
	return r, nil
}

// newExactRun is newRun for a method that cannot average noise.
func newExactRun(problem *Problem, options Options) (*run, error) {
	if problem.Noise != nil {
		return nil, errors.New("only the genetic searches can average noisy scores")
	}
	return newRun(problem, options)
}

func needOneObjective(problem *Problem, method, instead string) error {
	if problem.Objectives > 1 {
		return fmt.Errorf("%s takes one objective, not %d: use %s", method, problem.Objectives, instead)
	}
	return nil
}

func (r *run) defaultBudget() int64 {
	count := float64(max(len(r.free), 1))
	affordable := defaultEffort / (r.Effort + 1)
	return int64(max(min(evaluationsPerVariable*count*float64(r.Objectives), affordable), leastEvaluationsPerVariable*count))
}

// expectedBudget is the budget or, in a timed run, a guess at what the time buys.
func (r *run) expectedBudget() float64 {
	budget := float64(r.options.budget(r.defaultBudget()))
	if r.options.Time > 0 {
		budget = min(budget, float64(r.options.Time.Microseconds())/(r.Effort+1))
	}
	return budget
}

// drive runs a method whose own state is *state.
func drive[State any](ctx context.Context, r *run, method string, state *State, advance func(*Round) error) (Result, error) {
	stored := &struct {
		Cache  *cache
		Method *State
	}{r.cache, state}
	result, err := Drive(ctx, Job{
		Method: method, Identity: fmt.Sprint(r.Identity, len(r.Variables), r.Objectives, r.Noise),
		DefaultBudget: r.defaultBudget(), Ledger: &r.ledger, State: stored,
		Advance: func(round *Round) error {
			if round.Number == 0 {
				*r.cache = newCache(r.Objectives, round.Left)
			}
			if len(r.free) == 0 && r.Noise == nil {
				return r.enumerate(round)
			}
			err := advance(round)
			if len(r.ledger.Archive.Members) > 2*workingFront {
				r.ledger.Archive.Thin(workingFront)
			}
			return err
		},
	}, r.options)
	reported := Archive{result.Best}
	reported.Thin(reportedFront)
	result.Best = reported.Members
	return result, err
}

func (r *run) evaluator(thread int) (Evaluator, error) {
	var err error
	if r.evaluators[thread] == nil {
		r.evaluators[thread], err = r.NewEvaluator()
	}
	return r.evaluators[thread], err
}

func (r *run) newCandidate(vector []int) Candidate {
	return Candidate{vector, Score{Objectives: make([]float64, r.Objectives)}}
}

func (r *run) lanes() int { return cmp.Or(r.Lanes, 1) }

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

// tally scores candidates within one task and holds what the run has yet to
// learn of them. Tasks only read the run, which takes in their tallies in order.
type tally struct {
	run     *run
	thread  int
	looks   int64 // vectors considered, evaluated or not
	work    int64
	keys    []uint64
	scores  []Score
	known   map[uint64]int // positions in keys
	archive Archive

	vectors [][]int // scratch
}

func (t *tally) spent() int64 {
	return max(int64(len(t.keys)), (t.looks+freeLooksPerEvaluation-1)/freeLooksPerEvaluation)
}

// recall fills the candidate's score and returns true if it is already known.
func (t *tally) recall(key uint64, candidate *Candidate) bool {
	if at, found := t.known[key]; found {
		candidate.Violation = t.scores[at].Violation
		copy(candidate.Objectives, t.scores[at].Objectives)
		return true
	}
	return t.run.cache.find(key, &candidate.Score)
}

// score fills the scores of the candidates, evaluating together those that are new.
func (t *tally) score(candidates []Candidate) error {
	if t.known == nil {
		t.known = make(map[uint64]int)
	}
	t.looks += int64(len(candidates))
	t.vectors = t.vectors[:0]
	first := len(t.keys)
	for i := range candidates {
		if key := Hash(candidates[i].Vector); !t.recall(key, &candidates[i]) {
			t.known[key] = len(t.keys)
			t.keys = append(t.keys, key)
			t.scores = append(t.scores, Score{Objectives: make([]float64, t.run.Objectives)})
			t.vectors = append(t.vectors, candidates[i].Vector)
		}
	}
	if len(t.vectors) == 0 {
		return nil
	}
	evaluator, err := t.run.evaluator(t.thread)
	if err != nil {
		return err
	}
	fresh := t.scores[first:]
	if counter, counts := evaluator.(Counter); counts {
		t.work -= counter.Work()
		defer func() { t.work += counter.Work() }()
	}
	if err := evaluator.Evaluate(t.vectors, fresh); err != nil {
		return err
	}
	for i := range fresh {
		fresh[i].sanitise()
		if t.run.ledger.Archive.Admits(fresh[i]) {
			t.archive.Offer(t.vectors[i], fresh[i])
		}
	}
	for i := range candidates {
		t.recall(Hash(candidates[i].Vector), &candidates[i])
	}
	return nil
}

// settle takes in what the tasks of a round have found.
func (r *run) settle(tallies ...tally) {
	for i := range tallies {
		t := &tallies[i]
		for k, key := range t.keys {
			r.cache.store(key, t.scores[k])
		}
		r.ledger.Spent += t.spent()
		r.ledger.Evaluations += int64(len(t.keys))
		r.ledger.Work += t.work
		r.ledger.Archive.Merge(t.archive.Members)
	}
}

// scoreAll scores the candidates on every thread. Those that a halt leaves out count as unsolvable.
func (r *run) scoreAll(round *Round, candidates []Candidate) error {
	const cheapChunk = 20 // microseconds of work, below which a task is not worth handing out
	chunks := slices.Collect(slices.Chunk(candidates, max(r.lanes(), int(cheapChunk/(r.Effort+1)))))
	tallies := make([]tally, len(chunks))
	err := round.Each(len(chunks), func(thread, task int, _ *random) error {
		if round.Halted() && task > 0 {
			for i := range chunks[task] {
				chunks[task][i].Violation = math.Inf(1)
			}
			return nil
		}
		tallies[task] = tally{run: r, thread: thread}
		return tallies[task].score(chunks[task])
	})
	r.settle(tallies...)
	return err
}

// spaceSize returns the number of vectors, which may be +Inf.
func (r *run) spaceSize() float64 {
	size := 1.0
	for _, v := range r.Variables {
		size *= float64(v.Options)
	}
	return size
}

// enumerate scores the next stretch of a space that is small enough to see whole.
func (r *run) enumerate(round *Round) error {
	stretch := uint64(max(64, min(4096, 1e5/(r.Effort+1))))
	size, from := uint64(r.spaceSize()), round.Number*stretch
	var candidates []Candidate
	for number := from; number < min(from+stretch, size); number++ {
		vector, rest := make([]int, len(r.Variables)), number
		for i, v := range r.Variables {
			vector[i], rest = int(rest%uint64(v.Options)), rest/uint64(v.Options)
		}
		candidates = append(candidates, r.newCandidate(vector))
	}
	r.ledger.Finished = from+stretch >= size
	return r.scoreAll(round, candidates)
}
