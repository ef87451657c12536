// Package lanes is the machinery behind package batch.
//
// A [Plan] freezes the statuses of an instant, reduces the network to trees and
// series, and writes tapes for the kernels. A [Solver] runs the tapes until a bound
// on each lane's error is met, checks that the statuses still hold, and hands the
// other lanes to [Runs]. Those follow a [PeriodPlan], in which any status may change,
// and fall back on the general solver. docs/batch-solver.md gives the method.
package lanes

import (
	"errors"
	"math"
	"sync"

	"pipewright/inp"
	"pipewright/internal/isa"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel"
	"pipewright/solver/internal/kernel/tape"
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
	// roundingShare of the losses stays in the residual.
	roundingShare = 1e-14
	// regulatorMargin is explained at [Solver.compareRegulators].
	regulatorMargin = 8
	// flowBound is the error left in flows that are asked for, as a share of the greatest.
	flowBound = 1e-4
	// The nominal solution is the start of many solves, and worth another step.
	nominalTightening = 0.1

	maxTrials = 50
	// maxRows is what the 32 bits of a row can reach; the kernels are used up to a quarter of it.
	maxRows = math.MaxUint32 / int(tape.Next)
)

var errTooManyRows = errors.New("the network is too large to solve in batches")

// Options are those of package batch.
type Options struct {
	Time                                int64
	VaryRoughness, VaryDiameters, Flows bool
}

// Plan is an instant of a network, compiled. It is immutable.
type Plan struct {
	*frozenLayout // nil if the statuses cannot be held still
	arrays        arrays
	options       Options
	frozen        *hydraulic.Frozen
	friction      hydraulic.Friction

	set     isa.Set
	kernels *kernel.Set
	trials  int

	pipes  []int   // all links that are pipes
	open   []int   // those that are not shut
	openAt []int32 // by link, in open
	pipeSizes

	// switching returns the plan for the lanes in which the frozen statuses do not hold.
	switching func() *PeriodPlan

	supply supply
	floors []floor
}

// NewPlan validates a network and compiles it for an instruction set that the processor has.
func NewPlan(net *inp.Network, options Options, set isa.Set) (*Plan, error) {
	model, err := compile(net)
	if err != nil {
		return nil, err
	}
	instant, err := model.RunTo(options.Time)
	if err != nil {
		return nil, err
	}
	p := &Plan{
		arrays: newArrays(model, options, false), options: options, frozen: instant.Freeze(),
		friction: hydraulic.NewFriction(&net.Options), set: set,
		trials: min(net.Options.Trials, maxTrials), pipeSizes: sizesOf(net),
	}
	if p.arrays.rows > maxRows {
		return nil, errTooManyRows
	}
	p.kernels = kernel.For(set, &p.friction)
	for k, kind := range model.Kind {
		if kind == inp.Pipe {
			p.pipes = append(p.pipes, k)
		}
	}
	if p.vectorise() != nil {
		p.frozenLayout = nil
	}
	p.switching = sync.OnceValue(func() *PeriodPlan {
		plan := newPeriodPlan(p.frozen, p.pipeSizes, PeriodOptions{
			VaryRoughness: options.VaryRoughness, Flows: options.Flows,
		}, set)
		plan.oneInstant = true
		return plan
	})
	return p, nil
}

// vectorise prepares all that the kernels need, or says what stands in the way.
func (p *Plan) vectorise() (obstacle error) {
	if p.frozen.PressureControlActed() {
		return errors.New("a control on a junction's pressure acts at this time")
	}
	if p.frozenLayout, obstacle = newFrozenLayout(p.frozen, p.arrays, p.options); obstacle != nil {
		return obstacle
	}
	if p.rows > maxRows/4 {
		return errTooLarge
	}
	if p.supply, obstacle = newSupply(p.frozenLayout); obstacle != nil {
		return obstacle
	}
	p.floors = findFloors(p.frozenLayout)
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

// Obstacle says why no lane can be solved with frozen statuses, and is empty if they can.
func (p *Plan) Obstacle() string {
	if p.frozenLayout != nil || p.switching().switchingLayout != nil {
		return ""
	}
	return errTooLarge.Error()
}
