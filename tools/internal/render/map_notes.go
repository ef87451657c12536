package render

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/modelio"
)

// worst returns the junction to point out, or -1, and what the legend calls it. The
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

// drawLabels points out the worst junction, and names as many nodes of a small network as have room.
func (m *networkMap) drawLabels(c canvas, within box) {
	labels, small := labeller{within: within, lines: m.links}, style{size: 11, colour: muted}
	named := len(m.nodes) <= labelledUpTo
	if named {
		for _, at := range m.nodes {
			labels.taken = append(labels.taken, boxAround(at, 0.7*m.radius))
		}
	}
	worst, _ := m.worst()
	if worst >= 0 {
		ring := []polyline{circle(m.nodes[worst], max(m.radius+4, 8), 32)}
		c.stroke(ring, 3.5, paper)
		c.stroke(ring, 1.5, ink)
		text := captionStyle.fit(m.net.Nodes[worst].ID, 160) + ": " + quantity(m.values[worst], m.unit)
		labels.place(c, m.nodes[worst], max(m.radius+11, 15), text, captionStyle, true)
	}
	for node := len(m.nodes) - 1; named && node >= 0; node-- { // sources first
		gap := m.radius + 3
		if node >= len(m.values) {
			gap = m.symbolRadius(tankSymbol) + 5
		}
		if node != worst {
			labels.place(c, m.nodes[node], gap, small.fit(m.net.Nodes[node].ID, 90), small, false)
		}
	}
}

func (m *networkMap) drawLegend(l *legend) {
	l.caption(withUnit(m.quantity, m.unit))
	for _, c := range slices.Backward(m.classes) {
		if at := l.swatchEntry(c.label, c.colour); c.colour == alarm {
			l.dot(at, 2.5, paper)
		}
	}
	if node, name := m.worst(); node >= 0 {
		l.stroke([]polyline{circle(l.entry(name), 6, 32)}, 1.5, ink)
	}
	if slices.ContainsFunc(m.values, func(value float64) bool { return !drawable(value) }) {
		if m.dense {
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
	for s := range symbols {
		if len(m.symbols[s]) > 0 {
			symbols[s].draw(l.canvas, []point{l.entry(symbols[s].name)}, 7)
		}
	}
}

// drawScale draws a scale bar if the map has a scale, and says what is only guessed.
func (m *networkMap) drawScale(c canvas, at point) {
	note := style{size: 12, colour: muted}
	if scale := m.scale(); scale > 0 {
		length := roundStep(70 * scale)
		end, tick := at.plus(point{length / scale, 0}), point{0, -6}
		c.stroke([]polyline{{at.plus(tick), at, end, end.plus(tick)}}, 1.25, ink)
		label := number(length, 1) + " " + modelio.UnitsOf(&m.net.Options).Length
		c.text(end.plus(point{8, 0}), label, labelStyle)
		at.x = end.x + labelStyle.width(label) + 32
	}
	if caveat := m.caveat(); caveat != "" {
		c.text(at, caveat, note)
	}
}
