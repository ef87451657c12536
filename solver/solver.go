// Package solver computes the heads, flows and water quality of a distribution
// network, at one instant or over an extended period, with the results of EPANET 2.3.
//
// [Compile] a network once, and give each thread a [Simulation] of its own. Nodes
// and links are named by their positions in the [inp.Network]; a position out of
// range panics as it does with a slice. Values are in the units of the file, and
// times in seconds from the start.
package solver

import (
	"fmt"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

// Model is a network made ready for solving. It is safe for concurrent use.
type Model struct {
	hydraulics *hydraulic.Model
	forQuality *inp.Network
	start      *hydraulic.Instant // nil for time zero
}

// Compile validates a network and orders its equations. Later changes to net do
// not reach the model.
func Compile(net *inp.Network) (*Model, error) {
	if err := net.Validate(); err != nil {
		return nil, err
	}
	hydraulics, err := hydraulic.Compile(net)
	if err != nil {
		return nil, err
	}
	return &Model{hydraulics: hydraulics, forQuality: forQuality(net)}, nil
}

// At returns a model whose simulations start at a time within the duration, with the
// levels, statuses and settings that a run of the unchanged network has by then.
// A quality analysis starts there from the network's initial qualities.
func (m *Model) At(time int64) (*Model, error) {
	start, err := m.hydraulics.RunTo(time)
	if err != nil {
		return nil, err
	}
	return &Model{m.hydraulics, m.forQuality, start}, nil
}

// Simulation is one run of a model, for use by one thread. Solving and stepping
// its hydraulics allocate nothing.
type Simulation struct {
	engine  *hydraulic.Engine
	quality tracker
	start   *hydraulic.Instant

	linearisation *hydraulic.Linearisation // nil until a sensitivity is asked for
}

// NewSimulation returns a simulation at the start, not yet solved.
func (m *Model) NewSimulation() *Simulation {
	s := &Simulation{engine: m.hydraulics.NewEngine(), quality: tracker{net: m.forQuality}, start: m.start}
	if s.start != nil {
		s.Reset()
	}
	return s
}

// Reset returns to the start and to its levels, statuses and settings. The
// results that follow do not depend on anything solved before.
func (s *Simulation) Reset() { s.restart(true) }

// Rewind is like Reset, but the next solve starts from the last flows. That is
// faster after a small change, and gives the same results to within the accuracy.
func (s *Simulation) Rewind() { s.restart(false) }

func (s *Simulation) restart(cold bool) {
	s.engine.Init(cold)
	if s.start != nil {
		s.start.Resume(s.engine, cold)
	}
	s.quality.restart()
}

// Solve balances the network at the present time. A solution that is suspect is
// no error: see [Simulation.Converged] and [Simulation.Warnings]. The error names
// the element whose figures make the equations unsolvable; Reset recovers from it.
func (s *Simulation) Solve() error {
	if s.start != nil && s.start.IsNow(s.engine) {
		s.engine.ApplyDemands() // the controls have acted already
		return s.engine.Balance()
	}
	return s.engine.Solve()
}

// Advance moves on from a solved instant to the next at which anything changes.
// It reports false, and stays, at the end of the run or when it is halted.
func (s *Simulation) Advance() bool { return s.advance(s.engine.Times.HydraulicStep) }

func (s *Simulation) advance(limit int64) bool {
	e, analysis := s.engine, s.quality.analysis
	if analysis == nil {
		return e.AdvanceAtMost(limit) > 0
	}
	analysis.Follow(e)
	seconds := e.AdvanceAtMost(limit)
	analysis.Advance(e.Time-seconds, seconds, e.Times.QualityStep)
	return seconds > 0
}

// SolveAt runs on from the present time and leaves the simulation solved at the
// given one, which must lie within the duration. If the run is halted on the way,
// it stays there, unconverged.
func (s *Simulation) SolveAt(time int64) error {
	if e := s.engine; time < e.Time || time > e.Times.Duration {
		return fmt.Errorf("time %s is outside the rest of the run, %s to %s",
			inp.FormatTime(time), inp.FormatTime(e.Time), inp.FormatTime(e.Times.Duration))
	}
	for {
		if err := s.Solve(); err != nil || s.Time() == time || !s.advance(time-s.Time()) {
			return err
		}
	}
}

// Time returns the present time.
func (s *Simulation) Time() int64 { return s.engine.Time }

// IsReportTime reports whether the file asks for the results of the present time.
// Other instants are solved only because a tank, pattern or control acts at them.
func (s *Simulation) IsReportTime() bool { return s.engine.IsReportTime() }

// Converged reports whether the last solve met the accuracy.
func (s *Simulation) Converged() bool { return s.engine.Converged }

// Trials returns the number of iterations of the last solve.
func (s *Simulation) Trials() int {
	e := s.engine
	return min(e.Trials, e.Options.Trials+max(e.Options.ExtraTrials, 0))
}

// Halted reports whether the run ends here because the last solve did not converge
// and the network's options say UNBALANCED STOP.
func (s *Simulation) Halted() bool { return s.engine.Halted }
