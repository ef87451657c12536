package sizing

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// A probability of success is handled as its reliability index β: the number of
// standard deviations that a normal variable stays under with that probability.
const mostIndex = 6

func indexOf(success float64) float64 {
	return max(-mostIndex, min(mostIndex, distuv.UnitNormal.Quantile(max(0, min(success, 1)))))
}

func successOf(index float64) float64 { return distuv.UnitNormal.CDF(index) }

// bothSucceed returns the probability that two standard normal variables with a correlation stay under a and b.
// It takes Sheppard's integral over the arcsine of the correlation by the six-point rule of Gauss and Legendre.
func bothSucceed(a, b, correlation float64) float64 {
	abscissae := [3]float64{0.2386191860831969, 0.6612093864662645, 0.9324695142031521}
	weights := [3]float64{0.4679139345726910, 0.3607615730481386, 0.1713244923791704}
	half, sum := math.Asin(max(-1, min(correlation, 1)))/2, 0.0
	for i, x := range abscissae {
		for _, side := range [2]float64{-1, 1} {
			sine := math.Sin(half * (1 + side*x))
			sum += weights[i] * math.Exp((sine*a*b-(a*a+b*b)/2)/(1-sine*sine))
		}
	}
	first, second := successOf(a), successOf(b)
	return max(0, min(first*second+sum*half/(2*math.Pi), first, second))
}

const (
	leastSamples, mostSamples = 1000, 16_000 // that score a design, unless the problem says
	mostTestSamples           = 500_000
	// Scoring a design may take one part in so many of the budget, and testing it against the targets one in so many.
	scoringsInBudget, testsInBudget = 2000, 40
)

// reliability says how designs are sampled, and sums up their chances in one index.
type reliability struct {
	test    *evaluate.SequentialTest
	front   problem.Objective // the second objective, if any
	samples int64             // that score a design; all designs meet the same ones
	seed    uint64

	// The index of a design is the least that it has over the criteria, each shifted so that meeting it gives required.
	criteria []evaluate.Target
	required float64
	ceiling  float64 // the highest index that the samples can show

	sampleWork float64
}

// newReliability sets the numbers of samples that a budget affords, and the reliability index that the targets ask
// for. A target is capped at what so many samples can show.
func newReliability(p *problem.Problem, seed uint64, budget float64) *reliability {
	r := &reliability{seed: evaluate.SearchSampling(p, seed).Seed, sampleWork: 1e3 * evaluate.SampleEffort(p)}
	affordable := func(parts float64, least, most int64) int64 {
		return max(least, int64(min(budget/parts/r.sampleWork, float64(most))))
	}
	r.samples = cmp.Or(p.Spec.Uncertainty.Samples, affordable(scoringsInBudget, leastSamples, mostSamples))
	most := max(r.samples, affordable(testsInBudget, 4*leastSamples, mostTestSamples))
	r.test = evaluate.NewSequentialTest(p, seed, r.samples, most)
	if len(p.Spec.Objectives) > 1 {
		r.front = p.Spec.Objectives[1]
		r.criteria = []evaluate.Target{{Objective: r.front, Least: 0.5}}
		r.ceiling = indexOf(1 - 0.5/float64(r.samples))
		if r.front == problem.Risk {
			r.ceiling = indexOf(1 - 0.01/float64(r.samples)) // a failure counts by its node's share of demand
		}
		return r
	}
	r.criteria, r.required, r.ceiling = slices.Clone(r.test.Targets), -mostIndex, mostIndex
	for i := range r.criteria {
		c := &r.criteria[i]
		c.Least = min(c.Least, 1-0.2/float64(most))
		r.required = max(r.required, indexOf(c.Least))
	}
	return r
}

// index returns that of a chance, given the benefit of so many standard errors.
func (r *reliability) index(c *evaluate.Chance, benefit float64) float64 {
	least := r.ceiling
	for i := range r.criteria {
		success := r.criteria[i].Success(c)
		if benefit > 0 {
			success += benefit * evaluate.StandardError(success, c.Samples)
		}
		if success < 1 {
			least = min(least, indexOf(success)-indexOf(r.criteria[i].Least)+r.required)
		}
	}
	return least
}

// deficit returns by how much a chance misses the targets, given the benefit of so many standard errors.
func (r *reliability) deficit(c *evaluate.Chance, benefit float64) float64 {
	return max(0, -r.test.Surplus(c, benefit))
}

// score returns the problem's own score of a design.
func (r *reliability) score(cost float64, c *evaluate.Chance) search.Score {
	score := search.Score{Objectives: []float64{cost}, Violation: r.deficit(c, 0)}
	switch r.front {
	case problem.Robustness:
		score.Objectives = append(score.Objectives, -c.Robustness)
	case problem.Risk:
		score.Objectives = append(score.Objectives, c.Risk)
	}
	return score
}

// indexScore is a design's place on the front of cost against the reliability index.
func indexScore(cost, index float64) search.Score {
	return search.Score{Objectives: []float64{cost, -index}}
}

// indexAt returns the index of a member of that front.
func indexAt(member search.Candidate) float64 { return -member.Objectives[1] }
