package search

import (
	"cmp"
	"math/rand/v2"
	"sync"
	"sync/atomic"
)

// Round tells a search where it stands and runs its tasks on the threads.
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
