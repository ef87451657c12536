package sizing

import (
	"cmp"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/search"
)

const (
	leastSamples, mostSamples = 1000, 16_000 // that measure a design, unless the problem says
	mostProofSamples          = 500_000
	// A measurement may take one part in so many of the budget, and a proof of the targets one in so many.
	measurementsInBudget, proofsInBudget = 2000, 40
	// doubt is how many standard errors settle a verdict.
	doubt = 3
)

// referee judges designs on real samples. All designs meet the same ones, and
// each meets only as many as it takes to make the verdict clear.
type referee struct {
	// targets must be met. They include a margin for the error of the proof.
	targets []standard
	// The safety of a design is the least that it has over the gauged standards,
	// each counted so that meeting it exactly gives level.
	gauged []standard
	level  float64

	front                 problem.Objective // the second objective, if any
	samples, proofSamples int64
	seed, proofSeed       uint64
	sampleWork            float64
	ceiling               float64 // the most safety that the samples can show
}

func newReferee(p *problem.Problem, seed uint64, budget float64) *referee {
	r := &referee{
		targets: targetsOf(p), sampleWork: 1e3 * evaluate.SampleEffort(p),
		seed: evaluate.SearchSampling(p, seed).Seed, proofSeed: evaluate.CheckSeed(seed),
	}
	affordable := func(parts float64, least, most int64) int64 {
		return max(least, int64(min(budget/parts/r.sampleWork, float64(most))))
	}
	r.samples = cmp.Or(p.Spec.Uncertainty.Samples, affordable(measurementsInBudget, leastSamples, mostSamples))
	r.proofSamples = max(r.samples, affordable(proofsInBudget, 4*leastSamples, mostProofSamples))
	for i := range r.targets {
		t := &r.targets[i]
		noise := sampleError(t.least, r.proofSamples)
		t.least = min(1, t.least+max(noise/2, doubt*noise-evaluate.TargetTolerance))
	}
	if len(p.Spec.Objectives) > 1 {
		r.front = p.Spec.Objectives[1]
		r.gauged, r.ceiling = []standard{{objective: r.front, least: 0.5}}, safetyOf(1-0.5/float64(r.samples))
		if r.front == problem.Risk {
			r.ceiling = safetyOf(1 - 0.01/float64(r.samples)) // a failure counts by its node's share of demand
		}
		return r
	}
	r.gauged, r.ceiling = slices.Clone(r.targets), mostSafety
	for i := range r.gauged {
		r.gauged[i].least = min(r.gauged[i].least, 1-0.2/float64(r.proofSamples))
		if safety := safetyOf(r.gauged[i].least); i == 0 || safety > r.level {
			r.level = safety
		}
	}
	return r
}

// safety sums up a chance in one number, given the benefit of so many standard errors.
func (r *referee) safety(c *evaluate.Chance, benefit float64) float64 {
	least := r.ceiling
	for i := range r.gauged {
		success := r.gauged[i].success(c)
		if benefit > 0 {
			success += benefit * sampleError(success, c.Samples)
		}
		if success < 1 {
			least = min(least, safetyOf(success)-safetyOf(r.gauged[i].least)+r.level)
		}
	}
	return least
}

// gap returns by how much a chance misses the targets, given the benefit of so many standard errors.
func (r *referee) gap(c *evaluate.Chance, benefit float64) (gap float64) {
	for i := range r.targets {
		t := &r.targets[i]
		gap = max(gap, min(1, t.least-benefit*sampleError(t.least, c.Samples))-t.success(c))
	}
	return gap
}

// score returns the problem's own score of a design.
func (r *referee) score(cost float64, c *evaluate.Chance) search.Score {
	score := search.Score{Objectives: []float64{cost}, Violation: r.gap(c, 0)}
	switch r.front {
	case problem.Robustness:
		score.Objectives = append(score.Objectives, -c.Robustness)
	case problem.Risk:
		score.Objectives = append(score.Objectives, c.Risk)
	}
	return score
}

// race samples a design in growing batches, up to a total, until settled returns true or the task is halted.
func (r *referee) race(w *worker, design []int, seed uint64, first, total int64, settled func(*evaluate.Chance) bool) (*evaluate.Chance, error) {
	const largestBatch = 2e8 // of work, so that a halt is noticed
	sum := new(evaluate.Chance)
	for batch := uint64(0); sum.Samples < total && (batch == 0 || !settled(sum) && !w.halted()); batch++ {
		size := min(max(first, min(2*sum.Samples, int64(largestBatch/r.sampleWork))), total-sum.Samples)
		c, err := w.evaluator.Chance(design, size, sample.Derive(seed, batch))
		if err != nil {
			return nil, err
		}
		w.samples += size
		w.other += float64(size)*r.sampleWork + 3*w.solveWork()
		if sum.Samples += size; batch == 0 {
			sum.Failure = make([]float64, len(c.Failure))
		}
		share := float64(size) / float64(sum.Samples)
		sum.Robustness += share * (c.Robustness - sum.Robustness)
		sum.Risk += share * (c.Risk - sum.Risk)
		for node, failure := range c.Failure {
			sum.Failure[node] += share * (failure - sum.Failure[node])
		}
	}
	return sum, nil
}

// measure samples a design, unless it soon shows to be hopeless.
func (r *referee) measure(w *worker, design []int, hopeless func(*evaluate.Chance) bool) (*evaluate.Chance, error) {
	return r.race(w, design, r.seed, min(r.samples, max(256, r.samples/9)), r.samples, hopeless)
}

// prove samples a design afresh until it is clear whether it meets the targets.
// Proved is false if it was halted before that.
func (r *referee) prove(w *worker, design []int) (c *evaluate.Chance, proved bool, err error) {
	isClear := func(c *evaluate.Chance) bool { return r.gap(c, doubt) > 0 || r.gap(c, -doubt) <= 0 && !r.tooFew(c) }
	if c, err = r.race(w, design, r.proofSeed, r.samples, r.proofSamples, isClear); err != nil {
		return nil, false, err
	}
	return c, c.Samples == r.proofSamples || isClear(c), nil
}

// tooFew reports whether a design that just met a target would be expected to fail hardly any of the samples.
func (r *referee) tooFew(c *evaluate.Chance) bool {
	return slices.ContainsFunc(r.targets, func(t standard) bool { return (1-t.least)*float64(c.Samples) < doubt*doubt })
}
