package study

import (
	"math"
	"math/bits"

	"gonum.org/v1/gonum/stat/distuv"

	"pipewright/internal/vec"
	"pipewright/tools/internal/limits"
)

// Counts are the verdicts on some samples.
type Counts struct {
	Samples  int64
	Failures int64 // samples that broke any limit, did not converge or cut a demand off

	Unconverged int64
	CutOff      int64
	Undelivered int64 // samples of a pressure-driven model in which some demand was not met in full
	General     int64 // samples that needed the general solver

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
	c.General += other.General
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

// counter adds outcomes to counts.
type counter struct {
	delivery []vec.Interval // the heads that deliver each demand in full, in a pressure-driven model
	short    []uint64
}

func newCounter(s *Subject) (c counter) {
	set, options := s.Limits, &s.Network.Options
	for _, node := range set.Nodes {
		if options.PressureDriven && limits.BaseDemand(&s.Network.Nodes[node]) > 0 {
			least := limits.Floor(set.Head(node, options.RequiredPressure))
			c.delivery = append(c.delivery, vec.Interval{Low: least, High: math.Inf(1), Row: int64(node)})
		}
	}
	c.short = make([]uint64, len(c.delivery))
	return c
}

func (c *counter) count(counts *Counts, o *outcome) {
	if len(counts.Nodes) != len(o.Nodes) || len(counts.Links) != len(o.Links) {
		counts.Nodes, counts.Links = make([]int64, len(o.Nodes)), make([]int64, len(o.Links))
	}
	used := uint64(1)<<o.count - 1
	if len(c.delivery) > 0 {
		short := o.CutOff
		vec.Outside(c.short, c.delivery, o.lowest, o.width)
		for _, mask := range c.short {
			short |= mask
		}
		counts.Undelivered += ones(short & used &^ o.Unconverged)
	}
	counts.Samples += int64(o.count)
	counts.General += ones(o.general & used)
	if o.Failed == 0 {
		return
	}
	counts.Failures += ones(o.Failed)
	counts.Unconverged += ones(o.Unconverged)
	counts.CutOff += ones(o.CutOff)
	countEach(counts.Nodes, o.Nodes)
	countEach(counts.Links, o.Links)
}

func countEach(counts []int64, masks []uint64) {
	for k, mask := range masks {
		if mask != 0 {
			counts[k] += ones(mask)
		}
	}
}

func ones(mask uint64) int64 { return int64(bits.OnesCount64(mask)) }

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
	z, k, n := distuv.UnitNormal.Quantile(0.975), float64(successes), float64(samples)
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
