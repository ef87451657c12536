package toolkit

import (
	"math"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

// Values with a meaning of their own.
const (
	Missing   = -1e10 // an absent value
	SetClosed = -1e10 // as the setting of a control: close the link
	SetOpen   = 1e10  // as the setting of a control: open the link
)

const secondsPerDay = 86400

// Control is a simple control.
type Control struct {
	Trigger inp.Trigger
	Link    int
	Setting float64 // or SetOpen or SetClosed
	Node    int     // for inp.Below and inp.Above
	Level   float64 // a tank's level, a junction's pressure, or a time in seconds
}

// isIdle reports whether a control has been set to no link.
func isIdle(c inp.Control) bool { return c.Action.Link == "" }

// isNeverDue reports whether a control has been set to a time of day that no clock shows.
func isNeverDue(c inp.Control) bool { return c.Trigger == inp.AtClockTime && c.Time >= secondsPerDay }

// Control returns a simple control.
func (p *Project) Control(index int) (Control, error) {
	if err := p.exists(Controls, index); err != nil {
		return Control{}, err
	}
	stored := &p.net.Controls[index-1]
	c := Control{Trigger: stored.Trigger, Link: p.indexes(Links)[stored.Action.Link], Level: float64(stored.Time)}
	if c.Trigger <= inp.Above {
		c.Node, c.Level = p.indexes(Nodes)[stored.Node], stored.Level
	}
	l, _ := p.link(c.Link)
	switch open := stored.Action.Status != inp.Closed; {
	case stored.Action.Setting != nil:
		c.Setting = *stored.Action.Setting
	case l != nil && l.Kind == inp.Pump:
		c.Setting = truth(open)
	case open:
		c.Setting = SetOpen
	default:
		c.Setting = SetClosed
	}
	return c, nil
}

// AddControl adds a simple control and returns its index.
func (p *Project) AddControl(c Control) (int, error) {
	stored, err := p.storedControl(c)
	if err != nil {
		return 0, err
	}
	p.net.Controls = append(p.net.Controls, stored)
	p.adjusted(hydraulic.Logic)
	return len(p.net.Controls), nil
}

// SetControl replaces a simple control, and enables it. Link 0 leaves the control in place, doing nothing.
func (p *Project) SetControl(index int, c Control) error {
	if err := p.exists(Controls, index); err != nil {
		return err
	}
	old := &p.net.Controls[index-1]
	if c.Link == 0 {
		old.Action.Link = ""
	} else {
		stored, err := p.storedControl(c)
		if err != nil {
			return err
		}
		stored.Comment = old.Comment
		*old = stored
	}
	p.adjusted(hydraulic.Logic)
	return nil
}

func (p *Project) storedControl(c Control) (stored inp.Control, err error) {
	l, err := p.link(c.Link)
	switch {
	case err != nil:
		return stored, err
	case l.CheckValve:
		return stored, errUncontrolled
	case c.Trigger > inp.AtClockTime:
		return stored, errParameter
	case finite(c.Setting, c.Level) != nil:
		return stored, errNumber
	}
	stored.Trigger = c.Trigger
	if c.Trigger <= inp.Above {
		stored.Level = c.Level
		if stored.Node, err = p.ID(Nodes, c.Node); err != nil {
			return stored, err
		}
	} else if stored.Time = int64(min(max(c.Level, -1), math.MaxInt32)); stored.Time < 0 {
		return stored, errNumber
	}
	stored.Action, err = controlAction(l, c.Setting)
	return stored, err
}

func controlAction(l *inp.Link, setting float64) (inp.Action, error) {
	action := inp.Action{Link: l.ID}
	switch {
	case setting == SetOpen, l.Kind == inp.GPV && setting == 1:
		action.Status = inp.Open
	case setting == SetClosed, l.Kind == inp.GPV && setting == 0:
		action.Status = inp.Closed
	case l.Kind == inp.GPV, !l.Kind.IsValve() && setting < 0:
		return action, errNumber
	default:
		action.Setting = &setting
	}
	return action, nil
}

func (p *Project) disabled(kind Object, index int) (*bool, error) {
	switch {
	case p.net == nil:
		return nil, errNoNetwork
	case kind != Controls && kind != Rules:
		return nil, errParameter
	case p.exists(kind, index) != nil:
		return nil, errNoControl
	case kind == Controls:
		return &p.net.Controls[index-1].Disabled, nil
	}
	return &p.net.Rules[index-1].Disabled, nil
}

// Enabled reports whether a control or rule is in force.
func (p *Project) Enabled(kind Object, index int) (bool, error) {
	disabled, err := valueAt(p.disabled(kind, index))
	return err == nil && !disabled, err
}

// SetEnabled puts a control or rule in or out of force.
func (p *Project) SetEnabled(kind Object, index int, enabled bool) error {
	disabled, err := p.disabled(kind, index)
	if err == nil {
		*disabled = !enabled
		p.adjusted(hydraulic.Logic)
	}
	return err
}
