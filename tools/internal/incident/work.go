package incident

import (
	"context"
	"errors"

	"pipewright/internal/parallel"
	"pipewright/solver/batch"
	"pipewright/tools/internal/sample"
)

// Work says which of a study's cases are done, and on how many threads.
type Work struct {
	Threads int
	Shard   sample.Shard
	// Progress, if set, is told the number of cases done after every few.
	Progress func(done int64)
}

// ErrInterrupted is the error of a study whose context ended before any case was done.
var ErrInterrupted = errors.New("interrupted before any case was done")

// Do returns a record for each case of the shard, in order, or if the context ends, for those done by then.
// A worker serves one thread. It is given at most a chunk of cases at once, and no record may depend on which.
func Do[C, R any](
	ctx context.Context, w Work, cases []C, chunk int, newWorker func() func([]C) ([]R, error),
) ([]R, error) {
	first, end := w.Shard.Range(int64(len(cases)))
	cases = cases[first:end]
	chunk = min(chunk, max(batch.Lanes, 1+len(cases)/max(w.Threads, 1)))
	type job struct {
		cases   []C
		records []R
	}
	records := make([]R, 0, len(cases))
	err := parallel.Ordered[job]{
		Threads: w.Threads,
		Next: func(j *job) (bool, error) {
			j.cases = cases[:min(chunk, len(cases))]
			cases = cases[len(j.cases):]
			return len(j.cases) > 0, nil
		},
		NewWorker: func() (func(*job) error, error) {
			work := newWorker()
			return func(j *job) (err error) {
				j.records, err = work(j.cases)
				return err
			}, nil
		},
		Finish: func(j *job) error {
			records = append(records, j.records...)
			if w.Progress != nil {
				w.Progress(int64(len(records)))
			}
			return nil
		},
	}.Run()
	switch {
	case err == nil || ctx.Err() == nil:
		return records, err
	case len(records) == 0:
		return nil, ErrInterrupted
	}
	return records, nil
}
