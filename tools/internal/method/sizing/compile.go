package sizing

import (
	"cmp"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/internal/graph"
	"pipewright/solver"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
)

// Designs keep this far inside their limits, so that any solver finds them feasible.
const (
	headMargin     = 3e-4 // ft
	velocityMargin = 2e-5 // as a share of the maximum
)

// compile restates a problem as a model with a load case for each state, which is its start if it is timed.
func compile(p *problem.Problem) (*model, error) {
	if !Fits(p) {
		return nil, ErrUnsuited
	}
	return compileSnapshots(p, firstSnapshots(p), tightening{})
}

func firstSnapshots(p *problem.Problem) []*snapshot {
	snapshots, timed := make([]*snapshot, len(p.States)), isTimed(p)
	for i := range snapshots {
		snapshots[i] = &snapshot{state: i}
		if !timed {
			snapshots[i].time = p.States[i].At
		}
	}
	return snapshots
}

// tightening raises a model's minimum heads above those of its problem.
type tightening struct {
	reserve   float64 // of head, where the largest design leaves room
	toDesired bool    // desired heads become minima
}

// compileSnapshots returns the model with a load case for each snapshot.
func compileSnapshots(p *problem.Problem, snapshots []*snapshot, tighter tightening) (*model, error) {
	m := &model{resilient: p.Optimises(problem.Resilience)}
	for i, at := range snapshots {
		loaded, err := p.Superstructure(make([]int, len(p.Variables)), &p.States[at.state])
		if err != nil {
			return nil, err
		}
		net := loaded.Network
		if len(net.Links) != len(p.Network.Links) || len(net.Nodes) != len(p.Network.Nodes) {
			return nil, ErrUnsuited
		}
		if i == 0 {
			m.setNetwork(net)
		}
		for node := 0; tighter.toDesired && node < len(loaded.Desired); node++ {
			loaded.Limits.MinHead[node] = max(loaded.Limits.MinHead[node], loaded.Desired[node])
		}
		if err := m.addCase(net, at, loaded.Limits); err != nil {
			return nil, err
		}
	}
	m.addVariables(p)
	m.evaluationWork = m.solveWork()
	if isTimed(p) {
		m.evaluationWork = 1e3 * evaluate.Effort(p)
	}
	if len(m.free) == 0 || len(m.bounds) == 0 || !m.measureSpareHead(tighter.reserve) {
		return nil, ErrUnsuited
	}
	return m, nil
}

func (m *model) setNetwork(net *inp.Network) {
	m.junctions, m.links = net.Junctions(), net.Links
	m.friction, m.scale = solver.NewFriction(&net.Options), net.Options.Scale()
	m.pipes, m.variableOf = make([]pipe, len(net.Links)), slices.Repeat([]int32{none}, len(net.Links))
	index := net.NodeIndex()
	from, to := make([]int32, len(net.Links)), make([]int32, len(net.Links))
	for k := range net.Links {
		link := &net.Links[k]
		from[k], to[k] = int32(index[link.From]), int32(index[link.To])
		m.switches = m.switches || link.Kind != inp.Pipe || link.CheckValve
		if link.Kind == inp.Pipe {
			m.pipes[k] = m.newPipe(int32(k), link.Diameter, link.Roughness)
		}
	}
	m.Graph = graph.New(len(net.Nodes), from, to, nil)
}

// newPipe describes a link at one size.
func (m *model) newPipe(link int32, diameter, roughness float64) pipe {
	if diameter == 0 {
		return pipe{}
	}
	given, feet := &m.links[link], diameter/m.scale.Diameter
	return pipe{
		diameter: diameter, roughness: roughness,
		law:  m.friction.Pipe(given.Length, diameter, roughness, given.MinorLoss),
		area: math.Pi / 4 * feet * feet * m.scale.Flow / m.scale.Length,
	}
}

