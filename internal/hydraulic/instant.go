package hydraulic

import (
	"fmt"
	"slices"

	"pipewright/inp"
)

// Instant is a run stopped at one time, after its patterns and controls have acted
// and before it is balanced. It is immutable.
type Instant struct {
	*Model
	time          int64
	levels        []float64 // the heads of the tanks and reservoirs
	flow, setting []float64
	status        []Status
	held          []bool
}

// RunTo runs the model up to a time within its duration.
func (m *Model) RunTo(time int64) (*Instant, error) {
	if time < 0 || time > m.Times.Duration {
		return nil, fmt.Errorf("time %s is outside the run, which ends at %s", inp.FormatTime(time), inp.FormatTime(m.Times.Duration))
	}
	e := m.NewEngine()
	for e.Time < time {
		if err := e.Solve(); err != nil {
			return nil, err
		}
		if e.AdvanceAtMost(time-e.Time) == 0 {
			return nil, fmt.Errorf("the run does not converge at %s and stops before %s", Clock(e.Time), Clock(time))
		}
	}
	e.ApplyPatterns()
	e.ApplyControls()
	return &Instant{m, time, slices.Clone(e.Head[e.Junctions:]), e.Flow, e.Setting, e.Status, e.Held}, nil
}

// Replay is an engine that balances one instant again and again, under other
// demands and pipes.
type Replay struct {
	*Engine
	instant *Instant
}

// NewReplay returns a replay that stands at the instant.
func (at *Instant) NewReplay() *Replay {
	r := &Replay{at.NewEngine(), at}
	r.own()
	r.switched, r.controls = slices.Clone(r.switched), slices.Clone(r.controls)
	r.Restart(make([]bool, len(r.From)))
	return r
}

// Regulates reports whether any PRV or PSV is active.
func (r *Replay) Regulates() bool {
	return slices.ContainsFunc(r.valves, func(v valve) bool { return r.regulates(v.link) })
}

// Restart returns to the instant, ready for Balance, with the present demand scales
// and sizes. The pipes that are absent stay closed, whatever else would open them.
func (r *Replay) Restart(absent []bool) {
	at := r.instant
	r.Init(true)
	r.Time = at.time
	r.ApplyPatterns()
	copy(r.Head[r.Junctions:], at.levels)
	copy(r.Status, at.status)
	copy(r.Setting, at.setting)
	copy(r.Held, at.held)
	for k, kind := range r.Kind {
		switch {
		case absent[k]:
			r.Status[k], r.Flow[k] = Closed, stillFlow
		case at.time > 0 || kind != inp.Pipe:
			r.Flow[k] = at.flow[k]
		}
	}
	r.switched = slices.DeleteFunc(append(r.switched[:0], at.switched...), func(s switchedLink) bool { return absent[s.link] })
	r.controls = slices.DeleteFunc(append(r.controls[:0], at.controls...), func(c control) bool { return absent[c.link] })
}

// Resume moves an engine that Init has just restarted on to the instant.
func (at *Instant) Resume(e *Engine, cold bool) {
	e.Time, e.reportsPassed = at.time, e.reportsUpTo(at.time-1)
	copy(e.Head[e.Junctions:], at.levels)
	for i := range e.tanks {
		e.volume[i] = e.tanks[i].volumeAt(at.levels[i])
	}
	copy(e.Status, at.status)
	copy(e.Setting, at.setting)
	copy(e.Held, at.held)
	for k, kind := range e.Kind {
		// A pipe starts a run with a flow that suits its present diameter.
		if kind != inp.Pipe || cold && at.time > 0 {
			e.Flow[k] = at.flow[k]
		}
	}
}

// IsNow reports whether an engine stands at the time of the instant.
func (at *Instant) IsNow(e *Engine) bool { return e.Time == at.time }
