package evaluate

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/search"
)

// Decisive is the number of standard errors that settle on which side of its target a probability lies.
const Decisive = 3

// Target is a chance constraint: a probability of success with the least that it may be.
type Target struct {
	Objective problem.Objective // Robustness or Risk of the whole network, or "" for a node
	Node      int               // in the problem's Base
	Least     float64
}

// Success returns the probability that the target bounds.
func (t *Target) Success(c *Chance) float64 {
	switch t.Objective {
	case problem.Robustness:
		return c.Robustness
	case problem.Risk:
		return 1 - c.Risk
	}
	return 1 - c.Failure[t.Node]
}

// Targets lists the chance constraints of a problem.
func Targets(p *problem.Problem) (targets []Target) {
	c := p.Spec.Constraints
	if c.Robustness > 0 {
		targets = append(targets, Target{Objective: problem.Robustness, Least: c.Robustness})
	}
	if c.MaxRisk != nil {
		targets = append(targets, Target{Objective: problem.Risk, Least: 1 - *c.MaxRisk})
	}
	for _, node := range p.Limits.Nodes {
		if least := cmp.Or(p.Limits.MinRobustness[node], c.NodeRobustness); least > 0 {
			targets = append(targets, Target{Node: node, Least: least})
		}
	}
	return targets
}

// StandardError is that of a probability which is estimated from so many samples.
// It is never zero, since a few samples without a failure prove little.
func StandardError(probability float64, samples int64) float64 {
	n := float64(samples)
	return math.Sqrt(max(probability*(1-probability), 0.5/n) / n)
}

// SampleUntil samples a vector in growing batches, from first up to most in all, until enough returns true.
// If the evaluator is halted it returns what it has, which may be no samples at all.
func (e *Evaluator) SampleUntil(x []int, seed uint64, first, most int64, enough func(*Chance) bool) (*Chance, error) {
	const batchEffort = 2e5 // microseconds; a halt loses at most one batch
	largest := int64(batchEffort / SampleEffort(e.problem))
	sum := &Chance{Failure: make([]float64, len(e.problem.Base.Nodes))}
	for batch := uint64(0); sum.Samples < most && (batch == 0 || !enough(sum)); batch++ {
		size := min(max(first, min(2*sum.Samples, largest)), most-sum.Samples)
		c, err := e.Chance(x, size, sample.Derive(seed, batch))
		if errors.Is(err, search.ErrHalted) {
			break
		}
		if err != nil {
			return nil, err
		}
		sum.Samples += size
		share := float64(size) / float64(sum.Samples)
		sum.Robustness += share * (c.Robustness - sum.Robustness)
		sum.Risk += share * (c.Risk - sum.Risk)
		for node, failure := range c.Failure {
			sum.Failure[node] += share * (failure - sum.Failure[node])
		}
	}
	return sum, nil
}

// SequentialTest decides whether designs meet the chance constraints of a problem. It draws samples that
// no search has scored on, and only as many as the verdict needs: a truncated sequential test (Wald, 1947).
// Threads may share it.
type SequentialTest struct {
	// Targets are the problem's, raised so that a design which passes on the most samples
	// falls short by more than TargetTolerance only beyond Decisive standard errors.
	Targets []Target
	Most    int64 // samples of one design

	first int64
	seed  uint64
}

// NewSequentialTest returns the test of a run with the given seed. Its first batch has so many samples.
// It raises the most samples where they are too few to show a target at all.
func NewSequentialTest(p *problem.Problem, seed uint64, first, most int64) *SequentialTest {
	t := &SequentialTest{Targets: Targets(p), Most: most, first: first, seed: CheckSeed(seed)}
	for _, target := range t.Targets {
		// By the rule of three, n samples without a failure bound its probability by 3/n, with 95% confidence.
		t.Most = max(t.Most, int64(math.Ceil(3/(1-target.Least+TargetTolerance))))
	}
	for i := range t.Targets {
		target := &t.Targets[i]
		noise := StandardError(target.Least, t.Most)
		target.Least = min(1, target.Least+max(noise/2, Decisive*noise-TargetTolerance))
	}
	return t
}

// Surplus returns the least by which a chance exceeds the targets, which is negative if it misses one.
// Each target is first lowered by so many standard errors.
func (t *SequentialTest) Surplus(c *Chance, benefit float64) float64 {
	surplus := 1.0
	for i := range t.Targets {
		target := &t.Targets[i]
		least := target.Least
		if benefit != 0 {
			least = min(1, least-benefit*StandardError(least, c.Samples))
		}
		surplus = min(surplus, target.Success(c)-least)
	}
	return surplus
}

// Run samples a vector until its verdict is settled, which it is not if the evaluator was halted first.
// The vector meets the targets if the verdict is settled and its Surplus without benefit is not negative.
func (t *SequentialTest) Run(e *Evaluator, x []int) (c *Chance, settled bool, err error) {
	c, err = e.SampleUntil(x, t.seed, t.first, t.Most, t.isSettled)
	if err != nil {
		return nil, false, err
	}
	return c, c.Samples > 0 && t.isSettled(c), nil
}

func (t *SequentialTest) isSettled(c *Chance) bool {
	if c.Samples >= t.Most || t.Surplus(c, Decisive) < 0 {
		return true
	}
	// The normal approximation holds once a design right on its target would have failed several samples.
	tooFew := func(target Target) bool { return (1-target.Least)*float64(c.Samples) < Decisive*Decisive }
	return t.Surplus(c, -Decisive) >= 0 && !slices.ContainsFunc(t.Targets, tooFew)
}

// ProvesTargets reports whether the samples of a report are enough to show that it meets the problem's targets.
func (r *Report) ProvesTargets(p *problem.Problem) bool {
	samples := r.Chance.Samples
	if !p.HasTargets() || samples == 0 {
		return !p.HasTargets()
	}
	test := NewSequentialTest(p, 0, samples, samples)
	return samples >= test.Most && test.Surplus(&r.Chance, 0) >= 0
}
