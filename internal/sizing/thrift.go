package sizing

import (
	"cmp"
	"math"
	"slices"

	"pipewright/internal/search"
)

const (
	sowingShare           = 0.2 // of the budget, spent on designs from nothing
	leastPool, mostPool   = 4, 128
	walksForMember        = 12
	leastImprovementTasks = 0.35 // of a whole walk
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
	if round.Number == 0 {
		return t.found(round)
	}
	phase, walk := round.Done/t.share, t.walkWork(len(t.free))
	sowing := round.Number == 1 || phase < sowingShare && len(t.free) <= widestWindow
	work := leastImprovementTasks * walk
	if sowing {
		work = 2 * walk
	}
	parents, children := round.Random().Perm(len(t.Pool)), make([]search.Candidate, tasksPerRound)
	err := t.each(round, work, func(w *worker, task int) (err error) {
		q := &bargain{w.walker, nothingYet()}
		if sowing {
			if w.begin(t.largest(), q) {
				w.sow(task%8 != 3)
			}
		} else {
			q.best = t.Pool[parents[task%len(parents)]]
			for w.busy() && w.begin(q.best.Vector, q) {
				w.vary(pick(t.Pool, w.rng).Vector)
			}
		}
		if q.best.Vector != nil {
			children[task], err = w.judge(q.best.Vector)
		}
		return err
	})
	for task, child := range children {
		if child.Vector == nil {
			continue
		}
		t.ledger.Archive.Offer(child.Vector, child.Score)
		if parent := &t.Pool[parents[task%len(parents)]]; sowing {
			t.Pool = append(t.Pool, child)
		} else if compareCandidates(child, *parent) < 0 {
			*parent = child
		}
	}
	most := max(leastPool, min(mostPool, t.share*t.budget/(kMember*walk)))
	t.cull(int(most * math.Pow(leastPool/most, max(0, phase-sowingShare)/(1-sowingShare))))
	return err
}

// found scores the founders.
func (t thrift) found(round *search.Round) error {
	return t.each(round, 0, func(w *worker, _ int) error {
		for _, design := range t.founders() {
			founder, err := w.judge(design)
			if err != nil {
				return err
			}
			t.ledger.Archive.Offer(founder.Vector, founder.Score)
			t.Pool = append(t.Pool, founder)
		}
		t.cull(mostPool)
		return nil
	})
}

// cull keeps the best members that differ.
func (t thrift) cull(size int) {
	slices.SortStableFunc(t.Pool, compareCandidates)
	t.Pool = slices.CompactFunc(t.Pool, func(a, b search.Candidate) bool { return compareCandidates(a, b) == 0 })
	t.Pool = t.Pool[:min(len(t.Pool), max(size, leastPool))]
}
