package hydraulic

import (
	"slices"

	"pipewright/inp"
)

// SetHeadLine gives a pump the straight head curve between two points, in the
// units of the file, whose head must fall as flow rises.
func (e *Engine) SetHeadLine(link int, from, to inp.Point) {
	e.own()
	from, to = e.scaled(from), e.scaled(to)
	if table := e.pumps[e.device[link]].table; len(table) == 2 && table[0] == from && table[1] == to {
		return
	}
	e.pumps = slices.Clone(e.pumps)
	p := &e.pumps[e.device[link]]
	p.table, p.power, p.shutoff, p.maxFlow, p.designFlow = curve{from, to}, 0, from.Y, to.X, (from.X+to.X)/2
}

func (e *Engine) scaled(p inp.Point) inp.Point {
	return inp.Point{X: p.X / e.Scale.Flow, Y: p.Y / e.Scale.Length}
}
