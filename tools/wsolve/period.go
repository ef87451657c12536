package wsolve

import (
	"cmp"
	"fmt"
	"math"

	"pipewright/inp"
	"pipewright/solver"
	"pipewright/tools/internal/sample"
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
	*request
	sim    *solver.Simulation
	result *stream.Result
	steps  stepLog // nil unless results carry steps

	// Of a scenario: the multipliers by junction, and what changes them with time.
	demand []float64
	noise  *sample.Noise
}

func (s *request) newPeriod() *period {
	p := &period{request: s, sim: s.model.NewSimulation(), result: s.selected.newResult()}
	if s.selected.fields&stream.Quality != 0 {
		p.sim.TrackQuality()
	}
	return p
}

// run tells of each report time in turn, and returns how many it reached.
// A result has converged only if every solve since the one before it has.
func (p *period) run(to listener) (reported int, err error) {
	sim, converged := p.sim, true
	_, _, times := p.reportTimes()
	for running := true; running; running = p.at == nil && p.advance() {
		if p.at != nil {
			err = sim.SolveAt(*p.at)
		} else {
			err = sim.Solve()
		}
		if err != nil {
			err = runError{fmt.Errorf("at %s: %w", inp.FormatTime(sim.Time()), err)}
			break
		}
		converged = converged && sim.Converged()
		warnings := p.passWarnings(to)
		if p.steps != nil {
			p.steps.see(sim, cutOff(warnings))
		}
		if reported == times || p.at == nil && !sim.IsReportTime() || p.at != nil && sim.Time() != *p.at {
			continue
		}
		p.collect(converged, warnings)
		reported, converged = reported+1, true
		if reported < times {
			if err := p.emit(to, sim.Time()); err != nil {
				return reported, err
			}
		}
	}
	if reported == times { // the last result has waited for the steps after it
		return reported, cmp.Or(p.emit(to, math.MaxInt64), err)
	}
	return reported, cmp.Or(err, error(runError{fmt.Errorf(
		"the run stops at %s, where the network does not balance; raise --trials, or set Unbalanced Continue",
		inp.FormatTime(sim.Time()))}))
}

func (p *period) advance() bool {
	moved := p.sim.Advance()
	if moved && p.noise.Advance(0, p.sim.Time(), p.demand) {
		p.scaleDemands()
	}
	return moved
}

func (p *period) scaleDemands() {
	for junction, factor := range p.demand {
		p.sim.ScaleDemand(junction, factor)
	}
}

// emit passes on the result, with the steps that begin by a time.
func (p *period) emit(to listener, until int64) error {
	if p.steps != nil {
		if err := p.steps.attach(p.result, until); err != nil {
			return err
		}
	}
	return to.result(p.result)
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
	r.Time, r.Converged, r.CutOff = sim.Time(), converged, cutOff(warnings)
	p.selected.collect(r, sim)
}

// cutOff returns the junctions whose demand has no source.
func cutOff(warnings []solver.Warning) []string {
	for _, w := range warnings {
		if w.Kind == solver.CutOff {
			return w.Nodes
		}
	}
	return nil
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
		until := r.Time
		if reported == times-1 {
			until = math.MaxInt64
		}
		if err := p.emit(to, until); err != nil {
			return err
		}
	}
	return nil
}
