package report

import (
	"math"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

var statusNames = [...]string{
	hydraulic.CannotLift:         "closed because cannot deliver head",
	hydraulic.TemporarilyClosed:  "temporarily closed",
	hydraulic.Closed:             "closed",
	hydraulic.Open:               "open",
	hydraulic.Active:             "active",
	hydraulic.BeyondCurve:        "open but exceeds maximum flow",
	hydraulic.CannotPassFlow:     "open but cannot deliver flow",
	hydraulic.CannotHoldPressure: "open but cannot deliver pressure",
}

// Log tells the course of a hydraulic run. It is the engine's Observer and Tracer.
type Log struct {
	w      *Writer
	net    *inp.Network
	engine *hydraulic.Engine

	links []hydraulic.Status // as last told
	tanks []string
}

// Begin follows an engine that has just been initialised.
func (l *Log) Begin(w *Writer, net *inp.Network, e *hydraulic.Engine) {
	l.w, l.net, l.engine = w, net, e
	l.links = append(l.links[:0], e.Status...)
	l.tanks = append(l.tanks[:0], make([]string, len(net.Nodes)-e.Junctions)...)
}

// Heading starts the status report, if there is one.
func (l *Log) Heading() {
	if l.w.Status > NoStatus {
		l.w.startBlock()
		l.w.Line("Hydraulic Status:")
		l.w.rule(71)
	}
}

// Listen asks the engine for as much news as the report is set to tell.
func (l *Log) Listen() {
	l.engine.Observer, l.engine.Tracer = nil, nil
	if l.w.Status >= Changes {
		l.engine.Observer = l
	}
	if l.w.Status >= Trials {
		l.engine.Tracer = l
	}
}

func (l *Log) at(time int64, format string, a ...any) {
	l.w.Linef("%10s: "+format, append([]any{hydraulic.Clock(time)}, a...)...)
}

func (l *Log) now(format string, a ...any) { l.at(l.engine.Time, format, a...) }

// detail writes a line beneath one that bears a time.
func (l *Log) detail(format string, a ...any) { l.w.Linef("            "+format, a...) }

func (l *Log) link(k int) string { return linkType(&l.net.Links[k]) + " " + l.net.Links[k].ID }

// ControlActed tells of a simple control.
func (l *Log) ControlActed(control, link int) {
	cause := "timer"
	if c := &l.net.Controls[control]; c.Trigger == inp.Below || c.Trigger == inp.Above {
		kind := inp.Junction
		for i := l.engine.Junctions; i < len(l.net.Nodes); i++ {
			if l.net.Nodes[i].ID == c.Node {
				kind = l.net.Nodes[i].Kind
			}
		}
		cause = nodeKindNames[kind] + " " + c.Node
	}
	l.now("%s changed by %s control", l.link(link), cause)
}

// RuleActed tells of a rule.
func (l *Log) RuleActed(rule, link int, time int64) {
	l.at(time, "%s changed by rule %s", l.link(link), l.net.Rules[rule].ID)
}

// Balancing heads the trials of one solve.
func (l *Log) Balancing() {
	if l.w.Status >= Trials {
		l.now("Balancing the network:\n")
	}
}

// TrialEnded tells of a trial.
func (l *Log) TrialEnded(trial int, relativeError float64) {
	l.detail("Trial %2d: relative flow change = %.6f", trial, relativeError)
}

// AccuracyReached tells where the largest errors remain.
func (l *Log) AccuracyReached() {
	e := l.engine
	change, link, node := e.FlowChange()
	if link >= 0 {
		l.detail("%10smaximum  flow change = %.4f for Link %s", "", change*e.Scale.Flow, e.LinkIDs[link])
	} else {
		l.detail("%10smaximum  flow change = %.4f for Node %s", "", change*e.Scale.Flow, e.NodeIDs[node])
	}
	gap, link := e.HeadError()
	l.detail("%10smaximum  head error  = %.4f for Link %s\n", "", gap*e.Scale.Length, e.LinkIDs[link])
}

// StatusSwitched tells of a change during the trials.
func (l *Log) StatusSwitched(link int, from, to hydraulic.Status) {
	if e := l.engine; from == to {
		l.detail("%s setting changed to %.2f", l.link(link), e.Setting[link]*e.SettingScale(e.Kind[link]))
	} else if from.Plain() != to.Plain() {
		l.detail("%s switched from %s to %s", l.link(link), from.Plain(), to.Plain())
	}
}

// ValveReleased tells of a valve that was opened because it could not regulate.
func (l *Log) ValveReleased(link int) {
	l.now("Valve %s opened, as it cannot regulate", l.net.Links[link].ID)
}

// Failed tells of equations that could not be solved.
func (l *Log) Failed(node int) {
	if l.w.Messages {
		l.now("System ill-conditioned at node %s", l.net.Nodes[node].ID)
	}
}

// Solved tells how a solve ended, and which tanks and links have changed since the last.
func (l *Log) Solved() {
	if l.w.Status == NoStatus {
		return
	}
	e := l.engine
	if e.RelativeError <= e.Options.Accuracy {
		l.now("Balanced after %d trials", e.Trials)
	} else {
		l.now("Unbalanced after %d trials (flow change = %.6f)", e.Trials, e.RelativeError)
	}
	if e.Options.PressureDriven {
		if count, percent := e.Deficiency(); count > 0 {
			l.detail("Nodes with reduced demand: %d, short by %.2f%% in all", count, percent)
		}
	}
	l.tankChanges()
	l.linkChanges()
	l.w.blank()
}

func (l *Log) tankChanges() {
	const still, full = 0.001, 0.001 // cfs, ft
	e := l.engine
	for i := range l.tanks {
		node := e.Junctions + i
		n, level, state := &l.net.Nodes[node], e.Head[node]-e.Elevation[node], "filling"
		switch inflow := e.Outflow[node]; {
		case math.Abs(inflow) < still:
			state = "closed"
		case inflow < 0:
			state = "emptying"
		case n.Storage != nil && math.Abs(level-n.Storage.MaxLevel/e.Scale.Length) < full:
			state = "overflowing"
		}
		if state == l.tanks[i] {
			continue
		}
		l.tanks[i] = state
		if n.Kind == inp.Tank {
			l.now("Tank %s is %s at %.2f %s", n.ID, state, level*e.Scale.Length, columnUnits(&e.Options)[head])
		} else {
			l.now("Reservoir %s is %s", n.ID, state)
		}
	}
}

func (l *Log) linkChanges() {
	for k, status := range l.engine.Status {
		switch before := l.links[k]; {
		case status == before:
			continue
		case l.engine.Time == 0:
			l.now("%s %s", l.link(k), statusNames[status])
		default:
			l.now("%s changed from %s to %s", l.link(k), statusNames[before], statusNames[status])
		}
		l.links[k] = status
	}
}
