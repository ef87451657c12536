package reinforcement

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/method/reinforcement/forecast"
	"pipewright/tools/internal/search"
)

// chains is the number of tasks in a round, and so the most threads that the search can use.
const chains = 8

// run is what the stages of the search share. Tasks only read it.
//
// Work is counted in nanoseconds of a typical core, worked out from counts
// and never measured, so that a seed gives one result on any number of threads.
type run struct {
	space   *space
	options search.Options
	history search.History
	workers []*worker // by thread
	samples samples   // zero without uncertainty
}

func newRun(s *space, options search.Options) *run {
	return &run{space: s, options: options, workers: make([]*worker, options.ThreadCount())}
}

// drive runs a stage, which takes so much work if the options give no budget.
func (r *run) drive(
	ctx context.Context, method string, work float64, state any, advance func(*search.Round) error,
) (search.Result, error) {
	return search.Drive(ctx, search.Job{
		Method: method, Identity: fmt.Sprint(evaluate.Identity(r.space.problem), search.Hash(r.space.held)),
		DefaultBudget: max(1, int64(work/r.space.judgeWork)),
		History:       &r.history, State: state, Advance: advance, InheritsParts: true,
		Inherit: func(best [][]int) error {
			best, err := r.space.admit(best)
			r.options.Start = slices.Concat(best, r.options.Start)
			return err
		},
	}, r.options)
}

// expectedWork is the budget or, in a timed run, a guess at what the time buys.
func (r *run) expectedWork(usual float64) float64 {
	timed := float64(r.options.Time) * float64(min(r.options.ThreadCount(), chains))
	switch counted := float64(r.options.Evaluations) * r.space.judgeWork; {
	case counted > 0 && timed > 0:
		return min(counted, timed)
	case counted+timed > 0:
		return counted + timed
	}
	return usual
}

// best returns the best candidate so far, which has no vector if there is none.
func (r *run) best() (best search.Candidate) {
	if members := r.history.Archive.Members; len(members) > 0 {
		best = members[0]
	}
	return best
}

// report is what a task hands back.
type report struct {
	found       []search.Candidate // for the archive
	work        forecast.Work
	evaluations int64
	verified    map[uint64]bool
}

// each runs a task for each of some chains, and enters what they found and spent in the history.
func (r *run) each(round *search.Round, list []chain, task func(w *worker, c *chain, index int)) ([]report, error) {
	reports := make([]report, len(list))
	err := round.Each(len(list), func(thread, index int, rng *rand.Rand) error {
		if round.Halted() && index > 0 {
			return nil
		}
		if r.workers[thread] == nil {
			r.workers[thread] = newWorker(r.space, &r.samples)
		}
		w, c := r.workers[thread], &list[index]
		w.begin(rng, round.Halted, c.Loads)
		task(w, c, index)
		w.remember()
		c.Loads, reports[index] = w.loads, report{w.found, w.work, w.evaluations, w.verified}
		return w.err
	})
	spent := 0.0
	for _, report := range reports {
		r.history.Archive.Merge(report.found)
		r.history.Evaluations += report.evaluations + int64(len(report.verified))
		r.history.Work += report.work.Solves
		spent += report.work.Time
	}
	r.history.Spent += int64(math.Ceil(max(spent/r.space.judgeWork, 1)))
	return reports, err
}
