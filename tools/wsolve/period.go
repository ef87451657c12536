package wsolve

import (
	"fmt"
	"math"

	"pipewright/inp"
	"pipewright/solver"
	"pipewright/tools/internal/stream"
)

// runError says why a run stopped short of its last report time.
type runError struct{ error }

// listener takes what a run finds, as it finds it.
type listener interface {
	result(*stream.Result) error
	warn(warning)
}

// period runs the general solver through the report times.
type period struct {
	*study
	sim    *solver.Simulation
	result *stream.Result
}

func (s *study) newPeriod() *period {
	p := &period{study: s, sim: s.model.NewSimulation(), result: s.selected.newResult()}
	if s.selected.fields&stream.Quality != 0 {
		p.sim.TrackQuality()
	}
	return p
}

// run tells of each report time in turn, and returns how many it reached.
// A result has converged only if every solve since the one before it has.
func (p *period) run(to listener) (reported int, err error) {
	sim, converged := p.sim, true
	for {
		if p.at != nil {
			err = sim.SolveAt(*p.at)
		} else {
			err = sim.Solve()
		}
		if err != nil {
			return reported, runError{fmt.Errorf("at %s: %w", inp.FormatTime(sim.Time()), err)}
		}
		converged = converged && sim.Converged()
		warnings := p.passWarnings(to)
		if p.at == nil && sim.IsReportTime() || p.at != nil && sim.Time() == *p.at {
			p.collect(converged, warnings)
			if err := to.result(p.result); err != nil {
				return reported, err
			}
			reported, converged = reported+1, true
		}
		if p.at != nil || !sim.Advance() {
			break
		}
	}
	if _, _, times := p.reportTimes(); reported < times {
		return reported, runError{fmt.Errorf("the run stops at %s, where the network does not balance; raise --trials, or set Unbalanced Continue",
			inp.FormatTime(sim.Time()))}
	}
	return reported, nil
}

func (p *period) passWarnings(to listener) []solver.Warning {
	warnings := p.sim.Warnings()
	for _, w := range warnings {
		to.warn(warning{w, p.result.Scenario})
	}
	return warnings
}

func (p *period) collect(converged bool, warnings []solver.Warning) {
	sim, r := p.sim, p.result
	r.Time, r.Converged, r.CutOff = sim.Time(), converged, nil
	for _, w := range warnings {
		if w.Kind == solver.CutOff {
			r.CutOff = w.Nodes
		}
	}
	p.selected.collect(r, sim)
}

// abandon gives the report times that a scenario did not reach results without values.
func (p *period) abandon(reported int, to listener) error {
	r := p.result
	r.Converged, r.CutOff = false, nil
	for _, values := range r.Numbers() {
		for row := range *values {
			(*values)[row] = math.NaN()
		}
	}
	first, step, times := p.reportTimes()
	for ; reported < times; reported++ {
		r.Time = first + int64(reported)*step
		if err := to.result(r); err != nil {
			return err
		}
	}
	return nil
}
