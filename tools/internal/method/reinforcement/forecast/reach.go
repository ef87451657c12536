package forecast

import (
	"math"
	"slices"
)

// leastSlacks runs a design, and returns the least slack of each bound beyond the margin. It is nil if there is no
// solution.
func (c *Case) leastSlacks(x []int) []float64 {
	if !c.simulate(x) {
		return nil
	}
	slacks := slices.Clone(c.slacks)
	for i := range slacks {
		if c.IsPeriod() {
			slacks[i] = slices.Min(c.least[i*windows:][:windows])
		}
		slacks[i] -= c.Margin
	}
	return slacks
}

// Failing returns the positions of the bounds that a design breaks. It has none if there is no solution.
func (c *Case) Failing(x []int) (failing []int) {
	for i, slack := range c.leastSlacks(x) {
		if slack < 0 {
			failing = append(failing, i)
		}
	}
	return failing
}

// OutOfReach returns those of the bounds broken by x that no design between the smallest and the largest is found
// to keep. The example is the design that kept the last of the others, and so the hardest. It is nil if there are
// no others.
//
// The largest pipes are not the best for every bound: a main can draw down a high junction upstream. So it also ascends
// for single bounds, regardless of cost and of the others. It does so for those nearest to holding, and watches all.
func (c *Case) OutOfReach(x, smallest, largest []int) (bounds, example []int) {
	const mostAscents = 6
	suspects, best := c.Failing(x), slices.Repeat([]float64{math.Inf(-1)}, len(c.bounds))
	try := func(design []int) []float64 {
		slacks := c.leastSlacks(design)
		for i, slack := range slacks {
			best[i] = max(best[i], slack)
		}
		count := len(suspects)
		if suspects = slices.DeleteFunc(suspects, func(i int) bool { return best[i] >= 0 }); len(suspects) < count {
			example = slices.Clone(design)
		}
		return slacks
	}
	if len(suspects) > 0 {
		try(smallest)
		try(largest)
	}
	var ascended []int
	for len(ascended) < mostAscents {
		next := -1
		for _, i := range suspects {
			if !slices.Contains(ascended, i) && (next < 0 || best[i] > best[next]) {
				next = i
			}
		}
		if next < 0 {
			break
		}
		ascended = append(ascended, next)
		c.ascend(next, slices.Clone(largest), smallest, largest, try)
	}
	return suspects, example
}

// ascend moves the pipes of x that bear most on a bound to whichever extreme helps it, again and again until it
// holds or stops gaining.
func (c *Case) ascend(bound int, x, smallest, largest []int, try func([]int) []float64) {
	const mostSteps, strong = 12, 0.2 // of the greatest gain
	defer func(watched []int) { c.Watched = watched }(c.Watched)
	for range mostSteps {
		if slacks := try(x); slacks == nil || slacks[bound] >= 0 {
			return
		}
		key := bound * windows
		if c.IsPeriod() {
			key += lowest(c.least[key:][:windows])
		}
		c.Watched = []int{key}
		o := NewPredictor(c.work)
		if !o.Start([]*Case{c}, x) {
			return
		}
		at := slices.IndexFunc(o.rows, func(r rowAt) bool { return r.key == key })
		gains, options := make([]float64, len(x)), slices.Clone(x)
		var slacks []float64
		for v := 0; v < len(x) && at >= 0; v++ {
			for _, option := range [...]int{smallest[v], largest[v]} {
				slacks = o.With(v, option, slacks)
				if gain := slacks[at] - o.Slack[at]; gain > gains[v] {
					gains[v], options[v] = gain, option
				}
			}
		}
		greatest := slices.Max(gains)
		if greatest < 1e-3 {
			return
		}
		for v, gain := range gains {
			if gain >= strong*greatest {
				x[v] = options[v]
			}
		}
	}
	try(x)
}

// Element returns the ID of the node or link that a bound is on.
func (m *Model) Element(bound int) string {
	b := &m.bounds[bound]
	if b.kind == maxVelocity {
		return m.net.Links[b.element].ID
	}
	return m.net.Nodes[b.element].ID
}
