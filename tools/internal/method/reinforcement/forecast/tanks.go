package forecast

import (
	"math"
	"slices"
)

const (
	// sweptSteps is about how many steps of a period stand for all of them in the backward sweep.
	sweptSteps = 36
	// negligibleSlack is the effect of a tank's whole range below which it is not followed back.
	negligibleSlack = 0.02
)

// adjoint is the derivative of one bound's slack by the level of each tank, as it is carried back through time.
type adjoint struct {
	row     *row
	time    int64 // of the bound
	byLevel []float64
}

// newAdjoint starts from the derivatives in c.influence of a bound at a step. It returns nil if no tank bears on it.
//
// An empty tank is closed, and has no derivative. A shortfall then is put down to the water that the tank has lacked.
func (c *Case) newAdjoint(number int, slack float64) *adjoint {
	a := &adjoint{time: c.steps[number].time, byLevel: make([]float64, len(c.tanks))}
	for i, t := range c.tanks {
		a.byLevel[i] = c.influence[t.node]
		if lack := c.lack(i, number); lack > 0 && slack < 0 {
			a.byLevel[i] = -slack / lack
		}
	}
	if number == 0 || !c.matters(a) {
		return nil
	}
	return a
}

// lack estimates by how much the level of a tank that is empty at a step would have had to be higher. Otherwise it
// is zero.
func (c *Case) lack(i, number int) float64 {
	const leastShare, leastSeconds = 0.03, 900
	t, before := &c.tanks[i], number
	for before >= 0 && c.steps[before].levels[i] <= t.empty() {
		before--
	}
	if before == number || before < 0 {
		return 0
	}
	seconds := float64(c.steps[number].time-c.steps[before+1].time) + leastSeconds
	return max(-c.steps[before].inflows[i]*seconds/t.capacitance, leastShare*(t.top-t.bottom))
}

func (c *Case) matters(a *adjoint) bool {
	for i, t := range c.tanks {
		if math.Abs(a.byLevel[i])*(t.top-t.bottom) > negligibleSlack {
			return true
		}
	}
	return false
}

// isPinned reports whether a tank's level at a step is one that it would have reached anyway, a little sooner
// or later: it is full, or has just tripped a control. What went before then has no lasting effect on it.
func (c *Case) isPinned(i, number int) bool {
	t, level := &c.tanks[i], c.steps[number].levels[i]
	near := 1e-9
	if number > 0 {
		near += 2 * math.Abs(c.steps[number-1].inflows[i]) / t.capacitance // steps are whole seconds
	}
	trips := func(head float64) bool { return math.Abs(level-head) <= near }
	return level >= t.top-near || slices.ContainsFunc(t.triggers, trips)
}

// sweep carries adjoints back through the last run, a span of steps at a time. For each span it solves the longest
// step and calls begin. For each adjoint it then calls visit, with the seconds that count and, in c.influence, the
// derivative of the slack by a second's extra inflow at each node.
func (c *Case) sweep(adjoints []*adjoint, begin func(), visit func(a *adjoint, seconds float64)) {
	stride := (len(c.steps) + sweptSteps - 1) / sweptSteps
	length := func(number int) int64 { return c.steps[number+1].time - c.steps[number].time }
	for end := len(c.steps) - 1; end > 0; end -= stride {
		first := max(end-stride, 0)
		longest := first
		for number := first; number < end; number++ {
			if length(number) > length(longest) {
				longest = number
			}
		}
		balanced := false
		for _, a := range adjoints {
			seconds := float64(min(a.time, c.steps[end].time) - c.steps[first].time)
			if c.forget(a, first+1, end); seconds <= 0 || !c.matters(a) {
				continue
			}
			if !balanced {
				c.run.Restore(&c.steps[longest].state)
				if balanced = c.solved(c.run.Balance()); !balanced {
					return
				}
				begin()
			}
			visit(a, c.stepBack(a, seconds))
		}
	}
}

// forget drops from an adjoint the tanks that are pinned at any of some steps before its time.
func (c *Case) forget(a *adjoint, first, last int) {
	for number := first; number <= last && c.steps[number].time <= a.time; number++ {
		for i := range c.tanks {
			if a.byLevel[i] != 0 && c.isPinned(i, number) {
				a.byLevel[i] = 0
			}
		}
	}
}

// stepBack moves an adjoint back by some seconds at the flows of the solved instant. It returns
// the seconds that count, which are fewer if the tanks forget their levels within that time.
func (c *Case) stepBack(a *adjoint, seconds float64) float64 {
	weights := c.influence
	clear(weights)
	for i, t := range c.tanks {
		for _, link := range c.LinksAt(t.node) {
			weight := a.byLevel[i] / t.capacitance * c.run.Conductance(link)
			weights[c.Across(link, t.node)] += weight
			weights[t.node] -= weight
		}
	}
	c.solveAdjoint()
	var size, decay float64
	for i, t := range c.tanks {
		size += a.byLevel[i] * a.byLevel[i] / t.capacitance
		decay -= a.byLevel[i] * weights[t.node] / t.capacitance
	}
	if rate := decay / size; rate*seconds > 1e-6 {
		seconds = -math.Expm1(-rate*seconds) / rate
	}
	next := 0
	for node := c.junctions; node < len(weights); node++ {
		byHead := weights[node]
		weights[node] = 0
		if next < len(c.tanks) && c.tanks[next].node == node {
			weights[node] = a.byLevel[next] / c.tanks[next].capacitance
			a.byLevel[next] += seconds * byHead
			next++
		}
	}
	return seconds
}

// carry gives the adjoints' rows the effects of the pipes that come through the tanks.
// In the response that it returns, each pipe is as at the step where its effect is greatest.
func (c *Case) carry(x []int, adjoints []*adjoint) *response {
	r := &response{c.Model, x, make([]loop, len(c.pipes))}
	loops, greatest := make([]loop, len(c.pipes)), make([]float32, len(c.pipes))
	c.sweep(adjoints, func() { c.findLoops(loops) }, func(a *adjoint, seconds float64) {
		if a.row.carried == nil {
			a.row.carried = make([]float32, len(c.pipes))
		}
		for k := range c.pipes {
			link := c.pipes[k].Link
			gain := float32(seconds * (c.influence[c.To[link]] - c.influence[c.From[link]]) * c.perTransfer[k])
			if a.row.carried[k] += gain; max(gain, -gain) > greatest[k] {
				greatest[k], r.loops[k] = max(gain, -gain), loops[k]
			}
		}
	})
	return r
}
