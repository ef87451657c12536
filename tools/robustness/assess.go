package robustness

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/study"
)

// freeDriverSolves are spent on drivers even in a study of fewer samples.
const freeDriverSolves = 256

// assess studies the network after a design, in each state of the problem if there is one.
func (j *job) assess(d *design.Design) ([]*study.Report, error) {
	if !j.holdsSamples() && len(j.inputs.List) == 0 {
		return nil, cli.Usagef("nothing is uncertain in the problem: give --demand, --roughness or --distributions")
	}
	states := []problem.State{{}}
	if j.problem != nil {
		states = j.problem.States
	}
	if len(states) > 1 && j.holdsSamples() {
		return nil, cli.Usagef("the problem has %d loading conditions and stages, but a stream of scenarios or results is for one: pipe in the model itself", len(states))
	}
	var reports []*study.Report
	for i := range states {
		if j.problem != nil && j.problem.IsVoidAfter(d.Decisions, &states[i]) {
			continue
		}
		subject, err := j.subject(d, &states[i])
		if err != nil {
			return nil, err
		}
		report, err := j.study(subject)
		if err != nil {
			return nil, err
		}
		if report.Design = d.ID; len(states) > 1 {
			report.Condition, report.Stage = states[i].Name, j.problem.Stages[states[i].Stage].Name
		}
		reports = append(reports, report)
	}
	if len(reports) == 0 {
		return nil, errors.New("no loading condition is left to judge: each closes a pipe that the design does not have")
	}
	return reports, nil
}

// subject returns the network and limits of a design in one state.
func (j *job) subject(d *design.Design, state *problem.State) (s *study.Subject, err error) {
	s = &study.Subject{Network: j.model.Net, Inputs: j.inputs, At: j.at}
	if j.problem != nil {
		scene, err := j.problem.LoadCase(d.Decisions, state)
		if err != nil {
			return nil, err
		}
		if !j.problem.HasLimits() && !scene.Network.Options.PressureDriven {
			return nil, cli.Usagef("the problem has no limits: give --min-pressure, --max-pressure, --max-velocity or --limits")
		}
		if s.Network, s.Limits = scene.Network, scene.Limits; s.At == nil && state.Duration == 0 {
			s.At = &state.At
		}
		if !j.holdsSamples() {
			s.Inputs, err = j.problem.InputsOf(scene)
		}
		return s, err
	}
	if len(d.Decisions) > 0 {
		if s.Network, err = problem.Apply(s.Network, d); err != nil {
			return nil, err
		}
	}
	if duration := s.Network.Times.Duration; s.At != nil && *s.At > duration {
		return nil, cli.Usagef("--at %s is after the end of the run, %s; --duration extends it", inp.FormatTime(*s.At), inp.FormatTime(duration))
	}
	s.Limits, err = j.spec.Limits.Compile(s.Network)
	return s, err
}

// study takes whichever of the three ways in the input calls for.
func (j *job) study(subject *study.Subject) (report *study.Report, err error) {
	study := &study.Study{Subject: subject, Header: j.header, Threads: j.Threads(), Shard: j.shard, Partial: j.Bool("partial")}
	switch {
	case j.header != nil:
	case j.columns != nil:
		study.Header = &sample.Header{Samples: 1} // the model as it stands
	default:
		study.Header = subject.Inputs.Header(cmp.Or(j.spec.Uncertainty.Samples, sample.DefaultSamples), j.Seed(), j.shard)
	}
	done := j.showProgress(study)
	switch {
	case j.columns != nil:
		report, err = study.ReadResults(*j.columns, j.in)
	case j.header != nil:
		report, err = study.ReadScenarios(j.in)
	default:
		report, err = study.Sample()
	}
	if done(); err != nil || !j.wantsDrivers(study) {
		return report, err
	}
	solved, err := subject.AddDrivers(report)
	if err == nil && !solved && j.Bool("drivers") {
		j.Logf("no drivers: the network does not converge, or is cut off, near the mean inputs")
	}
	return report, err
}

func (j *job) wantsDrivers(study *study.Study) bool {
	if study.Inputs == nil {
		if j.Bool("drivers") {
			j.Logf("no drivers: the stream does not give the distributions")
		}
		return false
	}
	if j.IsSet("drivers") {
		return j.Bool("drivers")
	}
	return study.DriverSolves() <= max(study.Header.Samples, freeDriverSolves)
}

// showProgress keeps a line up to date on a terminal during a long study, and returns what erases it.
func (j *job) showProgress(study *study.Study) (erase func()) {
	if !cli.IsTerminal(j.Stderr) {
		return func() {}
	}
	first, end := study.Header.Shard.Range(study.Header.Samples)
	due, width := time.Now().Add(time.Second), 0
	study.Progress = func(samples int64) {
		if now := time.Now(); now.After(due) {
			due = now.Add(time.Second / 4)
			width, _ = fmt.Fprintf(j.Stderr, "\r%d of %d samples", samples, end-first)
		}
	}
	return func() {
		if width > 0 {
			fmt.Fprintf(j.Stderr, "\r%*s\r", width, "")
		}
	}
}
