package render

import (
	"slices"
	"strings"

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
		at, text, gap := m.middleOf(w, marks[i]), m.labelAt(w), float64(plantRadius)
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

// labelAt names a site and what is built there, given the most expensive of its works.
func (m *worksMap) labelAt(first *works.Work) string {
	var built []string
	for _, i := range m.byCost {
		w := &m.list[i]
		if w.At == first.At && (w == first || w.Cost > 0) && !slices.Contains(built, wordsFor(w)) {
			built = append(built, wordsFor(w))
		}
	}
	return workLabel.fit(first.Element(), 110) + ": " + workLabel.fit(strings.Join(built, ", "), 190)
}

func wordsFor(w *works.Work) string {
	switch {
	case w.Form == problem.Parallel:
		return "+" + number(w.Diameter, 4)
	case len(w.Pipes) == 1 && w.Form != problem.Lined:
		return number(w.Pipes[0].Diameter, 4)
	}
	return strings.ReplaceAll(string(w.Action), "_", " ")
}

var (
	workLabel      = style{size: 11, colour: ink, bold: true} // among the names of nodes
	calledOutLabel = style{size: 10, colour: ink}
)
