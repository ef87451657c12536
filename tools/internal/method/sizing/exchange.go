package sizing

import (
	"math"
	"math/rand/v2"
)

func (t *tree) above(node int32) int32 { return t.across(t.parent[node], node) }

// exchange feeds a node through a random chord and cuts a link on its old way to
// the source. It keeps the change if the cost stays within the ceiling, and
// returns the cost that it found.
func (t *tree) exchange(rng *rand.Rand, ceiling float64) (cost float64, kept bool) {
	t.cells += 100
	slot := rng.IntN(len(t.chords))
	chord := t.chords[slot]
	fed, feeder := t.From[chord], t.To[chord]
	if rng.IntN(2) == 0 {
		fed, feeder = feeder, fed
	}
	t.markPath(feeder, true)
	length := 0
	for node := fed; t.parent[node] != none && !t.onPath[node]; node = t.above(node) {
		length++
	}
	if length == 0 {
		t.markPath(feeder, false)
		return 0, false
	}
	cut := fed
	for draw := rng.Float64(); draw*draw*float64(length) >= 1; draw = math.Sqrt(draw*draw - 1/float64(length)) {
		cut = t.above(cut)
	}
	removed := t.parent[cut]
	t.changed = t.changed[:0]
	for node := t.above(cut); t.parent[node] != none && !t.onPath[node]; node = t.above(node) {
		t.changed = append(t.changed, node)
	}
	t.markPath(feeder, false)
	t.rehang(fed, cut, chord)
	for node := cut; t.parent[node] != none; node = t.above(node) {
		t.changed = append(t.changed, node)
	}
	for i, node := range t.changed {
		if i == len(t.spare) {
			t.spare = append(t.spare, branch{})
		}
		t.tabulate(node, &t.spare[i])
		t.spare[i], t.branches[node] = t.branches[node], t.spare[i]
	}
	if cost = t.total(); cost <= ceiling {
		t.chords[slot] = removed
		return cost, true
	}
	for i, node := range t.changed {
		t.spare[i], t.branches[node] = t.branches[node], t.spare[i]
	}
	t.rehang(cut, fed, removed)
	return cost, false
}

func (t *tree) markPath(node int32, mark bool) {
	for ; t.parent[node] != none; node = t.above(node) {
		t.onPath[node] = mark
	}
}

// rehang hangs node from link, and turns round the path from it up to last.
func (t *tree) rehang(node, last, link int32) {
	for {
		old := t.parent[node]
		if t.parent[node] = link; node == last {
			return
		}
		node, link = t.across(old, node), old
	}
}

// anneal makes so many exchanges, or does so much work, while the temperature falls from hot to cold.
func (t *tree) anneal(rng *rand.Rand, exchanges, work, hot, cold float64, halted func() bool) {
	cost, began := t.total(), t.cells
	for i := 0.0; len(t.chords) > 0 && work > 0 && !halted(); i++ {
		phase := max(i/exchanges, float64(t.cells-began)/work)
		if phase >= 1 {
			return
		}
		if next, kept := t.exchange(rng, cost+hot*math.Pow(cold/hot, phase)*rng.ExpFloat64()); kept {
			cost = next
		}
	}
}
