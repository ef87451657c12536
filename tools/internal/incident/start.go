// Package incident holds what the studies of fires and of outages share: the ordinary run into
// which each breaks, the division of the cases among threads and shards, and the stream of their records.
package incident

import (
	"fmt"
	"sync/atomic"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/limits"
)

// Start is a network as its ordinary run finds it at one time, solved. It is safe for concurrent use.
type Start struct {
	model *batch.PeriodModel
	state batch.State
	spare atomic.Pointer[Runs] // making a block takes as long as a hundred cases
}

// NewStart compiles a network and runs it to a time within its duration. If see is not nil, it is
// shown each step up to that time, in lane 0.
func NewStart(net *inp.Network, options batch.PeriodOptions, time int64, see func(*limits.Step)) (*Start, error) {
	model, err := batch.CompilePeriod(net, options)
	if err != nil {
		return nil, err
	}
	s := &Start{model: model}
	runs := s.NewRuns()
	runs.Start(1)
	lane := runs.Lane(0)
	for lane.BreakAt(time); ; runs.Advance() {
		runs.Next()
		if runs.Step.Unconverged != 0 || runs.Step.Lanes == 0 {
			return nil, fmt.Errorf("the hydraulics do not converge at %s, even in the ordinary run",
				inp.FormatTime(lane.Time()))
		}
		if see != nil {
			see(&runs.Step)
		}
		if lane.Time() >= time {
			break
		}
	}
	lane.Save(&s.state)
	runs.Release()
	return s, nil
}

// Runs is a block whose lanes begin from a [Start], for use by one thread.
type Runs struct {
	*batch.PeriodBlock
	// Step is the last solve as a judge sees it, and General its lanes that needed the general solver.
	Step    limits.Step
	General uint64

	start *Start
}

// NewRuns returns a block in which no lane is running.
func (s *Start) NewRuns() *Runs {
	if runs := s.spare.Swap(nil); runs != nil {
		return runs
	}
	block := s.model.NewBlock()
	step := limits.Step{Time: make([]int64, batch.Lanes), Head: block.Head, Flow: block.Flow, CutOffAt: block.CutOff}
	return &Runs{PeriodBlock: block, Step: step, start: s}
}

// Begin starts a run in a lane, with every link in service.
func (r *Runs) Begin(lane int) { r.Lane(lane).Resume(&r.start.state) }

// Release ends all runs and hands the block to the next call of NewRuns. Its inputs must be as they were.
func (r *Runs) Release() {
	r.End(r.Running())
	r.start.spare.Store(r)
}

// Next solves on until some lanes have a new Step. Some lane must be running.
func (r *Runs) Next() {
	solved, step := r.Solve(), &r.Step
	step.Lanes, step.Unconverged, step.CutOff = solved.Solved|solved.Unconverged, solved.Unconverged, solved.CutOff
	for lane := range limits.Each(step.Lanes) {
		step.Time[lane] = r.Lane(lane).Time()
	}
	r.General = solved.General
}
