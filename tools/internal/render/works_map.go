package render

import (
	"cmp"
	"maps"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/works"
)

type worksMap struct {
	net    *inp.Network
	list   []works.Work
	later  []works.Work
	byCost []int // positions in list, the most expensive first
	title  string

	candidates map[string]bool // links that are not there unless they are built

	*baseMap
	style *worksStyle
}

// WorksMap is the network with what a design builds now. The sites of the works of later stages are dashed.
func WorksMap(bill *works.Bill, designID string) Figure {
	m, cost := &worksMap{net: bill.Net, candidates: bill.Candidates}, 0.0
	for _, w := range bill.Works {
		if w.Period == 0 {
			m.byCost = append(m.byCost, len(m.list))
			m.list, cost = append(m.list, w), cost+w.Cost
		} else if !problem.IsOperation(w.Decision) {
			m.later = append(m.later, w)
		}
	}
	slices.SortStableFunc(m.byCost, func(a, b int) int { return cmp.Compare(m.list[b].Cost, m.list[a].Cost) })
	m.title = "Works of design " + designID
	if len(bill.Stages) > 1 {
		m.title += " in its first stage"
	}
	if cost > 0 {
		m.title += ", at a cost of " + stream.Fixed{Value: cost}.String()
	}
	return m
}

func (m *worksMap) compose() (_ *picture, err error) {
	if m.baseMap, err = newBaseMap(m.net); err != nil {
		return nil, err
	}
	m.style = newWorksStyle(m.plan, m.list)
	return m.picture(m.title, func(c canvas, l *legend) {
		hasExisting := m.drawExisting(c)
		marks := make([]Marks, len(m.list))
		for i := range marks {
			marks[i] = m.style.marks(&m.list[i])
		}
		m.drawWorks(c, marks)
		m.drawLabels(c, marks)
		m.drawLegend(l, marks, hasExisting)
	}), nil
}

// drawExisting draws the links that stay as they are, and reports whether any is a pipe.
func (m *worksMap) drawExisting(c canvas) (hasPipes bool) {
	gone := maps.Clone(m.candidates)
	for _, w := range m.list {
		gone[w.Link] = gone[w.Link] || w.Form.IsInPlace()
	}
	for _, w := range m.later {
		gone[w.Link] = gone[w.Link] || w.Form == problem.NewPipe
	}
	strokes := map[pen][]polyline{}
	for i, route := range m.links {
		if link := &m.net.Links[i]; !gone[link.ID] {
			p := pen{width: m.style.widths.ofLink(link)}
			strokes[p], hasPipes = append(strokes[p], route), hasPipes || link.Kind == inp.Pipe
		}
	}
	drawStrokes(c, strokes, func(int) colour { return existingPipe })
	return hasPipes
}

var laterWork = Stroke{Width: 1.5, Colour: ink, Dashed: true}

func drawStroke(c canvas, s Stroke) {
	if s.Dashed {
		c.SetLineDash(dashes, 0)
		defer c.SetLineDash(nil, 0)
	}
	c.stroke([]polyline{s.Line.beside(s.Offset)}, s.Width, s.Colour)
}

func (m *worksMap) drawWorks(c canvas, marks []Marks) {
	drawn := map[works.Site]bool{}
	for _, w := range m.later {
		stroke := laterWork
		stroke.Line = m.style.route(w.At)
		if len(stroke.Line) == 1 {
			stroke.Line = circle(stroke.Line[0], 10, 32)
		}
		if !drawn[w.At] {
			drawStroke(c, stroke)
		}
		drawn[w.At] = true
	}
	var strokes []Stroke
	for _, mark := range marks {
		strokes = append(strokes, mark.Strokes...)
	}
	slices.SortStableFunc(strokes, func(a, b Stroke) int { return cmp.Compare(a.Layer, b.Layer) })
	for _, stroke := range strokes {
		drawStroke(c, stroke)
	}
	if len(m.nodes) <= labelledUpTo {
		c.dots(m.nodes, 2.2, ink)
	}
	m.drawSymbols(c)
	hasSymbol := map[works.Site]bool{} // a site shows its most expensive plant
	for _, i := range m.byCost {
		at := m.middleOf(&m.list[i], marks[i])
		if site := m.list[i].At; marks[i].Symbol != "" && !hasSymbol[site] {
			hasSymbol[site] = true
			drawPlant(c, marks[i].Symbol, at, plantRadius)
		}
		if m.isDotted(&m.list[i]) {
			c.dot(at, dotRadius+1, paper)
			c.dot(at, dotRadius, marks[i].Strokes[0].Colour)
		}
	}
}

const plantRadius, dotRadius = 9, 3.5

// middleOf returns the middle of a work as it is drawn.
func (m *worksMap) middleOf(w *works.Work, marks Marks) point {
	route := m.style.route(w.At)
	if len(marks.Strokes) > 0 {
		route = route.beside(marks.Strokes[0].Offset)
	}
	return route.middle()
}

// isDotted reports whether a pipe would be lost on the map without a dot.
func (m *worksMap) isDotted(w *works.Work) bool {
	return len(w.Pipes) > 0 && areSparse(len(m.list), len(m.links)) && m.style.route(w.At).length() < 2*dotRadius
}

func drawPlant(c canvas, name string, at point, radius float64) {
	for _, s := range symbols {
		if s.name == name {
			s.inside = vermilion
			s.draw(c, []point{at}, radius)
		}
	}
}

func (m *worksMap) drawLegend(l *legend, marks []Marks, hasExisting bool) {
	strokesEntry := func(label string, strokes ...Stroke) {
		at := l.entry(label)
		for _, s := range strokes {
			half := point{13 - strokes[0].Width/2, 0}
			s.Line = polyline{at.minus(half), at.plus(half)}
			drawStroke(l.canvas, s)
		}
	}
	if sizes := m.style.sizeKey(); len(sizes) > 0 {
		l.caption(withUnit("new pipe", modelio.UnitsOf(&m.net.Options).Diameter))
		for _, size := range slices.Backward(sizes) {
			strokesEntry(size.Label, size)
		}
		l.note("Labels give ID: diameter")
		if slices.ContainsFunc(m.list, func(w works.Work) bool { return w.Form == problem.Parallel }) {
			l.note("+ is beside the old pipe")
		}
		l.gap()
	}
	listed := map[string]bool{"": true}
	for _, mark := range marks {
		switch {
		case listed[mark.Legend]:
		case mark.Symbol != "":
			drawPlant(l.canvas, mark.Symbol, l.entry(mark.Legend), 7)
		default:
			strokesEntry(mark.Legend, mark.Strokes...)
		}
		listed[mark.Legend] = true
	}
	if len(m.later) > 0 {
		strokesEntry("at a later stage", laterWork)
	}
	if hasExisting {
		strokesEntry("existing pipe", Stroke{Width: 3, Colour: existingPipe})
	}
	m.listSymbols(l)
}
