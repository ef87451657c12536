// Package sizing is the default search for problems that decide only pipes.
// Unlike package search, it knows hydraulics.
//
// It rests on two shortcuts. A [tree] finds the layout of the mains, by
// exchanging the links of a spanning tree that dynamic programming sizes. A
// [walker] then anneals on a forecast of the heads, which it gets from the last
// factorisation, and solves exactly only every few moves. A strategy says where
// to walk: [thrift] for the least cost, [tradeoff] for cost against resilience,
// and [caution] where limits are a matter of chance. A [period] is searched as
// a few steady moments.
package sizing

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// Work is counted in nanoseconds of a typical core, worked out from counts and
// never measured, so that a seed gives one result on any number of threads.
const (
	tasksPerRound = 16
	// The default budget grows with the square of the number of variables, within limits.
	leastWork, mostWork = 0.3e9, 60e9
	workPerPair         = 0.5e6
	frontFactor         = 12 // times as much where there is more than cost to weigh
	leastWalks          = 32 // the default budget of a network too large for mostWork

	reportedFront = 250
)

// ErrUnsuited says that a problem needs one of the general searches.
var ErrUnsuited = errors.New("the sizing search cannot model this problem")

// Result is the outcome of a search.
type Result struct {
	search.Result
	Solves int64 // of single states, samples included
}

// state is what one round leaves for the next.
type state struct {
	Pool     []search.Candidate // of thrift
	Ladder   search.Archive     // of caution: cost against measured hazard
	Measured map[uint64]bool    // the designs that caution has sampled
	Spans    int                // rounds in which tradeoff has walked the whole network
	Solves   int64
}

// run is a search under way. Tasks only read it.
type run struct {
	*model
	state
	problem *problem.Problem
	options search.Options
	ledger  search.Ledger
	budget  float64   // the work that the run may expect to do
	workers []*worker // by thread
}

// Search optimises a problem, or returns [ErrUnsuited] before it has done any
// work. An evaluation of the budget buys as much work as one solve, or run, of every state.
func Search(ctx context.Context, p *problem.Problem, options search.Options) (Result, error) {
	m, err := compile(p)
	if err != nil {
		return Result{}, err
	}
	counts := make([]int, len(p.Variables))
	for v := range counts {
		counts[v] = p.Variables[v].Count
	}
	if err := search.CheckStart(options.Start, counts); err != nil {
		return Result{}, err
	}
	if isTimed(p) {
		return searchPeriod(ctx, m, p, options)
	}
	return searchModel(ctx, m, p, options, 1)
}

// searchModel searches steady loads. Without a budget, it takes a share of the default one.
func searchModel(ctx context.Context, m *model, p *problem.Problem, options search.Options, share float64) (Result, error) {
	r := &run{model: m, problem: p, options: options, workers: make([]*worker, options.ThreadCount())}
	variables := float64(len(m.free))
	usual := max(leastWork, min(workPerPair*variables*variables*m.loadFactor(), mostWork), leastWalks*m.walkWork(len(m.free)))
	if p.NeedsSamples() || m.resilient {
		usual = max(usual, min(frontFactor*usual, mostWork))
	}
	usual *= share
	r.budget = r.expectedWork(usual)
	advance, err := r.strategy()
	if err != nil {
		return Result{}, err
	}
	result, err := search.Drive(ctx, search.Job{
		Method: "sizing", Identity: evaluate.Identity(p), DefaultBudget: max(1, int64(usual/m.evaluationWork)),
		Ledger: &r.ledger, State: &r.state, Advance: advance,
	}, options)
	reported := search.Archive{Members: result.Best}
	reported.Thin(reportedFront)
	result.Best = reported.Members
	return Result{result, r.Solves}, err
}

func (r *run) strategy() (advance func(*search.Round) error, err error) {
	switch {
	case r.problem.NeedsSamples():
		c, err := newCaution(r)
		return c.advance, err
	case r.resilient:
		return tradeoff{r}.advance, nil
	}
	return thrift{r, 1}.advance, nil
}

// expectedWork is the budget or, in a timed run, a guess at what the time buys.
func (r *run) expectedWork(usual float64) float64 {
	timed := float64(r.options.Time) * float64(min(r.options.ThreadCount(), tasksPerRound))
	switch counted := float64(r.options.Evaluations) * r.evaluationWork; {
	case counted > 0 && timed > 0:
		return min(counted, timed)
	case counted+timed > 0:
		return counted + timed
	}
	return usual
}

// divide splits so much work among tasks that would each like some. A small
// budget goes to a few whole walks rather than many hurried ones.
func divide(work, wanted float64) (tasks int, each float64) {
	tasks = int(max(2, min(work/wanted, tasksPerRound))) &^ 1
	return tasks, min(wanted, work/float64(tasks))
}

// alone runs one task that has no quota.
func (r *run) alone(round *search.Round, task func(*worker) error) error {
	return r.each(round, 1, 0, func(w *worker, _ int) error { return task(w) })
}

// each runs the tasks of a round, which may each do so much work, and charges them to the ledger.
func (r *run) each(round *search.Round, count int, work float64, task func(w *worker, index int) error) error {
	work = min(work, float64(round.Left)*r.evaluationWork/float64(count))
	done := make([]counters, count)
	err := round.Each(count, func(thread, index int, rng *rand.Rand) error {
		if round.Halted() && index > 0 {
			return nil
		}
		if r.workers[thread] == nil {
			r.workers[thread] = newWorker(r.model, r.problem)
		}
		w := r.workers[thread]
		w.hire(rng, work, round.Halted)
		defer func() { done[index] = *w.counters }()
		return task(w, index)
	})
	for _, c := range done {
		r.ledger.Spent += int64(math.Ceil(max(r.work(&c), float64(c.solves)*r.solveWork(), 1) / r.evaluationWork))
		r.ledger.Evaluations += c.solves
		r.Solves += (c.solves + c.samples) * int64(len(r.loads))
	}
	return err
}

// pick returns a random element of a list that is not empty.
func pick[T any](list []T, rng *rand.Rand) T { return list[rng.IntN(len(list))] }

// founders returns the designs that a run begins with: the user's and the largest.
func (r *run) founders() [][]int { return append(slices.Clone(r.options.Start), r.largest()) }

// workingFront is the size to which a front is thinned between rounds.
func (r *run) workingFront() int {
	const most, entries = 1500, 2e7
	return int(max(reportedFront, min(most, entries/float64(len(r.variables)))))
}
