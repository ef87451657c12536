package wsolve

import (
	"pipewright/inp"
	"pipewright/solver"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/study"
)

// stepLog gives results their `steps`, by which robustness judges what report times do not show.
type stepLog interface {
	// see takes in each solved step, with the junctions that it cuts off.
	see(sim *solver.Simulation, cutOff []string)
	// attach gives a result the steps that begin by a time, and that no earlier one has.
	attach(r *stream.Result, until int64) error
}

// recording returns what a study of the results will need of each run, or nil if there can be no such study.
func (s *request) recording(layout sample.Layout) *study.Recording {
	if !s.forStudy || s.selected.fields&(stream.Head|stream.Pressure) == 0 {
		return nil
	}
	r := &study.Recording{Network: s.net, At: s.at, Selection: study.Selection{Nodes: s.selected.nodes}, Layout: layout}
	if s.selected.fields&stream.Velocity != 0 {
		r.Links = s.selected.links
	}
	if s.sampling != nil {
		r.Inputs, r.Seed = s.inputs, s.sampling.Seed
	}
	return r
}

// strictSteps are those of the run that a study makes of a scenario:
// tightly converged, and with no water from an empty tank.
type strictSteps struct {
	recorder *study.Recorder
	lane     int
}

func (*strictSteps) see(*solver.Simulation, []string) {}

func (s *strictSteps) attach(r *stream.Result, until int64) error {
	r.Steps, r.Strict = s.recorder.Take(r.Steps, s.lane, until), true
	return nil
}

// ownSteps are those between the report times of the model as it stands. From
// where that run overdraws a tank or fails to converge, they are strictSteps.
type ownSteps struct {
	*study.Recording
	writer *study.SpanWriter
	tanks  []tankBalance
	// perFlow is the volume of a unit flow in a second.
	perFlow            float64
	previous, reported int64 // the times of the last step and the last result

	departed bool
	strict   *strictSteps
}

// tankBalance is a tank at the last step.
type tankBalance struct {
	node           int
	volume, inflow float64
}

func newOwnSteps(r *study.Recording) *ownSteps {
	scale := r.Network.Options.Scale()
	s := &ownSteps{
		Recording: r, writer: study.NewSpanWriter(r.Network, r.Selection),
		perFlow: scale.Length * scale.Length * scale.Length / scale.Flow,
	}
	for node := range r.Network.Nodes {
		if r.Network.Nodes[node].Kind == inp.Tank {
			s.tanks = append(s.tanks, tankBalance{node: node})
		}
	}
	return s
}

func (s *ownSteps) see(sim *solver.Simulation, cutOff []string) {
	s.departed = s.departed || !sim.Converged() || s.isOverdrawn(sim)
	if !s.departed && !sim.IsReportTime() {
		s.writer.Add(sim.Time(), sim, cutOff)
	}
}

// isOverdrawn reports whether a tank has supplied more in the last step than it has lost, beyond the rounding of times.
func (s *ownSteps) isOverdrawn(sim *solver.Simulation) (overdrawn bool) {
	const roundingSeconds = 2
	seconds := float64(sim.Time()-s.previous) - roundingSeconds
	for k := range s.tanks {
		tank := &s.tanks[k]
		volume := sim.Volume(tank.node)
		overdrawn = overdrawn || tank.inflow < 0 && -tank.inflow*seconds > tank.volume-volume+1e-9*volume
		tank.volume, tank.inflow = volume, sim.Demand(tank.node)*s.perFlow
	}
	s.previous = sim.Time()
	return overdrawn
}

func (s *ownSteps) attach(r *stream.Result, until int64) error {
	if !s.departed {
		s.writer.Close()
		r.Steps, s.reported = s.writer.Take(r.Steps, until), r.Time
		return nil
	}
	if s.strict == nil {
		newRecorder, _, err := s.Compile()
		if err != nil {
			return err
		}
		s.strict = &strictSteps{recorder: newRecorder()}
		s.strict.recorder.Start([]sample.Scenario{{}})
		step := s.Network.Times.InForce().ReportStep
		for time := int64(0); time+step <= s.reported; time += step {
			r.Steps = s.strict.recorder.Take(r.Steps, 0, time+step-1) // which earlier results have covered
		}
	}
	return s.strict.attach(r, until)
}
