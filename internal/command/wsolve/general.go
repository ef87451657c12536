package wsolve

import (
	"errors"

	"pipewright/internal/lanes"
	"pipewright/internal/sample"
	"pipewright/solver"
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
		strict.Options = lanes.Tighten(s.net.Options)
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
	p.sim.Reset()
	p.result.Scenario = scenario.Index
}

func (g *generalSolver) solve(scenario *sample.Scenario, to listener) error {
	p := g.tight
	if p != nil {
		g.load(p, scenario)
	}
	if p == nil || p.sim.Solve() != nil || !p.sim.Converged() {
		p = g.period
		g.load(p, scenario)
	}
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
