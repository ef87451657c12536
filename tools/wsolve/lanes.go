package wsolve

import (
	"cmp"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver"
	"pipewright/solver/batch"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/study"
)

// compileScenarios returns the maker of each thread's solver, and how many scenarios that takes at once.
func (s *request) compileScenarios(layout sample.Layout) (newSolver func() scenarioSolver, lanes int, err error) {
	newGeneral, width, err := s.compileGeneral(layout)
	general := func() scenarioSolver { return newGeneral() }
	if err != nil || !s.isOneTime() || !isPassive(s.net) {
		return general, width, err
	}
	nominal := s.newPeriod()
	if nominal.sim.Solve() != nil {
		return general, width, nil
	}
	model, err := study.CompileInstant(s.net, nominal.sim.Time(), len(layout.Pipes) > 0, true)
	if err != nil {
		return nil, 0, err
	}
	passiveNetwork := newPassiveNetwork(s.net, nominal.sim)
	return func() scenarioSolver {
		l := &laneSolver{
			passiveNetwork: passiveNetwork, general: newGeneral(),
			heads: model.Heads.NewBlock(), flows: model.Flows.NewBlock(),
			noise:  s.inputs.NewNoise(layout, s.net.Times, batch.Lanes),
			result: s.selected.newResult(), outflow: make([]float64, len(s.net.Nodes)),
		}
		l.result.Time = nominal.sim.Time()
		s.selected.collect(l.result, nominal.sim) // statuses and initial qualities hold for every lane
		return l
	}, batch.Lanes, nil
}

// isPassive reports whether heads and flows say all there is to say of a network:
// no status can change, and every junction draws just what it asks for.
func isPassive(net *inp.Network) bool {
	return len(net.Controls) == 0 && !net.Options.PressureDriven &&
		!slices.ContainsFunc(net.Nodes, func(n inp.Node) bool { return n.Emitter != 0 || n.Kind == inp.Tank }) &&
		!slices.ContainsFunc(net.Links, func(l inp.Link) bool {
			return l.Kind != inp.Pipe || l.CheckValve || leaks(l)
		})
}

// passiveNetwork holds what turns the heads and flows of a passive network into its other fields.
type passiveNetwork struct {
	junctions       int
	datum           []float64 // by node: the head at zero pressure
	demand          []float64 // by junction, before its multiplier
	pressurePerHead float64
	from, to        []int
	velocityPerFlow []float64 // zero for a closed pipe
	feeds           []int     // the pipes that end at a reservoir
}

func newPassiveNetwork(net *inp.Network, nominal *solver.Simulation) *passiveNetwork {
	scale, index := net.Options.Scale(), net.NodeIndex()
	p := &passiveNetwork{junctions: net.Junctions(), pressurePerHead: scale.Pressure / scale.Length}
	for i := range net.Nodes {
		p.datum = append(p.datum, net.Nodes[i].Elevation)
	}
	for junction := range p.junctions {
		p.demand = append(p.demand, nominal.Demand(junction))
	}
	for k := range net.Links {
		pipe := &net.Links[k]
		p.from, p.to = append(p.from, index[pipe.From]), append(p.to, index[pipe.To])
		velocity := 0.0
		if nominal.Status(k) != inp.Closed {
			velocity = limits.VelocityPerFlow(net, k)
		}
		p.velocityPerFlow = append(p.velocityPerFlow, velocity)
		if max(p.from[k], p.to[k]) >= p.junctions {
			p.feeds = append(p.feeds, k)
		}
	}
	return p
}

// laneSolver gathers scenarios into the lanes of the batch solver. One that calls
// for a warning is solved again by the general solver, which words it.
type laneSolver struct {
	*passiveNetwork
	general      *generalSolver
	heads, flows *batch.Block // see study.InstantModel
	noise        *sample.Noise
	held         heldScenarios
	result       *stream.Result
	outflow      []float64 // by node, of the lane being reported
}

func (l *laneSolver) solve(scenario *sample.Scenario, to listener) error {
	l.general.layout.Place(scenario, l.held.count, batch.Lanes, l.heads.Demand, l.heads.Roughness)
	l.noise.Start(l.held.count, l.general.sampling.Seed, scenario.Index, l.heads.Demand)
	l.held.add(scenario)
	if l.held.count == batch.Lanes {
		return l.flush(to)
	}
	return nil
}

func (l *laneSolver) flush(to listener) (err error) {
	scenarios := l.held.take()
	if len(scenarios) == 0 {
		return nil
	}
	heads, flows := l.heads.Solve(len(scenarios)), study.SolveAgain(l.flows, l.heads, len(scenarios))
	unusual := heads.Unconverged | heads.CutOff | flows.Unconverged
	for lane := 0; lane < len(scenarios) && err == nil; lane++ {
		if unusual>>lane&1 != 0 || !l.collect(lane) {
			err = cmp.Or(l.general.solve(&scenarios[lane], to), l.general.flush(to))
		} else {
			err = to.result(l.result)
		}
	}
	return err
}

// collect fills the result from a lane, and reports false if a pressure there is negative.
func (l *laneSolver) collect(lane int) bool {
	head := func(node int) float64 { return l.heads.Head[node*batch.Lanes+lane] }
	flow := func(link int) float64 { return l.flows.Flow[link*batch.Lanes+lane] }
	clear(l.outflow)
	for _, link := range l.feeds {
		l.outflow[l.from[link]] -= flow(link)
		l.outflow[l.to[link]] += flow(link)
	}
	for junction, demand := range l.demand {
		l.outflow[junction] = demand * l.heads.Demand[junction*batch.Lanes+lane]
		if head(junction) < l.datum[junction] && l.outflow[junction] > 0 {
			return false
		}
	}
	r, nodes, links := l.result, l.general.selected.nodes, l.general.selected.links
	r.Scenario, r.Converged = l.held.scenarios[lane].Index, true
	for row := range r.Head {
		r.Head[row] = head(nodes[row])
	}
	for row := range r.Pressure {
		r.Pressure[row] = (head(nodes[row]) - l.datum[nodes[row]]) * l.pressurePerHead
	}
	for row := range r.Demand {
		r.Demand[row] = l.outflow[nodes[row]]
	}
	for row := range r.Flow {
		r.Flow[row] = flow(links[row])
	}
	for row := range r.Velocity {
		r.Velocity[row] = math.Abs(flow(links[row])) * l.velocityPerFlow[links[row]]
	}
	for row := range r.HeadLoss {
		if link := links[row]; l.velocityPerFlow[link] > 0 {
			r.HeadLoss[row] = math.Abs(head(l.from[link]) - head(l.to[link]))
		}
	}
	return true
}
