// Package forecast predicts how changes of pipes move the limits that bind, from adjoint sensitivities.
//
// A [Case] solves one loading of a network and linearises the few bounds that it has seen fail, over a period
// through the levels of the tanks too. A [Predictor] joins the cases of a problem: it follows a design from
// change to change without solving, and solves again only the instants whose forecast has become doubtful.
// Nothing here is a verdict. Values are in the units of the network.
package forecast

import (
	"math"

	"pipewright/inp"
	"pipewright/internal/graph"
	"pipewright/solver"
	"pipewright/tools/internal/limits"
)

// steadyAccuracy bounds the accuracy of a network without a period, whose solves start warm.
// A period keeps the file's own, so that its controls act when they do in EPANET.
const steadyAccuracy = 1e-4

// Pipe is a link whose size follows a variable of the design.
type Pipe struct {
	Variable, Link int
	Sizes          []Size // by option
}

// Model is a loaded network with the pipes that a design can change. Threads may share it.
type Model struct {
	graph.Graph[int]
	net       *inp.Network
	solver    *solver.Model
	junctions int
	exponent  float64 // of flow in the law of head loss
	from      int64   // the first time that is judged
	duration  int64

	pipes      []Pipe
	pipesOf    [][]int // by variable
	pipeAt     []int   // by link, or -1
	beside     [][]int // by pipe: the other pipes between its nodes
	optional   []int   // the pipes that some option does without
	roughness  []float64
	checkValve []bool
	fixedSizes []Size // by link, as the network has them; nil unless velocity is bounded

	bounds []bound
	tanks  []tank
}

// tank is a node whose level carries the effect of a pipe through time.
type tank struct {
	node        int
	bottom, top float64   // heads
	capacitance float64   // flow times seconds for a unit of level
	triggers    []float64 // the heads at which controls act
}

// empty returns the head at which the tank counts as empty.
func (t *tank) empty() float64 { return t.bottom + 2e-3 }

// NewModel compiles, and keeps, a network that has every link of pipes. Its limits hold from the given time to its end.
func NewModel(net *inp.Network, set *limits.Set, from int64, pipes []Pipe, variables int) (*Model, error) {
	tuned := *net
	tuned.Options.ExtraTrials = max(net.Options.ExtraTrials, 0)
	if net.Times.Duration == 0 {
		tuned.Options.Accuracy = min(net.Options.Accuracy, steadyAccuracy)
	}
	compiled, err := solver.Compile(&tuned)
	if err != nil {
		return nil, err
	}
	m := &Model{
		net: net, solver: compiled, junctions: net.Junctions(), exponent: exponentOf(&net.Options),
		from: from, duration: net.Times.Duration, pipes: pipes,
	}
	index := net.NodeIndex()
	var starts, ends []int
	for _, link := range net.Links {
		starts, ends = append(starts, index[link.From]), append(ends, index[link.To])
		m.pipeAt, m.roughness = append(m.pipeAt, -1), append(m.roughness, link.Roughness)
		m.checkValve = append(m.checkValve, link.CheckValve)
	}
	m.Graph = graph.New(len(net.Nodes), starts, ends, nil)
	m.placePipes(net, variables)
	m.listTanks(net)
	m.listBounds(net, set)
	return m, nil
}

func (m *Model) placePipes(net *inp.Network, variables int) {
	m.pipesOf, m.beside = make([][]int, variables), make([][]int, len(m.pipes))
	for k, pipe := range m.pipes {
		m.pipesOf[pipe.Variable], m.pipeAt[pipe.Link] = append(m.pipesOf[pipe.Variable], k), k
		for _, other := range m.LinksAt(m.From[pipe.Link]) {
			parallel := m.Across(other, m.From[pipe.Link]) == m.To[pipe.Link]
			if parallel && other != pipe.Link && net.Links[other].Kind == inp.Pipe {
				m.beside[k] = append(m.beside[k], other)
			}
		}
		for _, size := range pipe.Sizes {
			if size.Diameter == 0 {
				m.optional = append(m.optional, k)
				break
			}
		}
	}
}

func (m *Model) listTanks(net *inp.Network) {
	scale, probe := net.Options.Scale(), m.solver.NewSimulation()
	for node := m.junctions; node < len(net.Nodes) && m.duration > 0; node++ {
		site := &net.Nodes[node]
		if site.Kind != inp.Tank {
			continue
		}
		t := tank{
			node: node, bottom: site.Elevation + site.Storage.MinLevel, top: site.Elevation + site.Storage.MaxLevel,
		}
		probe.SetLevel(node, site.Storage.MaxLevel)
		volume := probe.Volume(node)
		probe.SetLevel(node, site.Storage.MinLevel)
		t.capacitance = (volume - probe.Volume(node)) / (t.top - t.bottom) * scale.Flow / scale.Volume
		for _, control := range net.Controls {
			if control.Node == site.ID && !control.Disabled {
				t.triggers = append(t.triggers, site.Elevation+control.Level)
			}
		}
		if t.capacitance > 0 && !math.IsInf(t.capacitance, 0) {
			m.tanks = append(m.tanks, t)
		}
	}
}

// IsPeriod reports whether the model runs through time.
func (m *Model) IsPeriod() bool { return m.duration > 0 }

// Junctions returns the number of junctions, which lead the nodes.
func (m *Model) Junctions() int { return m.junctions }

// VariableAt returns the variable that decides a link, or -1.
func (m *Model) VariableAt(link int) int {
	if k := m.pipeAt[link]; k >= 0 {
		return m.pipes[k].Variable
	}
	return -1
}

// NodeOf returns a node of the pipe that a variable decides, or -1 if the model has no such pipe.
func (m *Model) NodeOf(v int) int {
	if len(m.pipesOf[v]) == 0 {
		return -1
	}
	return m.From[m.pipes[m.pipesOf[v][0]].Link]
}
