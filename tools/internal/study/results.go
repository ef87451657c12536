package study

import (
	"context"
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

// resultReader judges the results of one scenario after another.
type resultReader struct {
	*Study
	*resultJudge
	collector *collector
	result    stream.Result

	// The scenario under way.
	scenario     int64
	seen, judged int
	previousTime int64
}

// ReadResults judges the results that follow a `columns` record. Of a period, it judges
// every hydraulic step if they carry them, and else sets ReportTimesOnly in the report.
func (s *Study) ReadResults(ctx context.Context, columns stream.Record, in *stream.Reader) (*Report, error) {
	r := &resultReader{Study: s, collector: newCollector(s.Subject)}
	var err error
	if r.resultJudge, err = newResultJudge(s.Subject, columns); err != nil {
		return nil, err
	}
	s.start()
	r.collector.begin(&s.findings)
	err = in.Each(func(record stream.Record) error {
		switch record.Type {
		case "result":
			return r.add(record)
		case "columns", "network", sample.HeaderType:
			return secondStudy(record)
		}
		return ctx.Err()
	})
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	dropped := err != nil || (s.Partial || ctx.Err() != nil) && r.seen < r.columns.Times
	if r.seen > 0 && !dropped {
		if err := r.endScenario(); err != nil {
			return nil, fmt.Errorf("%s: %w", in.Name(), err)
		}
	}
	r.collector.end()
	return r.finish(ctx, in)
}

func (r *resultReader) finish(ctx context.Context, in *stream.Reader) (*Report, error) {
	if r.isPeriod() && !r.columns.Steps && r.columns.Times == 1 && r.findings.Samples > 0 {
		r.Subject = &Subject{Network: r.Network, Limits: r.Limits, Inputs: r.Inputs, At: &r.previousTime}
	}
	if r.Limits.LimitsTanks() && (!r.isPeriod() || !r.columns.Steps) {
		return nil, fmt.Errorf("%s: the limits on tanks need every step of a period, and these results lack them",
			in.Name())
	}
	report, err := r.finishStream(ctx, in)
	if err != nil {
		return nil, err
	}
	report.GeneralRuns, report.GeneralShare = nil, nil // the results do not say
	report.Study.EveryStep = report.Study.EveryStep && r.columns.Steps
	report.Tanks = slices.DeleteFunc(report.Tanks, func(t TankReport) bool {
		return !slices.Contains(r.columns.Nodes, t.ID)
	})
	return report, nil
}

// chooseFields picks the arrays to parse: heads, or pressures if there are none.
func (r *resultReader) chooseFields(first stream.Record) error {
	var names []string
	err := first.Fields(func(name, _ []byte) error {
		names = append(names, string(name))
		return nil
	})
	switch {
	case err != nil:
		return err
	case slices.Contains(names, "head"):
		r.wanted = stream.Head
	case slices.Contains(names, "pressure"):
		r.wanted = stream.Pressure
	default:
		return first.Errorf("the results have neither head nor pressure")
	}
	if r.Limits.LimitsVelocity() {
		r.wanted |= stream.Velocity
	}
	return nil
}

func (r *resultReader) add(record stream.Record) error {
	if r.wanted == 0 {
		if err := r.chooseFields(record); err != nil {
			return err
		}
	}
	if err := r.result.Parse(record, &r.columns, r.wanted); err != nil {
		return err
	}
	scenario := r.result.Scenario
	if scenario == stream.NoScenario && r.Header.Samples == 1 {
		scenario = 0
	}
	if scenario < 0 {
		return record.Errorf(`result record: "scenario" is missing or negative`)
	}
	if r.result.Time < 0 {
		return record.Errorf(`result record: "time" is negative`)
	}
	if r.seen > 0 && scenario != r.scenario {
		if err := r.endScenario(); err != nil {
			return record.Errorf("%w", err)
		}
	}
	if r.seen == 0 {
		if err := r.tally.Add(scenario); err != nil {
			return record.Errorf("%w", err)
		}
		r.timeline.begin()
	} else if r.result.Time <= r.previousTime {
		return record.Errorf("scenario %d is repeated or out of order: time %d comes after %d",
			scenario, r.result.Time, r.previousTime)
	}
	r.scenario, r.previousTime = scenario, r.result.Time
	r.seen++
	if r.At != nil && *r.At != r.result.Time || !r.keeps(scenario) {
		return nil
	}
	r.judged++
	// One time of a whole period is judged by its own values, since a span covers more.
	return r.seeResult(record, &r.result, r.At == nil || !r.columns.Steps)
}

// endScenario counts a scenario. A run that halts for want of convergence may have fewer results than the others.
func (r *resultReader) endScenario() error {
	halted := !r.result.Converged || r.halted()
	switch {
	case r.seen < r.columns.Times && !halted:
		return fmt.Errorf("scenario %d ends early, after %d of %d times", r.scenario, r.seen, r.columns.Times)
	case !r.keeps(r.scenario):
	case r.judged == 0 && !halted:
		return fmt.Errorf("scenario %d has no result at %s", r.scenario, inp.FormatTime(*r.At))
	case r.judged > 0 && r.steps == 0:
		return fmt.Errorf(`scenario %d has nothing to judge: its results are "strict", but have no "steps"`, r.scenario)
	default:
		if r.judged == 0 || r.seen < r.columns.Times {
			r.seeUnconverged(r.previousTime)
		}
		r.collector.add(r.end())
		r.progress()
	}
	r.seen, r.judged = 0, 0
	return nil
}
