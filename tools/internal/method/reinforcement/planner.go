package reinforcement

import (
	"math"
	"math/rand/v2"

	"pipewright/tools/internal/method/reinforcement/forecast"
	"pipewright/tools/internal/search"
)

// planner changes the pipes of a design on a forecast, until its cases hold at a low cost.
type planner struct {
	*space
	*forecast.Predictor
	work   forecast.Work
	rng    *rand.Rand
	halted func() bool

	cost float64 // of the pipes of X
	perturbation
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

// perturbation varies the greedy steps from one attempt to the next.
type perturbation struct {
	// The shares of a shortfall by which a forecast may be out, as for [forecast.Predictor.Refresh].
	share, carriedShare float64
	noise               float64 // each pipe seems up to this share cheaper or costlier
	salt                uint64
	persistent          bool    // it goes on even where the pipes promise little, or the bounds conflict
	charge              float64 // seems to be paid for each work, so that fewer are built
}

var careful = perturbation{share: 0.2, carriedShare: 0.5}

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

// price returns what a change seems to cost. It is positive.
func (p *planner) price(v, option int) float64 {
	return max(p.seemingCost(v, option)-p.seemingCost(v, p.X[v]), 1e-9)
}

// seemingCost returns what an option costs under the perturbation.
func (p *planner) seemingCost(v, option int) float64 {
	if option == p.nothing[v] {
		return p.pipes[v].cost[option] * p.bias(v)
	}
	return p.pipes[v].cost[option]*p.bias(v) + p.charge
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
