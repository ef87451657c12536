package wsolve

import (
	"errors"

	"pipewright/internal/sample"
	"pipewright/solver"
)

// generalSolver takes one scenario at a time through the period.
type generalSolver struct {
	*period
	layout sample.Layout
}

func (g *generalSolver) solve(scenario *sample.Scenario, to listener) error {
	for k, junction := range g.layout.Junctions {
		g.sim.ScaleDemand(int(junction), scenario.Demand[k])
	}
	for k, pipe := range g.layout.Pipes {
		g.sim.SetRoughness(int(pipe), g.net.Links[pipe].Roughness*scenario.Roughness[k])
	}
	g.sim.Reset()
	g.result.Scenario = scenario.Index
	reported, err := g.run(to)
	// A scenario that cannot be solved is a finding of the study, not its end.
	if _, stopped := errors.AsType[runError](err); stopped {
		if !g.sim.Halted() {
			to.warn(warning{solver.Warning{Kind: solver.Unbalanced, Time: g.sim.Time()}, scenario.Index})
		}
		return g.abandon(reported, to)
	}
	return err
}

func (g *generalSolver) flush(listener) error { return nil }
