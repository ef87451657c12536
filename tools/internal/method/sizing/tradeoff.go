package sizing

import (
	"cmp"
	"math"
	"slices"

	"pipewright/tools/internal/search"
)

const cheapEndShare = 0.12 // of the budget, spent on the least cost

// tradeoff seeks the front of cost against resilience. Each walk starts from a
// member and prices resilience at the slope of the front there.
type tradeoff struct{ *run }

// frontier is the quest for designs that a front would admit.
type frontier struct {
	*walker
	front  search.Archive
	score  search.Score
	rested float64 // the work after which a promising design is solved at once
}

func (q *frontier) survey() {}

func (q *frontier) admitted() bool {
	const least = 1e-7 // a gain that is more than rounding
	q.score.Objectives[0], q.score.Objectives[1] = q.cost*(1+1e-12), least-q.merit.value
	return q.broken == 0 && q.front.Admits(q.score)
}

// promising waits between solves, since ahead of a poor front every move would ask for one.
func (q *frontier) promising() bool { return q.spent() >= q.rested && q.admitted() }

func (q *frontier) record() {
	q.rested = q.spent() + restBetweenSolves*q.solveWork()
	if q.admitted() && q.confirm() {
		q.score.Objectives[0], q.score.Objectives[1] = q.model.cost(q.design), -q.merit.value
		q.front.Offer(q.design, q.score)
	}
}

func (t tradeoff) advance(round *search.Round) error {
	if round.Number < 2 || round.Done < cheapEndShare || !t.ledger.Archive.HasFeasible() {
		return thrift{t.run, max(cheapEndShare, round.Done)}.advance(round)
	}
	fronts, walk := make([]search.Archive, tasksPerRound), t.walkWork(len(t.free))
	spanning := t.Spans < 1 || round.Done < spanningShare
	tasks, work := divide(t.budget/8, frontTaskWork*walk)
	if spanning {
		t.Spans, tasks, work = t.Spans+1, tasksPerRound, min(walk, t.budget/(2*tasksPerRound))
	}
	err := t.each(round, tasks, work, func(w *worker, task int) error {
		q := &frontier{w.walker, search.Archive{Members: slices.Clone(t.ledger.Archive.Members)}, search.Score{Objectives: make([]float64, 2)}, 0}
		merit := newResilience(w.walker)
		if spanning {
			start, worth := t.span(w, task)
			if merit.worth = worth; w.beginWith(start, q, merit) {
				w.coolAll(spanningHeat)
			}
		}
		for w.busy() {
			var start []int
			start, merit.worth = t.aim(w, q.front.Members)
			if !w.beginWith(start, q, merit) {
				break
			}
			w.focus(w.troubledNode(), w.windowSize())
			w.cool(w.between(leastFrontHeat, mostFrontHeat)*math.Pow(frontCooling, round.Done), frontWalkWork)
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

// span returns a slope for each task, from far flatter than the whole front to far steeper, and the best member at that slope.
func (t tradeoff) span(w *worker, task int) (start []int, worth float64) {
	members, largest := t.ledger.Archive.Members, t.cost(t.largest())
	flattest, steepest := max(members[0].Objectives[0]/2, largest/1e3), steepestWorth*largest // resilience spans about one
	worth = flattest * math.Pow(steepest/flattest, (float64(task)+w.rng.Float64())/tasksPerRound)
	if worth > fromLargestWorth*largest && w.rng.IntN(2) == 0 {
		return t.largest(), worth
	}
	energy := func(c search.Candidate) float64 { return c.Objectives[0] + worth*c.Objectives[1] }
	return slices.MinFunc(members, func(a, b search.Candidate) int { return cmp.Compare(energy(a), energy(b)) }).Vector, worth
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
	if at == len(members)-1 || place+reach > 1 {
		slope *= w.between(1, 10) // to carry the front further
	}
	return members[at].Vector, slope * math.Exp(slopeNoise*w.rng.NormFloat64())
}
