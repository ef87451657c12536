// Package fire finds the flow that each hydrant of a network can give while the limits hold.
package fire

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/incident"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
)

// Flows in cfs: one that counts as none, and one beyond any network.
const (
	leastFlow    = 1e-4
	greatestFlow = 1e4
)

// Hydrant is a junction at which a fire is tried.
type Hydrant struct {
	Node   int
	Needed float64 // or zero
}

// Study describes the fires of a network, one at a time. Each is a further demand that is drawn
// in full, at the tank levels and statuses with which the network arrives at the Time.
type Study struct {
	// Network is demand-driven, and runs until the Time at least.
	Network *inp.Network
	Time    int64
	// Limits hold at the customers. A hydrant to which they give no minimum keeps MinPressure.
	Limits      *limits.Set
	MinPressure float64
	// SkipDeficient frees the customers and pipes that break the limits without a fire.
	SkipDeficient bool

	Hydrants []Hydrant
	MaxFlow  float64 // or zero

	// With Inputs, the flow is that which the share Probability of the Samples can give.
	Inputs      *sample.Inputs
	Samples     int64
	Seed        uint64
	Probability float64

	start   *incident.Start
	layout  sample.Layout
	skipped []limits.Violation
	// controlsLatch is set if a control on a junction's pressure could act in one trial and stay so in the next.
	controlsLatch bool
}

// Prepare runs the network to the Time, and returns the limits that it breaks there without a fire.
func (s *Study) Prepare() (deficient []limits.Violation, err error) {
	net := s.Network
	if s.Inputs != nil {
		if s.layout, err = s.Inputs.Layout(net); err != nil {
			return nil, err
		}
	}
	options := batch.PeriodOptions{
		AddDemands: true, VaryRoughness: len(s.layout.Pipes) > 0, Flows: s.Limits.LimitsVelocity(),
	}
	if s.start, err = incident.NewStart(net, options, s.Time, nil); err != nil {
		return nil, err
	}
	nodes := net.NodeIndex()
	s.skipped = nil
	s.controlsLatch = slices.ContainsFunc(net.Controls, func(c inp.Control) bool {
		return (c.Trigger == inp.Below || c.Trigger == inp.Above) && net.Nodes[nodes[c.Node]].Kind == inp.Junction
	})
	searcher := s.newSearcher()
	deficient = searcher.solveWithoutFire()
	searcher.runs.Release()
	if len(deficient) > 0 && deficient[0].Kind == limits.Unconverged {
		return nil, fmt.Errorf("the hydraulics do not converge at %s, even without a fire", inp.FormatTime(s.Time))
	}
	if s.SkipDeficient {
		s.skipped = deficient
	}
	return deficient, nil
}

// Run returns the flows of a shard of the hydrants, in their order. The study must have been prepared.
func (s *Study) Run(ctx context.Context, work incident.Work) (*incident.Listing[Flow], error) {
	if len(s.Hydrants) == 0 {
		return nil, errors.New("there is no hydrant to try")
	}
	header := incident.Header{Cases: len(s.Hydrants), Time: s.Time, MinPressure: s.MinPressure, Shard: work.Shard}
	chunk, sampling := 512, ""
	if s.Inputs != nil {
		header.Samples, header.Probability = s.Samples, s.Probability
		chunk = 128
		sampling = s.Inputs.Header(s.Samples, s.Seed, sample.Shard{}).Hash() +
			fmt.Sprint(s.Samples, s.Seed, s.Probability)
	}
	flows, err := incident.Do(ctx, work, s.Hydrants, chunk, func() func([]Hydrant) ([]Flow, error) {
		searcher := s.newSearcher()
		return func(hydrants []Hydrant) ([]Flow, error) { return searcher.flows(ctx, hydrants) }
	})
	if err != nil {
		return nil, err
	}
	return incident.NewListing(s.Network, header, flows,
		s.Hydrants, fmt.Sprint(s.Limits.MinHead, s.Limits.MaxVelocity),
		s.MinPressure, s.MaxFlow, s.SkipDeficient, sampling)
}

// Rank returns the place, from the least, of the sample whose flow is reported.
func (s *Study) Rank() int {
	if s.Inputs == nil {
		return 1
	}
	const rounding = 1e-9 // 0.95 of 200 is 190
	return int(s.Samples) - max(1, int(math.Ceil(s.Probability*float64(s.Samples)-rounding))) + 1
}

// minHead returns the head that a junction must keep while its own hydrant flows.
func (s *Study) minHead(hydrant int) float64 {
	if own := s.Limits.MinHead[hydrant]; !math.IsInf(own, 0) {
		return own
	}
	return s.Limits.Head(hydrant, s.MinPressure)
}

// record describes what a hydrant can give.
func (s *Study) record(h Hydrant, a answer) Flow {
	f := Flow{Node: s.Network.Nodes[h.Node].ID, Needed: h.Needed, Limit: a.limit.kind, LimitedBy: a.limit.id(s.Network)}
	f.Available = incident.Rounded(a.flow)
	if h.Needed > 0 {
		f.Shortfall = new(incident.Rounded(f.Lacks()))
	}
	if hasSource := a.limit != (limit{limits.CutOff, h.Node}) || a.flow > 0; hasSource && !math.IsNaN(a.staticHead) {
		f.StaticPressure = new(incident.Rounded(s.Limits.Pressure(h.Node, a.staticHead)))
		f.ResidualPressure = new(incident.Rounded(s.Limits.Pressure(h.Node, a.head)))
	}
	return f
}
