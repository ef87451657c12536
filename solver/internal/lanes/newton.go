package lanes

import (
	"math"

	"pipewright/solver/internal/kernel"
	"pipewright/solver/internal/kernel/tape"
)

// iterate takes Newton steps until each active lane is within a share of the bounds, and
// returns the lanes whose heads outside the trees are sure to be right. Unless the
// flows are balanced at every node to begin with, a step comes first.
//
// With the flows balanced, the heads are the exact solution of a network that has a
// small pump in each link, whose gain is that link's residual and rounding error.
// Since every law rises with flow, no pump moves any head by more than its gain. So
// the sum of the gains bounds the error of every head.
//
// A lane that is done keeps its flows and heads, so each further walk gives it the
// same results again, however long its neighbours take.
func (s *Solver) iterate(losses *kernel.Losses, active uint64, balanced bool, share float64) (solved uint64) {
	p, m, k := s.plan, s.memory, s.plan.kernels
	for trials := int(bit(balanced)); ; trials++ {
		losses.Walk(m, p.chains[:p.passive], s.links[:p.inTree], active)
		s.walkDevices(active)
		s.compareRegulators(active)
		if trials > 0 {
			if done := active &^ s.unsettled(share); done != 0 {
				_, bounded := s.compare(tape.Residual, tape.Losses, kernel.LossError, coreBound*p.frozen.Scale.Length)
				solved, active = solved|done&bounded, active&^done
			}
		}
		if active == 0 || trials >= p.trials {
			return solved
		}
		s.followRegulators(active)
		k.Combine(m, p.assemble)
		k.Eliminate(m, p.columns, p.entries, p.fills)
		k.Substitute(m, p.columns, p.entries, active)
		k.Update(m, p.chains, active)
		s.Steps++
	}
}

func (s *Solver) compare(first, second tape.Row, factor, limit float64) (above, atMost uint64) {
	s.comparison = tape.Comparison{First: first, Second: second, Factor: factor, Limit: limit}
	return s.plan.kernels.Compare(s.memory, &s.comparison)
}

// unsettled returns the lanes that need another step and can gain by it.
func (s *Solver) unsettled(share float64) uint64 {
	p := s.plan
	lanes, _ := s.compare(tape.Residual, tape.Losses, -roundingShare, share*residualBound*p.frozen.Scale.Length)
	if p.options.Flows {
		drifting, _ := s.compare(tape.Drift, tape.Zero, 0, share*flowBound*p.greatest)
		lanes |= drifting
	}
	return lanes
}

// walkDevices does the work of the Walk kernel for the laws that it does not know.
func (s *Solver) walkDevices(active uint64) {
	p, m := s.plan, s.memory
	for i := p.passive; i < len(p.chains); i++ {
		chain, k, length := &p.chains[i], p.series[i][0].edge, p.frozen.Scale.Length
		head, losses := *m.At(chain.From), m.At(tape.Losses)
		var gradients [Count]float64
		for lane := range tape.Each(active) {
			var loss, gradient float64
			switch outlet, flow := p.edges[k].outlet, m.At(chain.State + tape.Flow)[lane]; {
			case !isFinite(flow):
				loss = flow
			case outlet != nil:
				loss, gradient = outlet.Loss(flow)
			default:
				loss, gradient = s.guard.probe.Loss(int(k), flow)
			}
			head[lane], gradients[lane] = head[lane]-loss*length, gradient*length
			losses[lane] += math.Abs(loss) * length
		}
		kernel.Linearise(m, chain, &head, &gradients, active)
	}
}

// compareRegulators adds to the residual the head that is at stake where a regulator
// needs another flow than the last step assumed. A change of flow by some share moves
// the losses on its way by at most twice that share. The rest of the margin is for
// pumps, whose curves can be steeper.
func (s *Solver) compareRegulators(active uint64) {
	p, m := s.plan, s.memory
	if len(p.valves) == 0 {
		return
	}
	const leastFlow = 1e-4 // cfs
	p.kernels.Combine(m, p.regulate)
	residual, losses := m.At(tape.Residual), m.At(tape.Losses)
	for _, v := range p.valves {
		assumed, needed := m.At(v.assumed), m.At(v.needed)
		for lane := range tape.Each(active) {
			lag := math.Abs(needed[lane] - assumed[lane])
			residual[lane] += regulatorMargin * losses[lane] * lag / (math.Abs(needed[lane]) + leastFlow)
		}
	}
}

func (s *Solver) followRegulators(active uint64) {
	for _, v := range s.plan.valves {
		assumed, needed := s.memory.At(v.assumed), s.memory.At(v.needed)
		for lane := range tape.Each(active) {
			assumed[lane] = needed[lane]
		}
	}
}
