package hydraulic

import "pipewright/inp"

// Status is the state of a link. The values are those of EPANET's binary files.
type Status uint8

// The states of a link. The first three are closed.
const (
	CannotLift        Status = iota // a pump facing more than its shutoff head
	TemporarilyClosed               // at a full or empty tank
	Closed
	Open
	Active
	BeyondCurve        // only from [Engine.PumpState]
	CannotPassFlow     // an FCV, wide open
	CannotHoldPressure // a PRV or PSV, wide open
)

// IsClosed reports whether a link in this state carries no flow.
func (s Status) IsClosed() bool { return s <= Closed }

// Plain reduces a state to the three that a file knows.
func (s Status) Plain() inp.Status {
	switch {
	case s.IsClosed():
		return inp.Closed
	case s == Active:
		return inp.Active
	}
	return inp.Open
}

// linkState is all that controls can change about a link.
type linkState struct {
	setting float64
	status  Status
	held    bool
}

// followsSetting reports whether a kind of link is a valve that can be held open or closed.
func followsSetting(kind inp.LinkKind) bool { return kind.IsValve() && kind != inp.GPV }

func (p *Parameters) initialState(link *inp.Link) linkState {
	s := linkState{setting: link.Setting / p.SettingScale(link.Kind), status: Open}
	s.held = followsSetting(link.Kind) && link.Status != inp.Active
	switch {
	case link.Status == inp.Closed:
		s.status = Closed
	case followsSetting(link.Kind) && !s.held:
		s.status = Active
	}
	return s
}

// switchedLink is a link that the solver itself opens and closes, PRVs and PSVs aside.
type switchedLink struct {
	link       int32
	checkValve bool
}

// isShut reports whether a link is closed, or is a pump that stands still.
func (e *Engine) isShut(k int32) bool {
	return e.Status[k].IsClosed() || e.Kind[k] == inp.Pump && e.Setting[k] <= 0
}

// drop is the fall of head along a link.
func (e *Engine) drop(k int32) float64 { return e.Head[e.From[k]] - e.Head[e.To[k]] }

func (e *Engine) switchStatus(k int32, to Status) (changed bool) {
	from := e.Status[k]
	if from == to {
		return false
	}
	e.Status[k] = to
	if e.Tracer != nil {
		e.Tracer.StatusSwitched(int(k), from, to)
	}
	return true
}

// checkSwitchedLinks revises check valves, pumps, FCVs and the links at tanks, and
// reports any change.
func (e *Engine) checkSwitchedLinks() (changed bool) {
	for _, s := range e.switched {
		k := s.link
		if e.keepsStatus(k) {
			continue
		}
		status := e.Status[k]
		if status < Closed {
			status = Open // closed by the solver, so it gets another try
		}
		switch kind := e.Kind[k]; {
		case s.checkValve:
			status = e.checkValveStatus(k, status)
		case kind == inp.Pump && status != Closed && e.Setting[k] > 0:
			status = e.pumpStatus(k)
		case kind == inp.FCV && !e.Held[k]:
			status = e.flowControlStatus(k)
		}
		if !status.IsClosed() && e.isRefusedByTank(k) {
			status = TemporarilyClosed
		}
		changed = e.switchStatus(k, status) || changed
	}
	return changed
}

func (e *Engine) checkValveStatus(k int32, status Status) Status {
	switch drop, tolerance := e.drop(k), e.Options.HeadTolerance; {
	case drop < -tolerance || e.Flow[k] < -e.Options.FlowTolerance:
		return Closed
	case drop > tolerance:
		return Open
	}
	return status
}

// SetStatus opens or closes a link until the next Init. A pump then runs at full
// speed or stops, and a valve is held so; Active returns a valve to its setting.
func (e *Engine) SetStatus(link int, status inp.Status) {
	kind := e.Kind[link]
	if status == inp.Active && followsSetting(kind) {
		e.Status[link], e.Held[link] = Active, false
		return
	}
	next, speed := Open, 1.0
	if status == inp.Closed {
		next, speed = Closed, 0
	}
	if kind == inp.Pump {
		if e.Status[link] == Closed && next == Open {
			e.restartPump(int32(link))
		}
		e.Setting[link] = speed
	}
	e.Status[link], e.Held[link] = next, followsSetting(kind)
}

// SetSetting changes a pump's speed or a valve's setting until the next Init.
func (e *Engine) SetSetting(link int, setting float64) {
	e.applySetting(int32(link), setting/e.SettingScale(e.Kind[link]))
}

func (e *Engine) applySetting(k int32, setting float64) {
	switch kind, closed := e.Kind[k], e.Status[k].IsClosed(); {
	case kind == inp.Pump && setting > 0 && closed:
		e.restartPump(k)
		e.Status[k] = Open
	case kind == inp.Pump && setting <= 0 && !closed:
		e.Status[k] = Closed
	case kind == inp.FCV:
		e.Status[k] = Active
	case e.Held[k] && closed:
		e.Status[k] = Open
	}
	e.Setting[k], e.Held[k] = setting, false
}
