package toolkit

import (
	"cmp"
	"errors"
	"slices"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/toolkit/internal/report"
)

// hydraulics is the course of a hydraulic run.
type hydraulics struct {
	open, started bool
	warning       Code // the last of the run
	log           report.Log
	headError     headError

	flows   report.Flows
	leaks   bool    // some pipe leaks
	leakage float64 // per cent of the supply, in the last step
}

// SolveH solves and saves the hydraulics of the whole period. It returns the run's last warning.
func (p *Project) SolveH() (warning Code, err error) {
	if err := p.OpenH(); err != nil {
		return 0, err
	}
	err = p.InitH(true, false)
	for step := int64(1); err == nil && step > 0; {
		if _, err = p.runH(); err == nil {
			step, err = p.nextH()
		}
		err = p.explained(err)
	}
	p.hydraulics.open = false
	p.report.Flush()
	return p.hydraulics.warning, err
}

// OpenH checks the network and opens the hydraulic solver. While it is open, values
// may change but nodes and links may not.
func (p *Project) OpenH() error {
	if p.net == nil {
		return errNoNetwork
	}
	p.hydraulics.open, p.hydraulics.started = false, false
	if p.saved.external {
		return errExternalFile
	}
	p.saved.close()
	e, err := p.engine()
	if err != nil {
		return p.logged(err)
	}
	p.hydraulics.headError.due = false
	if p.model.initialised {
		e.RestartFlows() // InitH does the rest
	} else {
		e.Init(true)
	}
	p.classifyCurves(true)
	p.hydraulics.open = true
	p.hydraulics.leaks = slices.ContainsFunc(p.net.Links, func(l inp.Link) bool { return l.LeakArea > 0 || l.LeakExpansion > 0 })
	p.report.Stamp("Analysis begun")
	return p.logged(nil)
}

// InitH returns to the start of the run. With save, the steps are kept for water
// quality and the report. Flows start from the last solution unless resetFlows is set.
func (p *Project) InitH(save, resetFlows bool) error {
	h := &p.hydraulics
	if !h.open {
		return errHydraulicsClosed
	}
	h.started, h.warning, h.flows = false, 0, report.Flows{}
	p.saved.close()
	e, err := p.engine()
	if err == nil && save {
		err = p.saved.create(p.net)
	}
	if err != nil {
		return p.logged(err)
	}
	e.Init(resetFlows)
	p.start(e)
	h.log.Heading()
	return nil
}

func (p *Project) start(e *hydraulic.Engine) {
	p.lastRun.start(p.net)
	p.hydraulics.log.Begin(&p.report, p.net, e)
	p.hydraulics.started, p.hydraulics.headError.due, p.model.initialised = true, false, true
}

// startAsItStands lets a script that forgot InitH go on, as EPANET does: from where the last run
// ended or, before any, with the fixed heads and the settings at zero. Negative pressures then tell.
func (p *Project) startAsItStands() {
	if p.hydraulics.started {
		return
	}
	e := p.state()
	if !p.model.initialised {
		clear(e.Head)
		clear(e.Setting)
	}
	p.start(e)
}

// RunH solves the network at the present time, and returns that time.
func (p *Project) RunH() (time int64, warning Code, err error) {
	if !p.hydraulics.open {
		return 0, 0, errHydraulicsClosed
	}
	p.startAsItStands()
	warning, err = p.runH()
	time = p.model.engine.Time
	if err == nil && time < p.net.Times.Duration {
		return time, warning, nil // the report can wait for the end of the run
	}
	return time, warning, p.logged(err)
}

func (p *Project) runH() (warning Code, err error) {
	e, err := p.engine()
	if err != nil {
		return 0, err
	}
	h := &p.hydraulics
	h.log.Listen()
	e.ApplyPatterns()
	e.ApplyControls()
	h.log.Balancing()
	if err := e.Balance(); err != nil {
		if fault, ok := errors.AsType[*hydraulic.IllConditionedError](err); ok {
			h.log.Failed(fault.Node)
		}
		p.forgetSolution()
		return 0, errUnsolvable.because(err)
	}
	h.headError.solved()
	h.log.Solved()
	findings := e.Findings()
	if warning = warningOf(findings); warning != 0 {
		h.warning = warning
		h.log.Warn(findings)
	}
	return warning, nil
}

// forgetSolution clears the numbers of a failed solve, which may not be finite,
// so that no getter shows them and the next solve starts from fresh flows. The
// time, levels, statuses and energy use of the run stay.
func (p *Project) forgetSolution() {
	e := p.model.engine
	p.hydraulics.headError.due = false
	e.RestartFlows()
	clear(e.Head[:e.Junctions])
	for _, flows := range [][]float64{e.Outflow, e.Required, e.Delivered} {
		clear(flows)
	}
}

// warningOf picks the one code that EPANET would return for the findings of a solve.
func warningOf(findings []hydraulic.Finding) Code {
	var found [WarnNegativePressure + 1]bool
	for _, f := range findings {
		switch f.Trouble {
		case hydraulic.Unbalanced:
			found[WarnUnbalanced] = true
		case hydraulic.Unstable:
			found[WarnUnstable] = true
		case hydraulic.NegativePressure:
			found[WarnNegativePressure] = true
		case hydraulic.PumpCannotLift, hydraulic.PumpBeyondCurve:
			found[WarnPumps] = true
		case hydraulic.ValveCannotDeliver:
			found[WarnValves] = true
		}
	}
	for _, code := range [...]Code{WarnUnbalanced, WarnPumps, WarnValves, WarnNegativePressure, WarnUnstable} {
		if found[code] {
			return code
		}
	}
	return 0
}

// NextH moves on to the next time at which anything changes, and returns the
// length of that step. Zero is the end of the run.
func (p *Project) NextH() (step int64, err error) {
	if !p.hydraulics.open {
		return 0, errHydraulicsClosed
	}
	p.startAsItStands()
	if step, err = p.nextH(); step > 0 && err == nil {
		return step, nil
	}
	return step, p.logged(err)
}

func (p *Project) nextH() (step int64, err error) {
	e, err := p.engine()
	if err != nil {
		return 0, err
	}
	h := &p.hydraulics
	h.log.Listen()
	// Tanks and rules are about to move on, so the solved instant is taken first.
	if p.saved.writing {
		p.saved.capture(p.net, e)
	}
	if p.quality.started {
		p.quality.analysis.Follow(e)
	}
	var flows report.Flows
	if h.leaks || p.report.Status != report.NoStatus {
		flows = report.FlowsOf(p.net, e)
	}
	h.headError.keepStates(e)
	if step = e.Advance(); step > 0 || e.Times.Duration == 0 {
		h.flows.Add(flows, float64(cmp.Or(step, 1)))
		h.leakage = flows.LeakagePercent()
	}
	if step == 0 {
		if p.report.Status != report.NoStatus {
			p.report.WriteFlowBalance(&p.net.Options, &h.flows)
		}
		// EPANET leaves its clock a second past the end, where no timer is due.
		e.Time = max(e.Time, e.Times.Duration) + 1
	}
	if p.saved.writing {
		if err := p.saved.append(step); err != nil {
			return 0, err
		}
	}
	return step, nil
}

// CloseH closes the hydraulic solver. Its last results can still be read.
func (p *Project) CloseH() error {
	if p.net == nil {
		return errNoNetwork
	}
	p.hydraulics.open = false
	return p.logged(nil)
}
