package render

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/modelio"
)

// worst returns the element to point out, or -1, and what the legend calls it. The
// lowest pressure is sought where there is a demand: at a pump's inlet it harms no one.
func (m *networkMap) worst() (node int, name string) {
	if !m.lowIsWorst {
		return m.extreme(1, func(node int) bool { return m.values[node] > 0 }), "highest"
	}
	isDrawnFrom := func(node int) bool {
		return slices.ContainsFunc(m.net.Nodes[node].Demands, func(d inp.Demand) bool { return d.Base > 0 })
	}
	lowest := m.extreme(-1, func(int) bool { return true })
	if supplied := m.extreme(-1, isDrawnFrom); supplied >= 0 && supplied != lowest {
		return supplied, "lowest at a demand"
	}
	return lowest, "lowest"
}

// extreme returns the eligible junction whose value times sign is greatest, or -1.
func (m *networkMap) extreme(sign float64, eligible func(node int) bool) int {
	found := -1
	for node, value := range m.values {
		if drawable(value) && (found < 0 || sign*value > sign*m.values[found]) && eligible(node) {
			found = node
		}
	}
	return found
}

// drawLabels points out the worst element, and names the nodes of a small network.
func (m *networkMap) drawLabels(c canvas) {
	labels := m.newLabeller()
	pointOut := func(at point, id string, value float64) {
		ring := []polyline{circle(at, max(m.radius+4, 8), 32)}
		c.stroke(ring, 3.5, paper)
		c.stroke(ring, 1.5, ink)
		text := captionStyle.fit(id, 160) + ": " + Quantity(value, m.unit)
		labels.place(c, at, max(m.radius+11, 15), text, captionStyle, true)
	}
	named := -1
	switch worst, _ := m.worst(); {
	case worst < 0:
	case m.onLinks:
		pointOut(m.links[worst].middle(), m.net.Links[worst].ID, m.values[worst])
	default:
		pointOut(m.nodes[worst], m.net.Nodes[worst].ID, m.values[worst])
		named = worst
	}
	m.nameNodes(c, labels, named)
}

func (m *networkMap) drawLegend(l *legend) {
	l.caption(withUnit(m.quantity, m.unit))
	for _, c := range slices.Backward(m.classes) {
		at := l.swatchEntry(c.label, c.colour)
		if c.colour == alarm {
			l.dot(at, 2.5, paper)
		}
	}
	if element, name := m.worst(); element >= 0 {
		l.stroke([]polyline{circle(l.entry(name), 6, 32)}, 1.5, ink)
	}
	if slices.ContainsFunc(m.values, func(value float64) bool { return !drawable(value) }) {
		if m.dense || m.onLinks {
			l.swatchEntry("no value", plainPipe)
		} else {
			l.stroke([]polyline{circle(l.entry("no value"), 3, 16)}, 0.8, muted)
		}
	}
	l.gap()
	if samples := m.widths.samples(); len(samples) > 0 {
		l.caption(withUnit("pipe diameter", modelio.UnitsOf(&m.net.Options).Diameter))
		for _, diameter := range slices.Backward(samples) {
			l.lineEntry(number(diameter, 4), m.widths.of(diameter), plainPipe)
		}
		l.gap()
	}
	m.listSymbols(l)
}
