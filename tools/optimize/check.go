package optimize

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"time"

	"pipewright/internal/parallel"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/sample"
)

// check builds each vector into the network, solves it afresh and scores it on fresh samples.
// Under a deadline or after Ctrl-C it takes fewer samples, and if need be fewer vectors.
func (j *job) check(vectors [][]int) ([]*evaluate.Report, error) {
	if len(vectors) == 0 {
		return nil, nil
	}
	if !j.interrupted() {
		var reports []*evaluate.Report
		var err error
		if j.deadline.IsZero() {
			reports, err = j.assess(j.Context.Context.Context, vectors, j.freshSamples(len(vectors)))
		} else {
			reports, err = j.checkBy(j.Context.Context.Context, j.deadline, vectors)
		}
		if err != nil || !j.interrupted() {
			return reports, err
		}
	}
	return j.checkBy(context.Background(), time.Now().Add(afterInterrupt), vectors)
}

// freshSamples returns how many samples score each of so many designs, given time.
func (j *job) freshSamples(designs int) int64 {
	asked, _ := j.count("fresh-samples", sample.MaxSamples)
	return cmp.Or(asked, evaluate.FreshSamples(j.problem, designs, false))
}

// checkBy times the check of the first vector on a few samples, and then fits the rest to the deadline.
// That first check is made however late it is, unless ctx ends.
func (j *job) checkBy(ctx context.Context, deadline time.Time, vectors [][]int) ([]*evaluate.Report, error) {
	const (
		firstSamples, growth = 16, 8
		leastSamples         = 100 // below which it is better to check fewer designs
		plannedShare         = 0.7 // of the time that is left
	)
	wanted := j.freshSamples(len(vectors))
	if len(j.problem.Inputs.List) == 0 {
		wanted = 1
	}
	var pilot []*evaluate.Report
	var took time.Duration
	samples := min(firstSamples, wanted)
	for ; ; samples = min(growth*samples, wanted) {
		began := time.Now()
		var err error
		if pilot, err = j.assess(ctx, vectors[:1], samples); err != nil || len(pilot) == 0 {
			return nil, err
		}
		took = time.Since(began)
		if samples == wanted || growth*took > time.Until(deadline)/5 {
			break
		}
	}
	// The pilot's time includes that of building the design, so this errs on the safe side.
	forOne := plannedShare * float64(samples) * time.Until(deadline).Seconds() / max(took.Seconds(), 1e-6)
	forAll := forOne / float64((len(vectors)+j.Threads()-1)/j.Threads())
	rest := spreadOut(vectors)
	if affordable := int64(min(max(forAll, min(leastSamples, forOne)), float64(wanted))); affordable > samples {
		samples = affordable
	} else {
		rest = rest[1:]
	}
	timed, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	reports, err := j.assess(timed, rest, samples)
	if len(rest) < len(vectors) || len(reports) == 0 {
		reports = append(pilot, reports...)
	}
	if ctx.Err() != nil {
		return reports, err
	}
	if len(reports) < len(vectors) {
		j.Logf("there was time to check %d of the %d designs found, and the others are left out", len(reports), len(vectors))
	}
	if done := reports[0].Chance.Samples; j.IsSet("fresh-samples") && done > 0 && done < wanted {
		j.Logf("there was time for %d of the %d fresh samples", done, wanted)
	}
	return reports, err
}

// spreadOut reorders a front so that any first part of it covers the whole: the ends, the middle, the quarters...
func spreadOut(vectors [][]int) [][]int {
	order := make([]int, len(vectors))
	for i := range order {
		order[i] = i
	}
	coarseness := func(i int) int {
		if i == len(vectors)-1 {
			i = 0
		}
		return bits.TrailingZeros(uint(i))
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(coarseness(b), coarseness(a)) })
	spread := make([][]int, len(vectors))
	for k, i := range order {
		spread[k] = vectors[i]
	}
	return spread
}

// assess reports on the vectors in order, on every thread. As soon as ctx
// ends it returns the reports that it has, and abandons those under way.
func (j *job) assess(ctx context.Context, vectors [][]int, samples int64) (reports []*evaluate.Report, err error) {
	type task struct {
		x      []int
		report *evaluate.Report
	}
	p, seed := j.problem, evaluate.FreshSeed(j.Seed())
	finished, ended := make(chan *evaluate.Report, len(vectors)), make(chan error, 1)
	work := parallel.Ordered[task]{
		Threads: j.Threads(),
		Next: func(t *task) (bool, error) {
			if len(vectors) == 0 || ctx.Err() != nil {
				return false, nil
			}
			t.x, vectors = vectors[0], vectors[1:]
			return true, nil
		},
		NewWorker: func() (func(*task) error, error) {
			return func(t *task) (err error) {
				t.report, err = evaluate.Assess(p, t.x, samples, seed)
				return err
			}, nil
		},
		Finish: func(t *task) error {
			finished <- t.report
			return nil
		},
	}
	go func() { ended <- work.Run() }()
	select {
	case err = <-ended:
	case <-ctx.Done():
	}
	for range len(finished) {
		reports = append(reports, <-finished)
	}
	return reports, err
}
