package reinforcement

import (
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/tools/internal/method/reinforcement/forecast"
	"pipewright/tools/internal/search"
)

// planner changes the pipes of a design on a forecast, until its cases hold at a low cost.
type planner struct {
	*space
	*forecast.Outlook
	work   forecast.Work
	rng    *rand.Rand
	halted func() bool

	cost float64 // of the pipes of X
	tactics
	// The variables that may not be made larger, and smaller, until the next call of release.
	noLarger, noSmaller map[int]bool
	// The designs that this task has verified, with whether they held, and those that failed in earlier rounds.
	verified, refuted map[uint64]bool

	// emphasis holds the weights of the bounds that the greedy steps have stuck on, less one.
	emphasis map[forecast.BoundAt]float64

	promise        []float64 // work space, by variable
	trial, weights []float64 // and by row
	shortlist      []change
}

// tactics vary the greedy steps from one attempt to the next.
type tactics struct {
	// The shares of a shortfall by which a forecast may be out, as for [forecast.Outlook.Refresh].
	share, carriedShare float64
	noise               float64 // each pipe seems up to this share cheaper or dearer
	salt                uint64
	persistent          bool    // it goes on even where the pipes promise little, or the bounds conflict
	charge              float64 // seems to be paid for each work, so that fewer are built
}

var careful = tactics{share: 0.2, carriedShare: 0.5}

func (p *planner) release() {
	clear(p.noLarger)
	clear(p.noSmaller)
	clear(p.emphasis)
}

func (p *planner) set(v, option int) {
	p.cost += p.pipes[v].cost[option] - p.pipes[v].cost[p.X[v]]
	p.Set(v, option)
}

func (p *planner) refresh() bool { return p.Refresh(p.share, p.carriedShare) }

func (p *planner) holds() bool { return forecast.Shortfall(p.Slack) == 0 }

func (p *planner) returnTo(mark forecast.Mark) {
	p.Return(mark)
	p.cost = p.pipeCost(p.X)
}

// bias returns the factor by which a pipe's costs are seen in this attempt.
func (p *planner) bias(v int) float64 {
	hash := (p.salt + uint64(v)) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>32) * 0xbf58476d1ce4e5b9
	return 1 + p.noise*(float64(hash>>40)/(1<<23)-1)
}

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

// price returns what a change seems to cost. It is positive.
func (p *planner) price(v, option int) float64 {
	return max(p.seemingCost(v, option)-p.seemingCost(v, p.X[v]), 1e-9)
}

// seemingCost returns what an option costs in the eyes of the tactics.
func (p *planner) seemingCost(v, option int) float64 {
	if option == p.nothing[v] {
		return p.pipes[v].cost[option] * p.bias(v)
	}
	return p.pipes[v].cost[option]*p.bias(v) + p.charge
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

// works lists the variables whose pipes could cost less.
func (p *planner) works() (works []int) {
	for v, option := range p.X {
		if pipe := &p.pipes[v]; option != p.nothing[v] && pipe.cost != nil && pipe.cost[option] > pipe.cost[p.nothing[v]] {
			works = append(works, v)
		}
	}
	p.work.Time += float64(len(p.X))
	return works
}

// prune takes back what the forecast can do without, first what saves most for the slack that it uses.
// It returns how many changes it made, and false if a case has no solution.
func (p *planner) prune() (changes int, ok bool) {
	for works := p.works(); p.holds() && !p.halted(); changes++ {
		var best change
		kept := works[:0]
		for _, v := range works {
			if saving := p.bestSaving(v); saving.merit > 0 {
				if kept = append(kept, v); saving.merit > best.merit {
					best = saving
				}
			}
		}
		if works = kept; best.merit == 0 {
			break
		}
		if p.set(best.v, best.option); !p.refresh() {
			return changes, false
		}
	}
	return changes, true
}

// bestSaving returns the best cheaper option of a variable that leaves no slack negative. Its merit is zero if there is none.
func (p *planner) bestSaving(v int) (best change) {
	const leastUse = 0.02
	pipe := &p.pipes[v]
	cheaper := pipe.cheaper(p.X[v])
	for i := len(cheaper) - 1; i >= 0 && !p.noSmaller[v]; i-- {
		p.trial = p.With(v, cheaper[i], p.trial)
		use := 0.0
		for row, slack := range p.trial {
			if slack < 0 {
				return best
			}
			use = max(use, 1-slack/(p.Slack[row]+1e-9))
		}
		saving := p.seemingCost(v, p.X[v]) - p.seemingCost(v, cheaper[i])
		if merit := saving / (use + leastUse); merit > best.merit {
			best = change{v, cheaper[i], merit}
		}
	}
	return best
}

// settle reinforces, prunes and verifies in turn. It reports whether it has reached a design that holds in
// every case and whose pipes cost less than a ceiling, which it may pass by an allowance on the way.
func (p *planner) settle(ceiling, allowance float64) bool {
	const prunedRounds, mostRounds, mostRoundsUnbounded = 6, 10, 300
	var found *forecast.Mark
	rounds := mostRounds
	if math.IsInf(ceiling, 1) {
		rounds = mostRoundsUnbounded
	}
	for _, c := range p.Cases {
		c.Wide = math.IsInf(ceiling, 1)
	}
	for round, fresh := 0, false; round < rounds && p.reinforce(ceiling+allowance, round > 1); round++ {
		changes, ok := 0, true
		if round < prunedRounds || fresh {
			changes, ok = p.prune()
		}
		if !ok || fresh && changes == 0 {
			break
		}
		if fresh = false; !p.holds() {
			continue
		}
		if p.cost >= ceiling || !p.verify(!math.IsInf(ceiling, 1)) {
			break
		}
		if p.holds() {
			found, ceiling, fresh = new(p.Mark()), p.cost, true
			rounds = min(rounds, round+mostRounds)
		}
	}
	if found != nil {
		p.returnTo(*found)
	}
	return found != nil
}

// verify solves the design in its cases. It reports false if one has no solution, or if the design is no news.
func (p *planner) verify(onlyNew bool) bool {
	hash := search.Hash(p.X)
	p.work.Time += 3 * float64(len(p.X))
	if _, seen := p.verified[hash]; onlyNew && (seen || p.refuted[hash]) {
		return false
	}
	ok := p.Verify()
	p.verified[hash] = ok && p.holds()
	return ok
}
