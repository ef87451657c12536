package study

import (
	"context"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/limits"
)

// periodRuns takes a batch of samples through the period, and tells of each step.
type periodRuns struct {
	block   *batch.PeriodBlock
	step    limits.Step
	general uint64 // lanes that have needed the general solver
}

func newPeriodRuns(model *batch.PeriodModel) periodRuns {
	block := model.NewBlock()
	return periodRuns{block: block, step: limits.Step{
		Time: make([]int64, lanes), Head: block.Head, Flow: block.Flow, CutOffAt: block.CutOff,
	}}
}

func (r *periodRuns) start(b *sampleBatch) {
	r.block.End(r.block.Running())
	b.startNoise(r.block.Demand)
	r.block.Start(b.mask())
	r.general = 0
}

// next solves on, shows the lanes that have a new step to see, and advances them. Some lane must be running.
func (r *periodRuns) next(b *sampleBatch, see func(*limits.Step)) {
	solved, step := r.block.Solve(), &r.step
	step.Lanes, step.Unconverged, step.CutOff = solved.Solved|solved.Unconverged, solved.Unconverged, solved.CutOff
	for lane := range limits.Each(step.Lanes) {
		step.Time[lane] = r.block.Lane(lane).Time()
	}
	r.general |= solved.General
	see(step)
	if moved := r.block.Advance(); b.noise != nil {
		for lane := range limits.Each(moved) {
			b.noise.Advance(lane, r.block.Lane(lane).Time(), r.block.Demand)
		}
	}
}

// periodEngine runs samples through the whole period, and judges every hydraulic step.
type periodEngine struct {
	periodRuns
	net      *inp.Network
	timeline *timeline
}

func newPeriodEngine(s *Subject, model *batch.PeriodModel, forReport bool) *periodEngine {
	return &periodEngine{newPeriodRuns(model), s.Network, newTimeline(s, lanes, forReport)}
}

func (e *periodEngine) multipliers() (demand, roughness []float64) {
	return e.block.Demand, e.block.Roughness
}

func (e *periodEngine) velocity(link, lane int) float64 {
	fastest, _ := e.timeline.Fastest(link, lane)
	return fastest
}

func (e *periodEngine) resize(diameters, roughnesses []float64) error {
	for link, diameter := range diameters {
		if e.net.Links[link].Kind != inp.Pipe {
			continue
		}
		for lane := range lanes {
			e.block.Lane(lane).SetPipe(link, diameter, roughnesses[link])
		}
		e.timeline.SetDiameter(link, e.timeline.All(), diameter)
	}
	return nil
}

func (e *periodEngine) solve(ctx context.Context, b *sampleBatch) *outcome {
	e.timeline.begin()
	for e.start(b); e.block.Running() != 0; e.next(b, e.timeline.see) {
		if ctx.Err() != nil {
			return nil
		}
	}
	return e.timeline.end(b.count, e.general)
}
