package toolkit

import (
	"pipewright/inp"
	"pipewright/solver/internal/quality"
	"pipewright/solver/toolkit/internal/hydfile"
	"pipewright/solver/toolkit/internal/report"
)

// waterQuality is the course of a water quality run. It follows the hydraulic
// solver if that is open, and the saved hydraulics if not.
type waterQuality struct {
	open, started bool
	skipped       bool // the run only carries the hydraulics to the output file

	analysis *quality.Analysis
	stale    bool // the network has figures that the analysis lacks
	current  bool // the analysis was made from the network as it is
	moved    bool // it has taken a step

	time, nextReport int64
	flow, outflow    []float64 // of the saved step in force
}

// SolveQ runs the water quality over the saved hydraulics, and writes the output file.
func (p *Project) SolveQ() error {
	if err := p.OpenQ(); err != nil {
		return err
	}
	err := p.InitQ(true)
	for step := int64(1); err == nil && step > 0; {
		if err = p.runQ(); err == nil {
			step, err = p.nextQ()
		}
		err = p.explained(err)
	}
	_ = p.CloseQ() // the project is open
	return err
}

// SaveH writes the output file from the saved hydraulics, without water quality.
func (p *Project) SaveH() error {
	if !p.saved.complete {
		return errNoHydraulics
	}
	q := &p.quality
	q.skipped, q.current = true, false
	err := p.SolveQ()
	q.skipped, q.current = false, false
	return err
}

// analysed returns the network with the analysis that is to be run.
func (p *Project) analysed() *inp.Network {
	if !p.quality.skipped {
		return p.net
	}
	net := *p.net
	net.Options.Quality = inp.NoQuality
	return &net
}

// OpenQ opens the water quality solver, which needs saved hydraulics or an open hydraulic solver.
func (p *Project) OpenQ() error {
	if p.net == nil {
		return errNoNetwork
	}
	p.quality.open, p.quality.started = false, false
	p.output.close()
	if !p.hydraulics.open && !p.saved.complete {
		return errNoHydraulics
	}
	_, err := p.engine()
	p.quality.open = err == nil
	return p.logged(err)
}

// InitQ returns to the start of the run. With save, the results go to the output file.
func (p *Project) InitQ(save bool) error {
	q := &p.quality
	if !q.open {
		return errQualityClosed
	}
	e, err := p.engine()
	if err != nil {
		return p.logged(err)
	}
	if q.current {
		q.analysis.Init()
	} else {
		q.analysis = quality.New(p.analysed())
	}
	p.lastRun.start(p.net)
	q.started, q.current, q.stale, q.moved = true, true, false, false
	q.time, q.nextReport, e.Time = 0, p.net.Times.ReportStart, 0
	if p.saved.complete {
		p.saved.rewind()
	}
	p.output.close()
	p.output.periods = 0
	if save {
		return p.logged(p.createOutput())
	}
	return nil
}

// RunQ makes the hydraulics and the water quality of the present time available, and returns that time.
func (p *Project) RunQ() (time int64, err error) {
	if !p.quality.started {
		return 0, errQualityClosed
	}
	return p.quality.time, p.logged(p.runQ())
}

// runQ has work to do when the water has caught up with the hydraulics.
func (p *Project) runQ() (err error) {
	q, e := &p.quality, p.model.engine
	if q.time != e.Time {
		return nil
	}
	var frame *hydfile.Frame
	if !p.hydraulics.open {
		if frame, err = p.saved.read(p.net); err != nil {
			return err
		}
		e.Time += frame.Step
		if p.analysed().Options.Quality != inp.NoQuality {
			q.flow, q.outflow = widen(q.flow, frame.Flow), widen(q.outflow, frame.Demand)
			q.analysis.SetFlows(q.flow, q.outflow)
		}
	}
	if q.time < q.nextReport {
		return nil
	}
	q.nextReport += p.net.Times.ReportStep
	if !p.output.writing {
		return nil
	}
	if frame == nil {
		frame = p.saved.capture(p.net, e)
	}
	return p.appendOutput(frame)
}

func widen(to []float64, from []float32) []float64 {
	if len(to) != len(from) {
		to = make([]float64, len(from))
	}
	for i, x := range from {
		to[i] = float64(x)
	}
	return to
}

// NextQ moves the water on to the next hydraulic time, and returns the length of
// that step. Zero is the end of the run.
func (p *Project) NextQ() (step int64, err error) {
	if !p.quality.started {
		return 0, errQualityClosed
	}
	step, err = p.nextQ()
	return step, p.logged(err)
}

func (p *Project) nextQ() (step int64, err error) {
	if until := p.model.engine.Time; until <= p.net.Times.Duration {
		step = max(until-p.quality.time, 0)
	}
	if err = p.transport(step); err != nil {
		return 0, err
	} else if step == 0 {
		err = p.finishQ()
	}
	return step, err
}

// StepQ moves the water on by one quality step, and returns the time that is left of the run.
func (p *Project) StepQ() (left int64, err error) {
	q := &p.quality
	if !q.started {
		return 0, errQualityClosed
	}
	e, times := p.model.engine, &p.net.Times
	for wanted := min(times.QualityStep, times.Duration-q.time); wanted > 0 && err == nil; {
		step := min(wanted, max(e.Time-q.time, 0))
		err = p.transport(step)
		wanted -= step
		if err != nil || wanted == 0 || p.hydraulics.open {
			break
		}
		if err = p.runQ(); err == nil && e.Time <= q.time {
			q.time, wanted = times.Duration, 0 // the hydraulics were halted here
		}
	}
	left = max(times.Duration-q.time, 0)
	if err != nil {
		return 0, p.logged(err)
	} else if left == 0 {
		err = p.finishSteps()
	}
	return left, p.logged(err)
}

// finishSteps saves the last report time, which no RunQ has reached. The getters
// show its hydraulics only once one does.
func (p *Project) finishSteps() error {
	if p.output.writing && !p.hydraulics.open {
		p.state()
		if err := p.runQ(); err != nil {
			return err
		}
		p.saved.unloaded = false
	}
	return p.finishQ()
}

func (p *Project) transport(seconds int64) error {
	q := &p.quality
	if q.stale {
		if err := p.validate(); err != nil {
			return err
		}
		q.analysis.Reload(p.analysed())
		q.stale = false
	}
	q.analysis.Advance(q.time, seconds, p.net.Times.QualityStep)
	q.time, q.moved = q.time+seconds, true
	return nil
}

func (p *Project) finishQ() error {
	if o := &p.analysed().Options; o.Quality != inp.NoQuality && p.report.Status != report.NoStatus {
		p.report.WriteMassBalance(o, p.quality.analysis.Balance())
	}
	if !p.output.writing {
		return nil
	}
	return p.finishOutput()
}

// CloseQ closes the water quality solver. Its last results can still be read.
func (p *Project) CloseQ() error {
	if p.net == nil {
		return errNoNetwork
	}
	p.quality.open, p.quality.started = false, false
	if p.output.writing {
		p.output.close()
	}
	p.report.Stamp("Analysis ended")
	return p.logged(nil)
}
