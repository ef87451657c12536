package toolkit

import (
	"math"

	"pipewright/inp"
)

// TimeParameter is a time of the run or a count that goes with it, numbered as in EPANET.
type TimeParameter int

// The time parameters. Those marked as computed cannot be set.
const (
	Duration TimeParameter = iota
	HydraulicStep
	QualityStep
	PatternStep
	PatternStart
	ReportStep
	ReportStart
	RuleStep
	ReportStatistic // an inp.Statistic
	Periods         // computed: the report times that the last run saved
	StartClock
	HydraulicTime
	QualityTime
	Halted        // computed: 1 if the run has stopped for want of convergence
	NextTankEvent // computed: the time until a tank is full or empty, at most a hydraulic step
	NextEventTank // computed: the index of that tank, or 0
)

// timePlace returns where a time of the network is kept, or nil.
func (p *Project) timePlace(parameter TimeParameter) *int64 {
	t := &p.net.Times
	places := [...]*int64{
		Duration: &t.Duration, HydraulicStep: &t.HydraulicStep, QualityStep: &t.QualityStep,
		PatternStep: &t.PatternStep, PatternStart: &t.PatternStart, ReportStep: &t.ReportStep,
		ReportStart: &t.ReportStart, RuleStep: &t.RuleStep, StartClock: &t.StartClock, QualityTime: &p.quality.time,
	}
	if parameter < 0 || int(parameter) >= len(places) {
		return nil
	}
	return places[parameter]
}

// Time returns a time parameter.
func (p *Project) Time(parameter TimeParameter) (int64, error) {
	if p.net == nil {
		return 0, errNoNetwork
	}
	if place := p.timePlace(parameter); place != nil {
		return *place, nil
	}
	e := p.model.engine
	switch parameter {
	case ReportStatistic:
		return int64(p.net.Times.Statistic), nil
	case Periods:
		return int64(p.output.periods), nil
	case HydraulicTime:
		if e == nil {
			return 0, nil
		}
		return e.Time, nil
	case Halted:
		return int64(truth(e != nil && e.Halted)), nil
	case NextTankEvent:
		return p.nextTankEvent().Seconds, nil
	case NextEventTank:
		return int64(p.nextTankEvent().Index), nil
	}
	return 0, errParameter
}

// SetTime sets a time parameter. The hydraulic step is kept within the pattern and
// report steps, and the quality and rule steps within the hydraulic one.
func (p *Project) SetTime(parameter TimeParameter, value int64) error {
	if p.net == nil {
		return errNoNetwork
	}
	t, place := &p.net.Times, p.timePlace(parameter)
	isStep := place == &t.HydraulicStep || place == &t.QualityStep ||
		place == &t.PatternStep || place == &t.ReportStep || place == &t.RuleStep
	switch {
	case value < 0 || value > math.MaxInt32 || value == 0 && isStep, // the files hold times in 32 bits
		parameter == ReportStatistic && value > int64(inp.Range),
		parameter == StartClock && value > secondsPerDay:
		return errOptionValue
	case parameter == ReportStatistic:
		t.Statistic = inp.Statistic(value)
	case parameter == HydraulicTime:
		if e, err := p.engine(); err == nil {
			e.Time = value
		}
	case place == nil:
		return errParameter
	default:
		*place = value
	}
	t.HydraulicStep = min(t.HydraulicStep, t.PatternStep, t.ReportStep)
	switch parameter {
	case HydraulicStep, QualityStep:
		t.QualityStep = min(t.QualityStep, t.HydraulicStep)
	case RuleStep:
		t.RuleStep = min(t.RuleStep, t.HydraulicStep)
	case Duration:
		if t.ReportStart > t.Duration {
			t.ReportStart = 0
		}
	}
	p.touched()
	if p.liveEngine() != nil {
		p.model.engine.SetTimes(*t)
	}
	return nil
}

// EventKind is what ends a hydraulic step, numbered as in EPANET.
type EventKind int

// The kinds of event.
const (
	StepEvent    EventKind = 1 // nothing happens within a hydraulic step
	TankEvent    EventKind = 3 // a tank is full or empty
	ControlEvent EventKind = 4 // a simple control changes its link
)

// Event is the next thing to happen in a hydraulic run.
type Event struct {
	Kind    EventKind
	Seconds int64 // from now
	Index   int   // of the tank's node or of the control
}

// NextEvent returns the first event within a hydraulic step of the solved instant.
func (p *Project) NextEvent() (Event, error) {
	if p.net == nil {
		return Event{}, errNoNetwork
	}
	event := p.nextTankEvent()
	if e := p.model.engine; e != nil {
		if seconds, control := e.NextControlEvent(event.Seconds); control >= 0 {
			event = Event{ControlEvent, seconds, control + 1}
		}
	}
	return event, nil
}

func (p *Project) nextTankEvent() Event {
	step := p.net.Times.HydraulicStep
	if e := p.freshState(); e != nil {
		if seconds, node := e.NextTankEvent(step); node >= 0 {
			return Event{TankEvent, seconds, node + 1}
		}
	}
	return Event{StepEvent, step, 0}
}
