package sizing

import "math"

// schedule is one annealing. Temperatures are in units of the typical step in cost.
type schedule struct {
	hot, cold float64
	work      float64
}

// anneal cools the walker from its present design.
func (w *walker) anneal(s schedule) {
	clear(w.inWindow)
	for _, v := range w.window {
		w.inWindow[v] = true
	}
	began := w.spent()
	var step, stale float64 // stale is the work at which the forecast is renewed
	for phase := 0.0; phase < 1 && !w.halted(); phase = (w.spent() - began) / s.work {
		if now := w.spent(); now >= stale {
			w.relinearise()
			step = w.step()
			w.temperature = step * s.hot * math.Pow(s.cold/s.hot, phase)
			w.probe()
			stale = w.spent() + forecastLife*(w.spent()-now)
		}
		w.temperature = step * s.hot * math.Pow(s.cold/s.hot, phase)
		for range len(w.window) {
			if w.attempt() && len(w.moved) > 0 && (float64(len(w.moved)) >= w.stride || w.quest.promising()) {
				w.check()
			}
		}
		w.proposals += int64(len(w.window))
		w.reweigh(firstBrokenShare * math.Pow(lastBrokenShare/firstBrokenShare, phase))
	}
	if len(w.moved) > 0 {
		w.check()
	}
}

// probe tries, by exact solves, a few moves that the forecast refuses. Where
// valves and pumps switch it can be too gloomy, which no other check would find.
func (w *walker) probe() {
	for i := 0; w.switches && i <= len(w.window)/8; i++ {
		v, k := w.propose()
		options, allowance := w.variables[v].options, w.temperature*w.rng.ExpFloat64()
		if rise, _ := w.price(v, k); rise > allowance && (options[k].cost < options[w.design[v]].cost || w.broken > 0) {
			w.move(v, k)
			w.checkWithin(allowance - rise)
		}
	}
}

// reweigh raises the price of each broken row and lowers the others, so that a
// row that binds is broken for the given share of the time.
func (w *walker) reweigh(share float64) {
	for i := range w.rows {
		r := &w.rows[i]
		if r.value < r.low || r.value > r.high {
			r.weight = min(r.weight*(1+priceRise), 1e6*w.usualWeight(i))
		} else if r.weight > leastPrice*w.usualWeight(i) {
			r.weight *= 1 - priceRise*share
		}
	}
}

// propose draws a variable and another option for it: mostly the next one up or down.
func (w *walker) propose() (v int32, k int) {
	draw := w.rng.Uint64()
	v = w.window[(draw>>32)*uint64(len(w.window))>>32]
	now, count := w.design[v], len(w.variables[v].options)
	switch kind := draw >> 1 & 15; {
	case kind == 0:
		return v, (now + 1 + w.rng.IntN(count-1)) % count
	case kind == 1 && now > 0:
		return v, 0
	case now == 0 || draw&1 == 0 && now < count-1:
		return v, now + 1
	}
	return v, now - 1
}

// attempt tries one move, and reports whether it was made. A saving that breaks
// a limit gets a second chance, paired with a move that mends it.
func (w *walker) attempt() bool {
	v, k := w.propose()
	if w.rng.Float64() < runShare {
		return w.attemptRun(v, k)
	}
	now, options := w.design[v], w.variables[v].options
	allowance := w.temperature * w.rng.ExpFloat64()
	expense := options[k].cost - options[now].cost
	if expense > allowance && w.broken == 0 && w.merit == nil {
		return false
	}
	rise, worst := w.price(v, k)
	if rise <= allowance {
		w.move(v, k)
		return true
	}
	if worst.row == none || expense > 0 {
		return false
	}
	partner, option := w.findPartner(v, worst, allowance-expense)
	if partner == none {
		return false
	}
	w.proposals += 2
	w.move(v, k)
	if second, _ := w.price(partner, option); rise+second > allowance {
		w.move(v, now)
		return false
	}
	w.move(partner, option)
	return true
}

// attemptRun gives an option to a variable and to a run of like pipes beyond it.
// One by one they would have to pass through designs that are worse than either end.
func (w *walker) attemptRun(v int32, k int) bool {
	const longest = 8
	var run [longest]int32
	now, node, length := w.design[v], w.variables[v].to, 0
	if w.rng.IntN(2) == 0 {
		node = w.variables[v].from
	}
	budget := w.temperature * w.rng.ExpFloat64()
	for wanted := 2 + w.rng.IntN(longest-1); v != none && length < wanted; length++ {
		rise, _ := w.price(v, k)
		w.move(v, k)
		w.proposals += 2
		if budget -= rise; budget >= 0 && length > 0 {
			return true
		}
		run[length] = v
		v, node = w.likeNeighbour(node, now, len(w.variables[v].options))
	}
	if budget >= 0 {
		return true
	}
	for _, v := range run[:length] {
		w.move(v, now)
	}
	return false
}

// likeNeighbour returns a variable of the window that ends at a node and has the given option of so many, and its other end.
func (w *walker) likeNeighbour(node int32, option, options int) (v, end int32) {
	links := w.LinksAt(int(node))
	for i, first := 0, w.rng.IntN(len(links)); i < len(links); i++ {
		link := links[(first+i)%len(links)]
		if v := w.variableOf[link]; v != none && w.inWindow[v] && w.design[v] == option && len(w.variables[v].options) == options {
			return v, w.across(link, node)
		}
	}
	return none, none
}

// findPartner looks among a few of the variables that move an obstacle for one
// that would mend it within the budget.
func (w *walker) findPartner(except int32, o obstacle, budget float64) (v int32, k int) {
	levers := w.levers[o.row]
	if len(levers) == 0 {
		return none, 0
	}
	for range min(len(levers), partnerTries) {
		lever := levers[w.rng.IntN(len(levers))]
		v, l := lever.variable, int(lever.load)
		c, options, now := &w.columnsOf(v)[l], w.variables[v].options, w.design[v]
		perDrop := float64(lever.gain) / o.need
		direction := 1 // a larger pipe brings the drop nearer to zero
		if perDrop*c.drop > 0 {
			direction = -1
		}
		for k := now + direction; k >= 0 && k < len(options) && v != except; k += direction {
			expense := options[k].cost - options[now].cost
			if expense > budget {
				break
			}
			mended := perDrop * (w.effect(v, l, c, k).drop - w.effect(v, l, c, now).drop)
			if expense+o.penalty*max(0, 1-mended) <= budget {
				return v, k
			}
			if direction < 0 {
				break
			}
		}
	}
	return none, 0
}
