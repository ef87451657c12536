package lanes

import "pipewright/solver/internal/kernel/tape"

// solveSwitching solves some lanes as one step of a run, in which their statuses are free to change.
func (s *Solver) solveSwitching(lanes uint64) (outcome Outcome) {
	p := s.plan
	if s.switching == nil {
		s.switching = p.switching().NewRuns()
	}
	r := s.switching
	copy(r.Demand, s.Demand)
	copy(r.Roughness, s.Roughness)
	for lane := range tape.Each(lanes) {
		u := r.Run(lane)
		for _, pipe := range p.pipes {
			diameter := s.diameters[pipe]
			if s.Diameter != nil {
				diameter = s.Diameter[pipe*Count+lane]
			}
			u.SetPipe(pipe, diameter, s.roughnesses[pipe])
		}
		u.restart(&p.frozen.RunState, true)
		u.controlsActed, u.warmInGeneral = true, false
	}
	for r.Running() != 0 {
		step := r.Solve()
		r.End(step.Solved)
		outcome.Unconverged |= step.Unconverged
		outcome.CutOff |= step.CutOff
		outcome.General |= step.General
		s.copyResults(step)
	}
	return outcome
}

func (s *Solver) copyResults(step Step) {
	r, m := s.switching, s.plan.frozen.Model
	for lane := range tape.Each(step.Solved) {
		for at := lane; at < len(s.Head); at += Count {
			s.Head[at] = r.Head[at]
		}
		for at := lane; at < len(s.Flow); at += Count {
			s.Flow[at] = r.Flow[at]
		}
	}
	for lane := range tape.Each(step.Unconverged) {
		for node, elevation := range m.Elevation {
			s.Head[node*Count+lane] = elevation * m.Scale.Length
		}
		for at := lane; at < len(s.Flow); at += Count {
			s.Flow[at] = 0
		}
	}
	if step.CutOff != 0 {
		s.anyCutOff = true
		for junction := range s.cutOff {
			s.cutOff[junction] |= r.CutOff(junction)
		}
	}
}
