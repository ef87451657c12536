package sizing

import (
	"cmp"
	"math"
	"slices"

	"pipewright/tools/internal/search"
)

const (
	sowingShare         = 0.2 // of the budget, spent on designs from nothing
	leastPool, mostPool = 4, 128
)

// thrift seeks the least cost. It sows a pool of designs, and then lets each
// member better itself and borrow from the others while the pool shrinks to its best.
type thrift struct {
	*run
	share float64 // of the run's budget
}

// bargain is the quest for a feasible design that costs less than the best so far.
type bargain struct {
	*walker
	best search.Candidate
}

func (q *bargain) survey() {}

func (q *bargain) promising() bool {
	const rounding = 1e-12
	return q.broken == 0 && (!q.best.Feasible() || q.cost < q.best.Objectives[0]*(1-rounding))
}

func (q *bargain) record() {
	if q.promising() && q.confirm() {
		q.keep(0)
	} else if !q.best.Feasible() {
		if violation := q.violation(); violation < q.best.Violation {
			q.keep(violation)
		}
	}
}

func (q *bargain) keep(violation float64) {
	q.best = search.Candidate{Vector: slices.Clone(q.design), Score: search.Score{Objectives: []float64{q.model.cost(q.design)}, Violation: violation}}
}

func nothingYet() search.Candidate {
	return search.Candidate{Score: search.Score{Objectives: []float64{0}, Violation: math.Inf(1)}}
}

func compareCandidates(a, b search.Candidate) int {
	return cmp.Or(cmp.Compare(a.Violation, b.Violation), cmp.Compare(a.Objectives[0], b.Objectives[0]))
}

func (t thrift) advance(round *search.Round) error {
	phase := round.Done / t.share
	var err error
	switch {
	case round.Number == 0:
		err = t.found(round)
	case round.Number == 1 || phase < sowingShare && !t.isLarge():
		err = t.sow(round)
	default:
		err = t.improve(round)
	}
	most := max(leastPool, min(mostPool, t.share*t.budget/(walksPerMember*t.walkWork(len(t.free)))))
	size := int(most * math.Pow(leastPool/most, max(0, phase-sowingShare)/(1-sowingShare)))
	if size = max(size, leastPool); t.isLarge() {
		size = 1 // one design has work enough for every task
	}
	t.cull(size)
	return err
}

// found scores the founders.
func (t thrift) found(round *search.Round) error {
	return t.alone(round, func(w *worker) error {
		for _, design := range t.founders() {
			founder, err := w.judge(design)
			if err != nil {
				return err
			}
			t.Pool = append(t.Pool, founder)
		}
		return nil
	})
}

// breed runs tasks that each pursue a bargain, and returns the best of each. A task that found none has no vector.
func (t thrift) breed(round *search.Round, tasks int, work float64, pursue func(w *worker, q *bargain, task int)) ([]search.Candidate, error) {
	children := make([]search.Candidate, tasks)
	return children, t.each(round, tasks, work, func(w *worker, task int) (err error) {
		q := &bargain{w.walker, nothingYet()}
		if pursue(w, q, task); q.best.Vector != nil {
			children[task], err = w.judge(q.best.Vector)
		}
		return err
	})
}

// sow adds designs from nothing to the pool.
func (t thrift) sow(round *search.Round) error {
	tasks, work := divide(t.share*t.budget/2.5, t.sowingWork())
	children, err := t.breed(round, tasks, work, func(w *worker, q *bargain, task int) {
		if w.begin(t.largest(), q) {
			w.sow(task%8 != 3)
		}
	})
	t.Pool = append(t.Pool, slices.DeleteFunc(children, func(c search.Candidate) bool { return c.Vector == nil })...)
	return err
}

// improve lets members of the pool better themselves.
func (t thrift) improve(round *search.Round) error {
	tasks, work := divide(t.share*t.budget/8, reheatWork*t.walkWork(len(t.free)))
	order := round.Random().Perm(len(t.Pool))
	parent := func(task int) *search.Candidate { return &t.Pool[order[task%len(order)]] }
	children, err := t.breed(round, tasks, work, func(w *worker, q *bargain, task int) {
		for q.best = *parent(task); w.busy() && w.begin(q.best.Vector, q); {
			w.vary(pick(t.Pool, w.rng).Vector)
		}
	})
	if err == nil && t.isLarge() {
		return t.alone(round, func(w *worker) error { return join(w, &t.Pool[0], children) })
	}
	for task, child := range children {
		if child.Vector != nil && compareCandidates(child, *parent(task)) < 0 {
			*parent(task) = child
		}
	}
	return err
}

// join gives a parent the changes of each of its children, the best first, as far as they agree.
func join(w *worker, parent *search.Candidate, children []search.Candidate) error {
	original := *parent
	children = slices.DeleteFunc(children, func(c search.Candidate) bool { return c.Vector == nil || compareCandidates(c, original) >= 0 })
	slices.SortStableFunc(children, compareCandidates)
	for _, child := range children {
		design := slices.Clone(parent.Vector)
		for v, k := range child.Vector {
			if k != original.Vector[v] {
				design[v] = k
			}
		}
		joined, err := w.judge(design)
		if err != nil {
			return err
		}
		if compareCandidates(joined, *parent) < 0 {
			*parent = joined
		}
	}
	return nil
}

// cull offers the members as results, and keeps the best that differ.
func (t thrift) cull(size int) {
	slices.SortStableFunc(t.Pool, compareCandidates)
	t.ledger.Archive.Merge(t.Pool)
	t.Pool = slices.CompactFunc(t.Pool, func(a, b search.Candidate) bool { return compareCandidates(a, b) == 0 })
	t.Pool = t.Pool[:min(len(t.Pool), size)]
}
