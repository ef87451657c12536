// Package sizing is the default search for problems that decide only the sizes of pipes.
// Unlike package search, it knows hydraulics.
//
// Two approximations propose designs. A [tree] finds the layout of the mains, by exchanging the links of a
// spanning tree that dynamic programming sizes. An [annealer] then resizes pipes on a [linearisation] of the
// last solve, and solves exactly only every few moves. Package evaluate judges every design that is reported.
//
// A strategy says where to anneal: [leastCost], [resilienceFront], or [chanceConstrained] for robustness and
// risk. A [period] is searched as a few steady snapshots. Values are in the units of the network's file.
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

// ErrUnsuited says that a problem needs one of the general searches.
var ErrUnsuited = errors.New("the sizing search cannot model this problem")

// state is what one round leaves for the next.
type state struct {
	Population []search.Candidate // of leastCost
	Reliable   search.Archive     // of chanceConstrained: the front of cost against the sampled reliability index
	Sampled    map[uint64]bool    // the designs that it has sampled
	Sweeps     int                // rounds in which resilienceFront has annealed the whole network
}

// run is a search under way. Tasks only read it.
type run struct {
	*model
	state
	problem *problem.Problem
	options search.Options
	history search.History
	budget  float64   // the work that the run may expect to do
	workers []*worker // by thread
}

// Search optimises a problem, or returns [ErrUnsuited] before it has done any work. An evaluation of the budget
// buys as much work as one solve, or run, of every state. The Work of the result counts the solves of single states.
// The scores take no account of a ceiling on the cost.
func Search(ctx context.Context, p *problem.Problem, options search.Options) (search.Result, error) {
	p = withoutBudget(p)
	m, err := compile(p)
	if err != nil {
		return search.Result{}, err
	}
	if err := m.checkStarts(options.Start); err != nil {
		return search.Result{}, err
	}
	if isTimed(p) {
		return searchPeriod(ctx, m, p, options)
	}
	return searchModel(ctx, m, p, options, 1)
}

// searchModel searches steady load cases. Without a budget, it takes a share of the default one.
func searchModel(
	ctx context.Context, m *model, p *problem.Problem, options search.Options, share float64,
) (search.Result, error) {
	r := &run{model: m, problem: p, options: options, workers: make([]*worker, options.ThreadCount())}
	usual := share * m.defaultWork(p.NeedsSamples() || m.resilient)
	r.budget = r.expectedWork(usual)
	advance, err := r.strategy()
	if err != nil {
		return search.Result{}, err
	}
	return search.Drive(ctx, search.Job{
		Method: "sizing", Identity: evaluate.Identity(p), DefaultBudget: max(1, int64(usual/m.evaluationWork)),
		History: &r.history, State: &r.state, Advance: advance, Inherit: r.inherit,
	}, options)
}

func (r *run) strategy() (advance func(*search.Round) error, err error) {
	switch {
	case r.problem.NeedsSamples():
		c, err := newChanceConstrained(r)
		return c.advance, err
	case r.resilient:
		return resilienceFront{r}.advance, nil
	}
	return leastCost{r, 1}.advance, nil
}

func (r *run) inherit(best [][]int) error {
	err := r.checkStarts(best)
	if err == nil {
		r.options.Start = slices.Concat(best, r.options.Start)
	}
	return err
}

// expectedWork is the budget or, in a timed run, a guess at what the time buys.
func (r *run) expectedWork(usual float64) float64 {
	timed := float64(r.options.Time) * float64(r.options.ThreadCount())
	switch counted := float64(r.options.Evaluations) * r.evaluationWork; {
	case counted > 0 && timed > 0:
		return min(counted, timed)
	case counted+timed > 0:
		return counted + timed
	}
	return usual
}

// divide splits the work of a round among an even number of tasks that would each like some. A small budget goes
// to a few whole annealings rather than many hurried ones. A large one is shared among more tasks, and so threads.
func (r *run) divide(work, wanted float64) (tasks int, each float64) {
	most := max(usualTasks, min(r.budget/wanted/leastRounds, mostTasks))
	tasks = int(max(2, min(work/wanted, most))) &^ 1
	return tasks, min(wanted, work/float64(tasks))
}

// alone runs one task that has no quota.
func (r *run) alone(round *search.Round, task func(*worker) error) error {
	return r.each(round, 1, 0, func(w *worker, _ int) error { return task(w) })
}

// each runs the tasks of a round, which may each do so much work, and charges them to the history.
// Where little of the budget is left, the last tasks are not run.
func (r *run) each(round *search.Round, count int, work float64, task func(w *worker, index int) error) error {
	const leastEvaluations = 8 // in which a task can make a design and have it judged
	count = int(max(1, min(int64(count), round.Left/leastEvaluations)))
	evaluations := float64(round.Left) / float64(count)
	done := make([]counters, count)
	err := round.Each(count, func(thread, index int, rng *rand.Rand) error {
		if round.Halted() && index > 0 {
			return nil
		}
		if r.workers[thread] == nil {
			r.workers[thread] = newWorker(r.model, r.problem)
		}
		w := r.workers[thread]
		w.startTask(rng, min(work, evaluations*r.evaluationWork), evaluations, round.Halted)
		defer func() { done[index] = *w.counters }()
		return task(w, index)
	})
	for _, c := range done {
		spent := int64(math.Ceil(max(r.work(&c)/r.evaluationWork, r.evaluations(&c), 1)))
		r.history.Spent += spent
		r.history.Evaluations += int64(r.evaluations(&c))
		round.Left -= spent
		r.history.Work += (c.solves + c.judged + c.samples) * int64(len(r.cases))
	}
	return err
}

// initialDesigns returns the designs that a run begins with: the user's and the largest.
func (r *run) initialDesigns() [][]int { return append(slices.Clone(r.options.Start), r.largest()) }

// workingFront is the size to which a front is thinned between rounds.
func (r *run) workingFront() int {
	const most, entries = 1500, 2e7
	return int(max(search.ReportedFront, min(most, entries/float64(len(r.variables)))))
}
