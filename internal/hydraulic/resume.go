package hydraulic

import "pipewright/inp"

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
