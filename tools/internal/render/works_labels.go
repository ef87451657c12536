package render

import (
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/works"
)

// newLabeller returns one that keeps labels off the works and the symbols.
func (m *worksMap) newLabeller(marks []Marks) *labeller {
	labels := m.baseMap.newLabeller()
	for s := range m.symbols {
		for _, at := range m.symbols[s] {
			labels.taken = append(labels.taken, boxAround(at, m.symbolRadius(s)))
		}
	}
	for i, mark := range marks {
		if mark.Symbol != "" {
			labels.taken = append(labels.taken, boxAround(m.middleOf(&m.list[i], mark), plantRadius-1))
		}
		for _, stroke := range mark.Strokes {
			half := stroke.Width / 2
			edges := []polyline{stroke.Line.beside(stroke.Offset - half), stroke.Line.beside(stroke.Offset + half)}
			if areSparse(len(m.list), len(m.links)) {
				labels.clear = append(labels.clear, edges...)
			} else {
				labels.lines = append(labels.lines, edges...)
			}
		}
	}
	return labels
}

// drawLabels names as many sites of works as have room, the most expensive first.
func (m *worksMap) drawLabels(c canvas, marks []Marks) {
	const mostLabels = 60
	labels, named := m.newLabeller(marks), map[works.Site]bool{}
	for _, i := range m.byCost {
		w := &m.list[i]
		if named[w.At] || w.Form == problem.Omitted || len(named) == mostLabels {
			continue
		}
		named[w.At] = true
		at, text, gap := m.middleOf(w, marks[i]), labelOf(w), float64(plantRadius)
		if strokes := marks[i].Strokes; len(strokes) > 0 {
			gap = strokes[0].Width/2 + 1
		}
		if len(m.nodes) > labelledUpTo {
			labels.callOut(c, at, gap, text, calledOutLabel)
		} else {
			labels.place(c, at, gap+4, text, workLabel, false)
		}
	}
	m.nameNodes(c, labels, -1)
}

func labelOf(w *works.Work) string {
	id := workLabel.fit(w.Element(), 110)
	switch {
	case w.Form == problem.Parallel:
		return id + ": +" + number(w.Diameter, 4)
	case len(w.Pipes) == 1 && w.Form != problem.Lined:
		return id + ": " + number(w.Pipes[0].Diameter, 4)
	}
	return id
}

var (
	workLabel      = style{size: 11, colour: ink, bold: true} // among the names of nodes
	calledOutLabel = style{size: 10, colour: ink}
)
