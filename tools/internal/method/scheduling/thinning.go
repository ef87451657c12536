package scheduling

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// thinner chooses the partial schedules that a program goes on with. It lays ever finer grids over the
// volumes of the tanks, and takes the best of each cell and phase, and those that have starts to spare.
type thinner struct {
	random *rand.Rand
	cells  float64 // along the widest range of volume, in the last grid

	ranked  []rankedPartial
	places  []float64 // by ranked schedule and tank, on the scale of the grid
	offsets []float64
	holders map[uint64]int32 // by cell, the last that was taken there, as a position in ranked
	chosen  []*partial

	volumes, objectives []float64
}

type rankedPartial struct {
	*partial
	merit  float64
	before int32 // the one that was taken before it in its cell, or -1
	taken  bool
}

func (t *thinner) reset(random *rand.Rand) { t.random, t.cells = random, 1 }

// thin returns at most width of the schedules.
func (t *thinner) thin(all []*partial, width int, centre []float64) []*partial {
	const finer, finest = 1.25, 1e6
	t.rank(all)
	t.chosen = t.chosen[:0]
	if len(t.ranked) <= width {
		for _, r := range t.ranked {
			t.chosen = append(t.chosen, r.partial)
		}
		return t.chosen
	}
	if t.holders == nil {
		t.holders = map[uint64]int32{}
	}
	span := t.place(centre)
	t.cells = max(t.cells/finer/finer, 0.5)
	for t.take(span/t.cells, width); len(t.chosen) < width && t.cells < finest; t.take(span/t.cells, width) {
		t.cells *= finer
		if len(t.chosen) < width/2 {
			t.cells *= finer * finer
		}
	}
	return t.chosen
}

// rank sorts the schedules that keep their limits, or all if none does. Each is credited with the water that
// it has stored, at the price that the schedules pay for it on average.
func (t *thinner) rank(all []*partial) {
	anyHolds := slices.ContainsFunc(all, func(s *partial) bool { return s.violation == 0 })
	t.ranked, t.volumes, t.objectives = t.ranked[:0], t.volumes[:0], t.objectives[:0]
	for _, s := range all {
		if s.violation == 0 || !anyHolds {
			t.ranked = append(t.ranked, rankedPartial{partial: s})
			t.volumes, t.objectives = append(t.volumes, floats.Sum(s.runs[0].stored)), append(t.objectives, s.objective)
		}
	}
	_, price := stat.LinearRegression(t.volumes, t.objectives, nil, false)
	if !(price > 0 && price < math.Inf(1)) {
		price = 0
	}
	for i := range t.ranked {
		t.ranked[i].merit = t.objectives[i] - price*t.volumes[i]
		if !anyHolds {
			t.ranked[i].merit = t.ranked[i].violation
		}
	}
	slices.SortFunc(t.ranked, func(a, b rankedPartial) int { return cmp.Compare(a.merit, b.merit) })
}

// place gives each schedule its place in the grid, and returns the widest range along a tank, or one if there is none.
// About a centre the scale is stretched, so that the cells there are small, as in discrete differential
// dynamic programming (Heidari et al., 1971), and yet no schedule is left out.
func (t *thinner) place(centre []float64) float64 {
	const focus = 0.1 // the share of the range, on either side of the centre, that gets half the cells
	tanks := len(t.ranked[0].runs[0].stored)
	t.places = t.places[:0]
	for _, r := range t.ranked {
		t.places = append(t.places, r.runs[0].stored...)
	}
	widest := func() (span float64) {
		for k := range tanks {
			low, high := math.Inf(1), math.Inf(-1)
			for i := k; i < len(t.places); i += tanks {
				low, high = min(low, t.places[i]), max(high, t.places[i])
			}
			span = max(span, high-low)
		}
		return cmp.Or(span, 1)
	}
	reach := widest() * focus
	for i := 0; i < len(t.places) && len(centre) > 0; i++ {
		t.places[i] = math.Atan((t.places[i] - centre[i%tanks]) / reach)
	}
	return widest()
}

// take adds to the chosen ones from a grid with cells of some size, at a random offset.
func (t *thinner) take(size float64, width int) {
	clear(t.holders)
	t.offsets = t.offsets[:0]
	for range t.ranked[0].runs[0].stored {
		t.offsets = append(t.offsets, t.random.Float64())
	}
	for i := 0; i < len(t.ranked) && len(t.chosen) < width; i++ {
		r := &t.ranked[i]
		cell := r.phase
		for k, volume := range t.places[i*len(t.offsets):][:len(t.offsets)] {
			cell = mix(cell, int(math.Floor(volume/size+t.offsets[k])))
		}
		last, held := t.holders[cell]
		if !held {
			last = -1
		}
		if t.isDominated(r, last) {
			continue
		}
		r.before, t.holders[cell] = last, int32(i)
		if !r.taken {
			r.taken, t.chosen = true, append(t.chosen, r.partial)
		}
	}
}

// isDominated reports whether one that was taken in the cell, and so is better, has needed no more starts.
func (t *thinner) isDominated(r *rankedPartial, last int32) bool {
	for ; last >= 0; last = t.ranked[last].before {
		if slices.EqualFunc(t.ranked[last].starts, r.starts, func(theirs, own int) bool { return theirs <= own }) {
			return true
		}
	}
	return false
}
