// Package lanes is the machinery behind package batch.
package lanes

import (
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/internal/hydraulic"
	"pipewright/internal/isa"
)

// Count is the number of lanes.
const Count = 16

// Options are those of package batch.
type Options struct {
	Time                                int64
	VaryRoughness, VaryDiameters, Flows bool
}

// Outcome is that of package batch.
type Outcome struct{ Unconverged, CutOff, General uint64 }

// Plan is an instant of a network, compiled. It is immutable.
type Plan struct {
	options                Options
	instant                *hydraulic.Instant
	pipes                  []int
	diameters, roughnesses []float64
}

// NewPlan validates and compiles a network.
func NewPlan(net *inp.Network, options Options, _ isa.Set) (*Plan, error) {
	if err := net.Validate(); err != nil {
		return nil, err
	}
	model, err := hydraulic.Compile(net)
	if err != nil {
		return nil, err
	}
	p := &Plan{options: options}
	for k, link := range net.Links {
		p.diameters, p.roughnesses = append(p.diameters, link.Diameter), append(p.roughnesses, link.Roughness)
		if link.Kind == inp.Pipe {
			p.pipes = append(p.pipes, k)
		}
	}
	p.instant, err = model.RunTo(options.Time)
	return p, err
}

// Kernel returns the instruction set in use.
func (p *Plan) Kernel() isa.Set { return isa.Go }

// Obstacle says why every lane goes to the general solver.
func (p *Plan) Obstacle() string { return "this build has no vector kernels" }

// Solver is the state of one thread.
type Solver struct {
	Demand, Roughness, Diameter, Head, Flow []float64

	plan                   *Plan
	diameters, roughnesses []float64
	general                *hydraulic.Replay
	absent                 []bool
	cutOff                 []uint64
	anyCutOff              bool
}

// NewSolver returns a solver of the network as it was compiled.
func (p *Plan) NewSolver() *Solver {
	junctions, links := p.instant.Junctions, len(p.diameters)
	rows := func(count int, wanted bool) []float64 {
		if !wanted {
			return nil
		}
		return slices.Repeat([]float64{1}, count*Count)
	}
	s := &Solver{
		Demand: rows(junctions, true), Head: rows(len(p.instant.Elevation), true), Flow: rows(links, p.options.Flows),
		Roughness: rows(links, p.options.VaryRoughness), Diameter: rows(links, p.options.VaryDiameters),
		plan: p, diameters: make([]float64, links), roughnesses: make([]float64, links),
		general: p.instant.NewReplay(), absent: make([]bool, links), cutOff: make([]uint64, junctions),
	}
	_ = s.SetDesign(nil, nil)
	return s
}

// SetDesign changes the pipes of all lanes.
func (s *Solver) SetDesign(diameters, roughnesses []float64) error {
	if diameters == nil {
		diameters = s.plan.diameters
	}
	if roughnesses == nil {
		roughnesses = s.plan.roughnesses
	}
	for _, k := range s.plan.pipes {
		if !s.plan.isValidPipe(diameters[k], roughnesses[k]) {
			return fmt.Errorf("pipe %s: cannot have diameter %g and roughness %g", s.general.LinkIDs[k], diameters[k], roughnesses[k])
		}
	}
	copy(s.diameters, diameters)
	copy(s.roughnesses, roughnesses)
	for i := range s.Diameter {
		s.Diameter[i] = diameters[i/Count]
	}
	return nil
}

// Solve balances the first count lanes.
func (s *Solver) Solve(count int) (outcome Outcome) {
	if s.anyCutOff {
		clear(s.cutOff)
		s.anyCutOff = false
	}
	for lane := range min(count, Count) {
		s.solveGenerally(lane, &outcome)
	}
	return outcome
}

// CutOff returns the lanes in which a junction goes without its demand.
func (s *Solver) CutOff(junction int) uint64 { return s.cutOff[junction] }
