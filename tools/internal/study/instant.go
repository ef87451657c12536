package study

import (
	"context"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/limits"
)

// InstantModel is a network made ready for samples of one time.
//
// The batch solver iterates further when it is asked for flows, which moves heads by up to a
// millimetre. So that a sample has one verdict whatever else is asked of it, the heads that count
// are those of a solve without flows.
type InstantModel struct {
	Heads, Flows *batch.Model // Flows is nil unless it was asked for
}

// CompileInstant compiles a network for a time within its duration.
func CompileInstant(net *inp.Network, time int64, varyRoughness, flows bool) (m InstantModel, err error) {
	options := batch.Options{Time: time, VaryRoughness: varyRoughness}
	if m.Heads, err = batch.Compile(net, options); err == nil && flows {
		options.Flows = true
		m.Flows, err = batch.Compile(net, options)
	}
	return m, err
}

// SolveAgain solves a block with the multipliers of another.
func SolveAgain(block, like *batch.Block, count int) batch.Outcome {
	copy(block.Demand, like.Demand)
	copy(block.Roughness, like.Roughness)
	return block.Solve(count)
}

// instantEngine solves samples at one time.
type instantEngine struct {
	block *batch.Block
	// withoutFlows, for a report with a velocity limit, settles the heads that are too near a limit to call.
	withoutFlows *batch.Block
	judge        *limits.Judge
	step         limits.Step
	outcome      outcome
}

func newInstantEngine(s *Subject, model InstantModel, forReport bool) *instantEngine {
	e := &instantEngine{judge: limits.NewJudge(s.Network, s.Limits, lanes)}
	switch {
	case model.Flows == nil:
		e.block = model.Heads.NewBlock()
	case forReport:
		e.block, e.withoutFlows = model.Flows.NewBlock(), model.Heads.NewBlock()
	default:
		e.block = model.Flows.NewBlock()
	}
	junctions := s.Network.Junctions()
	e.step = limits.Step{Flow: e.block.Flow, CutOffAt: e.block.CutOff}
	e.outcome = outcome{width: lanes, lowest: e.block.Head, cutOffAt: func(node int) uint64 {
		if node >= junctions {
			return 0
		}
		return e.block.CutOff(node)
	}}
	return e
}

func (e *instantEngine) multipliers() (demand, roughness []float64) {
	return e.block.Demand, e.block.Roughness
}

func (e *instantEngine) velocity(link, lane int) float64 { return e.judge.Velocity(link, lane) }

func (e *instantEngine) resize(diameters, roughnesses []float64) error {
	if err := e.block.SetDesign(diameters, roughnesses); err != nil {
		return err
	}
	for link := 0; link < len(diameters) && e.judge.NeedsFlows(); link++ {
		e.judge.SetDiameter(link, e.judge.All(), diameters[link])
	}
	return nil
}

// headError bounds the difference between two solves of the batch solver, in metres or feet.
const headError = 0.007

func (e *instantEngine) solve(_ context.Context, b *sampleBatch) *outcome {
	b.startNoise(e.block.Demand)
	solved, step := e.block.Solve(b.count), &e.step
	step.Lanes, step.Head, step.Unconverged, step.CutOff = b.mask(), e.block.Head, solved.Unconverged, solved.CutOff
	if e.withoutFlows != nil && e.judge.Near(step, headError) != 0 {
		step.Head = e.withoutFlows.Head
		step.Unconverged |= SolveAgain(e.withoutFlows, e.block, b.count).Unconverged
	}
	e.outcome.Verdict, e.outcome.count, e.outcome.general = e.judge.Check(step), b.count, solved.General
	return &e.outcome
}
