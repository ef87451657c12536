package lanes

import (
	"slices"

	"pipewright/inp"
	"pipewright/internal/isa"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel"
)

// PeriodOptions are those of package batch.
type PeriodOptions struct{ VaryRoughness, AddDemands, Flows, General bool }

// PeriodPlan is a network compiled for runs in which any status may change. It is immutable.
type PeriodPlan struct {
	*switchingLayout // nil if every step goes to the general solver

	model   *hydraulic.Model
	watch   *hydraulic.Watch
	arrays  arrays
	pipes   pipeSizes
	kernels *kernel.Set

	first     *hydraulic.Frozen // the network's own first step
	startFlow []float64         // by link: in the network's own first step, or zero if it is shut there
	greatest  float64           // of those flows
	trials    int
	// oneInstant plans serve a [Solver], and keep its promises: heads to 1 mm, and every status checked.
	oneInstant bool
}

func (p *PeriodPlan) losses() *kernel.Losses {
	if p.oneInstant {
		return &p.kernels.Varying
	}
	return &p.kernels.Rough
}

// pipeSizes holds the pipes of a network, by link, as in the file.
type pipeSizes struct{ diameters, roughnesses, lengths, minorLosses []float64 }

func sizesOf(net *inp.Network) (s pipeSizes) {
	for k := range net.Links {
		link := &net.Links[k]
		s.diameters, s.roughnesses = append(s.diameters, link.Diameter), append(s.roughnesses, link.Roughness)
		s.lengths, s.minorLosses = append(s.lengths, link.Length), append(s.minorLosses, link.MinorLoss)
	}
	return s
}

// NewPeriodPlan validates a network and compiles it for an instruction set that the processor has.
func NewPeriodPlan(net *inp.Network, options PeriodOptions, set isa.Set) (*PeriodPlan, error) {
	model, err := compile(net)
	if err != nil {
		return nil, err
	}
	start, err := model.RunTo(0)
	if err != nil {
		return nil, err
	}
	p := newPeriodPlan(start.Freeze(), sizesOf(net), options, set)
	if p.arrays.rows > maxRows {
		return nil, errTooManyRows
	}
	return p, nil
}

func compile(net *inp.Network) (*hydraulic.Model, error) {
	if err := net.Validate(); err != nil {
		return nil, err
	}
	return hydraulic.Compile(net)
}

// newPeriodPlan takes the flows that runs start from out of a frozen instant.
func newPeriodPlan(first *hydraulic.Frozen, pipes pipeSizes, o PeriodOptions, set isa.Set) *PeriodPlan {
	m := first.Model
	friction := hydraulic.NewFriction(&m.Options)
	p := &PeriodPlan{
		model: m, first: first, watch: m.NewWatch(), pipes: pipes, kernels: kernel.For(set, &friction),
		arrays:    newArrays(m, Options{VaryRoughness: o.VaryRoughness, Flows: o.Flows}, o.AddDemands),
		startFlow: slices.Clone(first.Flow), greatest: greatestFlow(first.Flow, first.Demand),
		trials: min(m.Options.Trials, maxTrials),
	}
	for k := range p.startFlow {
		if first.IsClosed(k) {
			p.startFlow[k] = 0
		}
	}
	if !o.General && p.arrays.rows <= maxRows {
		p.switchingLayout = newSwitchingLayout(p)
	}
	return p
}
