package search

import "slices"

// apply makes a move of the given kind. It may leave the vector as it was.
func (c *chainRun) apply(vector []int, m *move) {
	i := Pick(c.run.free, c.rng)
	v := &c.run.Variables[i]
	up := c.rng.IntN(2) == 0
	switch m.kind {
	case stepMove:
		from := vector[i]
		vector[i] = v.step(from, up, c.rng)
		if !v.Unordered {
			m.step = 2*i + max(vector[i]-from, 0)
		}
	case jumpMove:
		vector[i] = v.other(vector[i], c.rng)
		if c.rng.IntN(2) == 0 {
			c.shift(vector, c.partner(i), vector[i] < c.Current.Vector[i])
		}
	case exchangeMove:
		c.shift(vector, i, up)
		c.shift(vector, c.partner(i), !up)
		if c.rng.IntN(4) == 0 {
			c.shift(vector, c.partner(i), !up)
		}
	case blockMove:
		for range 2 + c.rng.IntN(3) {
			if vector[i] == c.Current.Vector[i] {
				c.shift(vector, i, up)
			}
			i = c.neighbour(i)
		}
	case swapMove:
		if j := c.partner(i); c.run.Variables[j].Options == v.Options {
			vector[i], vector[j] = vector[j], vector[i]
		}
	case dropMove:
		c.drop(vector, i)
	case reallocateMove:
		c.reallocate(vector, i, m.allowance)
	case crossoverMove:
		if len(c.mates) > 0 {
			c.crossover(vector, Pick(c.mates, c.rng))
		}
	}
}

// drop sets a variable to zero. That often means "build nothing", which single steps reach only through worse vectors.
func (c *chainRun) drop(vector []int, i int) {
	for try := 0; try < 8 && vector[i] == 0; try++ {
		i = Pick(c.run.free, c.rng)
	}
	dropped := vector[i]
	vector[i] = 0
	if dropped == 0 || c.rng.IntN(2) == 0 {
		return
	}
	if j := c.partner(i); j != i {
		vector[j] = min(max(vector[j]+1, dropped+c.rng.IntN(3)-1), c.run.Variables[j].Options-1)
	}
}

// reallocate lowers a variable and spends what that saves, with the allowance, on one or two near it.
func (c *chainRun) reallocate(vector []int, i int, allowance float64) {
	if c.run.LowerBound == nil || vector[i] == 0 {
		return
	}
	vector[i]--
	if c.rng.IntN(2) == 0 {
		vector[i] = c.rng.IntN(vector[i] + 1)
	}
	for range 1 + c.rng.IntN(2) {
		j := c.partner(i)
		v := &c.run.Variables[j]
		for before := c.boundOf(vector); j != i && !v.Unordered && vector[j] < v.Options-1; {
			vector[j]++
			after := c.boundOf(vector)
			if after > c.bound+allowance {
				vector[j]--
			}
			if after > c.bound+allowance || after == before || c.rng.IntN(5) == 0 {
				break
			}
			before = after
		}
	}
}

// shift steps a variable up or down, unless it is at that end of its range.
func (c *chainRun) shift(vector []int, i int, up bool) {
	v := &c.run.Variables[i]
	hasRoom := up && vector[i] < v.Options-1 || !up && vector[i] > 0
	if v.Options > 1 && (v.Unordered || hasRoom) {
		vector[i] = v.step(vector[i], up, c.rng)
	}
}

// neighbour returns a related variable or, if none is named, the next or the previous.
func (c *chainRun) neighbour(i int) int {
	if related := c.run.Variables[i].Related; len(related) > 0 {
		return Pick(related, c.rng)
	}
	count := len(c.run.Variables)
	return (i + count + 2*c.rng.IntN(2) - 1) % count
}

// partner returns a variable near to i or, a third of the time, any.
func (c *chainRun) partner(i int) int {
	if c.rng.IntN(3) == 0 {
		return Pick(c.run.free, c.rng)
	}
	for i = c.neighbour(i); c.rng.IntN(3) == 0; {
		i = c.neighbour(i)
	}
	return i
}

// crossover copies from the mate a connected patch of the values that differ.
func (c *chainRun) crossover(vector, mate []int) {
	var differing []int
	for i := range vector {
		if vector[i] != mate[i] {
			differing = append(differing, i)
		}
	}
	if len(differing) < 3 {
		return
	}
	size := 2 + c.rng.IntN(min(len(differing)-2, 8))
	patch := []int{Pick(differing, c.rng)}
	for try := 0; try < 6*size && len(patch) < size; try++ {
		if j := c.partner(Pick(patch, c.rng)); vector[j] != mate[j] && !slices.Contains(patch, j) {
			patch = append(patch, j)
		}
	}
	for _, i := range patch {
		vector[i] = mate[i]
	}
}
