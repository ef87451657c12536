package lanes

import (
	"math"
	"slices"

	"pipewright/solver/internal/kernel"
	"pipewright/solver/internal/kernel/tape"
)

// Outcome is that of package batch.
type Outcome struct{ Unconverged, CutOff, General uint64 }

// Solver is the state of one thread. Its arrays are those of a batch.Block.
type Solver struct {
	Demand, Roughness, Diameter, Head, Flow []float64
	// Steps counts the Newton steps of the kernels so far, each for a whole block.
	Steps int

	plan                   *Plan
	memory                 tape.Memory
	diameters, roughnesses []float64 // the design, by link

	links      []tape.Link
	pipes      []tape.Pipe // by open pipe, where laws vary
	start      []tape.Term
	warm       bool // start is ready for the design
	refill     refill
	aside      []float64 // see swapFirstLane
	guard      guard
	comparison tape.Comparison // kept here, since the kernels take a pointer

	missing    []uint64 // by link, the lanes in which an open pipe is absent
	anyMissing bool
	reached    []uint64 // by node, for findUnsupplied
	unsupplied uint64   // the lanes in which absent pipes cut off a demand

	switching *Runs    // made when a lane first needs it
	cutOff    []uint64 // by junction
	anyCutOff bool
}

// NewSolver returns a solver whose lanes all hold the network as it was compiled.
func (p *Plan) NewSolver() *Solver {
	junctions, links, rows := p.frozen.Junctions, len(p.diameters), p.arrays.rows
	if p.frozenLayout != nil {
		rows = p.rows
	}
	s := &Solver{
		plan: p, memory: tape.NewMemory(nth(0, rows)),
		diameters: slices.Repeat([]float64{math.NaN()}, links), roughnesses: make([]float64, links),
		cutOff: make([]uint64, junctions),
	}
	a := &p.arrays
	s.Demand = filledArray(s.memory, a.demand, junctions, 1)
	s.Roughness = filledArray(s.memory, a.roughness, links, 1)
	s.Diameter = filledArray(s.memory, a.diameter, links, 0)
	s.Head, s.Flow = filledArray(s.memory, a.head, len(p.frozen.Elevation), 0), filledArray(s.memory, a.flow, links, 0)
	if p.frozenLayout != nil {
		s.prepareKernels()
	}
	_ = s.SetDesign(nil, nil) // the compiled design is valid
	return s
}

func (s *Solver) prepareKernels() {
	p := s.plan
	s.memory.Fill(tape.Floor, floorLoss*p.frozen.Scale.Length/p.greatest)
	s.links, s.start, s.guard = slices.Clone(p.links), slices.Clone(p.start), newGuard(p.frozen)
	s.aside = slices.Repeat([]float64{1}, (len(s.Demand)+len(s.Roughness))/Count)
	s.missing, s.reached = make([]uint64, len(p.diameters)), make([]uint64, len(p.frozen.Elevation))
	if p.lawsVary() {
		s.pipes = make([]tape.Pipe, len(p.open))
		for i := range s.links {
			p.spreadLaw(s.memory, &s.links[i])
		}
	}
}

// Solve balances the first count lanes.
func (s *Solver) Solve(count int) (outcome Outcome) {
	if s.anyCutOff {
		clear(s.cutOff)
		s.anyCutOff = false
	}
	left := uint64(1)<<min(max(count, 0), Count) - 1
	if s.plan.frozenLayout != nil && left != 0 {
		left &^= s.solveByKernels(left)
	}
	if left != 0 {
		outcome = s.solveSwitching(left)
	}
	return outcome
}

// CutOff returns the lanes of the last solve in which a junction goes without its demand.
func (s *Solver) CutOff(junction int) uint64 { return s.cutOff[junction] }

// solveByKernels returns those of the wanted lanes whose results it can vouch for.
func (s *Solver) solveByKernels(wanted uint64) (solved uint64) {
	p, m, k := s.plan, s.memory, s.plan.kernels
	losses := &k.Uniform
	if p.lawsVary() {
		losses = &k.Varying
		s.varyLaws()
	}
	k.Combine(m, p.gather)
	if s.warm {
		k.Combine(m, s.start)
	} else {
		k.Combine(m, p.cold)
	}
	solved = s.iterate(losses, wanted&^s.unsupplied, s.warm && p.predicts(), 1)
	if len(p.report) > 0 {
		k.Combine(m, p.report)
	}
	if p.inTree < len(s.links) {
		losses.Descend(m, s.links[p.inTree:], solved)
		_, bounded := s.compare(tape.Zero, tape.Losses, kernel.LossError, treeBound*p.frozen.Scale.Length)
		solved &= bounded
	}
	if s.anyMissing && s.Flow != nil {
		s.stopMissingFlows()
	}
	return s.bornOut(solved)
}

func (s *Solver) varyLaws() {
	p := s.plan
	if p.options.VaryDiameters {
		p.kernels.Resize(s.memory, s.pipes)
		changed := false
		for i, link := range p.open {
			if pipe := &s.pipes[i]; uint64(pipe.Absent) != s.missing[link] || pipe.Unit.Minor != 0 {
				changed = changed || uint64(pipe.Absent) != s.missing[link]
				s.missing[link] = uint64(pipe.Absent)
				s.links[p.place[link]].Extra = uint32(bit(pipe.Absent != 0 || pipe.Unit.Minor != 0))
			}
		}
		if changed {
			s.findUnsupplied()
		}
	}
	if p.options.VaryRoughness {
		p.kernels.Roughen(s.memory, s.pipes)
	}
}

// stopMissingFlows clears the trickle that the law of a closed link lets through.
func (s *Solver) stopMissingFlows() {
	for link, lanes := range s.missing {
		for lane := range tape.Each(lanes) {
			s.Flow[link*Count+lane] = 0
		}
	}
}
