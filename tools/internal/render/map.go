package render

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/modelio"
)

// networkMap is a network whose junctions are coloured by a value.
type networkMap struct {
	net            *inp.Network
	quantity, unit string
	note           string
	values         []float64
	classify       func(sorted []float64) classes
	lowIsWorst     bool

	*plan
	classes classes
	widths  pipeWidths
	symbols [len(symbols)][]point
	radius  float64 // of a junction
	dense   bool    // dots would hide the pipes, so these carry the colours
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

// labelledUpTo is the number of nodes beyond which their IDs would hide the network.
const labelledUpTo = 120

func (m *networkMap) compose() (_ *picture, err error) {
	if m.plan, err = newPlan(m.net); err != nil {
		return nil, err
	}
	junctions := m.net.Junctions()
	if len(m.values) < junctions {
		return nil, fmt.Errorf("%d values of %s for %d junctions", len(m.values), m.quantity, junctions)
	}
	m.values = m.values[:junctions]
	m.classes = m.classify(sortedValues(m.values))

	const padding, footer = 26, 44
	width := legendLeft - 2*margin - 2*padding
	height := clamp(m.heightAt(width), 440, 760)
	corner := point{margin + padding, headingHeight + padding}
	m.fit(box{corner, corner.plus(point{width, height})})
	spacing := m.spacing()
	m.widths, m.radius, m.symbols = newPipeWidths(m.diameters(), spacing), clamp(spacing/5, 1, 8), m.symbolPlaces()
	if m.dense = len(m.nodes) > 500 || len(m.nodes) > labelledUpTo && spacing < 13; !m.dense {
		m.radius = max(m.radius, 3.5)
	}

	p := &picture{title: capitalised(m.quantity), model: modelName(m.net), height: corner.y + height + padding + footer}
	if m.note != "" {
		p.title += ", " + m.note
	}
	p.draw = func(c canvas) {
		m.drawNetwork(c)
		m.drawLabels(c, box{point{margin / 2, headingHeight - 6}, point{legendLeft - 6, p.height - footer}})
		m.drawLegend(&legend{c, point{legendLeft, headingHeight + padding}})
		m.drawScale(c, point{margin, p.height - margin})
	}
	return p, nil
}

// rank orders the nodes for drawing: zero for one without a value, and highest for the worst class.
func (m *networkMap) rank(node int32) int {
	switch {
	case int(node) >= len(m.values) || !drawable(m.values[node]):
		return 0
	case m.lowIsWorst:
		return len(m.classes) - m.classes.of(m.values[node])
	}
	return 1 + m.classes.of(m.values[node])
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
	strokes := m.strokes()
	pens := slices.SortedFunc(maps.Keys(strokes), func(a, b pen) int {
		return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.width, b.width))
	})
	for _, p := range pens {
		c.stroke(strokes[p], p.width, m.colourOf(p.rank))
	}
	for rank, centres := range m.junctionsByRank() {
		m.drawJunctions(c, centres, rank)
	}
	for s := len(symbols) - 1; s >= 0; s-- {
		symbols[s].draw(c, m.symbols[s], m.symbolRadius(s))
	}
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

func (m *networkMap) symbolRadius(s int) float64 {
	if s >= pumpSymbol {
		return clamp(m.radius, 4, 8)
	}
	return clamp(1.3*m.radius, 5.5, 11)
}

// pen is the way that a stretch of link is drawn.
type pen struct {
	rank  int
	width float64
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
			if drawn[key] || route.length() < m.radius && p.width <= 2*m.radius && p.rank > 0 {
				return
			}
			drawn[key] = true
		}
		strokes[p] = append(strokes[p], route)
	}
	for i, route := range m.links {
		width := m.widths.ofLink(&m.net.Links[i])
		var from, to int
		if m.dense {
			from, to = m.rank(m.ends[i][0]), m.rank(m.ends[i][1])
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
		rank := m.rank(int32(node))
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
