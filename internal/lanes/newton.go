package lanes

import (
	"math"

	"pipewright/internal/kernel"
	"pipewright/internal/kernel/tape"
)

// iterate takes Newton steps until each active lane is within a share of the
// bounds, and returns the lanes that ran out of trials or out of numbers. Unless
// the flows are balanced at every node to begin with, a step comes first.
//
// A lane that is done keeps its flows and heads, so each further walk gives it the
// same results again, however long its neighbours take.
func (s *Solver) iterate(losses *kernel.Losses, active uint64, balanced bool, share float64) (failed uint64) {
	p, m, k := s.plan, s.memory, s.plan.kernels
	trials := 0
	if balanced {
		trials++ // that was a step
	}
	for ; ; trials++ {
		losses.Walk(m, p.chains[:p.passive], s.links[:p.inTree])
		s.walkDevices()
		s.compareRegulators()
		if trials > 0 {
			unsettled, lost := s.unsettled(share)
			failed, active = failed|lost&active, active&unsettled
		}
		if active == 0 || trials >= p.trials {
			return failed | active
		}
		s.followRegulators(active)
		k.Combine(m, p.assemble)
		k.Eliminate(m, p.columns, p.entries, p.fills)
		k.Substitute(m, p.columns, p.entries, active)
		k.Update(m, p.chains, active)
		s.Steps++
	}
}

// unsettled returns the lanes that another step can improve, and those that are no numbers.
func (s *Solver) unsettled(share float64) (lanes, lost uint64) {
	p, losses := s.plan, s.memory.At(tape.Losses)
	tolerance := share * residualBound * p.frozen.Scale.Length
	if p.options.Flows {
		for lane, drift := range s.memory.At(tape.Drift) {
			lanes |= bit(drift > share*flowBound*p.greatest) << lane
		}
	}
	for lane, residual := range s.memory.At(tape.Residual) {
		lanes |= (bit(residual > tolerance) & bit(residual > kernel.LossError*losses[lane])) << lane
		lost |= bit(residual-residual != 0) << lane
	}
	return lanes, lost
}

// withinBound returns the lanes whose heads are sure to be right.
//
// With the flows balanced at every node, the heads are the exact solution of a
// network that has a small pump in each link, whose gain is that link's residual and
// rounding error. Since every law rises with flow, no pump moves any head by more than
// its gain. So the sum of the gains bounds the error of every head.
func (s *Solver) withinBound() (lanes uint64) {
	losses, bound := s.memory.At(tape.Losses), headBound*s.plan.frozen.Scale.Length
	for lane, residual := range s.memory.At(tape.Residual) {
		lanes |= bit(residual+kernel.LossError*losses[lane] <= bound) << lane
	}
	return lanes
}

// walkDevices does the work of the Walk kernel for the laws that it does not know.
func (s *Solver) walkDevices() {
	p, m := s.plan, s.memory
	for i := p.passive; i < len(p.chains); i++ {
		chain, k, length := &p.chains[i], p.series[i][0].edge, p.frozen.Scale.Length
		head, losses := *m.At(chain.From), m.At(tape.Losses)
		var gradients [Count]float64
		for lane, flow := range m.At(chain.State + tape.Flow) {
			var loss, gradient float64
			switch outlet := p.edges[k].outlet; {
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
		kernel.Linearise(m, chain, &head, &gradients)
	}
}

// compareRegulators adds to the residual the head that is at stake where a regulator
// needs another flow than the last step assumed. A change of flow by some share moves
// the losses on its way by at most twice that share. The rest of the margin is for
// pumps, whose curves can be steeper.
func (s *Solver) compareRegulators() {
	p, m := s.plan, s.memory
	if len(p.valves) == 0 {
		return
	}
	const (
		margin    = 8
		leastFlow = 1e-4 // cfs
	)
	p.kernels.Combine(m, p.regulate)
	residual, losses := m.At(tape.Residual), m.At(tape.Losses)
	for _, v := range p.valves {
		assumed := m.At(v.assumed)
		for lane, needed := range m.At(v.needed) {
			residual[lane] += margin * losses[lane] * math.Abs(needed-assumed[lane]) / (math.Abs(needed) + leastFlow)
		}
	}
}

func (s *Solver) followRegulators(active uint64) {
	for _, v := range s.plan.valves {
		assumed := s.memory.At(v.assumed)
		for lane, needed := range s.memory.At(v.needed) {
			if active>>lane&1 != 0 {
				assumed[lane] = needed
			}
		}
	}
}
