// Package incident holds what the studies of fires and of outages share: the ordinary run into
// which each breaks, the division of the cases among threads and shards, and the stream of their records.
package incident

import (
	"fmt"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/limits"
)

// Start is a network as its ordinary run finds it at one time. It is safe for concurrent use.
type Start struct {
	model *batch.PeriodModel
	state *batch.State // nil at time zero
}

// NewStart compiles a network and runs it to a time within its duration. If see is not nil, it is
// shown each step before that time, in lane 0.
func NewStart(net *inp.Network, options batch.PeriodOptions, time int64, see func(*limits.Step)) (*Start, error) {
	model, err := batch.CompilePeriod(net, options)
	if err != nil {
		return nil, err
	}
	s := &Start{model: model}
	if time == 0 {
		return s, nil
	}
	runs := s.NewRuns()
	runs.Begin(0)
	lane := runs.Lane(0)
	for lane.BreakAt(time); lane.Time() < time; {
		if runs.Next(); see != nil {
			see(&runs.Step)
		}
		if runs.Advance() == 0 {
			return nil, fmt.Errorf("the hydraulics do not converge at %s, so the run never reaches %s",
				inp.FormatTime(lane.Time()), inp.FormatTime(time))
		}
	}
	s.state = new(batch.State)
	lane.Save(s.state)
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
	block := s.model.NewBlock()
	step := limits.Step{Time: make([]int64, batch.Lanes), Head: block.Head, Flow: block.Flow, CutOffAt: block.CutOff}
	return &Runs{PeriodBlock: block, Step: step, start: s}
}

// Begin starts a run in a lane, with every link in service.
func (r *Runs) Begin(lane int) {
	if r.start.state == nil {
		r.Start(1 << lane)
	} else {
		r.Lane(lane).Resume(r.start.state)
	}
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
