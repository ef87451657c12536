// Package parallel spreads work over threads without changing its outcome.
package parallel

import "sync"

// Ordered is a stream of jobs that are prepared and finished one at a time, in
// the same order, and worked on in between by several threads. A few values of
// J are reused, so memory does not grow with the stream.
type Ordered[J any] struct {
	Threads int
	// Next prepares a job, in a value that is zero or has been finished, or returns false at the end.
	Next func(job *J) (bool, error)
	// NewWorker is called once on each thread that gets a job.
	NewWorker func() (func(job *J) error, error)
	Finish    func(job *J) error
}

// jobsPerThread lets a thread run ahead of a slower one.
const jobsPerThread = 4

type slot[J any] struct {
	job  J
	err  error
	done bool
}

// run is the state of one call of Run. Job i uses slots[i%len(slots)].
type run[J any] struct {
	*Ordered[J]
	slots []slot[J]

	preparing sync.Mutex
	prepared  int
	exhausted bool

	finishing sync.Mutex
	freed     *sync.Cond
	finished  int
	err       error
}

// Run does all the jobs, and returns the error of the earliest that failed.
// Jobs before that one are finished, and no later one is.
func (o Ordered[J]) Run() error {
	threads := max(1, o.Threads)
	r := &run[J]{Ordered: &o, slots: make([]slot[J], 1+(threads-1)*jobsPerThread)}
	r.freed = sync.NewCond(&r.finishing)
	var group sync.WaitGroup
	for range threads - 1 {
		group.Go(r.work)
	}
	r.work()
	group.Wait()
	return r.err
}

func (r *run[J]) work() {
	var worker func(*J) error
	for s := r.prepare(); s != nil; s = r.prepare() {
		if s.err == nil && worker == nil {
			worker, s.err = r.NewWorker()
		}
		if s.err == nil {
			s.err = worker(&s.job)
		}
		r.finish(s)
	}
}

// prepare returns the next job's slot once that is free, or nil if there is no more to do.
func (r *run[J]) prepare() *slot[J] {
	r.preparing.Lock()
	defer r.preparing.Unlock()
	r.finishing.Lock()
	for r.err == nil && !r.exhausted && r.prepared-r.finished == len(r.slots) {
		r.freed.Wait()
	}
	failed := r.err != nil
	r.finishing.Unlock()
	if failed || r.exhausted {
		return nil
	}
	s := &r.slots[r.prepared%len(r.slots)]
	more, err := r.Next(&s.job)
	s.err, r.exhausted = err, !more || err != nil
	if !more && err == nil {
		return nil
	}
	r.prepared++
	return s
}

// finish marks a job done, and finishes all that no longer wait for an earlier one.
func (r *run[J]) finish(s *slot[J]) {
	r.finishing.Lock()
	defer r.finishing.Unlock()
	s.done = true
	for r.err == nil {
		s = &r.slots[r.finished%len(r.slots)]
		if !s.done {
			break
		}
		r.err, s.done = s.err, false
		if r.err == nil {
			r.err = r.Finish(&s.job)
		}
		r.finished++
	}
	r.freed.Signal()
}
