package search

import (
	"cmp"
	"math"
)

// aimAtFront moves a chain to a member of the front, most likely one beside a
// gap, and weighs the objectives by the slope there.
func (e *ensemble) aimAtFront(ch *chain, rng *random) {
	const reach = 3
	points := e.history.Archive.Points()
	spans := spansOf(points)
	around := func(i int) []float64 { return spansOf(points[max(0, i-reach):min(len(points), i+reach+1)]) }
	gap := func(i int) (sum float64) {
		for k, span := range around(i) {
			sum += span / cmp.Or(spans[k], 1)
		}
		return sum
	}
	at := rng.IntN(len(points))
	if other := rng.IntN(len(points)); gap(other) > gap(at) {
		at = other
	}
	if rng.IntN(8) == 0 {
		at = 0 // the cheap end is the hardest to reach
	}
	weights, total := around(at), 0.0
	for k, span := range weights {
		weights[k] = math.Exp(rng.NormFloat64()/2) / cmp.Or(span, spans[k], 1)
		total += weights[k] * cmp.Or(spans[k], 1)
	}
	for k := range weights {
		weights[k] /= total
	}
	ch.moveTo(e.history.Archive.Members[at])
	ch.setWeights(weights)
}

// spreadWeights returns the weights of chain i of count. The first chains each
// favour one objective, and the others mix them.
func spreadWeights(i, count int, spans []float64, rng *random) []float64 {
	const slight = 1e-3
	weights, total := make([]float64, len(spans)), 0.0
	for k := range weights {
		switch {
		case i == k:
			weights[k] = 1
		case i < len(spans):
			weights[k] = slight
		case len(spans) == 2:
			weights[k] = math.Abs(float64(k) - float64(i-1)/float64(count-1))
		default:
			weights[k] = rng.ExpFloat64()
		}
		total += weights[k]
	}
	for k := range weights {
		weights[k] /= total * cmp.Or(spans[k], 1)
	}
	return weights
}
