package search

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"
)

const (
	defaultCheckpointEvery = 5 * time.Second
	progressEvery          = 200 * time.Millisecond
	// grace is how long a cancelled round may go on, so that it can end whole and be saved.
	grace = 300 * time.Millisecond
)

// History is the part of a search's state that [Drive] reads.
type History struct {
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
	History          *History
	// State points to all else that one round leaves for the next. It must be
	// zero before the first round and suit encoding/gob.
	State any
	// Advance runs one round and adds to History.Spent.
	Advance func(*Round) error
	// Inherit, if set, is given the best vectors of a checkpoint in an older format. The search then begins at its
	// first round, with what is left of the budget, and should start from them. It refuses vectors that do not fit.
	Inherit func(best [][]int) error
	// InheritsParts says that Inherit is also given those of all the parts of such a run,
	// for a search that replaces several.
	InheritsParts bool
	// Release, if set, drops the part of State that a finished search does not need, to keep the checkpoint small.
	Release func()
}

// Drive runs a job's rounds until its budget or time is used or ctx ends. It
// reports progress, and keeps and resumes the checkpoint.
func Drive(ctx context.Context, job Job, options Options) (Result, error) {
	history, budget := job.History, options.budget(job.DefaultBudget)
	file := newCheckpoint(job, options, budget)
	earlier, err := file.load()
	if err != nil {
		return Result{}, err
	}
	began := time.Now().Add(-earlier)
	if history.Rounds == 0 {
		// A path that cannot be written should fail now, not after the work.
		if err := file.save(0); err != nil {
			return Result{}, err
		}
	}
	halt, release := haltSignal(ctx, options.Time, earlier)
	defer release()
	done := func() float64 {
		share := float64(history.Spent) / float64(budget)
		if options.Time > 0 {
			share = max(share, time.Since(began).Seconds()/options.Time.Seconds())
		}
		return min(share, 1)
	}

	saved, reported := time.Now(), time.Now()
	goesOn := func() bool {
		if history.Rounds == 0 { // however short the time, the first candidates are scored
			return !errors.Is(ctx.Err(), context.Canceled)
		}
		return !history.Finished && ctx.Err() == nil && done() < 1
	}
	for goesOn() {
		round := Round{
			Number: history.Rounds, Done: done(), Left: max(1, budget-history.Spent),
			seed: options.Seed, threads: options.ThreadCount(), halt: halt,
		}
		if err := job.Advance(&round); err != nil {
			return Result{}, err
		}
		if round.Halted() {
			if ctx.Err() != nil {
				return history.result(ctx), nil // a round cut short is not fit to resume from
			}
			history.Finished = true // the time is up
		}
		history.Rounds++
		if options.Enough != nil && options.Enough(history.Archive.Members) {
			break
		}
		if options.Progress != nil && time.Since(reported) >= progressEvery {
			reported = time.Now()
			options.Progress(Progress{done(), options.part, history.Evaluations, history.Archive.Members})
		}
		if time.Since(saved) >= cmp.Or(options.CheckpointEvery, defaultCheckpointEvery) {
			if err := file.save(time.Since(began)); err != nil {
				return history.result(ctx), err
			}
			saved = time.Now()
		}
	}
	if history.Rounds > 0 && (history.Finished || done() == 1) {
		history.Finished = true
		if job.Release != nil {
			job.Release()
		}
	}
	return history.result(ctx), file.save(time.Since(began))
}

func (h *History) result(ctx context.Context) Result {
	best := Archive{slices.Clone(h.Archive.Members)}
	best.Thin(ReportedFront)
	return Result{Best: best.Members, Evaluations: h.Evaluations, Work: h.Work, Interrupted: ctx.Err() != nil}
}

// haltSignal returns a flag that is set at the deadline of ctx, or a little after ctx is cancelled or the limit passes.
func haltSignal(ctx context.Context, limit, elapsed time.Duration) (halt *atomic.Bool, release func()) {
	halt = new(atomic.Bool)
	raise := func() { halt.Store(true) }
	unhook := context.AfterFunc(ctx, func() {
		if errors.Is(ctx.Err(), context.DeadlineExceeded) {
			raise()
		} else {
			time.AfterFunc(grace, raise)
		}
	})
	if limit <= 0 {
		return halt, func() { unhook() }
	}
	timer := time.AfterFunc(limit-elapsed+min(grace, limit/50), raise)
	return halt, func() { unhook(); timer.Stop() }
}
