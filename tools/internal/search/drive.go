package search

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

const (
	defaultCheckpointEvery = 5 * time.Second
	progressEvery          = 200 * time.Millisecond
	// grace is how long a cancelled round may go on, so that it can end whole and be saved.
	grace = 500 * time.Millisecond
)

// Ledger is the part of a search's state that [Drive] reads.
type Ledger struct {
	Rounds      uint64
	Spent       int64 // of the budget: evaluations, and a charge for work that needed none
	Evaluations int64
	Work        int64
	Archive     Archive
	Finished    bool // set by a search that has nothing left to try
}

// Job is a search cut into rounds.
type Job struct {
	Method, Identity string
	DefaultBudget    int64
	Ledger           *Ledger
	// State points to all else that one round leaves for the next. It must be
	// zero before the first round and suit encoding/gob.
	State any
	// Advance runs one round and adds to Ledger.Spent.
	Advance func(*Round) error
}

// Round tells a search where it stands and lends it the threads.
type Round struct {
	Number uint64
	Done   float64 // share of the budget or of the time that is used
	Left   int64   // what remains of the budget

	seed    uint64
	threads int
	batches uint64
	halt    *atomic.Bool
}

// Halted reports that the run is ending, and that tasks should hand in what they have.
func (r *Round) Halted() bool { return r.halt.Load() }

// Random returns the round's next stream of random numbers. Tasks must not call it.
func (r *Round) Random() *rand.Rand {
	r.batches++
	return r.stream(0)
}

func (r *Round) stream(task int) *rand.Rand {
	key := mix(mix(mix(r.seed)^r.Number) ^ r.batches)
	return rand.New(rand.NewPCG(key, mix(key^uint64(task))))
}

// Each runs tasks 0 to count-1 on the threads, each with random numbers of its
// own, and returns the error of the first that fails.
func (r *Round) Each(count int, run func(thread, task int, random *rand.Rand) error) error {
	r.batches++
	failures := make([]error, count)
	var next atomic.Int64
	work := func(thread int) {
		for task := int(next.Add(1)) - 1; task < count; task = int(next.Add(1)) - 1 {
			failures[task] = run(thread, task, r.stream(task))
		}
	}
	var group sync.WaitGroup
	for thread := 1; thread < min(r.threads, count); thread++ {
		group.Go(func() { work(thread) })
	}
	work(0)
	group.Wait()
	return cmp.Or(failures...)
}

// ThreadCount returns the number of threads that a run may use.
func (o *Options) ThreadCount() int {
	if o.Threads > 0 {
		return o.Threads
	}
	return runtime.GOMAXPROCS(0)
}

// budget returns the evaluations that a run may spend.
func (o *Options) budget(fallback int64) int64 {
	switch {
	case o.Evaluations > 0:
		return o.Evaluations
	case o.Time > 0:
		return math.MaxInt64 / 4 // with room to round up
	}
	return fallback
}

// Drive runs a job's rounds until its budget or time is used or ctx ends. It
// reports progress, and keeps and resumes the checkpoint.
func Drive(ctx context.Context, job Job, options Options) (Result, error) {
	ledger, budget := job.Ledger, options.budget(job.DefaultBudget)
	file := newCheckpoint(job, options, budget)
	earlier, err := file.load()
	if err != nil {
		return Result{}, err
	}
	began := time.Now().Add(-earlier)
	if ledger.Rounds == 0 {
		// A path that cannot be written should fail now, not after the work.
		if err := file.save(0); err != nil {
			return Result{}, err
		}
	}
	halt, release := haltSignal(ctx, options.Time, earlier)
	defer release()
	done := func() float64 {
		share := float64(ledger.Spent) / float64(budget)
		if options.Time > 0 {
			share = max(share, time.Since(began).Seconds()/options.Time.Seconds())
		}
		return min(share, 1)
	}

	saved, reported := time.Now(), time.Now()
	for !ledger.Finished && ctx.Err() == nil && (done() < 1 || ledger.Rounds == 0) {
		round := Round{
			Number: ledger.Rounds, Done: done(), Left: budget - ledger.Spent,
			seed: options.Seed, threads: options.ThreadCount(), halt: halt,
		}
		if err := job.Advance(&round); err != nil {
			return Result{}, err
		}
		if round.Halted() {
			if ctx.Err() != nil {
				return ledger.result(ctx), nil // a round cut short is not fit to resume from
			}
			ledger.Finished = true // the time is up
		}
		ledger.Rounds++
		if options.Enough != nil && options.Enough(ledger.Archive.Members) {
			break
		}
		if options.Progress != nil && time.Since(reported) >= progressEvery {
			reported = time.Now()
			options.Progress(Progress{done(), ledger.Evaluations, time.Since(began), ledger.Archive.Members})
		}
		if time.Since(saved) >= cmp.Or(options.CheckpointEvery, defaultCheckpointEvery) {
			if err := file.save(time.Since(began)); err != nil {
				return ledger.result(ctx), err
			}
			saved = time.Now()
		}
	}
	return ledger.result(ctx), file.save(time.Since(began))
}

func (l *Ledger) result(ctx context.Context) Result {
	return Result{Best: l.Archive.Members, Evaluations: l.Evaluations, Work: l.Work, Interrupted: ctx.Err() != nil}
}

// haltSignal returns a flag that rises a little after ctx ends or the time limit passes.
func haltSignal(ctx context.Context, limit, elapsed time.Duration) (halt *atomic.Bool, release func()) {
	halt = new(atomic.Bool)
	raise := func() { halt.Store(true) }
	unhook := context.AfterFunc(ctx, func() { time.AfterFunc(grace, raise) })
	if limit <= 0 {
		return halt, func() { unhook() }
	}
	timer := time.AfterFunc(limit-elapsed+min(grace, limit/20), raise)
	return halt, func() { unhook(); timer.Stop() }
}
