package study

import (
	"math"

	"pipewright/tools/internal/limits"
)

// Counts are the verdicts on some samples.
type Counts struct {
	Samples  int64
	Failures int64 // samples that broke any limit, did not converge or cut a demand off

	Unconverged int64
	CutOff      int64
	Undelivered int64 // samples of a pressure-driven model in which some demand was not met in full

	// Nodes counts failures in the order of the limits' Nodes. An unconverged sample fails at all of them.
	Nodes []int64
	// Links counts the samples in which each link was too fast. It is empty without a velocity limit.
	Links []int64
}

// Reset empties the counts and keeps their memory.
func (c *Counts) Reset() {
	clear(c.Nodes)
	clear(c.Links)
	*c = Counts{Nodes: c.Nodes, Links: c.Links}
}

// Add adds the counts of other samples under the same limits.
func (c *Counts) Add(other *Counts) {
	c.Samples += other.Samples
	c.Failures += other.Failures
	c.Unconverged += other.Unconverged
	c.CutOff += other.CutOff
	c.Undelivered += other.Undelivered
	c.Nodes, c.Links = addEach(c.Nodes, other.Nodes), addEach(c.Links, other.Links)
}

func addEach(sums, terms []int64) []int64 {
	if len(sums) == 0 {
		return append(sums, terms...)
	}
	for i, term := range terms {
		sums[i] += term
	}
	return sums
}

// Robustness returns the share of samples in which every limit held.
func (c *Counts) Robustness() float64 { return share(c.Samples-c.Failures, c.Samples) }

// NodeFailure returns the share of samples in which the k-th of the limits' Nodes failed.
func (c *Counts) NodeFailure(k int) float64 { return share(c.Nodes[k], c.Samples) }

// Risk returns the nodes' probabilities of failure, weighted by their shares of demand (Savić, equation 16).
func (c *Counts) Risk(set *limits.Set) (risk float64) {
	for k := range c.Nodes {
		risk += set.Weight[set.Nodes[k]] * c.NodeFailure(k)
	}
	return min(risk, 1)
}

// share is 0 of no samples, which is what a shard of a very small study has.
func share(part, whole int64) float64 { return float64(part) / float64(max(whole, 1)) }

// Interval returns Wilson's 95% confidence interval of a proportion. It assumes
// independent samples, so for a Latin hypercube it errs on the wide side.
func Interval(successes, samples int64) [2]float64 {
	const z = 1.959963984540054
	k, n := float64(successes), float64(samples)
	centre := (k + z*z/2) / (n + z*z)
	half := z / (n + z*z) * math.Sqrt(k*(n-k)/max(n, 1)+z*z/4)
	interval := [2]float64{centre - half, centre + half}
	if successes == 0 {
		interval[0] = 0
	}
	if successes == samples {
		interval[1] = 1
	}
	return interval
}
