package render

import (
	"fmt"

	"pipewright/inp"
	"pipewright/tools/internal/modelio"
)

// networkMap is a network whose junctions, or else whose links, are coloured by a value.
type networkMap struct {
	net            *inp.Network
	quantity, unit string
	note           string
	values         []float64
	classify       func(sorted []float64) classes
	lowIsWorst     bool
	onLinks        bool

	*baseMap
	classes classes
}

// PressureMap is the network coloured by the pressure at its junctions, given in
// the order of net.Nodes with NaN for none. The note, such as "at 6:00", follows the title.
func PressureMap(net *inp.Network, pressure []float64, note string) Figure {
	return &networkMap{
		net: net, quantity: "pressure", unit: modelio.UnitsOf(&net.Options).Pressure, note: note,
		values: pressure, classify: pressureClasses, lowIsWorst: true,
	}
}

// FailureMap is like [PressureMap], for the probability, from 0 to 1, that each junction fails.
func FailureMap(net *inp.Network, probability []float64, note string) Figure {
	percent := make([]float64, len(probability))
	for i, p := range probability {
		percent[i] = 100 * p
	}
	return &networkMap{
		net: net, quantity: "failure probability", unit: "%", note: note,
		values: percent, classify: func([]float64) classes { return failureClasses() },
	}
}

// FireFlowMap is like [PressureMap], for the flow that is available at each junction.
func FireFlowMap(net *inp.Network, available []float64, note string) Figure {
	return &networkMap{
		net: net, quantity: "available flow", unit: modelio.UnitsOf(&net.Options).Flow, note: note,
		values: available, classify: fireFlowClasses, lowIsWorst: true,
	}
}

// OutageMap is the network with each link coloured by the harm that its outage does, in the order
// of net.Links with NaN for one that was not tried. The quantity is a short name, such as "unserved flow".
func OutageMap(net *inp.Network, harm []float64, quantity, unit, note string) Figure {
	return &networkMap{
		net: net, quantity: quantity, unit: unit, note: note,
		values: harm, classify: outageClasses, onLinks: true,
	}
}

func (m *networkMap) compose() (_ *picture, err error) {
	if m.baseMap, err = newBaseMap(m.net); err != nil {
		return nil, err
	}
	elements, noun := m.net.Junctions(), "junction"
	if m.onLinks {
		elements, noun = len(m.links), "link"
	}
	if len(m.values) < elements {
		return nil, fmt.Errorf("%d values of %s for %s", len(m.values), m.quantity, counted(elements, noun))
	}
	m.values = m.values[:elements]
	m.classes = m.classify(sortedValues(m.values))

	title := capitalised(m.quantity)
	if m.note != "" {
		title += ", " + m.note
	}
	return m.picture(title, func(c canvas, l *legend) {
		m.drawNetwork(c)
		m.drawLabels(c)
		m.drawLegend(l)
	}), nil
}

// rank orders the elements for drawing: zero for one without a value, and highest for the worst class.
func (m *networkMap) rank(element int) int {
	switch {
	case element >= len(m.values) || !drawable(m.values[element]):
		return 0
	case m.lowIsWorst:
		return len(m.classes) - m.classes.of(m.values[element])
	}
	return 1 + m.classes.of(m.values[element])
}

func (m *networkMap) colourOf(rank int) colour {
	switch {
	case rank == 0:
		return plainPipe
	case m.lowIsWorst:
		return m.classes[len(m.classes)-rank].colour
	}
	return m.classes[rank-1].colour
}

// drawNetwork draws the worst class last, so that trouble is never hidden.
func (m *networkMap) drawNetwork(c canvas) {
	drawStrokes(c, m.strokes(), m.colourOf)
	switch {
	case !m.onLinks:
		for rank, centres := range m.junctionsByRank() {
			m.drawJunctions(c, centres, rank)
		}
	case !m.dense:
		c.dots(m.nodes, 0.5*m.radius, muted)
	}
	m.drawSymbols(c)
}

func (m *networkMap) drawJunctions(c canvas, centres []point, rank int) {
	switch {
	case m.colourOf(rank) == alarm: // ringed, so that it does not depend on telling red from green
		radius := max(m.radius+0.7, 2.5)
		c.dots(centres, radius, alarm)
		c.dots(centres, 0.4*radius, paper)
	case m.dense && rank > 0:
		c.dots(centres, m.radius, m.colourOf(rank))
	case m.dense:
	case rank == 0:
		c.dots(centres, m.radius*0.6, muted)
		c.dots(centres, m.radius*0.6-0.8, paper)
	default:
		c.dots(centres, m.radius+0.7, ink)
		c.dots(centres, m.radius, m.colourOf(rank))
	}
}

// pixel is a place on the page to the nearest pixel.
type pixel [2]int16

func pixelOf(p point) pixel { return pixel{int16(p.x), int16(p.y)} }

// crowded reports whether so many marks share pixels that only one of each is worth drawing.
func (m *networkMap) crowded() bool { return len(m.nodes) > 20_000 }

// strokes sorts the links by pen. On a dense map each half takes the colour of its end.
func (m *networkMap) strokes() map[pen][]polyline {
	type mark struct {
		pen
		from, to pixel
	}
	strokes, drawn := map[pen][]polyline{}, map[mark]bool{}
	add := func(route polyline, p pen) {
		if m.crowded() {
			key := mark{p, pixelOf(route[0]), pixelOf(route[len(route)-1])}
			underDot := !m.onLinks && p.rank > 0 && route.length() < m.radius && p.width <= 2*m.radius
			if drawn[key] || underDot {
				return
			}
			drawn[key] = true
		}
		strokes[p] = append(strokes[p], route)
	}
	for i, route := range m.links {
		width := m.widths.ofLink(&m.net.Links[i])
		var from, to int
		switch {
		case m.onLinks:
			from = m.rank(i)
			if from > 1 { // a thin pipe whose loss does harm must show its colour
				width = max(width, 1.75)
			}
		case m.dense:
			from, to = m.rank(int(m.ends[i][0])), m.rank(int(m.ends[i][1]))
		}
		if from == to || from == 0 || to == 0 {
			add(route, pen{max(from, to), width})
			continue
		}
		add(route.part(0, 0.5), pen{from, width})
		add(route.part(0.5, 1), pen{to, width})
	}
	return strokes
}

func (m *networkMap) junctionsByRank() [][]point {
	byRank, worst := make([][]point, len(m.classes)+1), map[pixel]int{}
	for node, at := range m.nodes[:len(m.values)] {
		rank := m.rank(node)
		if m.crowded() {
			if rank <= worst[pixelOf(at)] {
				continue
			}
			worst[pixelOf(at)] = rank
		}
		byRank[rank] = append(byRank[rank], at)
	}
	return byRank
}
