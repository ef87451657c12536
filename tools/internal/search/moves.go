package search

import "slices"

// apply makes a move of the trial's kind. It may leave the vector as it was.
func (w *walk) apply(vector []int, t *trial) {
	i := pick(w.run.free, w.rng)
	v := &w.run.Variables[i]
	up := w.rng.IntN(2) == 0
	switch t.kind {
	case stepMove:
		from := vector[i]
		if vector[i] = v.step(from, up, w.rng); !v.Unordered {
			t.step = 2*i + max(vector[i]-from, 0)
		}
	case jumpMove:
		vector[i] = v.other(vector[i], w.rng)
		if w.rng.IntN(2) == 0 {
			w.shift(vector, w.partner(i), vector[i] < w.Current.Vector[i])
		}
	case tradeMove:
		w.shift(vector, i, up)
		w.shift(vector, w.partner(i), !up)
		if w.rng.IntN(4) == 0 {
			w.shift(vector, w.partner(i), !up)
		}
	case blockMove:
		for range 2 + w.rng.IntN(3) {
			if vector[i] == w.Current.Vector[i] {
				w.shift(vector, i, up)
			}
			i = w.neighbour(i)
		}
	case swapMove:
		if j := w.partner(i); w.run.Variables[j].Options == v.Options {
			vector[i], vector[j] = vector[j], vector[i]
		}
	case dropMove:
		w.drop(vector, i)
	case reinvestMove:
		w.reinvest(vector, i, t.allowance)
	case borrowMove:
		w.borrow(vector, pick(w.donors, w.rng))
	}
}

// drop sets a variable to zero. That often means "build nothing", which single steps reach only over a hump.
func (w *walk) drop(vector []int, i int) {
	for try := 0; try < 8 && vector[i] == 0; try++ {
		i = pick(w.run.free, w.rng)
	}
	dropped := vector[i]
	if vector[i] = 0; dropped == 0 || w.rng.IntN(2) == 0 {
		return
	}
	if j := w.partner(i); j != i {
		vector[j] = min(max(vector[j]+1, dropped+w.rng.IntN(3)-1), w.run.Variables[j].Options-1)
	}
}

// reinvest lowers a variable and spends what that saves, with the allowance, on one or two near it.
func (w *walk) reinvest(vector []int, i int, allowance float64) {
	if w.run.Floor == nil || vector[i] == 0 {
		return
	}
	if vector[i] -= 1; w.rng.IntN(2) == 0 {
		vector[i] = w.rng.IntN(vector[i] + 1)
	}
	for range 1 + w.rng.IntN(2) {
		j := w.partner(i)
		v := &w.run.Variables[j]
		for before := w.floorOf(vector); j != i && !v.Unordered && vector[j] < v.Options-1; {
			vector[j]++
			after := w.floorOf(vector)
			if after > w.floor+allowance {
				vector[j]--
			}
			if after > w.floor+allowance || after == before || w.rng.IntN(5) == 0 {
				break
			}
			before = after
		}
	}
}

// shift steps a variable up or down, unless it is at that end of its range.
func (w *walk) shift(vector []int, i int, up bool) {
	v := &w.run.Variables[i]
	if v.Options > 1 && (v.Unordered || up && vector[i] < v.Options-1 || !up && vector[i] > 0) {
		vector[i] = v.step(vector[i], up, w.rng)
	}
}

// neighbour returns a related variable or, if none is named, the next or the previous.
func (w *walk) neighbour(i int) int {
	if related := w.run.Variables[i].Related; len(related) > 0 {
		return pick(related, w.rng)
	}
	count := len(w.run.Variables)
	return (i + count + 2*w.rng.IntN(2) - 1) % count
}

// partner returns a variable near to i or, a third of the time, any.
func (w *walk) partner(i int) int {
	if w.rng.IntN(3) == 0 {
		return pick(w.run.free, w.rng)
	}
	for i = w.neighbour(i); w.rng.IntN(3) == 0; {
		i = w.neighbour(i)
	}
	return i
}

// borrow copies from the donor a connected patch of the values that differ.
func (w *walk) borrow(vector, donor []int) {
	var differing []int
	for i := range vector {
		if vector[i] != donor[i] {
			differing = append(differing, i)
		}
	}
	if len(differing) < 3 {
		return
	}
	size := 2 + w.rng.IntN(min(len(differing)-2, 8))
	patch := []int{pick(differing, w.rng)}
	for try := 0; try < 6*size && len(patch) < size; try++ {
		if j := w.partner(pick(patch, w.rng)); vector[j] != donor[j] && !slices.Contains(patch, j) {
			patch = append(patch, j)
		}
	}
	for _, i := range patch {
		vector[i] = donor[i]
	}
}
