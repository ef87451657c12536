package render

import (
	"cmp"
	"maps"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/modelio"
)

// baseMap is what every map has: the network fitted to the page, the sizes of its marks, its symbols and its scale.
type baseMap struct {
	*plan
	height  float64 // of the page
	widths  pipeWidths
	symbols [len(symbols)][]point
	radius  float64 // of a junction
	dense   bool    // dots would hide the pipes
}

// labelledUpTo is the number of nodes beyond which their IDs would hide the network.
const labelledUpTo = 120

// The room around a map, and below it for its scale.
const (
	mapPadding = 26
	mapFooter  = 44
)

func newBaseMap(net *inp.Network) (*baseMap, error) {
	p, err := newPlan(net)
	if err != nil {
		return nil, err
	}
	const width = legendLeft - 2*margin - 2*mapPadding
	corner := point{margin + mapPadding, headingHeight + mapPadding}
	area := box{corner, corner.plus(point{width, clamp(p.heightAt(width), 440, 760)})}
	p.fit(area)

	spacing := p.spacing()
	m := &baseMap{
		plan:    p,
		height:  area.max.y + mapPadding + mapFooter,
		widths:  newPipeWidths(p.diameters(), spacing),
		symbols: p.symbolPlaces(),
		radius:  clamp(spacing/5, 1, 8),
		dense:   len(p.nodes) > 500 || len(p.nodes) > labelledUpTo && spacing < 13,
	}
	if !m.dense {
		m.radius = max(m.radius, 3.5)
	}
	return m, nil
}

// picture returns the page of a map whose network and legend are drawn by draw.
func (m *baseMap) picture(title string, draw func(canvas, *legend)) *picture {
	return &picture{title: title, model: ModelName(m.net), height: m.height, draw: func(c canvas) {
		draw(c, &legend{c, point{legendLeft, headingHeight + mapPadding}})
		m.drawScale(c, point{margin, m.height - margin})
	}}
}

// pen is the way that a stretch of link is drawn.
type pen struct {
	rank  int // higher ones are drawn later
	width float64
}

func drawStrokes(c canvas, strokes map[pen][]polyline, colourOf func(rank int) colour) {
	pens := slices.SortedFunc(maps.Keys(strokes), func(a, b pen) int {
		return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.width, b.width))
	})
	for _, p := range pens {
		c.stroke(strokes[p], p.width, colourOf(p.rank))
	}
}

func (m *baseMap) symbolRadius(s int) float64 {
	if s >= pumpSymbol {
		return clamp(m.radius, 4, 8)
	}
	return clamp(1.3*m.radius, 5.5, 11)
}

func (m *baseMap) drawSymbols(c canvas) {
	for s := len(symbols) - 1; s >= 0; s-- {
		symbols[s].draw(c, m.symbols[s], m.symbolRadius(s))
	}
}

func (m *baseMap) listSymbols(l *legend) {
	for s := range symbols {
		if len(m.symbols[s]) > 0 {
			symbols[s].draw(l.canvas, []point{l.entry(symbols[s].name)}, 7)
		}
	}
}

// newLabeller returns one that keeps labels on the map, and off the nodes of a small network.
func (m *baseMap) newLabeller() *labeller {
	within := box{point{margin / 2, headingHeight - 6}, point{legendLeft - 6, m.height - mapFooter}}
	labels := &labeller{within: within, lines: slices.Clip(m.links)}
	if len(m.nodes) <= labelledUpTo {
		for _, at := range m.nodes {
			labels.taken = append(labels.taken, boxAround(at, 0.7*m.radius))
		}
	}
	return labels
}

// nameNodes names as many nodes of a small network as have room, sources first, but for one that has its label.
func (m *baseMap) nameNodes(c canvas, labels *labeller, named int) {
	if len(m.nodes) > labelledUpTo {
		return
	}
	small := style{size: 11, colour: muted}
	for node, at := range slices.Backward(m.nodes) {
		gap := m.radius + 3
		if m.net.Nodes[node].Kind != inp.Junction {
			gap = m.symbolRadius(tankSymbol) + 5
		}
		if node != named {
			labels.place(c, at, gap, small.fit(m.net.Nodes[node].ID, 90), small, false)
		}
	}
}

// drawScale draws a scale bar if the map has a scale, and says what is only guessed.
func (m *baseMap) drawScale(c canvas, at point) {
	if scale := m.scale(); scale > 0 {
		length := roundStep(70 * scale)
		end, tick := at.plus(point{length / scale, 0}), point{0, -6}
		c.stroke([]polyline{{at.plus(tick), at, end, end.plus(tick)}}, 1.25, ink)
		label := number(length, 1) + " " + modelio.UnitsOf(&m.net.Options).Length
		c.text(end.plus(point{8, 0}), label, labelStyle)
		at.x = end.x + labelStyle.width(label) + 32
	}
	c.text(at, m.caveat(), noteStyle)
}
