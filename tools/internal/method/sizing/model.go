package sizing

import (
	"math"

	"pipewright/inp"
	"pipewright/internal/graph"
	"pipewright/solver"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/search"
)

const none = -1

// model is a sizing problem as a set of steady load cases. Threads share it.
type model struct {
	graph.Graph[int32]
	junctions int        // they lead the nodes
	links     []inp.Link // every possible pipe among them
	pipes     []pipe     // by link, as they are where nothing is decided
	friction  *solver.Friction
	scale     inp.Scale

	variables  []variable
	variableOf []int32 // by link, or none
	free       []int32 // the variables that have a choice
	cases      []loadCase
	bounds     []bound // by constraint

	spareHead      float64 // the mean head above its minimum that a node has in the largest design
	highestSource  float64
	evaluationWork float64 // what one evaluation of the budget buys
	switches       bool    // it has pumps or valves
	attainable     bool    // the largest design keeps every minimum of head
	provisional    bool    // it leaves out part of its problem, and its designs are only proposals
	resilient      bool    // resilience is an objective
}

// variable is a decision on one pipe.
type variable struct {
	links    []int32 // the pipe, and its duplicate if it may have one
	from, to int32
	options  []option // by rising capacity
}

type option struct {
	cost  float64
	pipes [2]pipe // as links
}

// pipe is what an option makes of a link. Diameter zero is no pipe.
type pipe struct {
	diameter, roughness float64
	law                 solver.PipeLaw
	area                float64 // as the flow at unit velocity
}

// pipeOf returns what option k makes of one of the variable's links.
func (v *variable) pipeOf(link int32, k int) *pipe {
	if link == v.links[0] {
		return &v.options[k].pipes[0]
	}
	return &v.options[k].pipes[1]
}

// loadCase is one steady state that a design must serve.
type loadCase struct {
	compiled *solver.Model
	start    *solver.State // its time, tank levels and statuses
	closed   []bool        // by link: closed then, whatever is decided
	limits   *limits.Set

	// Its constraints are the heads at nodes, followed by the velocities in pipes.
	first        int
	nodes, pipes []int32
	velocityOf   []int32 // by link: the constraint, or none
}

// end returns the position after the case's last constraint.
func (c *loadCase) end() int { return c.first + len(c.nodes) + len(c.pipes) }

// bound is the range in which a constraint keeps a head, or a velocity as a share of its maximum.
type bound struct {
	low, high float64
	loadCase  int
	node      int32 // whose head it is, or where the pipe ends
	link      int32 // whose velocity it is, or none
}

func (b *bound) isVelocity() bool { return b.link != none }

// pipeIn returns what a design makes of a link.
func (m *model) pipeIn(design []int, link int32) *pipe {
	if v := m.variableOf[link]; v != none {
		return m.variables[v].pipeOf(link, design[v])
	}
	return &m.pipes[link]
}

func (m *model) cost(design []int) (sum float64) {
	for v, k := range design {
		sum += m.variables[v].options[k].cost
	}
	return sum
}

// isLarge reports whether the variables are too many for one district.
func (m *model) isLarge() bool { return len(m.free) > largestDistrict }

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

func (m *model) checkStarts(designs [][]int) error {
	counts := make([]int, len(m.variables))
	for v := range counts {
		counts[v] = len(m.variables[v].options)
	}
	return search.CheckStart(designs, counts)
}
