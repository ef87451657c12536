package study

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// SignificantShare is the share of a head's variance from which an input counts as driving it.
const SignificantShare = 0.05

const (
	fewestDrivers = 3       // are listed even if none is significant
	maxEffects    = 1 << 22 // bounds critical nodes times inputs
	// leastEffect is a change of head that the solver's tolerance could cause by itself.
	leastEffect = 1e-5
)

// Driver is an uncertain input that moves a node's pressure.
type Driver struct {
	Input  string  `json:"input"` // demand or roughness
	ID     string  `json:"id"`
	Share  float64 `json:"share"`  // of the pressure's variance
	Effect float64 `json:"effect"` // on the pressure, of one standard deviation more
}

// DriversAreCheap reports whether AddDrivers takes few solves beside a study of so many samples:
// no more than those, or over a period a twentieth as many.
func (s *Subject) DriversAreCheap(samples int64) bool {
	const alwaysCheap = 256
	if s.isPeriod() {
		samples /= 20
	}
	return 1+2*int64(len(s.Inputs.List)) <= max(samples, alwaysCheap)
}

// AddDrivers lists the inputs that drive each critical node of a report on this
// subject. It reports false if a point of the quadrature has no solution, or the context ends.
func (s *Subject) AddDrivers(ctx context.Context, report *Report) (bool, error) {
	scorer, err := NewScorer(s)
	if err != nil {
		return false, err
	}
	response := Response{Inputs: AllInputs(s.Inputs)}
	critical, index := report.critical(), s.Network.NodeIndex()
	critical = critical[:min(len(critical), 1+maxEffects/(1+len(response.Inputs)))]
	for k := range critical {
		response.Nodes = append(response.Nodes, index[critical[k].ID])
	}
	scorer.integrate(ctx, &response)
	if !response.Solved {
		return false, nil
	}
	var shares []float64
	for k := range critical {
		shares = response.Shares(shares[:0], k)
		for _, j := range Leading(shares, SignificantShare) {
			if input, effect := &s.Inputs.List[j], response.Effect(k, j); math.Abs(effect) >= leastEffect {
				critical[k].Drivers = append(critical[k].Drivers, Driver{
					input.Quantity.String(), input.ID, math.Round(shares[j]*1e4) / 1e4,
					math.Round(effect*s.Limits.PressurePerHead*1e5) / 1e5,
				})
			}
		}
	}
	return true, nil
}

// Leading returns the positions of the shares that reach significant, and at least the few greatest, greatest first.
func Leading(shares []float64, significant float64) (best []int) {
	for j, share := range shares {
		at, _ := slices.BinarySearchFunc(best, share, func(i int, share float64) int {
			return cmp.Or(cmp.Compare(share, shares[i]), -1)
		})
		best = slices.Insert(best, at, j)
		if last := len(best) - 1; last >= fewestDrivers && shares[best[last]] < significant {
			best = best[:last]
		}
	}
	return best
}
