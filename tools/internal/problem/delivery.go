package problem

import (
	"cmp"
	"math"
	"slices"

	"pipewright/inp"
)

// Delivery is the law by which a junction gets its demand, where the solver does not apply it exactly.
type Delivery struct {
	Node       int
	None, Full float64 // the heads at which it gets nothing and everything
	demands    []inp.Demand
}

// IsPressureDriven reports whether the solver makes delivery follow the condition's pressures.
func (s *State) IsPressureDriven() bool { return s.Condition.PressureDriven && !s.inFull }

// IsEstimate reports whether the state is one of [Problem.DrawnInFull].
func (s *State) IsEstimate() bool { return s.inFull }

// DrawnInFull returns the problem in which every demand is drawn whatever the pressure, and what
// would go undelivered is read from that pressure. This overstates each shortfall, is exact where
// there is none, and suits the vector kernels. Vectors keep their meaning.
func (p *Problem) DrawnInFull() *Problem {
	estimated := *p
	estimated.States = slices.Clone(p.States)
	for i := range estimated.States {
		estimated.States[i].inFull = true
	}
	return &estimated
}

// deliveries lists the laws of a pressure-driven condition that the load case's network
// does not hold: those of all junctions if demands are drawn in full, and else of the
// junctions with a range of pressure of their own.
func (p *Problem) deliveries(loaded *LoadCase, state *State) (laws []Delivery) {
	c := state.Condition
	for node := 0; c.PressureDriven && node < loaded.Network.Junctions(); node++ {
		junction := &loaded.Network.Nodes[node]
		own, hasOwn := c.Nodes[junction.ID]
		demands := slices.DeleteFunc(slices.Clone(junction.Demands), func(d inp.Demand) bool { return d.Category == fireCategory || d.Base <= 0 })
		if len(demands) > 0 && (hasOwn || state.inFull) {
			none, full := valueOr(cmp.Or(own.MinPressure, c.MinPressure, p.Spec.Limits.MinPressure), 0), *cmp.Or(own.DesiredPressure, c.DesiredPressure)
			laws = append(laws, Delivery{node, loaded.Limits.Head(node, none), loaded.Limits.Head(node, full), demands})
		}
	}
	return laws
}

// Unmet returns the demand that a junction goes without at a head below Full.
func (s *LoadCase) Unmet(law *Delivery, head float64, time int64) float64 {
	served := 0.0
	if head > law.None {
		served = math.Sqrt((head - law.None) / (law.Full - law.None))
	}
	return (1 - served) * s.Drawn(law.demands, time)
}

// Drawn returns the flow that some demands of the load case's network come to at a time.
func (s *LoadCase) Drawn(demands []inp.Demand, time int64) (flow float64) {
	net := s.Network
	for _, demand := range demands {
		factor := 1.0
		for i := range net.Patterns {
			if pattern := &net.Patterns[i]; pattern.ID == cmp.Or(demand.Pattern, net.Options.DefaultPattern) && len(pattern.Factors) > 0 {
				factor = pattern.Factors[(time+net.Times.PatternStart)/max(net.Times.PatternStep, 1)%int64(len(pattern.Factors))]
			}
		}
		flow += demand.Base * factor * net.Options.DemandMultiplier
	}
	return flow
}