// addCase compiles a network at a snapshot, and lays out its constraints.
func (m *model) addCase(net *inp.Network, at *snapshot, set *limits.Set) error {
	annealed := *net
	annealed.Options.Accuracy, annealed.Options.HeadError, annealed.Options.FlowChange = annealingAccuracy, 0, 0
	compiled, err := solver.Compile(&annealed)
	if err != nil {
		return err
	}
	if at.start == nil {
		started, err := compiled.At(at.time)
		if err != nil {
			return ErrUnsuited
		}
		at = m.takeSnapshot(started.NewSimulation(), nil)
	}
	c := loadCase{compiled: compiled, start: at.start, closed: at.closed, limits: set, first: len(m.bounds)}
	margin := headMargin * m.scale.Length
	for _, node := range set.Nodes {
		if low, high := set.MinHead[node], set.MaxHead[node]; !math.IsInf(low, 0) || !math.IsInf(high, 0) {
			c.nodes = append(c.nodes, int32(node))
			m.bounds = append(m.bounds, bound{low + margin, high - margin, len(m.cases), int32(node), none})
		}
	}
	c.velocityOf = slices.Repeat([]int32{none}, len(m.links))
	for k := range int32(len(m.links)) {
		if m.links[k].Kind == inp.Pipe && !math.IsInf(set.MaxVelocity, 0) {
			c.pipes, c.velocityOf[k] = append(c.pipes, k), int32(len(m.bounds))
			m.bounds = append(m.bounds, bound{math.Inf(-1), 1 - velocityMargin, len(m.cases), m.To[k], k})
		}
	}
	m.cases = append(m.cases, c)
	return nil
}

// addVariables takes the problem's decisions, with their whole cost and the roughness of their greatest age.
func (m *model) addVariables(p *problem.Problem) {
	factor, perTonne := surcharges(p)
	latest := 0
	for i, stage := range p.Stages {
		if stage.Start+stage.Years > p.Stages[latest].Start+p.Stages[latest].Years {
			latest = i
		}
	}
	for i, v := range p.Variables {
		links := []int32{int32(v.Link)}
		if v.Twin >= 0 {
			links = append(links, int32(v.Twin))
		}
		options := make([]option, len(v.Options))
		for k, o := range v.Options {
			options[k].cost = factor*o.Cost + perTonne*o.Carbon
			options[k].pipes[0] = m.newPipe(links[0], o.Diameter, p.Aged(o.Roughness, 0, latest))
			options[k].pipes[1] = m.newPipe(links[len(links)-1], o.TwinDiameter, p.Aged(o.TwinRoughness, 0, latest))
		}
		for _, link := range links {
			m.variableOf[link] = int32(i)
		}
		if len(options) > 1 {
			m.free = append(m.free, int32(i))
		}
		m.variables = append(m.variables, variable{links, m.From[links[0]], m.To[links[0]], options})
	}
}

// surcharges returns what the problem's account adds to the cost of pipes: the factor
// for their maintenance, and the price of each tonne that they emit.
func surcharges(p *problem.Problem) (factor, perTonne float64) {
	largest, stages := make([]int, len(p.Variables)), make(problem.StageCosts, len(p.Stages))
	for i, v := range p.Variables {
		largest[i] = len(v.Options) - 1
	}
	p.Account(stages, largest, nil)
	costs := p.Expected(stages)
	return 1 + costs.Maintenance/cmp.Or(costs.Pipes, 1), costs.Carbon / cmp.Or(costs.Tonnes, 1)
}

// measureSpareHead solves the largest design, to learn how much head there is to spend, and raises the
// minimum heads by a reserve where that design leaves room. It reports whether the design could be solved.
func (m *model) measureSpareHead(reserve float64) bool {
	s, values := newSimulator(m), make([]float64, len(m.bounds))
	if !s.restart(m.largest()) || !s.refine() {
		return false
	}
	s.read(values)
	for _, run := range s.runs {
		for source := m.junctions; source < m.Nodes(); source++ {
			m.highestSource = max(m.highestSource, run.Head(source))
		}
	}
	m.attainable = true
	var sum, count float64
	for i, head := range values {
		b := &m.bounds[i]
		if b.isVelocity() {
			continue
		}
		// A head that a source or a valve holds right at its limit cannot keep a margin.
		set := m.cases[b.loadCase].limits
		if head < b.low && !limits.Below(head, set.MinHead[b.node]) {
			b.low = limits.Floor(set.MinHead[b.node])
		}
		if head > b.high && !limits.Above(head, set.MaxHead[b.node]) {
			b.high = limits.Ceiling(set.MaxHead[b.node])
		}
		m.attainable = m.attainable && head >= b.low
		b.low += max(0, min(reserve, (head-b.low)/2))
		if slack := head - b.low; slack > 0 && slack < 1e6*m.scale.Length {
			sum += slack
			count++
		}
	}
	m.spareHead = max(sum/max(count, 1), m.scale.Length) // a foot at least
	return true
}
