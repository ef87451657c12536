// Package lanes is the machinery behind package batch.
//
// A [Plan] freezes the statuses of an instant, reduces the network to trees and
// series, and writes tapes for the kernels. A [Solver] runs the tapes until a bound
// on each lane's error is met, checks that the statuses still hold, and hands the
// other lanes to the general solver. docs/batch-solver.md gives the method.
package lanes

import (
	"errors"
	"math"

	"pipewright/inp"
	"pipewright/internal/hydraulic"
	"pipewright/internal/isa"
	"pipewright/internal/kernel"
	"pipewright/internal/kernel/tape"
)

// Count is the number of lanes.
const Count = tape.Lanes

const allLanes = 1<<Count - 1

const (
	millimetre = 1 / 304.8 // ft
	// Of the 1 mm promised, so much error may arise in the chains and in the trees.
	coreBound, treeBound = 0.85 * millimetre, 0.1 * millimetre
	// residualBound leaves the rest of coreBound to rounding.
	residualBound = 0.72 * millimetre
	// flowBound is the error left in flows that are asked for, as a share of the greatest.
	flowBound = 1e-4
	// The nominal solution is the start of many solves, and worth another step.
	nominalTightening = 0.1

	maxTrials = 50
	// maxRows is what the 32 bits of a row can reach; the kernels are used up to a quarter of it.
	maxRows = math.MaxUint32 / int(tape.Next)
)

// Options are those of package batch.
type Options struct {
	Time                                int64
	VaryRoughness, VaryDiameters, Flows bool
}

// Plan is an instant of a network, compiled. It is immutable.
type Plan struct {
	*layout  // nil if there is an obstacle
	obstacle error
	arrays   arrays
	options  Options
	frozen   *hydraulic.Frozen
	friction hydraulic.Friction

	set     isa.Set
	kernels *kernel.Set
	trials  int

	pipes  []int   // all links that are pipes
	open   []int   // those that are not shut
	openAt []int32 // by link, in open
	// By link, as compiled.
	lengths, minorLosses, diameters, roughnesses []float64

	supply supply
	floors []floor
}

// NewPlan validates a network and compiles it for an instruction set that the processor has.
func NewPlan(net *inp.Network, options Options, set isa.Set) (*Plan, error) {
	frozen, err := freeze(net, options.Time)
	if err != nil {
		return nil, err
	}
	p := &Plan{
		arrays: newArrays(frozen.Model, options), options: options, frozen: frozen, friction: hydraulic.NewFriction(&net.Options),
		set: set, trials: min(net.Options.Trials, maxTrials),
	}
	if p.arrays.rows > maxRows {
		return nil, errors.New("the network is too large to solve in batches")
	}
	p.kernels = kernel.For(set, &p.friction)
	for k := range net.Links {
		link := &net.Links[k]
		p.lengths, p.minorLosses = append(p.lengths, link.Length), append(p.minorLosses, link.MinorLoss)
		p.diameters, p.roughnesses = append(p.diameters, link.Diameter), append(p.roughnesses, link.Roughness)
		if link.Kind == inp.Pipe {
			p.pipes = append(p.pipes, k)
		}
	}
	if p.obstacle = p.vectorise(); p.obstacle != nil {
		p.layout = nil
	}
	return p, nil
}

// freeze takes the statuses of the network's own solution, or, if it has none, those
// that it starts with. Either is only a guess, which each lane must bear out.
func freeze(net *inp.Network, time int64) (*hydraulic.Frozen, error) {
	if err := net.Validate(); err != nil {
		return nil, err
	}
	model, err := hydraulic.Compile(net)
	if err != nil {
		return nil, err
	}
	instant, err := model.RunTo(time)
	if err != nil {
		return nil, err
	}
	replay, absent := instant.NewReplay(), make([]bool, len(net.Links))
	if !balanceTightly(replay, &net.Options, absent) {
		replay.Restart(absent)
	}
	return replay.Freeze(), nil
}

// vectorise prepares all that the kernels need, or says what stands in the way.
func (p *Plan) vectorise() (obstacle error) {
	if p.frozen.PressureControlActed() {
		return errors.New("a control on a junction's pressure acts at this time")
	}
	if p.layout, obstacle = newLayout(p.frozen, p.arrays, p.options); obstacle != nil {
		return obstacle
	}
	if p.rows > maxRows/4 {
		return errTooLarge
	}
	if p.supply, obstacle = newSupply(p.layout); obstacle != nil {
		return obstacle
	}
	p.floors = findFloors(p.layout)
	p.openAt = make([]int32, len(p.diameters))
	for _, k := range p.pipes {
		if p.edges[k].behaviour == hydraulic.AsPipe {
			p.openAt[k], p.open = int32(len(p.open)), append(p.open, k)
		}
	}
	return nil
}

// Kernel returns the instruction set in use.
func (p *Plan) Kernel() isa.Set { return p.set }

// Obstacle says why every lane goes to the general solver, and is empty if they do not.
func (p *Plan) Obstacle() string {
	if p.obstacle == nil {
		return ""
	}
	return p.obstacle.Error()
}
