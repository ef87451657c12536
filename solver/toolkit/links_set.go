package toolkit

import (
	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/quality"
)

// SetLinkValue sets a property of a link, also between the steps of a run.
// A property that the link's kind lacks is ignored.
func (p *Project) SetLinkValue(link int, property LinkProperty, value float64) error {
	l, err := p.link(link)
	if err != nil {
		return err
	}
	if finite(value) != nil {
		return errNumber
	}
	switch property {
	case Diameter, Length, Roughness, MinorLoss:
		return p.setSize(link-1, property, value)
	case InitialStatus, Status:
		return p.setStatus(link-1, property == InitialStatus, value)
	case InitialSetting, Setting:
		return p.setSetting(link-1, property == InitialSetting, value)
	case BulkCoefficient, WallCoefficient:
		if l.Kind == inp.Pipe {
			if property == BulkCoefficient {
				l.Bulk = new(value)
			} else {
				l.Wall = new(value)
			}
			p.touched()
		}
		return nil
	case SpeedPattern, PricePattern, HeadCurve, EfficiencyCurve, HeadLossCurve, OpeningCurve:
		return p.setLinkReference(l, property, value)
	case RatedPower, EnergyPrice:
		return p.setDrive(l, property, value)
	case LeakArea, LeakExpansion:
		place := &l.LeakArea
		if property == LeakExpansion {
			place = &l.LeakExpansion
		}
		if l.Kind != inp.Pipe {
			place = new(float64)
		}
		p.hydraulics.leaks = p.hydraulics.leaks || value > 0
		return p.setAmount(place, value, hydraulic.Outlets, errLinkValue)
	case ValveType:
		return p.setValveType(l, LinkType(whole(value)))
	}
	return errParameter
}

func (p *Project) setSize(k int, property LinkProperty, value float64) error {
	l := &p.net.Links[k]
	place := sizeOf(l, property)
	switch {
	case place == nil || *place == value:
		return nil
	case value < 0 || value == 0 && property != MinorLoss:
		return errLinkValue
	}
	if l.Kind == inp.Pipe && l.Wall == nil && p.net.Reactions.RoughnessCorrelation != 0 {
		// The correlation applies to the roughness that the file gave.
		_, wall := quality.Coefficients(p.net, l)
		l.Wall = &wall
	}
	if e := p.model.engine; e != nil {
		p.hydraulics.headError.keepSize(e, p.net, k)
	}
	*place = value
	if property == Length && l.LeakArea+l.LeakExpansion > 0 {
		p.adjusted(hydraulic.Outlets)
	}
	if p.touched(); p.liveEngine() != nil {
		p.model.engine.SetSize(k, l)
	}
	return nil
}

// SetPipe sets the size of a pipe at once. It does nothing to a pump or valve.
func (p *Project) SetPipe(link int, length, diameter, roughness, minorLoss float64) error {
	l, err := p.link(link)
	switch {
	case err != nil || l.Kind != inp.Pipe:
		return err
	case finite(length, diameter, roughness, minorLoss) != nil:
		return errNumber
	case min(length, diameter, roughness) <= 0 || minorLoss < 0:
		return errLinkValue
	}
	for property, value := range [...]float64{Length: length, Diameter: diameter, Roughness: roughness, MinorLoss: minorLoss} {
		_ = p.setSize(link-1, LinkProperty(property), value) // checked above
	}
	return nil
}

func (p *Project) setStatus(k int, initial bool, value float64) error {
	l, status := &p.net.Links[k], inp.Closed
	switch code := whole(value); {
	case l.CheckValve:
		return errUncontrolled
	case code == 1:
		status = inp.Open
	case code != 0:
		return errLinkValue
	}
	if !initial {
		// An invalid network has no run whose status could change.
		if _, err := p.engine(); err == nil {
			p.stateToChange().SetStatus(k, status)
		}
		return nil
	}
	if l.Status = status; l.Kind == inp.Pump && status == inp.Open && l.Setting == 0 {
		l.Setting = 1 // closing it in the file took its speed away
	}
	p.passInitialState(k)
	return nil
}

func (p *Project) setSetting(k int, initial bool, value float64) error {
	switch l := &p.net.Links[k]; {
	case l.Kind == inp.Pipe:
		// Scripts close a pipe by a setting of zero, which EPANET ignores without an error.
		_ = p.setSize(k, Roughness, value)
	case l.Kind == inp.GPV:
		return errUncontrolled
	case l.Kind == inp.Pump && value < 0:
		return errLinkValue
	case initial:
		if l.Setting = value; l.Kind.IsValve() {
			l.Status = inp.Active
		}
		p.passInitialState(k)
	default:
		if _, err := p.engine(); err == nil {
			p.stateToChange().SetSetting(k, value)
		}
	}
	return nil
}

func (p *Project) passInitialState(k int) {
	if e := p.liveEngine(); e != nil {
		e.SetInitialState(k, &p.net.Links[k])
	}
}

func (p *Project) setLinkReference(l *inp.Link, property LinkProperty, value float64) error {
	place, kind := referenceOf(l, property)
	if place == nil {
		return nil
	}
	refusal := missing[kind]
	if property == EfficiencyCurve {
		refusal = errNoPattern // as EPANET does
	}
	err := p.setReference(place, kind, value, hydraulic.Devices, refusal)
	if err == nil && property == HeadCurve && l.Drive.Power != 0 {
		l.Drive.Power = 0
		p.edited()
	}
	return err
}

func (p *Project) setDrive(l *inp.Link, property LinkProperty, value float64) error {
	switch {
	case l.Kind != inp.Pump:
		return nil
	case property == EnergyPrice:
		return p.setAmount(&l.Drive.Price, value, hydraulic.Devices, errLinkValue)
	case value <= 0:
		return errLinkValue
	}
	l.Drive.Power, l.Curve = value, ""
	p.adjusted(hydraulic.Devices)
	return nil
}
