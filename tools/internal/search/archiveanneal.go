package search

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"pipewright/tools/internal/search/front"
)

// A chain's archive is clustered down to the lower limit when it reaches the upper one.
const (
	archiveLowerLimit = 10
	archiveUpperLimit = 30
)

// ArchiveAnneal is the multi-objective annealing of Marques (2013, sections 3.4
// and 7.4), after Bandyopadhyay et al. (2008). Each chain steers by a small
// clustered archive of its own; the result is the front of all that they saw.
func ArchiveAnneal(ctx context.Context, problem *Problem, options Options) (Result, error) {
	return runTabuChains(ctx, problem, options, "multi-objective annealing",
		(*tabuChain).startArchive, (*tabuChain).acceptByDomination)
}

// startArchive begins with the filling of a first archive, in which every feasible move is taken.
func (c *tabuChain) startArchive() { c.Filling = true }

// endFilling starts from a random member of the archive, at the temperature of
// equation 3.13 for the mean domination between its neighbours.
func (c *tabuChain) endFilling(rng *random) {
	points := c.Archive.Points()
	spans, mean := spansOf(points), 0.0
	for i := 1; i < len(points); i++ {
		mean += domination(points[i-1], points[i], spans) / float64(len(points)-1)
	}
	c.Current = Pick(c.Archive.Members, rng)
	c.Temperature, c.Filling = firstTemperature(mean), false
}

// acceptByDomination decides the three cases of equations 3.8 to 3.12. In the third, the
// criterion decides for the candidate's nearest better in the archive (section 7.4).
func (c *tabuChain) acceptByDomination(candidate Candidate, rng *random) bool {
	if c.Filling {
		c.Current = candidate
		return true
	}
	spans := spansOf(append(c.Archive.Points(), c.Current.Objectives, candidate.Objectives))
	var sum, count float64
	var nearest Candidate
	least := math.Inf(1)
	for _, member := range c.Archive.Members {
		if member.Feasible() && front.Dominates(member.Objectives, candidate.Objectives) {
			amount := domination(member.Objectives, candidate.Objectives, spans)
			sum, count = sum+amount, count+1
			if amount < least {
				least, nearest = amount, member
			}
		}
	}
	switch {
	case front.Dominates(c.Current.Objectives, candidate.Objectives):
		sum += domination(c.Current.Objectives, candidate.Objectives, spans)
		count++
	case front.Dominates(candidate.Objectives, c.Current.Objectives):
		c.Current = candidate
		if count > 0 && c.metropolis(least, rng) {
			c.Current = nearest
		}
		return true
	}
	if count > 0 && !c.metropolis(sum/count, rng) {
		return false
	}
	c.Current = candidate
	return true
}

// domination is equation 3.7, with each difference divided by its objective's span.
func domination(a, b, spans []float64) float64 {
	amount := 1.0
	for k := range a {
		if a[k] != b[k] {
			amount *= math.Abs(a[k]-b[k]) / spans[k]
		}
	}
	return amount
}

// spansOf returns the range of each objective over the points.
func spansOf(points [][]float64) []float64 {
	spans := make([]float64, len(points[0]))
	for k := range spans {
		low, high := points[0][k], points[0][k]
		for _, point := range points {
			low, high = min(low, point[k]), max(high, point[k])
		}
		spans[k] = high - low
	}
	return spans
}

// keep adds a candidate to the chain's archive, and clusters a full one.
func (c *tabuChain) keep(candidate Candidate, rng *random) {
	c.Archive.Merge([]Candidate{candidate})
	if len(c.Archive.Members) < archiveUpperLimit {
		return
	}
	if c.Filling {
		c.endFilling(rng)
	}
	points := c.Archive.Points()
	var kept []Candidate
	for _, i := range representatives(front.Scale(points, points), archiveLowerLimit, rng) {
		kept = append(kept, c.Archive.Members[i])
	}
	c.Archive.Members = kept
}

// representatives groups the points by k-means and returns, in order, the
// position of the point nearest to each centre.
func representatives(points [][]float64, clusters int, rng *random) []int {
	const passes = 10
	centres := make([][]float64, clusters)
	for k := range centres {
		from, to := k*len(points)/clusters, (k+1)*len(points)/clusters
		centres[k] = slices.Clone(Pick(points[from:to], rng))
	}
	for range passes {
		groups := make([][][]float64, clusters)
		for _, point := range points {
			k := nearestTo(point, centres)
			groups[k] = append(groups[k], point)
		}
		for k, group := range groups {
			if len(group) > 0 {
				clear(centres[k])
			}
			for _, point := range group {
				floats.AddScaled(centres[k], 1/float64(len(group)), point)
			}
		}
	}
	chosen := make([]int, clusters)
	for k, centre := range centres {
		chosen[k] = nearestTo(centre, points)
	}
	slices.Sort(chosen)
	return slices.Compact(chosen)
}

func nearestTo(point []float64, others [][]float64) int {
	nearest, least := 0, math.Inf(1)
	for i, other := range others {
		if distance := floats.Distance(point, other, 2); distance < least {
			nearest, least = i, distance
		}
	}
	return nearest
}
