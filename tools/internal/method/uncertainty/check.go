package uncertainty

import (
	"cmp"
	"context"
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/search"
)

// A check draws firstSamples, then twice as many again and again until its verdict is clear.
const (
	firstSamples = 128
	checkEffort  = 1e6 // microseconds that bound one check

	// The standard errors from which a design has clearly met or missed a target.
	// A design wrongly turned away costs a little money, and one wrongly passed breaks the promise.
	clearlyMet, clearlyMissed = 2.5, 1.5
)

// checker tests designs against the problem's targets, on samples that their search did not see.
type checker struct {
	problem   *problem.Problem
	evaluator *evaluate.Evaluator
	seed      uint64
	most      int64 // samples for one design
	known     map[uint64]verdict
}

// verdict is the outcome of a check.
type verdict struct {
	x   []int
	met bool
	// surplus is the least by which a probability exceeds its target. See also brokenLimit.
	surplus float64
	cost    float64 // the first objective
	success float64 // the robustness, or one less the risk if only that is an objective
}

// brokenLimit is the surplus of a design that fails without any uncertainty.
const brokenLimit = -2

// beats reports whether a design is the better answer to a problem of one objective.
func (v verdict) beats(other verdict) bool {
	if v.met && other.met {
		return v.cost < other.cost
	}
	return v.surplus > other.surplus
}

func newChecker(p *problem.Problem, seed uint64) *checker {
	return &checker{
		problem: p, evaluator: evaluate.New(p, evaluate.Sampling{}), seed: evaluate.CheckSeed(seed),
		most: evaluate.AffordableSamples(evaluate.SampleEffort(p), checkEffort), known: map[uint64]verdict{},
	}
}

// check samples a design until it has clearly met or missed the targets, or there is no time for more.
func (c *checker) check(ctx context.Context, x []int) (verdict, error) {
	if v, found := c.known[search.Hash(x)]; found {
		return v, nil
	}
	nominal, err := c.evaluator.Judge(x)
	v := verdict{x: x, surplus: brokenLimit, cost: nominal.Minimand(c.problem.Spec.Objectives[0])}
	if err != nil || nominal.Violation > 0 {
		return v, err
	}
	pooled := evaluate.Chance{Failure: make([]float64, len(c.problem.Base.Nodes))}
	for stage, settled := uint64(0), false; !settled; stage++ {
		more := min(max(firstSamples, pooled.Samples), c.most-pooled.Samples)
		chance, err := c.evaluator.Chance(x, more, sample.Derive(c.seed, stage))
		if err != nil {
			return v, err
		}
		pool(&pooled, &chance)
		settled = c.weigh(&v, &pooled) || pooled.Samples == c.most || ctx.Err() != nil && stage > 2
	}
	if v.success = pooled.Robustness; !c.problem.Optimises(problem.Robustness) && c.problem.Optimises(problem.Risk) {
		v.success = 1 - pooled.Risk
	}
	c.known[search.Hash(x)] = v
	return v, nil
}

// cheapest checks designs by their rising first objective, until none is left that could beat the best so far.
func (c *checker) cheapest(ctx context.Context, vectors [][]int, best verdict) (verdict, error) {
	priced := make([]verdict, len(vectors))
	for i, x := range vectors {
		nominal, err := c.evaluator.Judge(x)
		if err != nil {
			return best, err
		}
		priced[i] = verdict{x: x, cost: nominal.Minimand(c.problem.Spec.Objectives[0])}
	}
	slices.SortStableFunc(priced, func(a, b verdict) int { return cmp.Compare(a.cost, b.cost) })
	for _, candidate := range priced {
		if best.met && candidate.cost >= best.cost {
			break
		}
		v, err := c.check(ctx, candidate.x)
		if err != nil {
			return best, err
		}
		if v.beats(best) {
			best = v
		}
	}
	return best, nil
}

// pool adds the samples of another measurement to a chance.
func pool(whole, more *evaluate.Chance) {
	whole.Samples += more.Samples
	share := float64(more.Samples) / float64(whole.Samples)
	whole.Robustness += share * (more.Robustness - whole.Robustness)
	whole.Risk += share * (more.Risk - whole.Risk)
	for node, failure := range more.Failure {
		whole.Failure[node] += share * (failure - whole.Failure[node])
	}
}

// weigh holds a chance against the targets, and reports whether more samples are unlikely to change the verdict.
func (c *checker) weigh(v *verdict, chance *evaluate.Chance) (settled bool) {
	const rounding = 1e-12
	allClear, anyMissed, samples := true, false, float64(chance.Samples)
	v.surplus = 1
	chance.Targets(c.problem, func(success, target float64) {
		// The second term keeps a target of 1 from being met on a few samples.
		standardError := math.Sqrt(target*(1-target)/samples) + 0.5/samples
		v.surplus = min(v.surplus, success-target)
		allClear = allClear && success-clearlyMet*standardError >= target-evaluate.TargetTolerance/2 && target < 1
		anyMissed = anyMissed || success+clearlyMissed*standardError < target
	})
	v.met = v.surplus >= -rounding
	return v.met && allClear || anyMissed
}
