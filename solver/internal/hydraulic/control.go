package hydraulic

import (
	"math"

	"pipewright/inp"
)

const secondsPerDay = 86400

// control is a simple control.
type control struct {
	position int // in the network's controls
	link     int32
	target   linkState

	trigger inp.Trigger
	node    int32
	head    float64
	time    int64
}

func (c *control) watchesNode() bool { return c.trigger == inp.Below || c.trigger == inp.Above }

func (p *Parameters) readControls(net *inp.Network, t *Topology, refs *references) {
	for i := range net.Controls {
		from := &net.Controls[i]
		if from.Disabled {
			continue
		}
		c := control{position: i, link: refs.link(from.Action.Link), trigger: from.Trigger, time: from.Time}
		if c.watchesNode() {
			c.node = refs.node(from.Node)
		}
		if len(refs.faults) > 0 {
			return
		}
		c.target = p.targetOf(from.Action, p.Kind[c.link])
		switch {
		case c.trigger == inp.AtClockTime:
			c.time %= secondsPerDay
		case t.isJunction(c.node):
			c.head = p.Elevation[c.node] + from.Level/p.Scale.Pressure
		default:
			c.head = p.Elevation[c.node] + from.Level/p.Scale.Length
		}
		if c.watchesNode() && t.isJunction(c.node) {
			p.opensByPressure[c.link] = true
		}
		p.controls = append(p.controls, c)
	}
}

// targetOf returns the state that an action asks for. Its setting is NaN where the
// action leaves the setting alone.
func (p *Parameters) targetOf(action inp.Action, kind inp.LinkKind) linkState {
	target := linkState{setting: math.NaN(), status: Open}
	closes := action.Status == inp.Closed
	if action.Setting != nil {
		closes = *action.Setting == 0
	}
	switch {
	case followsSetting(kind) && action.Setting != nil:
		return linkState{setting: *action.Setting / p.SettingScale(kind), status: Active}
	case followsSetting(kind) && action.Status == inp.Active:
		target.status = Active
		return target
	case kind == inp.Pump && action.Setting != nil:
		target.setting = *action.Setting
	case kind == inp.Pump && closes:
		target.setting = 0
	case kind == inp.Pump:
		target.setting = 1
	}
	target.held = followsSetting(kind)
	if closes {
		target.status = Closed
	}
	return target
}

// changesSetting reports whether a control would change more than its link's status.
func (e *Engine) changesSetting(c *control) bool {
	return c.target.held != e.Held[c.link] || !math.IsNaN(c.target.setting) && c.target.setting != e.Setting[c.link]
}

func (e *Engine) obey(c *control) {
	k := c.link
	if e.Kind[k] == inp.Pump && e.Status[k].IsClosed() && c.target.status == Open {
		e.restartPump(k)
	}
	e.Status[k], e.Held[k] = c.target.status, c.target.held
	if !math.IsNaN(c.target.setting) {
		e.Setting[k] = c.target.setting
	}
}

// ApplyControls fires the controls on time and on tank levels that are due. Solve
// does so itself.
func (e *Engine) ApplyControls() {
	for i := range e.controls {
		c := &e.controls[i]
		if !e.isDue(c) {
			continue
		}
		// A control that gives a valve a setting restarts it as active every time.
		if c.target.status == Active || c.target.status.IsClosed() != e.Status[c.link].IsClosed() || e.changesSetting(c) {
			e.obey(c)
			if e.Observer != nil {
				e.Observer.ControlActed(c.position, int(c.link))
			}
		}
	}
}

func (e *Engine) isDue(c *control) bool {
	switch {
	case c.trigger == inp.AtTime:
		return c.time == e.Time
	case c.trigger == inp.AtClockTime:
		return c.time == e.clockTime(e.Time)
	case e.isJunction(c.node):
		return false
	}
	t := e.tankAt(c.node)
	if !t.stores {
		return true // as in EPANET: a reservoir has no level, and meets any
	}
	// Steps are whole seconds, so a level within a second's flow has been reached.
	above, slack := t.volumeAt(e.Head[c.node])-t.volumeAt(c.head), math.Abs(e.Outflow[c.node])
	if c.trigger == inp.Below {
		return above <= slack
	}
	return above >= -slack
}

func (e *Engine) clockTime(time int64) int64 { return (time + e.Times.StartClock) % secondsPerDay }

// applyPressureControls fires the controls on junctions, which need a balanced
// network, and reports whether any changed its link.
func (e *Engine) applyPressureControls() (changed bool) {
	tolerance := e.Options.HeadTolerance
	for i := range e.controls {
		c := &e.controls[i]
		if !c.watchesNode() || !e.isJunction(c.node) || e.isDrained(c.node) || e.isOutOfService(c.link) {
			continue
		}
		above := e.Head[c.node] - c.head
		if c.trigger == inp.Below && above > tolerance || c.trigger == inp.Above && above < -tolerance {
			continue
		}
		// What the solver has closed, a pump or at a tank, is open as far as a control goes.
		status := e.Status[c.link]
		follows := followsSetting(e.Kind[c.link]) && !c.target.held
		if e.changesSetting(c) || !follows && (status == Closed) != (c.target.status == Closed) {
			e.obey(c)
			changed = true
			if e.Tracer != nil {
				e.Tracer.StatusSwitched(int(c.link), status, c.target.status)
			}
		}
	}
	return changed
}

// NextControlEvent returns the time until a control changes its link, and its
// position, if that is less than limit. Otherwise it returns limit and -1.
func (e *Engine) NextControlEvent(limit int64) (seconds int64, position int) {
	seconds, position = limit, -1
	for i := range e.controls {
		c := &e.controls[i]
		wait := e.timeUntil(c)
		if wait > 0 && wait < seconds && (e.Status[c.link] != c.target.status || e.changesSetting(c)) {
			seconds, position = wait, c.position
		}
	}
	return seconds, position
}

// timeUntil is not positive for a control that is not on its way.
func (e *Engine) timeUntil(c *control) int64 {
	switch {
	case c.trigger == inp.AtTime:
		return c.time - e.Time
	case c.trigger == inp.AtClockTime:
		return (c.time - e.clockTime(e.Time) + secondsPerDay) % secondsPerDay
	case !e.hasStorage(e.Topology, c.node):
		return 0
	}
	head, inflow := e.Head[c.node], e.Outflow[c.node]
	rising := c.trigger == inp.Above && head < c.head && inflow > stillFlow
	falling := c.trigger == inp.Below && head > c.head && inflow < -stillFlow
	if !rising && !falling {
		return 0
	}
	return wholeSeconds((e.tankAt(c.node).volumeAt(c.head) - e.Volume(int(c.node))) / inflow)
}
