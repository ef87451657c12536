package study

import (
	"pipewright/inp"
	"pipewright/solver"
	"pipewright/tools/internal/limits"
)

// periodEngine runs one sample at a time through the whole period, on the general solver.
type periodEngine struct {
	net    *inp.Network
	limits *limits.Set
	sim    *solver.Simulation
	frame  *frame

	demand, roughness []float64 // multipliers
	fastest           []float64 // by link, in the last solve
	// The design, by link. Diameter zero is no pipe.
	diameters, roughnesses []float64
}

func newPeriodEngine(s *Subject, model *solver.Model) *periodEngine {
	net := s.Network
	e := &periodEngine{
		net: net, limits: s.Limits, sim: model.NewSimulation(), frame: newFrame(s, 1),
		demand: allOnes(net.Junctions()), roughness: allOnes(len(net.Links)), fastest: make([]float64, len(net.Links)),
	}
	for i := range net.Links {
		e.diameters, e.roughnesses = append(e.diameters, net.Links[i].Diameter), append(e.roughnesses, net.Links[i].Roughness)
	}
	return e
}

func (e *periodEngine) lanes() int { return 1 }

func (e *periodEngine) multipliers() (demand, roughness []float64) { return e.demand, e.roughness }

func (e *periodEngine) velocity(link, _ int) float64 { return e.fastest[link] }

func (e *periodEngine) resize(diameters, roughnesses []float64) error {
	copy(e.diameters, diameters)
	copy(e.roughnesses, roughnesses)
	return nil
}

func (e *periodEngine) solve(int) *frame {
	e.prepare()
	f := e.frame
	f.reset()
	clear(e.fastest)
	for f.count = 1; ; {
		// Equations that a sample makes unsolvable are that sample's failure.
		if err := e.sim.Solve(); err != nil || !e.sim.Converged() {
			f.unconverged = 1
			return f
		}
		if e.sim.IsReportTime() {
			e.observe()
		}
		if !e.sim.Advance() {
			return f
		}
	}
}

func (e *periodEngine) prepare() {
	for junction, factor := range e.demand {
		e.sim.ScaleDemand(junction, factor)
	}
	for link, diameter := range e.diameters {
		if e.net.Links[link].Kind == inp.Pipe && diameter > 0 {
			e.sim.SetDiameter(link, diameter)
			e.sim.SetRoughness(link, e.roughnesses[link]*e.roughness[link])
		}
	}
	e.sim.Reset()
	for link, diameter := range e.diameters {
		if e.net.Links[link].Kind == inp.Pipe && diameter == 0 {
			e.sim.SetStatus(link, inp.Closed)
		}
	}
}

func (e *periodEngine) observe() {
	f := e.frame
	for _, node := range e.limits.Nodes {
		f.observe(0, node, e.sim.Head(node))
		if node < len(e.demand) && e.sim.CutOff(node) && e.sim.Deficit(node) > 0 {
			f.cut(0, node)
		}
	}
	for link := range f.tooFast {
		if e.net.Links[link].Kind != inp.Pipe {
			continue
		}
		if e.fastest[link] = max(e.fastest[link], e.sim.Velocity(link)); !(e.fastest[link] <= e.limits.MaxVelocity) {
			f.tooFast[link] = 1
		}
	}
}
