package measure

import (
	"math"

	"pipewright/inp"
	"pipewright/tools/internal/modelio"
)

// Resilience is the network resilience of Prasad and Park (2004), at the worst time: the power
// left at the junctions, less where unlike pipes meet, over the most that could be left.
type Resilience struct{}

// Describe implements [Measure].
func (Resilience) Describe(modelio.Units) Description {
	return Description{Title: "the resilience", Maximised: true, Reads: Flows}
}

// NewMeter implements [Metered].
func (Resilience) NewMeter(s *Subject) Meter {
	m := &resilienceMeter{Subject: s, nodes: make([]meeting, len(s.Network.Nodes))}
	index := s.Network.NodeIndex()
	for _, link := range s.Network.Links[:s.Links] {
		m.ends = append(m.ends, [2]int{index[link.From], index[link.To]})
	}
	return m
}

type resilienceMeter struct {
	*Subject
	ends  [][2]int // by link
	nodes []meeting
	least float64
}

// meeting sums up the links at a node.
type meeting struct {
	drawn                    float64 // their net inflow
	pipes, diameters, widest float64
}

func (m *resilienceMeter) Start() { m.least = math.Inf(1) }

func (m *resilienceMeter) Value() float64 {
	if math.IsInf(m.least, 1) {
		return 0 // no step was solved
	}
	return m.least
}

// See takes the index of one step: Σ C·Q·(H − Hmin) over the junctions, divided by the power that sources and pumps
// put in less Σ Q·Hmin. The uniformity C is the mean diameter of a junction's pipes over the largest. Units cancel.
func (m *resilienceMeter) See(step *Step) {
	surplus, available := 0.0, m.sumLinks(step)
	for node, at := range m.nodes {
		if m.Network.Nodes[node].Kind != inp.Junction || at.drawn < 0 {
			available -= at.drawn * step.Head[node]
			continue
		}
		needed, uniformity := m.Limits.MinHead[node], 1.0
		if math.IsInf(needed, -1) {
			needed = m.Limits.Elevation[node]
		}
		if at.pipes > 0 {
			uniformity = at.diameters / (at.pipes * at.widest)
		}
		surplus += uniformity * at.drawn * (step.Head[node] - needed)
		available -= at.drawn * needed
	}
	index := 0.0
	if available > 0 {
		index = surplus / available
	}
	m.least = min(m.least, index)
}

// sumLinks fills in the nodes, and returns the flow times head that the pumps add.
func (m *resilienceMeter) sumLinks(step *Step) (pumped float64) {
	clear(m.nodes)
	for link, ends := range m.ends {
		flow, diameter := step.Flow[link], step.Diameter[link]
		m.nodes[ends[0]].drawn -= flow
		m.nodes[ends[1]].drawn += flow
		if diameter > 0 {
			for _, node := range ends {
				at := &m.nodes[node]
				at.pipes++
				at.diameters += diameter
				at.widest = max(at.widest, diameter)
			}
		} else if m.Network.Links[link].Kind == inp.Pump {
			pumped += flow * (step.Head[ends[1]] - step.Head[ends[0]])
		}
	}
	return pumped
}
