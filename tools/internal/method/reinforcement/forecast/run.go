package forecast

import (
	"cmp"
	"math"
	"slices"

	"pipewright/solver"
)

const (
	// windows is the number of equal parts of a period, in each of which a bound has a worst step of its own.
	windows = 12
	// The most bounds that a case watches.
	mostWatchedSteady, mostWatchedInPeriod = 48, 20
	// mostOthers is how many more that fail a wide case linearises for one run.
	mostOthers = 6
)

// history is the record of a case's last run.
type history struct {
	steps []step
	// By key, as in Watched: the least slack, and the step that has it.
	least []float64
	when  []int32
}

type step struct {
	time            int64
	levels, inflows []float64 // by tank
	state           solver.State
}

// simulate runs a design and records its history. It reports false if a step has no solution.
func (c *Case) simulate(x []int) bool {
	c.lay(x)
	if c.IsPeriod() || !c.warm {
		c.run.Reset()
	}
	c.closeAbsent()
	if !c.IsPeriod() {
		if c.solved(c.run.Solve()) {
			c.measure()
		}
		return c.warm
	}
	if c.least == nil {
		c.least, c.when = make([]float64, windows*len(c.bounds)), make([]int32, windows*len(c.bounds))
	}
	for key := range c.least {
		c.least[key] = math.Inf(1)
	}
	for c.steps = c.steps[:0]; c.solved(c.run.Solve()); {
		limit := c.from - c.run.Time()
		if limit <= 0 {
			limit = c.net.Times.InForce().HydraulicStep
		}
		if c.record(); !c.run.AdvanceAtMost(limit) {
			return true
		}
	}
	return false
}

// record adds the solved instant to the history.
func (c *Case) record() {
	number := len(c.steps)
	c.steps = slices.Grow(c.steps, 1)[:number+1]
	s := &c.steps[number]
	s.time, s.levels, s.inflows = c.run.Time(), s.levels[:0], s.inflows[:0]
	for _, t := range c.tanks {
		s.levels, s.inflows = append(s.levels, c.run.Head(t.node)), append(s.inflows, c.run.Demand(t.node))
	}
	if c.run.Save(&s.state); s.time < c.from {
		return
	}
	c.measure()
	window := int(min(s.time*windows/c.duration, windows-1))
	for i, slack := range c.slacks {
		if slack < 0 && c.bounds[i].kind == tankLow {
			slack -= c.lack(slices.IndexFunc(c.tanks, func(t tank) bool { return t.node == c.bounds[i].element }), number)
		}
		if key := i*windows + window; slack < c.least[key] {
			c.least[key], c.when[key] = slack, int32(number)
		}
	}
}

// lowest returns the position of the least of some values, or -1 if there is none.
func lowest(values []float64) int {
	at, least := -1, math.Inf(1)
	for i, value := range values {
		if value < least {
			at, least = i, value
		}
	}
	return at
}

// watch puts a key first among those watched.
func (c *Case) watch(key int) {
	most := mostWatchedSteady
	if c.IsPeriod() {
		most = mostWatchedInPeriod
	}
	at := slices.Index(c.Watched, key)
	if at < 0 {
		c.learnt++
		c.Watched = append(c.Watched[:min(len(c.Watched), most-1)], key)
		at = len(c.Watched) - 1
	}
	copy(c.Watched[1:at+1], c.Watched)
	c.Watched[0] = key
}

// prediction is the linearisation of one case. It does not change.
type prediction struct {
	instants []*instant
	carried  *response // for the effects that come through the tanks; nil if there are none
	design   []int     // of the run
	least    float64   // of all slacks in the run
	learnt   int
}

// predict runs a design, which it keeps, and linearises the watched bounds. It returns nil if there is no solution.
func (c *Case) predict(x []int) *prediction {
	if !c.simulate(x) {
		return nil
	}
	if c.IsPeriod() {
		return c.predictPeriod(x)
	}
	p, now := &prediction{design: x, least: math.Inf(1)}, &instant{response: c.respond(x)}
	if worst := lowest(c.slacks); worst >= 0 {
		c.watch(worst * windows)
		p.least = c.slacks[worst]
	}
	for _, key := range c.Watched {
		if slack := c.slacks[key/windows]; slack < math.MaxFloat32 {
			now.rows = append(now.rows, c.linearise(key, slack))
		}
	}
	p.instants, p.learnt = []*instant{now}, c.learnt
	return p
}

func (c *Case) predictPeriod(x []int) *prediction {
	p := &prediction{design: x, least: math.Inf(1)}
	if worst := lowest(c.least); worst >= 0 {
		c.watch(worst)
		p.least = c.least[worst]
	}
	keys := slices.DeleteFunc(slices.Clone(c.Watched), func(key int) bool { return c.least[key] >= math.MaxFloat32 })
	if c.Wide {
		keys = append(keys, c.othersFailing()...)
	}
	slices.SortStableFunc(keys, func(a, b int) int { return int(c.when[a] - c.when[b]) })
	var adjoints []*adjoint
	for len(keys) > 0 {
		number := c.when[keys[0]]
		if !c.rebalance(&c.steps[number].state) {
			return nil
		}
		now := &instant{response: c.respond(x), state: new(solver.State)}
		c.run.Save(now.state)
		for ; len(keys) > 0 && c.when[keys[0]] == number; keys = keys[1:] {
			r := c.linearise(keys[0], c.least[keys[0]])
			now.rows = append(now.rows, r)
			if a := c.newAdjoint(int(number), r.slack); a != nil {
				a.row, adjoints = r, append(adjoints, a)
			}
		}
		p.instants = append(p.instants, now)
	}
	if p.learnt = c.learnt; len(adjoints) > 0 {
		p.carried = c.carry(x, adjoints)
	}
	return p
}

// othersFailing returns the keys of a few bounds that fail in the last period and are not
// watched. They are spread over the range of shortfalls, since neighbours fall short alike.
func (c *Case) othersFailing() (keys []int) {
	for i := range c.bounds {
		key := i*windows + lowest(c.least[i*windows:][:windows])
		isWatched := func(watched int) bool { return watched/windows == i }
		if key >= i*windows && c.least[key] < c.Margin && !slices.ContainsFunc(c.Watched, isWatched) {
			keys = append(keys, key)
		}
	}
	slices.SortStableFunc(keys, func(a, b int) int { return cmp.Compare(c.least[a], c.least[b]) })
	count := min(len(keys), mostOthers)
	for k := range count {
		keys[k] = keys[(k+1)*len(keys)/count-1]
	}
	return keys[:count]
}

// revise solves one instant of a period again for another design, which it keeps, at the levels of the last run.
func (c *Case) revise(old *instant, x []int) *instant {
	c.lay(x)
	if !c.rebalance(old.state) {
		return nil
	}
	c.measure()
	now := &instant{response: c.respond(x), state: new(solver.State)}
	c.run.Save(now.state)
	worst := lowest(c.slacks)
	for _, before := range old.rows {
		r := c.linearise(before.key, min(c.slacks[before.key/windows], math.MaxFloat32))
		if c.bounds[r.key/windows].kind == tankLow {
			r.slack = before.slack // with what the tank has lacked
		}
		r.carried, now.rows = before.carried, append(now.rows, r)
		if before.key/windows == worst {
			worst = -1
		}
	}
	if worst >= 0 && c.slacks[worst] < c.Margin && len(now.rows) < mostWatchedInPeriod {
		r := c.linearise(worst*windows+old.rows[0].key%windows, c.slacks[worst])
		r.carried, now.rows = old.rows[0].carried, append(now.rows, r)
	}
	return now
}
