package quality

import (
	"slices"

	"pipewright/inp"
)

// source adds the chemical at a node.
type source struct {
	kind     inp.SourceKind
	strength float64   // quality; for a mass source, quality times ft³/s
	pattern  []float64 // nil for none
}

// newSources returns the sources of some strength, by node.
func newSources(net *inp.Network) map[int]source {
	sources, patterns := map[int]source{}, map[string][]float64{}
	for node := range net.Nodes {
		given := net.Nodes[node].Source
		if given == nil || given.Strength == 0 {
			continue
		}
		if _, copied := patterns[given.Pattern]; !copied {
			at := slices.IndexFunc(net.Patterns, func(p inp.Pattern) bool { return p.ID == given.Pattern })
			if at >= 0 {
				patterns[given.Pattern] = slices.Clone(net.Patterns[at].Factors)
			}
		}
		s := source{given.Kind, given.Strength, patterns[given.Pattern]}
		if s.kind == inp.MassSource {
			s.strength /= 60 * litresPerCubicFoot
		}
		sources[node] = s
	}
	return sources
}

// dose returns the quality that is added to the water which leaves a node in dt seconds, and counts its mass.
func (a *Analysis) dose(node int, volumeOut, dt float64) (added float64) {
	switch {
	case a.kind == inp.Trace && node >= a.junctions && !a.storage[node-a.junctions].isTank:
		return 0 // the reservoir holds a full trace already
	case a.kind == inp.Trace:
		added = fullTrace - a.Node[node]
	case volumeOut > stagnantFlow*dt:
		added = a.sourceDose(node, volumeOut/dt)
		a.sourceMass[node] += added * volumeOut
		a.masses.totals.Source += added * volumeOut
	}
	a.masses.inflow += added * volumeOut
	return added
}

func (a *Analysis) sourceDose(node int, flowOut float64) float64 {
	s := a.sources[node]
	strength := s.strength
	if len(s.pattern) > 0 {
		strength *= s.pattern[a.period%int64(len(s.pattern))]
	}
	switch {
	case s.kind == inp.MassSource:
		return strength / flowOut
	case s.kind == inp.SetpointSource:
		return max(strength-a.Node[node], 0)
	case s.kind == inp.ConcentrationSource && node < a.junctions:
		return strength * max(-a.outflow[node], 0) / flowOut // it is the quality of the water from outside
	}
	return strength
}
