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
	// lookupsPerEvaluation is how many vectors may be turned away by the cache
	// or the lower bound for the charge of one evaluation. The charge ends a search
	// that has seen its whole space.
	lookupsPerEvaluation = 32
	// unsolvable is the violation of a vector whose score is not a number.
	unsolvable = math.MaxFloat32

	workingFront = 1000
	// ReportedFront is the most members that the front of a result has.
	ReportedFront = 250
)

// run is what every method needs: the problem, evaluators, a cache and the history.
type run struct {
	*Problem
	options    Options
	history    History
	cache      *cache
	evaluators []Evaluator // by thread
	free       []int       // the variables that have a choice
}

func newRun(problem *Problem, options Options) (*run, error) {
	if err := problem.check(options.Start); err != nil {
		return nil, err
	}
	r := &run{Problem: problem, options: options, cache: new(cache)}
	r.evaluators = make([]Evaluator, options.ThreadCount())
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
	wanted := evaluationsPerVariable * count * float64(r.Objectives)
	return int64(max(min(wanted, affordable), leastEvaluationsPerVariable*count))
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
func drive[State any](
	ctx context.Context, r *run, method string, state *State, advance func(*Round) error,
) (Result, error) {
	stored := &struct {
		Cache  *cache
		Method *State
	}{r.cache, state}
	return Drive(ctx, Job{
		Method: method, Identity: fmt.Sprint(r.Identity, len(r.Variables), r.Objectives, r.Noise),
		DefaultBudget: r.defaultBudget(), History: &r.history, State: stored,
		Inherit: func(best [][]int) error {
			if err := r.check(best); err != nil {
				return err
			}
			r.options.Start = slices.Concat(best, r.options.Start)
			return nil
		},
		Release: func() { *r.cache = cache{} },
		Advance: func(round *Round) error {
			if round.Number == 0 {
				*r.cache = newCache(r.Objectives, round.Left)
			}
			if len(r.free) == 0 && r.Noise == nil {
				return r.enumerate(round)
			}
			err := advance(round)
			if len(r.history.Archive.Members) > 2*workingFront {
				r.history.Archive.Thin(workingFront)
			}
			return err
		},
	}, r.options)
}

// quota returns one task's share of the evaluations of a round.
func (r *run) quota(round *Round, tasks, task int) int64 {
	const roundEffort, leastRounds = 20e3, 200 // microseconds for each task, and rounds in a run
	usual := min(roundEffort/(r.Effort+1), r.expectedBudget()/float64(leastRounds*tasks))
	share := round.Left / int64(tasks)
	if int64(task) < round.Left%int64(tasks) {
		share++
	}
	return min(int64(max(float64(r.lanes()), usual)), share)
}

func (r *run) evaluator(thread int, round *Round) (Evaluator, error) {
	var err error
	if r.evaluators[thread] == nil {
		r.evaluators[thread], err = r.NewEvaluator()
		if slow, ok := r.evaluators[thread].(Haltable); ok && err == nil {
			slow.HaltWhen(round.Halted) // every round of a run has the same signal
		}
	}
	return r.evaluators[thread], err
}

func (r *run) newCandidate(vector []int) Candidate {
	return Candidate{vector, Score{Objectives: make([]float64, r.Objectives)}}
}

func (r *run) lanes() int { return cmp.Or(r.Lanes, 1) }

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
	size, from := uint64(r.spaceSize()), uint64(r.history.Spent)
	var candidates []Candidate
	for number := from; number < min(from+stretch, size); number++ {
		vector, rest := make([]int, len(r.Variables)), number
		for i, v := range r.Variables {
			vector[i] = int(rest % uint64(v.Options))
			rest /= uint64(v.Options)
		}
		candidates = append(candidates, r.newCandidate(vector))
	}
	r.history.Finished = from+stretch >= size
	return r.scoreAll(round, candidates)
}
