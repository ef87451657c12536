package lanes

import (
	"math"

	"pipewright/inp"
	"pipewright/internal/hydraulic"
)

// The general solver first aims at tight limits. Where rounding noise keeps it from
// them, it settles for the file's accuracy with every link's law met to 0.3 mm.
const (
	tightAccuracy  = 1e-5
	tightHeadError = 1e-5 // ft
	looseHeadError = 1e-3 // ft

	maxSettlingRounds = 50
)

// balanceTightly balances a replay from its instant and reports whether it converged.
func balanceTightly(r *hydraulic.Replay, file *inp.Options, absent []bool) bool {
	tight := Tighten(*file)
	loose := tight
	loose.Accuracy, loose.HeadError = file.Accuracy, looseHeadError*r.Scale.Length
	for _, r.Options = range [...]inp.Options{tight, loose} {
		r.Restart(absent)
		if r.Balance() != nil {
			return false
		}
		if r.Converged {
			return true
		}
	}
	return false
}

// solveGenerally solves one lane on the general solver.
func (s *Solver) solveGenerally(lane int, outcome *Outcome) {
	r, bit := s.general, uint64(1)<<lane
	outcome.General |= bit
	if !s.loadLane(lane) || !balanceTightly(r, &s.plan.frozen.Options, s.absent) || !s.settleHeads(lane) {
		outcome.Unconverged |= bit
		s.blank(lane)
		return
	}
	for link := range len(s.Flow) / Count {
		flow := r.Flow[link] * r.Scale.Flow
		if r.Status[link].IsClosed() {
			flow = 0
		}
		s.Flow[link*Count+lane] = flow
	}
	if !r.AnyCutOff() {
		return
	}
	outcome.CutOff |= bit
	s.anyCutOff = true
	for junction := range s.cutOff {
		if r.CutOff(junction) && r.Required[junction] != 0 {
			s.cutOff[junction] |= bit
		}
	}
}

// settleHeads writes the heads of a lane, and reports whether they are still converged.
// The flow through an active PRV or PSV lags a trial behind, so its error shrinks only
// by a share each trial. Then trials go on until the heads stand still.
func (s *Solver) settleHeads(lane int) bool {
	r := s.general
	for round := 0; ; round++ {
		var moved float64
		for node, head := range r.Head {
			at := &s.Head[node*Count+lane]
			moved, *at = max(moved, math.Abs(head-*at/r.Scale.Length)), head*r.Scale.Length
		}
		if !r.Regulates() || round > 0 && moved <= tightHeadError || round == maxSettlingRounds {
			return true
		}
		if r.ApplyDemands(); r.Balance() != nil || !r.Converged {
			return false
		}
	}
}

// loadLane gives the general solver the inputs of a lane, and reports whether they are valid.
func (s *Solver) loadLane(lane int) bool {
	r := s.general
	for junction := range r.DemandScale {
		factor := s.Demand[junction*Count+lane]
		if s.plan.frozen.Demand[junction] == 0 {
			continue
		}
		if r.DemandScale[junction] = factor; !isFinite(factor) {
			return false
		}
	}
	for _, pipe := range s.plan.pipes {
		diameter, roughness := s.diameters[pipe], s.roughnesses[pipe]
		if s.Diameter != nil {
			diameter = s.Diameter[pipe*Count+lane]
		}
		if s.Roughness != nil {
			roughness *= s.Roughness[pipe*Count+lane]
		}
		if !s.plan.isValidPipe(diameter, roughness) {
			return false
		}
		if s.absent[pipe] = diameter == 0; diameter > 0 {
			r.SetDiameter(pipe, diameter)
			r.SetRoughness(pipe, roughness)
		}
	}
	return true
}

// blank writes the results of a lane that has no solution.
func (s *Solver) blank(lane int) {
	r := s.general
	for node, elevation := range r.Elevation {
		s.Head[node*Count+lane] = elevation * r.Scale.Length
	}
	for at := lane; at < len(s.Flow); at += Count {
		s.Flow[at] = 0
	}
}

func (p *Plan) isValidPipe(diameter, roughness float64) bool {
	smooth := roughness == 0 && p.frozen.Options.HeadLoss == inp.DarcyWeisbach
	return diameter == 0 || diameter > 0 && (roughness > 0 || smooth) && isFinite(diameter+roughness)
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
