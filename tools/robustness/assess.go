package robustness

import (
	"cmp"
	"errors"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/study"
)

// assess studies the network after a design, in each state of the problem if there is one.
func (j *job) assess(d *design.Design) ([]*study.Report, error) {
	states := []problem.State{{}}
	if j.problem != nil {
		states = j.problem.States
	}
	if len(states) > 1 && j.holdsSamples() {
		return nil, cli.Usagef("the problem has %d loading conditions and stages, "+
			"but a stream of scenarios or results is for one: pipe in the model itself", len(states))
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
		if errors.Is(err, study.ErrInterrupted) && len(reports) > 0 {
			reports[len(reports)-1].Interrupted = true
			break
		}
		if err != nil {
			return nil, err
		}
		report.Design = d.ID
		if len(states) > 1 {
			report.Condition, report.Stage = states[i].Name, j.problem.Stages[states[i].Stage].Name
		}
		reports = append(reports, report)
	}
	if len(reports) == 0 {
		return nil, errors.New("no loading condition is left to judge: " +
			"each closes a pipe that the design does not have")
	}
	for _, report := range reports {
		if reports[len(reports)-1].Interrupted { // the states that are left may be worse
			report.Partial, report.Interrupted = true, true
		}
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
			return nil, cli.Usagef("the problem has no limits: " +
				"give --min-pressure, --max-pressure, --max-velocity or --limits")
		}
		s.Network, s.Limits = scene.Network, scene.Limits
		if s.At == nil && state.Duration == 0 {
			s.At = &state.At
		}
		switch {
		case j.columns != nil:
			err = checkSolved(j.model.Net, s)
		case j.header == nil:
			s.Inputs, err = j.problem.InputsOf(scene)
		}
		return s, cmp.Or(err, j.checkLimits(s, len(j.problem.States) == 1))
	}
	if len(d.Decisions) > 0 {
		if s.Network, err = problem.Apply(s.Network, d); err != nil {
			return nil, err
		}
	}
	if duration := s.Network.Times.Duration; s.At != nil && *s.At > duration {
		return nil, cli.Usagef("--at %s is after the end of the run, %s; --duration extends it",
			inp.FormatTime(*s.At), inp.FormatTime(duration))
	}
	if s.Limits, err = j.spec.Limits.Compile(s.Network); err != nil {
		return nil, err
	}
	return s, cmp.Or(j.spec.Limits.CheckTags(s.Network), j.checkLimits(s, true))
}

// checkSolved refuses results that are not of the subject: wsolve knows nothing of a problem's loading conditions.
func checkSolved(solved *inp.Network, s *study.Subject) error {
	hydraulics := func(net *inp.Network) (string, error) {
		net = net.Clone()
		net.Energy, net.Times.ReportStart = inp.Energy{}, 0
		if s.At != nil {
			net.Times.Duration = 0
		}
		for i := range net.Links {
			if link := &net.Links[i]; link.Kind == inp.Pump {
				link.Drive.Price = 0
			}
		}
		return sample.HashNetwork(net)
	}
	have, err := hydraulics(solved)
	want, otherErr := hydraulics(s.Network)
	if err = cmp.Or(err, otherErr); err == nil && have != want {
		return cli.Usagef("the results are of the model as it stands, " +
			"but the problem changes its loads, links or duration: leave wsolve out")
	}
	return err
}

// checkLimits refuses a subject whose limits cannot fail. One of several states may have none of its own.
func (j *job) checkLimits(s *study.Subject, alone bool) error {
	switch {
	case j.at != nil && s.Limits.LimitsTanks():
		return cli.Usagef("--at judges one time, but the limits on tanks need the whole period")
	case !alone:
		return nil
	case s.Limits.IsEmpty() && !s.Limits.LimitsTanks():
		return errors.New("there is nothing to judge: no node or pipe has a limit")
	}
	return cmp.Or(s.Limits.CheckTanks(s.Network), s.Limits.CheckRobustness(s.Network))
}

// study takes whichever of the three ways in the input calls for.
func (j *job) study(subject *study.Subject) (report *study.Report, err error) {
	study := &study.Study{
		Subject: subject, Header: j.header, Threads: j.Threads(), Shard: j.shard, Partial: j.Bool("partial"),
	}
	switch {
	case j.header != nil:
	case j.columns != nil:
		study.Header, study.Inputs = &sample.Header{Samples: 1}, &sample.Inputs{} // the model as it stands
	case len(subject.Inputs.List) == 0:
		study.Header = subject.Inputs.Header(1, j.Seed(), j.shard)
	default:
		study.Header = subject.Inputs.Header(cmp.Or(j.spec.Uncertainty.Samples, sample.DefaultSamples),
			j.Seed(), j.shard)
	}
	first, end := study.Header.Shard.Range(study.Header.Samples)
	progress := j.NewProgress(end-first, "samples")
	study.Progress = progress.Show
	switch {
	case j.columns != nil:
		report, err = study.ReadResults(j.ctx(), *j.columns, j.in)
	case j.header != nil:
		report, err = study.ReadScenarios(j.ctx(), j.in)
	default:
		report, err = study.Sample(j.ctx())
	}
	progress.Erase()
	if err != nil || report.Interrupted || report.Certain || !j.wantsDrivers(study) {
		return report, err
	}
	solved, err := subject.AddDrivers(j.ctx(), report)
	if err == nil && !solved && j.Bool("drivers") && j.ctx().Err() == nil {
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
	return study.DriversAreCheap(study.Header.Samples)
}
