package sizing

import (
	"math"
	"slices"

	"pipewright/internal/search"
)

const cheapEndShare = 0.12 // of the budget, spent on the least cost

// tradeoff seeks the front of cost against resilience. Each walk starts from a
// member and prices resilience at the slope of the front there.
type tradeoff struct{ *run }

// frontier is the quest for designs that a front would admit.
type frontier struct {
	*walker
	front search.Archive
	score search.Score
}

func (q *frontier) survey() {}

func (q *frontier) promising() bool {
	const least = 1e-7 // a gain that is more than rounding
	q.score.Objectives[0], q.score.Objectives[1] = q.cost*(1+1e-12), least-q.merit.value
	return q.broken == 0 && q.front.Admits(q.score)
}

func (q *frontier) record() {
	if q.promising() && q.confirm() {
		q.score.Objectives[0], q.score.Objectives[1] = q.model.cost(q.design), -q.merit.value
		q.front.Offer(q.design, q.score)
	}
}

func (t tradeoff) advance(round *search.Round) error {
	if round.Number < 2 || round.Done < cheapEndShare || !t.ledger.Archive.HasFeasible() {
		return thrift{t.run, max(cheapEndShare, round.Done)}.advance(round)
	}
	fronts := make([]search.Archive, tasksPerRound)
	err := t.each(round, kFrontTask*t.walkWork(len(t.free)), func(w *worker, task int) error {
		q := &frontier{w.walker, search.Archive{Members: slices.Clone(t.ledger.Archive.Members)}, search.Score{Objectives: make([]float64, 2)}}
		merit := newResilience(w.walker)
		for w.busy() {
			var start []int
			start, merit.worth = t.aim(w, q.front.Members)
			if !w.beginWith(start, q, merit) {
				break
			}
			w.focus(w.troubledNode(), w.windowSize())
			w.cool(w.between(kFLo, kFHi)*math.Pow(kFEnd, round.Done), kFShare)
		}
		fronts[task] = q.front
		return nil
	})
	for _, front := range fronts {
		t.ledger.Archive.Merge(front.Members)
	}
	if size := t.workingFront(); len(t.ledger.Archive.Members) > 2*size {
		t.ledger.Archive.Thin(size)
	}
	return err
}

// aim picks a member of the front, by the length of the front around it, and a slope to walk by.
func (t tradeoff) aim(w *worker, members []search.Candidate) (start []int, worth float64) {
	first, last := members[0].Objectives, members[len(members)-1].Objectives
	if len(members) == 1 {
		return members[0].Vector, first[0] * w.between(0.1, 100)
	}
	costs, gains := last[0]-first[0], first[1]-last[1]
	// Where the front is steep or flat, little area is to be won.
	along := func(c search.Candidate) float64 {
		return (math.Sqrt((c.Objectives[0]-first[0])/costs) + (first[1]-c.Objectives[1])/gains) / 2
	}
	find := func(place float64) int {
		at, _ := slices.BinarySearchFunc(members, place, func(c search.Candidate, place float64) int { return int(math.Copysign(1, along(c)-place)) })
		return min(at, len(members)-1)
	}
	place, reach := w.rng.Float64(), w.between(0.02, 0.1)
	high := max(find(place+reach), 1)
	low := min(max(find(place-reach)-1, 0), high-1)
	at := max(find(place)-w.rng.IntN(2), 0)
	slope := (members[high].Objectives[0] - members[low].Objectives[0]) / (members[low].Objectives[1] - members[high].Objectives[1])
	return members[at].Vector, slope * math.Exp(kSlope*w.rng.NormFloat64())
}
