package reinforcement

import "slices"

// leastGain is the share of a shortfall that a work must remove to be worth building.
const leastGain = 2e-4

// change is one option of one variable, with its merit.
type change struct {
	v, option int
	merit     float64
}

// weigh gives each row its weight, and returns the weighted shortfall.
func (p *planner) weigh() float64 {
	p.weights = p.weights[:0]
	for row := range p.Slack {
		p.weights = append(p.weights, 1)
		if len(p.emphasis) > 0 {
			p.weights[row] += p.emphasis[p.Bound(row)]
		}
	}
	return p.shortfall(p.Slack)
}

func (p *planner) shortfall(slacks []float64) (sum float64) {
	for row, slack := range slacks {
		if slack < 0 {
			sum -= p.weights[row] * slack
		}
	}
	return sum
}

// bestAddition returns the larger option that removes most shortfall for its cost. Its merit is zero
// if there is none, or if all pipes together do not promise to remove much.
func (p *planner) bestAddition(shortfall float64) (best change) {
	hopeless := 0.25 // of the shortfall
	if p.persistent {
		hopeless = 0.01
	}
	clear(p.promise)
	for row, slack := range p.Slack {
		if slack < 0 {
			p.AddPromise(row, -slack, p.weights[row], p.promise)
		}
	}
	// The likeliest pipe goes first, so that its merit rules out most others.
	var likeliest change
	total := 0.0
	p.shortlist = p.shortlist[:0]
	for v, promise := range p.promise {
		if promise <= 1e-3*shortfall {
			continue
		}
		if larger := p.pipes[v].larger(p.X[v]); len(larger) > 0 {
			next := change{v, larger[0], promise / p.price(v, larger[0])}
			if total, p.shortlist = total+promise, append(p.shortlist, next); next.merit > likeliest.merit && !p.noLarger[v] {
				likeliest = next
			}
		}
	}
	p.work.Time += 2*float64(len(p.promise)) + 40*float64(len(p.shortlist))
	if total < hopeless*shortfall || likeliest.merit == 0 {
		return change{}
	}
	p.consider(likeliest.v, shortfall, &best)
	for _, next := range p.shortlist {
		if next.merit > best.merit && !p.noLarger[next.v] {
			p.consider(next.v, shortfall, &best)
		}
	}
	return best
}

// consider makes a larger option of a variable the best change, if it has more merit.
func (p *planner) consider(v int, shortfall float64, best *change) {
	before := 0.0
	for _, option := range p.pipes[v].larger(p.X[v]) {
		price := p.price(v, option)
		if p.promise[v] <= best.merit*price {
			return
		}
		p.trial = p.With(v, option, p.trial)
		gain := shortfall - p.shortfall(p.trial)
		merit := gain / price
		if merit > best.merit && gain > leastGain*shortfall {
			*best = change{v, option, merit}
		}
		if merit < before {
			return
		}
		before = merit
	}
}

// bestReduction returns the smaller option that removes most shortfall for its cost. Less capacity may be what
// mends a limit: a maximum pressure, or a high junction that a main draws down. It may be to pay for a smaller pipe.
func (p *planner) bestReduction(shortfall float64, mayPay bool) (best change) {
	const worthwhile = 0.01 // of the shortfall
	for v := range p.pipes {
		pipe := &p.pipes[v]
		if p.noSmaller[v] || p.held[v] != free || !mayPay && p.X[v] == p.nothing[v] {
			continue
		}
		for option, conveyance := range pipe.conveyance {
			if conveyance >= pipe.conveyance[p.X[v]] || !mayPay && !slices.Contains(pipe.efficient, option) {
				continue
			}
			p.trial = p.With(v, option, p.trial)
			gain := shortfall - p.shortfall(p.trial)
			if merit := gain / p.price(v, option); gain > worthwhile*shortfall && merit > best.merit {
				best = change{v, option, merit}
			}
		}
	}
	return best
}

// emphasise doubles the weights of the bounds that fail, so that others may give way to them (Morris, 1993).
func (p *planner) emphasise() {
	for row, slack := range p.Slack {
		if slack < 0 {
			p.emphasis[p.Bound(row)] = 2*p.weights[row] - 1
		}
	}
	clear(p.noSmaller)
	clear(p.noLarger)
}

// nextChange returns the next greedy step, whose merit is zero if there is none.
func (p *planner) nextChange() (best change, isReduction bool) {
	shortfall := p.weigh()
	if !p.persistent {
		return p.bestAddition(shortfall), false
	}
	if best = p.bestReduction(shortfall, false); best.merit > 0 {
		return best, true
	}
	if best = p.bestAddition(shortfall); best.merit > 0 {
		return best, false
	}
	return p.bestReduction(shortfall, true), true
}

// reinforce adds works until no slack is negative, and reports whether that took no more than a cost.
// What it adds is protected from prune if it is to correct a forecast that was wrong.
func (p *planner) reinforce(limit float64, protect bool) bool {
	const mostEmphases = 30
	for steps, emphases := 0, 0; !p.holds(); steps++ {
		if steps > 6*len(p.pipes)+100 || p.halted() {
			return false
		}
		best, isReduction := p.nextChange()
		if best.merit == 0 {
			if emphases++; !p.persistent || emphases > mostEmphases {
				return false
			}
			p.emphasise()
			continue
		}
		if p.set(best.v, best.option); isReduction {
			p.noLarger[best.v] = true
		} else if protect {
			p.noSmaller[best.v] = true
		}
		if p.cost > limit || !p.refresh() {
			return false
		}
	}
	return true
}
