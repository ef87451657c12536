package lanes

import (
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

// planReport returns the tape that turns flows of chains into flows of links: in the array
// of flows if there is one, and in cfs in the rows given by link, which may be nil. The
// tape must run before the trees' heads take the place of their flows.
func (l *layout) planReport(flowRows []tape.Row) []tape.Term {
	s := newSums()
	write := func(k int32, direction float64, rows ...tape.Row) {
		if int(k) >= len(l.model.From) {
			return
		}
		sum := func(result tape.Row, scale float64) {
			for _, row := range rows {
				s.add(row, direction*scale)
			}
			s.end(result)
		}
		if flowRows != nil && flowRows[k] != tape.Zero {
			sum(flowRows[k], 1)
		}
		if l.edges[k].behaviour == hydraulic.AsShut {
			rows = nil
		}
		if l.flow != tape.Zero {
			sum(nth(l.flow, k), l.model.Scale.Flow)
		}
	}
	for i, series := range l.series {
		for _, st := range series {
			carried := tape.Zero
			if at := l.place[st.edge]; at != none {
				carried = l.links[at].Carried
			}
			write(st.edge, l.direction(st), l.chains[i].State+tape.Flow, carried)
		}
	}
	for _, st := range l.branches {
		write(st.edge, l.direction(st), l.carried[st.to].row)
	}
	for i, r := range l.regulators {
		write(r.link, 1, l.valves[i].needed)
	}
	return s.tape()
}
