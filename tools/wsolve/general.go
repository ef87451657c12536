package wsolve

import (
	"errors"
	"math"
	"slices"

	"pipewright/solver"
	"pipewright/solver/batch"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/study"
)

// heldScenarios are those that wait for a block of lanes to fill.
type heldScenarios struct {
	scenarios [batch.Lanes]sample.Scenario
	count     int
}

func (h *heldScenarios) add(scenario *sample.Scenario) {
	held := &h.scenarios[h.count]
	held.Index = scenario.Index
	held.Demand = append(held.Demand[:0], scenario.Demand...)
	held.Roughness = append(held.Roughness[:0], scenario.Roughness...)
	h.count++
}

// take returns them all. They are valid until the next add.
func (h *heldScenarios) take() []sample.Scenario {
	count := h.count
	h.count = 0
	return h.scenarios[:count]
}

// generalSolver takes one scenario at a time through the period.
type generalSolver struct {
	*period
	layout sample.Layout
	// tight is tried first at a single time, so that results agree with the batch solver's.
	tight *period

	recorder *study.Recorder // nil unless results carry steps
	held     heldScenarios
	width    int // of the recorder
}

// compileGeneral is compileScenarios for the general solver.
func (s *request) compileGeneral(layout sample.Layout) (newSolver func() *generalSolver, width int, err error) {
	newRecorder, width := func() *study.Recorder { return nil }, 1
	if recording := s.recording(layout); recording != nil {
		newRecorder, width, err = recording.Compile()
	}
	return func() *generalSolver {
		g := &generalSolver{period: s.newScenarioPeriod(layout), layout: layout, recorder: newRecorder(), width: width}
		if s.isOneTime() {
			tightened := *s.net
			tightened.Options = batch.Tighten(s.net.Options)
			if tight := s.newScenarioPeriod(layout); tight.sim.Update(&tightened) == nil {
				g.tight = tight
			}
		}
		return g
	}, width, err
}

func (s *request) newScenarioPeriod(layout sample.Layout) *period {
	p := s.newPeriod()
	p.demand, p.noise = slices.Repeat([]float64{1}, s.net.Junctions()), s.inputs.NewNoise(layout, s.net.Times, 1)
	return p
}

func (g *generalSolver) load(p *period, scenario *sample.Scenario, noise *sample.Noise) {
	for k, junction := range g.layout.Junctions {
		p.demand[junction] = scenario.Demand[k]
	}
	noise.Start(0, g.sampling.Seed, scenario.Index, p.demand)
	p.scaleDemands()
	for k, pipe := range g.layout.Pipes {
		p.sim.SetRoughness(int(pipe), g.net.Links[pipe].Roughness*scenario.Roughness[k])
	}
	p.result.Scenario = scenario.Index
}

// balanceTightly starts cold and, where statuses then never settle, from the nominal solution as the lanes do.
func (g *generalSolver) balanceTightly(scenario *sample.Scenario) bool {
	p := g.tight
	converges := func() bool { return p.sim.Solve() == nil && p.sim.Converged() }
	g.load(p, scenario, p.noise)
	p.sim.Reset()
	if converges() {
		return true
	}
	ones := func(count int) []float64 { return slices.Repeat([]float64{1}, count) }
	g.load(p, &sample.Scenario{Demand: ones(len(scenario.Demand)), Roughness: ones(len(scenario.Roughness))}, nil)
	p.sim.Reset()
	if !converges() {
		return false
	}
	g.load(p, scenario, p.noise)
	return converges()
}

func (g *generalSolver) solve(scenario *sample.Scenario, to listener) error {
	g.held.add(scenario)
	if g.held.count == g.width {
		return g.flush(to)
	}
	return nil
}

func (g *generalSolver) flush(to listener) error {
	scenarios := g.held.take()
	if g.recorder != nil && len(scenarios) > 0 {
		g.recorder.Start(scenarios)
	}
	for lane := range scenarios {
		if g.recorder != nil {
			g.steps = &strictSteps{g.recorder, lane}
		}
		if err := g.solveOne(&scenarios[lane], to); err != nil {
			return err
		}
	}
	return nil
}

func (g *generalSolver) solveOne(scenario *sample.Scenario, to listener) error {
	if p := g.tight; p != nil && g.balanceTightly(scenario) {
		p.collect(true, p.passWarnings(to))
		p.steps = g.steps
		return p.emit(to, math.MaxInt64)
	}
	p := g.period
	g.load(p, scenario, p.noise)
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
