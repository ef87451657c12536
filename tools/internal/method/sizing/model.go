package sizing

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/internal/hydraulic"
	"pipewright/tools/internal/limits"
)

// model is a sizing problem in the engine's units, feet and cfs. Threads share it.
type model struct {
	*hydraulic.Topology
	friction  hydraulic.Friction
	variables []variable
	loads     []load
	bounds    []bound // one for each row

	variableOf     []int32 // by link, or none
	free           []int32 // the variables that have a choice
	reach          float64 // feet of head that a typical node may lose
	highestSource  float64
	switches       bool    // it has pumps or valves
	evaluationWork float64 // what one evaluation of the budget buys
	attainable     bool    // the largest design keeps every minimum of head
	provisional    bool    // its loads stand in for the states, and designs are judged by them alone
	resilient      bool    // resilience is an objective
}

const none = -1

// variable is a decision on one pipe.
type variable struct {
	links    []int32 // the pipe, and its duplicate if it may have one
	from, to int32
	options  []option // by rising capacity
}

// pipeOf returns what an option makes of one of the variable's links.
func (v *variable) pipeOf(link int32, k int) *pipe {
	if link == v.links[0] {
		return &v.options[k].pipes[0]
	}
	return &v.options[k].pipes[1]
}

type option struct {
	cost  float64
	pipes [2]pipe // as links
}

// pipe is what an option makes of a link. Diameter zero is no pipe.
type pipe struct {
	diameter, roughness float64 // in the file's units
	law                 hydraulic.PipeLaw
	area                float64
}

// load is one steady state that a design must serve.
type load struct {
	network  *inp.Network // with every possible pipe
	compiled *hydraulic.Model
	moment   *moment
	limits   *limits.Set
	shut     []bool    // by link: closed whatever is decided
	diameter []float64 // by link: that of an open pipe in network, or zero
	needed   []float64 // by node: the head from which resilience counts

	// The load's rows are the heads at nodes, followed by the speeds in pipes.
	firstRow     int
	nodes, pipes []int32
	speedRow     []int32 // by link, or none
	maxVelocity  float64
}

func (l *load) endRow() int { return l.firstRow + len(l.nodes) + len(l.pipes) }

// bound is the range in which a row must stay. A speed is a share of the maximum velocity.
type bound struct {
	low, high float64
	load      int
	node      int32 // whose head it is, or where the pipe ends
	link      int32 // whose speed it is, or none
}

func (b *bound) isSpeed() bool { return b.link != none }

// Designs keep this far inside their limits, so that any solver finds them feasible.
const (
	headMargin  = 3e-4
	speedMargin = 2e-5
)

// addLoad compiles a state and lays out its rows.
func (m *model) addLoad(network *inp.Network, at *moment, set *limits.Set) error {
	network = network.Clone()
	options := &network.Options
	options.Accuracy, options.HeadError, options.FlowChange = walkingAccuracy, 0, 0
	compiled, err := hydraulic.Compile(network)
	if err != nil {
		return err
	}
	m.Topology, m.friction = compiled.Topology, hydraulic.NewFriction(options)
	foot := compiled.Scale.Length
	l := load{
		network: network, compiled: compiled, moment: at, limits: set, firstRow: len(m.bounds),
		shut: make([]bool, len(network.Links)), speedRow: slices.Repeat([]int32{none}, len(network.Links)),
		maxVelocity: set.MaxVelocity / foot, diameter: make([]float64, len(network.Links)),
	}
	for node, head := range set.MinHead {
		if math.IsInf(head, -1) {
			head = set.Elevation[node]
		}
		l.needed = append(l.needed, head/foot)
	}
	for _, node := range set.Nodes {
		if low, high := set.MinHead[node], set.MaxHead[node]; !math.IsInf(low, 0) || !math.IsInf(high, 0) {
			l.nodes = append(l.nodes, int32(node))
			m.bounds = append(m.bounds, bound{low/foot + headMargin, high/foot - headMargin, len(m.loads), int32(node), none})
		}
	}
	for k := range network.Links {
		link := &network.Links[k]
		if l.shut[k] = link.Status == inp.Closed; at.status != nil && !at.absent[k] {
			l.shut[k] = at.status[k] == hydraulic.Closed && !link.CheckValve
		}
		if link.Kind == inp.Pipe && !l.shut[k] {
			l.diameter[k] = link.Diameter
		}
		if link.Kind == inp.Pipe && !math.IsInf(l.maxVelocity, 0) {
			l.pipes, l.speedRow[k] = append(l.pipes, int32(k)), int32(len(m.bounds))
			m.bounds = append(m.bounds, bound{math.Inf(-1), 1 - speedMargin, len(m.loads), m.To[k], int32(k)})
		}
	}
	m.loads = append(m.loads, l)
	return nil
}

// newPipe describes a link at one size.
func (m *model) newPipe(link int32, diameter, roughness float64) pipe {
	if diameter == 0 {
		return pipe{}
	}
	given := &m.loads[0].network.Links[link]
	law := m.friction.Pipe(given.Length, diameter, roughness, given.MinorLoss)
	return pipe{diameter, roughness, law, math.Pi / 4 * law.Diameter * law.Diameter}
}

// addVariable appends a decision on links that join the same two nodes.
func (m *model) addVariable(links []int32, options []option) {
	if m.variableOf == nil {
		m.variableOf = slices.Repeat([]int32{none}, len(m.From))
	}
	position := int32(len(m.variables))
	for _, link := range links {
		m.variableOf[link] = position
	}
	if len(options) > 1 {
		m.free = append(m.free, position)
	}
	m.variables = append(m.variables, variable{links, m.From[links[0]], m.To[links[0]], options})
}

func (m *model) cost(design []int) (sum float64) {
	for v, k := range design {
		sum += m.variables[v].options[k].cost
	}
	return sum
}

// isLarge reports whether the variables are too many for one window.
func (m *model) isLarge() bool { return len(m.free) > widestWindow }

// largest returns the design with the most capacity.
func (m *model) largest() []int {
	design := make([]int, len(m.variables))
	for v := range design {
		design[v] = len(m.variables[v].options) - 1
	}
	return design
}

// typicalStep returns the mean cost of a change by one option from a design.
func (m *model) typicalStep(design []int) float64 {
	sum := 0.0
	for _, v := range m.free {
		options := m.variables[v].options
		k := max(design[v], 1)
		sum += math.Abs(options[k].cost - options[k-1].cost)
	}
	return max(sum/float64(len(m.free)), 1e-9)
}

func (m *model) nodes() int { return len(m.loads[0].network.Nodes) }

// across returns the end of a link that is not node.
func (m *model) across(link, node int32) int32 { return m.From[link] + m.To[link] - node }
