package fire

import (
	"math"

	"pipewright/inp"
	"pipewright/tools/internal/limits"
)

// margin is what an element has to spare without a fire. A value uses (value-static)*perUnit of it.
type margin struct {
	element         int
	static, perUnit float64
}

// leastMargin keeps the use of an element that stands at its limit finite.
const leastMargin = 1e-6

func headMargin(node int, static, minimum float64) margin {
	return margin{node, static, -1 / max(static-limits.Floor(minimum), leastMargin)}
}

func (m *margin) use(value float64) float64 { return (value - m.static) * m.perUnit }

// margins steer the search by how near a trial comes to the limits. They judge nothing.
type margins struct {
	nodes, pipes []margin

	// By lane, of the last step that was measured.
	use   [lanes]float64
	limit [lanes]limit
}

// reset takes the margins from lane 0 of a step that the judge has seen.
func (m *margins) reset(net *inp.Network, set *limits.Set, step *limits.Step, judge *limits.Judge) {
	m.nodes, m.pipes = m.nodes[:0], m.pipes[:0]
	for _, node := range set.Nodes {
		if !math.IsInf(set.MinHead[node], 0) {
			m.nodes = append(m.nodes, headMargin(node, step.Head[node*lanes], set.MinHead[node]))
		}
	}
	for link := 0; link < len(net.Links) && set.LimitsVelocity(); link++ {
		if static := judge.Velocity(link, 0); net.Links[link].Kind == inp.Pipe {
			m.pipes = append(m.pipes, margin{
				link, static, 1 / max(limits.Ceiling(set.MaxVelocity)-static, leastMargin),
			})
		}
	}
}

// measure finds, in each lane of a step that the judge has checked, the element that has used most of its margin.
func (m *margins) measure(step *limits.Step, judge *limits.Judge) {
	var most [lanes]float64
	var at [lanes]int
	for i := range m.nodes {
		node := m.nodes[i]
		for lane, head := range (*[lanes]float64)(step.Head[node.element*lanes:]) {
			if use := node.use(head); use > most[lane] {
				most[lane], at[lane] = use, node.element
			}
		}
	}
	for lane := range lanes {
		m.use[lane], m.limit[lane] = most[lane], limit{limits.MinPressure, at[lane]}
	}
	for i := range m.pipes {
		pipe := m.pipes[i]
		for lane := range limits.Each(step.Lanes) {
			if use := pipe.use(judge.Velocity(pipe.element, lane)); use > m.use[lane] {
				m.use[lane], m.limit[lane] = use, limit{limits.MaxVelocity, pipe.element}
			}
		}
	}
}
