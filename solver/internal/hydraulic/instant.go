package hydraulic

import (
	"fmt"

	"pipewright/inp"
)

// Instant is a run stopped at one time, after its patterns and controls have acted
// and before it is balanced. It is immutable.
type Instant struct {
	*Model
	RunState
}

// RunTo runs the model up to a time within its duration.
func (m *Model) RunTo(time int64) (*Instant, error) {
	if time < 0 || time > m.Times.Duration {
		return nil, fmt.Errorf("time %s is outside the run, which ends at %s",
			inp.FormatTime(time), inp.FormatTime(m.Times.Duration))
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
	at := &Instant{Model: m}
	e.Save(&at.state)
	return at, nil
}

// Resume moves an engine that Init has just restarted on to the instant.
func (at *Instant) Resume(e *Engine, cold bool) {
	from := &at.state
	e.Time, e.reportsPassed = from.time, e.reportsUpTo(from.time-1)
	copy(e.Head[e.Junctions:], from.levels)
	for i := range e.tanks {
		e.volume[i] = e.tanks[i].volumeAt(from.levels[i])
	}
	copy(e.Status, from.status)
	copy(e.Setting, from.setting)
	copy(e.Held, from.held)
	for k, kind := range e.Kind {
		// A pipe starts a run with a flow that suits its present diameter.
		if kind != inp.Pipe || cold && from.time > 0 {
			e.Flow[k] = from.flow[k]
		}
	}
}

// IsNow reports whether an engine stands at the time of the instant.
func (at *Instant) IsNow(e *Engine) bool { return e.Time == at.state.time }
