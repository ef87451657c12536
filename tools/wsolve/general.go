package wsolve

import (
	"errors"
	"slices"

	"pipewright/solver"
	"pipewright/solver/batch"
	"pipewright/tools/internal/sample"
)

// generalSolver takes one scenario at a time through the period.
type generalSolver struct {
	*period
	layout sample.Layout
	// tight is tried first at a single time, so that results agree with the batch solver's.
	tight *period
}

func (s *study) newGeneralSolver(layout sample.Layout) *generalSolver {
	g := &generalSolver{period: s.newPeriod(), layout: layout}
	if s.isOneTime() {
		strict := *s.net
		strict.Options = batch.Tighten(s.net.Options)
		if tight := s.newPeriod(); tight.sim.Update(&strict) == nil {
			g.tight = tight
		}
	}
	return g
}

func (g *generalSolver) load(p *period, scenario *sample.Scenario) {
	for k, junction := range g.layout.Junctions {
		p.sim.ScaleDemand(int(junction), scenario.Demand[k])
	}
	for k, pipe := range g.layout.Pipes {
		p.sim.SetRoughness(int(pipe), g.net.Links[pipe].Roughness*scenario.Roughness[k])
	}
	p.result.Scenario = scenario.Index
}

// balanceTightly starts cold and, where statuses then never settle, from the nominal solution as the lanes do.
func (g *generalSolver) balanceTightly(scenario *sample.Scenario) bool {
	sim := g.tight.sim
	converges := func() bool { return sim.Solve() == nil && sim.Converged() }
	g.load(g.tight, scenario)
	if sim.Reset(); converges() {
		return true
	}
	ones := func(count int) []float64 { return slices.Repeat([]float64{1}, count) }
	g.load(g.tight, &sample.Scenario{Demand: ones(len(scenario.Demand)), Roughness: ones(len(scenario.Roughness))})
	if sim.Reset(); !converges() {
		return false
	}
	g.load(g.tight, scenario)
	return converges()
}

func (g *generalSolver) solve(scenario *sample.Scenario, to listener) error {
	if p := g.tight; p != nil && g.balanceTightly(scenario) {
		p.collect(true, p.passWarnings(to))
		return to.result(p.result)
	}
	p := g.period
	g.load(p, scenario)
	p.sim.Reset()
	reported, err := p.run(to)
	// A scenario that cannot be solved is a finding of the study, not its end.
	if _, stopped := errors.AsType[runError](err); stopped {
		if !p.sim.Halted() {
			to.warn(warning{solver.Warning{Kind: solver.Unbalanced, Time: p.sim.Time()}, scenario.Index})
		}
		return p.abandon(reported, to)
	}
	return err
}

func (g *generalSolver) flush(listener) error { return nil }
