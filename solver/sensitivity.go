package solver

import "pipewright/solver/internal/hydraulic"

// The methods in this file linearise the last solve about its flows, with every status held as it is.
// They reuse its factorisation, so each costs a fraction of a solve, and allocate only when first called.
// They must follow a Solve or Balance that returned no error, with no change of the simulation in between.

func (s *Simulation) linearised() *hydraulic.Linearisation {
	if s.linearisation == nil {
		s.linearisation = s.engine.NewLinearisation()
	}
	return s.linearisation
}

// headPerFlow returns the size of the engine's unit of resistance in the file's units.
func (s *Simulation) headPerFlow() float64 { return s.engine.Scale.Length / s.engine.Scale.Flow }

func scale(values []float64, factor float64) {
	for i := range values {
		values[i] *= factor
	}
}

// Conductance returns the derivative of a link's flow by its head loss at the last solve.
// It is all but zero for a closed link, and for a valve that holds a pressure or a flow.
func (s *Simulation) Conductance(link int) float64 {
	return s.engine.Conductance[link] / s.headPerFlow()
}

// Respond replaces extra inflows, by node, with the rises of head that they would cause, to first order.
func (s *Simulation) Respond(inflow []float64) {
	s.linearised().Respond(inflow)
	scale(inflow, s.headPerFlow())
}

// Influence is the adjoint of Respond. It takes the weights, by node, of a sum of heads, and replaces them with
// the derivatives of that sum: by an extra inflow at each junction, and by the head of each tank and reservoir.
// Extra flow through a link changes the sum by that flow times the difference between the values at its ends,
// where a tank or reservoir counts as zero.
func (s *Simulation) Influence(weights []float64) {
	s.linearised().Influence(weights)
	scale(weights[:s.engine.Junctions], s.headPerFlow())
}

// EffectiveResistances writes, by link, the rise of head loss between its ends for each unit of flow that is forced
// from one to the other, through the link and the rest of the network together. Times the link's Conductance, it is
// the share of that flow which the link would carry: one if there is no other way.
// Heads that valves hold count as fixed.
func (s *Simulation) EffectiveResistances(resistances []float64) {
	s.linearised().EffectiveResistances(resistances)
	scale(resistances, s.headPerFlow())
}
