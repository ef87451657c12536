//go:build amd64 || arm64

package hydraulic

import (
	"math"

	"pipewright/inp"
	"pipewright/internal/isa"
)

// lineariseByVector does the leading links, and returns how many they are.
func (e *Engine) lineariseByVector(into tangents) (links int) {
	const lanes = 4
	f := &e.friction
	links = len(e.Flow) &^ (lanes - 1)
	if set, _ := isa.Chosen(); set == isa.Go || f.formula != inp.HazenWilliams || links == 0 {
		return 0
	}
	p := f.power
	rows := [...]float64{ // in the order that gen names them
		f.floor, f.floor / hazenWilliamsN, math.Float64frombits(uint64(Closed)), closedTangent.conductance,
		p.Series[0], p.Series[1], p.Series[2], p.Series[3],
	}
	var figures [len(rows)][lanes]float64
	for i := range rows {
		row, c := &figures[i], rows[i]
		row[0], row[1], row[2], row[3] = c, c, c, c
	}
	hazenWilliamsByVector(links, &e.Flow[0], &e.resistance[0], &e.minor[0], &into.conductance[0], &into.intercept[0],
		&p.OfExponent[0], &p.OfMantissa[0].Power, &figures[0][0], (*uint8)(&e.Status[0]))
	return links
}
