package netgen

import (
	"math/rand/v2"
	"slices"

	"pipewright/inp"
)

const day = 24 * 3600

// A Variation changes a real model as a study or a search would.
type Variation struct {
	Name  string
	apply func(*inp.Network, *rand.Rand) bool
}

// Variations lists every kind.
var Variations = []Variation{{"schedule", schedulePumps}, {"closure", closePipe}, {"sample", sampleDemands}}

// Of returns a varied copy of net that runs for a day at most, or nil if there is nothing to vary.
// With an even seed, a model of one instant that has tanks runs for a day too.
func (v Variation) Of(net *inp.Network, seed uint64) *inp.Network {
	varied := net.Clone()
	varied.Times.Duration = min(varied.Times.Duration, day)
	isTank := func(node inp.Node) bool { return node.Kind == inp.Tank }
	if net.Times.Duration == 0 && seed%2 == 0 && slices.ContainsFunc(net.Nodes, isTank) {
		varied.Times.Duration = day
	}
	if !v.apply(varied, rand.New(rand.NewPCG(seed, 0))) {
		return nil
	}
	return varied
}

// schedulePumps switches each pump on or off at random in every pattern step, in place of
// the controls and rules that act on pumps.
func schedulePumps(net *inp.Network, rng *rand.Rand) bool {
	pumps := map[string]bool{}
	for k := range net.Links {
		pump := &net.Links[k]
		if pump.Kind != inp.Pump {
			continue
		}
		schedule := inp.Pattern{ID: numbered("schedule-", len(pumps)), Factors: make([]float64, 24)}
		for i := range schedule.Factors {
			if rng.Float64() < 0.6 {
				schedule.Factors[i] = 1
			}
		}
		net.Patterns = append(net.Patterns, schedule)
		pump.Drive.SpeedPattern = schedule.ID
		pumps[pump.ID] = true
	}
	dropLogic(net, pumps)
	return len(pumps) > 0 && net.Times.Duration > 0
}

// closePipe takes one pipe out of service for the whole run.
func closePipe(net *inp.Network, rng *rand.Rand) bool {
	for _, k := range rng.Perm(len(net.Links)) {
		if pipe := &net.Links[k]; pipe.Kind == inp.Pipe && !pipe.CheckValve && pipe.Status == inp.Open {
			pipe.Status = inp.Closed
			dropLogic(net, map[string]bool{pipe.ID: true})
			return true
		}
	}
	return false
}

// sampleDemands gives each demand a standard deviation of 10%, and each roughness a range of ±10%.
func sampleDemands(net *inp.Network, rng *rand.Rand) bool {
	for _, node := range net.Nodes {
		factor := 1 + 0.1*rng.NormFloat64()
		for i := range node.Demands {
			node.Demands[i].Base *= factor
		}
	}
	for k := range net.Links {
		net.Links[k].Roughness *= 0.9 + 0.2*rng.Float64()
	}
	return true
}

// dropLogic removes the controls and rules that act on any of the links.
func dropLogic(net *inp.Network, links map[string]bool) {
	acts := func(a inp.Action) bool { return links[a.Link] }
	net.Controls = slices.DeleteFunc(net.Controls, func(c inp.Control) bool { return acts(c.Action) })
	net.Rules = slices.DeleteFunc(net.Rules, func(r inp.Rule) bool {
		return slices.ContainsFunc(r.Then, acts) || slices.ContainsFunc(r.Else, acts)
	})
}
