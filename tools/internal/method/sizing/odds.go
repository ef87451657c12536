package sizing

import (
	"cmp"
	"math"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
)

// A probability of success is handled as its safety: the number of standard
// deviations that a normal variable stays under with that probability.
const mostSafety = 6

func safetyOf(success float64) float64 {
	return max(-mostSafety, min(mostSafety, math.Sqrt2*math.Erfinv(2*max(0, min(success, 1))-1)))
}

func successOf(safety float64) float64 { return math.Erfc(-safety/math.Sqrt2) / 2 }

// bothSucceed returns the probability that two standard normal variables with
// a correlation stay under a and b, by Gauss's rule on Sheppard's integral.
func bothSucceed(a, b, correlation float64) float64 {
	points := [3][2]float64{{0.2386191860831969, 0.4679139345726910}, {0.6612093864662645, 0.3607615730481386}, {0.9324695142031521, 0.1713244923791704}}
	half, sum := math.Asin(max(-1, min(correlation, 1)))/2, 0.0
	for _, point := range points {
		for _, side := range [2]float64{-1, 1} {
			sine := math.Sin(half * (1 + side*point[0]))
			sum += point[1] * math.Exp((sine*a*b-(a*a+b*b)/2)/(1-sine*sine))
		}
	}
	first, second := successOf(a), successOf(b)
	return max(0, min(first*second+sum*half/(2*math.Pi), first, second))
}

// standard is one probability of success that a problem cares for.
type standard struct {
	objective problem.Objective // robustness or risk of the whole network, or "" for a node
	node      int
	least     float64
}

func (s *standard) success(c *evaluate.Chance) float64 {
	switch s.objective {
	case problem.Robustness:
		return c.Robustness
	case problem.Risk:
		return 1 - c.Risk
	}
	return 1 - c.Failure[s.node]
}

// targetsOf lists the constraints of a problem that are a matter of chance.
func targetsOf(p *problem.Problem) (targets []standard) {
	c := p.Spec.Constraints
	if c.Robustness > 0 {
		targets = append(targets, standard{objective: problem.Robustness, least: c.Robustness})
	}
	if c.MaxRisk != nil {
		targets = append(targets, standard{objective: problem.Risk, least: 1 - *c.MaxRisk})
	}
	for _, node := range p.Limits.Nodes {
		if least := cmp.Or(p.Limits.MinRobustness[node], c.NodeRobustness); least > 0 {
			targets = append(targets, standard{node: node, least: least})
		}
	}
	return targets
}

// sampleError is the standard error of a probability that is measured on so many samples.
func sampleError(probability float64, samples int64) float64 {
	n := float64(samples)
	return math.Sqrt(max(probability*(1-probability), 0.5/n) / n)
}
