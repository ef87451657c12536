package search

import (
	"cmp"
	"math"
	"slices"
)

// A race chooses among unordered options, such as sites, whose worth shows only once the other variables suit them.
// Each entrant is a chain that keeps its own such options, and the worse half stops again and again.
// That is successive halving, and each of its stages gets an equal share of the budget.

const (
	// racePhase is the share of a race after which only minChains are left. These are free to change everything.
	racePhase = 0.75
	// racePenalty is the share of the objective that a unit of violation counts for at first.
	racePenalty = 5e-4
	// raceEvaluations is the budget of an entrant, for each variable, below which the penalty starts higher.
	// It could not rise in time to bring the chains within the limits.
	raceEvaluations = 16
)

// raceCooling lets the chains stray beyond the limits more than a warm start does, since entrants begin there.
var raceCooling = cooling{until: 1, hot: 0.05, cold: 0.004, feasible: 0.2, fromBest: true}

// enterRace scores the starts and makes chains of the best, first of those that differ in their unordered options.
func (e *ensemble) enterRace(round *Round) error {
	var starts []Candidate
	for _, x := range e.options.Start[:min(int64(len(e.options.Start)), round.Left)] {
		starts = append(starts, e.newCandidate(slices.Clone(x)))
	}
	if err := e.scoreAll(round, starts); err != nil || len(e.history.Archive.Members) == 0 {
		return err
	}
	slices.SortStableFunc(starts, Compare)
	var distinct, others []Candidate
	unordered := e.unordered()
	for _, start := range starts {
		isAlike := func(c Candidate) bool {
			return !slices.ContainsFunc(unordered, func(i int) bool { return c.Vector[i] != start.Vector[i] })
		}
		if slices.ContainsFunc(distinct, isAlike) {
			others = append(others, start)
		} else {
			distinct = append(distinct, start)
		}
	}
	entrants := slices.Concat(distinct, others)
	e.Chains = make([]chain, max(minChains, min(e.options.Entrants, len(entrants))))
	haste := max(1, raceEvaluations*float64(len(e.free)*len(e.Chains))/e.expectedBudget())
	for i := range e.Chains {
		e.Chains[i] = chain{
			Current: entrants[i%len(entrants)], Weights: []float64{1 / cmp.Or(math.Abs(starts[0].Objectives[0]), 1)},
			Penalty: racePenalty * haste * haste, Temperature: 0.1 / float64(len(e.free)),
		}
	}
	e.Warm, e.Entrants = true, len(e.Chains)
	return nil
}

// raceSurvivors returns how many of some entrants still run at a phase of their race.
func raceSurvivors(entrants int, phase float64) int {
	halvings := math.Ceil(math.Log2(float64(entrants) / minChains))
	return max(minChains, entrants>>int(halvings*phase/racePhase))
}

// isRacing reports whether the chains are still on trial, each by itself.
func (e *ensemble) isRacing() bool { return e.Entrants > 0 && len(e.Chains) > minChains }

// heldInRace returns the variables that the chains may not change.
func (e *ensemble) heldInRace() []int {
	if !e.isRacing() {
		return nil
	}
	return e.unordered()
}

func (r *run) unordered() []int {
	return slices.DeleteFunc(slices.Clone(r.free), func(i int) bool { return !r.Variables[i].Unordered })
}
