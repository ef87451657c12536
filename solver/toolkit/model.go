package toolkit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

// model keeps the engine in step with the network. Edits only mark what they
// outdate, and the work is done once, when the engine is next needed. The engine
// outlives CloseH, so a loop of edits and SolveH orders the equations only once.
type model struct {
	engine *hydraulic.Engine // nil until needed, and after a change of structure
	stale  hydraulic.Parts   // in which the network has figures that the engine lacks
	valid  bool              // the network has passed validation as it is

	initialised bool        // a run has been started on the engine
	view        inp.Network // of the network, as the engine is given it
}

// allParts also stands for the figures that are in no part.
const allParts = ^hydraulic.Parts(0)

// edited notes a change that may have made the network invalid.
func (p *Project) edited() {
	p.model.valid = false
	p.adjusted(allParts)
}

// adjusted notes a change that keeps the network valid, or whose faults the engine finds.
func (p *Project) adjusted(parts hydraulic.Parts) {
	p.model.stale |= parts
	p.touched()
}

// touched notes a change that keeps the network valid, and that the engine is given directly or does not need.
func (p *Project) touched() {
	p.quality.stale, p.quality.current, p.saved.described, p.output.described = true, false, false, false
}

// liveEngine returns the engine, for a change that it is given directly. It is nil if all is to be taken anew.
func (p *Project) liveEngine() *hydraulic.Engine {
	if p.model.stale == allParts {
		return nil
	}
	return p.model.engine
}

// restructure drops all that depends on which nodes and links there are.
func (p *Project) restructure() *lastRun {
	p.lastRun.retire(p.freshState(), p.quality.analysis)
	p.saved.close()
	p.output.close()
	p.model, p.hydraulics, p.saved, p.quality = model{}, hydraulics{}, savedHydraulics{}, waterQuality{}
	return &p.lastRun
}

// engine returns the engine, brought up to date with the network.
func (p *Project) engine() (*hydraulic.Engine, error) {
	m := &p.model
	if m.engine != nil && m.stale == 0 {
		return m.engine, nil
	}
	if err := p.validate(); err != nil {
		return nil, err
	}
	if err := p.updateEngine(); err != nil {
		m.valid, m.stale = false, allParts
		return nil, cmp.Or(p.validate(), errUnsolvable.because(err)) // validation names the line
	}
	m.stale = 0
	return m.engine, nil
}

func (p *Project) updateEngine() error {
	m := &p.model
	controls := append(m.view.Controls[:0], p.net.Controls...)
	for i := range controls {
		c := &controls[i]
		c.Disabled = c.Disabled || isIdle(*c) || isNeverDue(*c)
	}
	m.view = *p.net
	m.view.Controls = controls
	switch {
	case m.engine == nil:
		compiled, err := hydraulic.Compile(&m.view)
		if err != nil {
			return err
		}
		m.engine = compiled.NewEngine()
		m.engine.KeepsCutOffFlows = true // scripts know a lost supply by its negative pressures
		return nil
	case m.stale&hydraulic.Devices != 0:
		p.hydraulics.headError.measure(m.engine, p.net)
	case m.stale&hydraulic.Nodes != 0:
		p.hydraulics.headError.keepStates(m.engine)
	}
	if m.stale == allParts {
		return m.engine.Reload(&m.view)
	}
	return m.engine.ReloadParts(&m.view, m.stale)
}

// state returns the engine for its results, or nil if there are none. Its figures may be stale.
func (p *Project) state() *hydraulic.Engine {
	if p.saved.unloaded {
		p.hydraulics.headError.measure(p.model.engine, p.net)
		p.saved.load(p.model.engine)
	}
	return p.model.engine
}

// stateToChange is state, which must not be nil, for a change of its levels, statuses or settings.
func (p *Project) stateToChange() *hydraulic.Engine {
	e := p.state()
	p.hydraulics.headError.keepStates(e)
	return e
}

// freshState is state for the results that also depend on the network's figures.
func (p *Project) freshState() *hydraulic.Engine {
	if p.state() != nil {
		_, _ = p.engine() // a network that is invalid for the moment leaves the figures as they were
	}
	return p.model.engine
}

// validate returns the faults that keep the network from being solved.
func (p *Project) validate() error {
	if p.model.valid {
		return nil
	}
	faults, _ := errors.AsType[inp.Errors](p.asFile().Validate())
	// SetOption allows a little more than a file does, all of it harmless.
	faults = slices.DeleteFunc(faults, func(f *inp.Error) bool { return Code(f.Code) == errOptionValue })
	if p.model.valid = len(faults) == 0; p.model.valid {
		return nil
	}
	faults = append(p.pumpsOnFallingFlows(), faults...)
	code := errUnlinkedNodes
	for _, fault := range faults {
		fault.File = cmp.Or(fault.File, p.files.input)
		switch own := Code(fault.Code); {
		case own == errTooFewNodes || own == errNoTanks:
			return own.because(faults)
		case own == errUnlinkedNodes:
			fault.Code = int(errUnlinkedNode)
		case own != errInput: // which only counts the faults left out
			code = errUnsolvable
		}
	}
	return code.because(faults)
}

// pumpsOnFallingFlows names the pumps whose head curves are out of order. Validation names
// only the curves, but EPANET's report has a line for each pump too.
func (p *Project) pumpsOnFallingFlows() (faults inp.Errors) {
	for i := range p.net.Links {
		l := &p.net.Links[i]
		if l.Kind == inp.Pump && !risesInX(p.points(l.Curve)) {
			message := fmt.Sprintf("pump %s: the flows of head curve %s must rise", l.ID, l.Curve)
			faults = append(faults, &inp.Error{Code: int(errPumpCurve), Message: message})
		}
	}
	return faults
}
