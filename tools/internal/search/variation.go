package search

import (
	"math/rand/v2"
	"slices"
)

type random = rand.Rand

// Pick returns a random element of a list that is not empty.
func Pick[T any](list []T, rng *rand.Rand) T { return list[rng.IntN(len(list))] }

func (r *run) randomVector(rng *random) []int {
	vector := make([]int, len(r.Variables))
	for i, v := range r.Variables {
		vector[i] = rng.IntN(v.Options)
	}
	return vector
}

// largestVector has the most capacity, and so the best chance of being feasible.
func (r *run) largestVector() []int {
	vector := make([]int, len(r.Variables))
	for i, v := range r.Variables {
		vector[i] = v.Options - 1
	}
	return vector
}

// initialCandidates returns the user's starting vectors, the largest vector, and random
// ones up to count.
func (r *run) initialCandidates(count int, rng *random) []Candidate {
	var first []Candidate
	for _, vector := range r.options.Start {
		first = append(first, r.newCandidate(slices.Clone(vector)))
	}
	if len(first) < count {
		first = append(first, r.newCandidate(r.largestVector()))
	}
	for len(first) < count {
		first = append(first, r.newCandidate(r.randomVector(rng)))
	}
	return first
}

// other returns any value but the given one. The variable must have a choice.
func (v *Variable) other(value int, rng *random) int {
	return (value + 1 + rng.IntN(v.Options-1)) % v.Options
}

// step returns the next value up or down, or the other way at the end of the range.
func (v *Variable) step(value int, up bool, rng *random) int {
	switch {
	case v.Unordered:
		return v.other(value, rng)
	case value == 0 || up && value < v.Options-1:
		return value + 1
	}
	return value - 1
}

// Chances of the genetic operators.
const (
	crossoverChance = 0.9
	creepChance     = 0.75 // that a mutation is a step rather than a jump
)

// breed returns a child of two parents, by uniform or two-point crossover and
// then mutation of one variable on average.
func (r *run) breed(mother, father []int, rng *random) []int {
	child := slices.Clone(mother)
	switch draw := rng.Float64(); {
	case draw < crossoverChance/2:
		for i := range child {
			if rng.Uint64()&1 == 0 {
				child[i] = father[i]
			}
		}
	case draw < crossoverChance:
		a, b := rng.IntN(len(child)+1), rng.IntN(len(child)+1)
		copy(child[min(a, b):max(a, b)], father[min(a, b):])
	}
	for _, i := range r.free {
		if rng.IntN(len(r.free)) == 0 {
			r.mutate(child, i, rng)
		}
	}
	return child
}

func (r *run) mutate(vector []int, i int, rng *random) {
	if v := &r.Variables[i]; rng.Float64() < creepChance {
		vector[i] = v.step(vector[i], rng.IntN(2) == 0, rng)
	} else {
		vector[i] = v.other(vector[i], rng)
	}
}
