package sizing

import "math"

// anneal cools the district geometrically over so much work. Temperatures are in typical steps of cost.
func (a *annealer) anneal(hot, cold, work float64) {
	clear(a.inDistrict)
	for _, v := range a.district {
		a.inDistrict[v] = true
	}
	began := a.spent()
	var step, expiry float64 // the linearisation is renewed once the work reaches expiry
	for phase := 0.0; phase < 1 && !a.halted(); phase = (a.spent() - began) / work {
		temperature := hot * math.Pow(cold/hot, phase)
		if now := a.spent(); now >= expiry {
			a.relinearise()
			step = a.step()
			a.temperature = step * temperature
			a.probe()
			expiry = a.spent() + a.regime.linearisationLife*(a.spent()-now)
		}
		a.temperature = step * temperature
		a.sweep()
		a.adaptWeights(a.regime.firstViolated * math.Pow(a.regime.lastViolated/a.regime.firstViolated, phase))
	}
	if len(a.moved) > 0 && !a.halted() {
		a.check()
	}
	a.revert()
}

// sweep tries as many moves as the district has variables.
func (a *annealer) sweep() {
	a.proposals += int64(len(a.district))
	for range a.district {
		if !a.attempt() || len(a.moved) == 0 {
			continue
		}
		if float64(len(a.moved)) >= a.movesPerSolve || a.goal.isPromising() {
			if a.halted() {
				return
			}
			a.check()
		}
	}
}

// probe tries, by exact solves, a few moves that the linearisation refuses. Where valves
// and pumps switch it can be too pessimistic, which no other check would find.
func (a *annealer) probe() {
	for i := 0; a.switches && i <= len(a.district)/8 && !a.halted(); i++ {
		v, k := a.propose()
		options, allowance := a.variables[v].options, a.temperature*a.rng.ExpFloat64()
		mayHelp := options[k].cost < options[a.design[v]].cost || a.violated > 0
		if rise, _ := a.predictRise(v, k); rise > allowance && mayHelp {
			a.move(v, k)
			a.checkWithin(allowance - rise)
		}
	}
}

// adaptWeights raises the penalty of each violated constraint and lowers the others,
// so that one which binds is violated for the given share of the time.
func (a *annealer) adaptWeights(share float64) {
	for i := range a.constraints {
		c := &a.constraints[i]
		if c.isViolated() {
			c.weight = min(c.weight*(1+a.regime.weightRise), 1e6*a.initialWeight(i))
		} else if c.weight > leastWeight*a.initialWeight(i) {
			c.weight *= 1 - a.regime.weightRise*share
		}
	}
}

// propose draws a variable and another option for it: one time in 16 any, as often the least, and else the next.
func (a *annealer) propose() (v int32, k int) {
	draw := a.rng.Uint64() // its high half picks the variable, and its low bits the move
	v = a.district[(draw>>32)*uint64(len(a.district))>>32]
	now, count := a.design[v], len(a.variables[v].options)
	switch kind, up := draw>>1&15, draw&1 == 0; {
	case kind == 0:
		return v, (now + 1 + a.rng.IntN(count-1)) % count
	case kind == 1 && now > 0:
		return v, 0
	case now == 0 || up && now < count-1:
		return v, now + 1
	}
	return v, now - 1
}

// attempt tries one move, and reports whether it was made. A saving that violates
// a constraint is tried again together with a move that restores it.
func (a *annealer) attempt() bool {
	v, k := a.propose()
	if a.rng.Float64() < seriesShare {
		return a.attemptSeries(v, k)
	}
	now, options := a.design[v], a.variables[v].options
	allowance := a.temperature * a.rng.ExpFloat64()
	expense := options[k].cost - options[now].cost
	if expense > allowance && a.violated == 0 && a.resilience == nil {
		return false
	}
	rise, worst := a.predictRise(v, k)
	if rise <= allowance {
		a.move(v, k)
		return true
	}
	if worst.constraint == none || expense > 0 {
		return false
	}
	partner, option := a.findPartner(v, worst, allowance-expense)
	if partner == none {
		return false
	}
	a.proposals += 2
	a.move(v, k)
	if second, _ := a.predictRise(partner, option); rise+second > allowance {
		a.move(v, now)
		return false
	}
	a.move(partner, option)
	return true
}

// attemptSeries gives an option to a variable and to like pipes in series with it.
// One by one they would have to pass through designs that are worse than either end.
func (a *annealer) attemptSeries(v int32, k int) bool {
	const longest = 8
	var series [longest]int32
	now, node, length := a.design[v], a.variables[v].to, 0
	if a.rng.IntN(2) == 0 {
		node = a.variables[v].from
	}
	allowance := a.temperature * a.rng.ExpFloat64()
	for wanted := 2 + a.rng.IntN(longest-1); v != none && length < wanted; length++ {
		rise, _ := a.predictRise(v, k)
		a.move(v, k)
		a.proposals += 2
		allowance -= rise
		if allowance >= 0 && length > 0 {
			return true
		}
		series[length] = v
		v, node = a.likeNeighbour(node, now, len(a.variables[v].options))
	}
	if allowance >= 0 {
		return true
	}
	for _, v := range series[:length] {
		a.move(v, now)
	}
	return false
}

// likeNeighbour returns a variable of the district that ends at a node and has
// the given option out of so many, and the node at its other end.
func (a *annealer) likeNeighbour(node int32, option, options int) (v, end int32) {
	links := a.LinksAt(int(node))
	first := a.rng.IntN(len(links))
	for i := range links {
		link := links[(first+i)%len(links)]
		v := a.variableOf[link]
		if v != none && a.inDistrict[v] && a.design[v] == option && len(a.variables[v].options) == options {
			return v, a.Across(link, node)
		}
	}
	return none, none
}

// findPartner looks, among a few of the variables that influence a breach,
// for a move whose cost and remaining penalty are within the allowance.
func (a *annealer) findPartner(except int32, b breach, allowance float64) (v int32, k int) {
	influences := a.influences[b.constraint]
	for range min(len(influences), partnerTries) {
		drawn := influences[a.rng.IntN(len(influences))]
		v, l := drawn.variable, int(drawn.loadCase)
		s, options, now := &a.sensitivitiesOf(v)[l], a.variables[v].options, a.design[v]
		perDrop := float64(drawn.value) / b.remedy
		direction := 1 // a larger pipe brings the drop nearer to zero
		if perDrop*s.drop > 0 {
			direction = -1
		}
		for k := now + direction; k >= 0 && k < len(options) && v != except; k += direction {
			expense := options[k].cost - options[now].cost
			if expense > allowance {
				break
			}
			remedied := perDrop * (a.outcome(v, l, s, k).drop - a.outcome(v, l, s, now).drop)
			if expense+b.penalty*max(0, 1-remedied) <= allowance {
				return v, k
			}
			if direction < 0 {
				break
			}
		}
	}
	return none, 0
}
