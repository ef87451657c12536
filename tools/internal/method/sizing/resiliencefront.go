package sizing

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"pipewright/tools/internal/search"
)

// nonDominated is the goal of designs that a front of cost against resilience would admit.
type nonDominated struct {
	*annealer
	front     search.Archive
	score     search.Score // scratch
	nextSolve float64      // the work from which a promising design is solved at once
}

func (g *nonDominated) setBounds() {}

func (g *nonDominated) isAdmitted() bool {
	const leastGain = 1e-7 // that is more than rounding
	g.score.Objectives[0] = g.cost * (1 + costRounding)
	g.score.Objectives[1] = leastGain - g.resilience.value
	return g.violated == 0 && g.front.Admits(g.score)
}

// isPromising waits between solves, since ahead of a poor front every move would ask for one.
func (g *nonDominated) isPromising() bool { return g.spent() >= g.nextSolve && g.isAdmitted() }

func (g *nonDominated) record() {
	g.nextSolve = g.spent() + pauseBetweenSolves*g.solveWork()
	if g.isAdmitted() && g.holdsAtFullAccuracy() {
		g.score.Objectives[0], g.score.Objectives[1] = g.model.cost(g.design), -g.resilience.value
		g.front.Offer(g.design, g.score)
	}
}

// resilienceFront seeks the Pareto front of cost against resilience, by weighted sums. Each
// annealing starts from a member, and prices resilience at the slope of the front there.
type resilienceFront struct{ *run }

func (s resilienceFront) advance(round *search.Round) error {
	archive := &s.history.Archive
	if round.Number < 2 || round.Done < cheapEndShare || !archive.HasFeasible() {
		return leastCost{s.run, max(cheapEndShare, round.Done)}.advance(round)
	}
	whole := s.annealingWork(len(s.free))
	tasks, work := s.divide(s.budget/8, frontTaskWork*whole)
	sweeping := s.Sweeps == 0 || round.Done < sweepingShare
	if sweeping {
		s.Sweeps++
		tasks = max(tasks, usualTasks)
		work = min(whole, s.budget/float64(2*tasks))
	}
	found := make([][]search.Candidate, tasks)
	err := s.each(round, tasks, work, func(w *worker, task int) (err error) {
		g := &nonDominated{annealer: w.annealer, score: search.Score{Objectives: make([]float64, 2)}}
		g.front.Members = slices.Clone(archive.Members)
		r := newResilience(w.annealer)
		if sweeping {
			var start []int
			start, r.price = s.sweepStart(w, (float64(task)+w.rng.Float64())/float64(tasks))
			if w.begin(start, g, r) {
				w.coolAll(sweepingTemperature)
			}
		}
		for w.hasRoom() {
			var start []int
			start, r.price = localStart(w, g.front.Members)
			if !w.begin(start, g, r) {
				break
			}
			w.chooseDistrict(w.criticalNode(), w.districtSize())
			hot := w.logUniform(leastFrontTemperature, mostFrontTemperature) * math.Pow(frontCooling, round.Done)
			w.cool(hot, frontAnnealingWork)
		}
		isKnown := func(c search.Candidate) bool { return !archive.Admits(c.Score) }
		found[task], err = keepFeasible(w, slices.DeleteFunc(g.front.Members, isKnown))
		return err
	})
	archive.Merge(slices.Concat(found...))
	if size := s.workingFront(); len(archive.Members) > 2*size {
		archive.Thin(size)
	}
	return err
}

// keepFeasible returns the proposals that the evaluator finds feasible. It scores them together, on its lanes.
func keepFeasible(w *worker, proposals []search.Candidate) (feasible []search.Candidate, err error) {
	scores := make([]search.Score, len(proposals))
	for i := range scores {
		scores[i].Objectives = make([]float64, 2)
	}
	w.other += float64(len(proposals)) * w.solveWork() / 2
	err = w.evaluator.Evaluate(search.Vectors(proposals), scores)
	for i, score := range scores {
		if score.Feasible() {
			feasible = append(feasible, proposals[i])
		}
	}
	return feasible, err
}

// sweepStart returns a price of resilience and the best member at that price. As place
// goes from 0 to 1, the price goes from far below any slope of the front to far above.
func (s resilienceFront) sweepStart(w *worker, place float64) (start []int, price float64) {
	members, largest := s.history.Archive.Members, s.cost(s.largest())
	lowest := max(members[0].Objectives[0]/2, largest/1e3) // resilience spans about one
	price = lowest * math.Pow(highestPrice*largest/lowest, place)
	if price > fromLargestPrice*largest && w.rng.IntN(2) == 0 {
		return s.largest(), price
	}
	energy := func(c search.Candidate) float64 { return c.Objectives[0] + price*c.Objectives[1] }
	best := slices.MinFunc(members, func(a, b search.Candidate) int { return cmp.Compare(energy(a), energy(b)) })
	return best.Vector, price
}

// localStart draws a member of the front, by the length of the front around it, and returns the slope there.
func localStart(w *worker, members []search.Candidate) (start []int, price float64) {
	end := len(members) - 1
	first, last := members[0].Objectives, members[end].Objectives
	if end == 0 {
		return members[0].Vector, first[0] * w.logUniform(0.1, 100)
	}
	// A place on the front runs from 0 to 1. The root gives less room to the flat end, where little area is to be won.
	memberAt := func(place float64) int {
		return sort.Search(end, func(i int) bool {
			cost := (members[i].Objectives[0] - first[0]) / (last[0] - first[0])
			gain := (first[1] - members[i].Objectives[1]) / (first[1] - last[1])
			return (math.Sqrt(cost)+gain)/2 >= place
		})
	}
	place, width := w.rng.Float64(), w.logUniform(0.02, 0.1)
	high := max(memberAt(place+width), 1)
	low := min(max(memberAt(place-width)-1, 0), high-1)
	at := max(memberAt(place)-w.rng.IntN(2), 0)
	cheaper, costlier := members[low].Objectives, members[high].Objectives
	price = (costlier[0] - cheaper[0]) / (cheaper[1] - costlier[1])
	if at == end || place+width > 1 {
		price *= w.logUniform(1, 10) // to carry the front further
	}
	return members[at].Vector, price * math.Exp(priceNoise*w.rng.NormFloat64())
}
