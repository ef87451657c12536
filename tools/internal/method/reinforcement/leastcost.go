package reinforcement

import (
	"context"
	"slices"

	"pipewright/tools/internal/search"
)

const (
	// The default budget is so many evaluations, within limits of work.
	usualEvaluations    = 60_000
	leastWork, mostWork = 0.5e9, 20e9
	// A task takes this share of the budget, within limits of work.
	taskShare                   = 1.0 / (16 * chains)
	leastTaskWork, mostTaskWork = 1e6, 250e6

	// mostRefused is how often the evaluator may refuse a design that holds in its cases, before it is asked about each.
	mostRefused = 4
	mostRefuted = 100_000

	// A chain is left alone for matureAge rounds. It ends after mostStalled rounds without gain, or if it costs
	// mostLag more than the best, a share that falls as the run goes on. So does the chance that its successor starts
	// afresh.
	matureAge, mostStalled = 2, 2
	mostLag, restartChance = 0.3, 0.5
)

// leastCost is the search for the cheapest design that keeps every limit at the forecast inputs.
type leastCost struct {
	*run
	leastCostState
	taskWork float64
}

// leastCostState is what one round leaves for the next.
type leastCostState struct {
	Chains  []chain
	Leader  chain           // at the best design, with the loads that it was found for
	Refuted map[uint64]bool // designs that have failed in their cases
	// ByTrial says that the cases do not tell all about cost and limits, so that the evaluator scores every design kept.
	ByTrial  bool
	Refused  int
	Attempts int64 // of all chains
	// The attempts and the evaluations that it took to find the best design.
	AttemptsAtBest, SpentAtBest int64
}

// search runs the stage. Without a budget in the options, it takes a share of the default one.
func (l *leastCost) search(ctx context.Context, share float64) (search.Result, error) {
	usual := share * min(max(usualEvaluations*l.space.judgeWork, leastWork), mostWork)
	l.taskWork = min(max(taskShare*l.expectedWork(usual), leastTaskWork), mostTaskWork)
	return l.drive(ctx, "reinforcement", usual, &l.leastCostState, l.advance)
}

// noteLeader keeps the best design, with the loads of the chain that has it.
func (l *leastCost) noteLeader() {
	best := l.best()
	l.Leader.Current, l.Leader.Best = best.Vector, best
	if at := slices.IndexFunc(l.Chains, func(c chain) bool { return slices.Equal(c.Best.Vector, best.Vector) }); at >= 0 {
		l.Leader.Loads = l.Chains[at].Loads
	}
}

func (l *leastCost) advance(round *search.Round) error {
	if round.Number == 0 {
		return l.found(round)
	}
	before := l.best()
	if err := l.improve(round); err != nil {
		return err
	}
	if err := l.confirmLeaders(round); err != nil {
		return err
	}
	l.noteLeader()
	l.selectChains(round)
	l.checkProgress(before)
	return nil
}

// found judges the network as it is, and then mends it and each of the user's starts.
func (l *leastCost) found(round *search.Round) error {
	first := make([]chain, 1)
	_, err := l.each(round, first, func(w *worker, c *chain, _ int) {
		asItIs := w.judge(w.nothing)
		c.Best = asItIs
		if l.history.Finished = asItIs.Feasible() && w.costsAsBuilt(asItIs); !l.history.Finished {
			w.addFailingStates()
			for _, x := range l.options.Start {
				c.Best = better(c.Best, w.judge(x))
			}
			from := w.withNeededPlant(c.Best)
			c.Best = better(c.Best, w.build(from))
			if len(l.options.Start) > 0 {
				c.Best = better(c.Best, w.build(w.withPipes(from, cheapestPipes)))
			}
		}
		l.ByTrial = len(w.plant) > 0 || !w.costsAsBuilt(c.Best) || c.Best.Violation > w.expected(c.Best.Vector).Violation
		c.Current, w.found = c.Best.Vector, []search.Candidate{c.Best}
	})
	l.Chains = slices.Repeat(first, chains)
	for i := 1; i < chains; i++ {
		l.Chains[i].Current = nil
	}
	l.noteLeader()
	return err
}

// improve gives each chain a task.
func (l *leastCost) improve(round *search.Round) error {
	work := min(l.taskWork, float64(round.Left)*l.space.judgeWork/chains)
	best := l.best()
	var donors [][]int
	for _, c := range l.Chains {
		donors = append(donors, c.Best.Vector)
	}
	reports, err := l.each(round, l.Chains, func(w *worker, c *chain, _ int) {
		if w.refuted = l.Refuted; c.Age >= matureAge {
			w.donors = donors // a young chain would only copy them
		}
		before := c.Best
		if l.ByTrial {
			w.improveByTrial(c, best, work)
		} else {
			w.improve(c, work)
		}
		if c.Age, c.Stalled = c.Age+1, c.Stalled+1; precedes(c.Best, before) {
			c.Stalled = 0
		}
	})
	if len(l.Refuted) > mostRefuted || l.Refuted == nil {
		l.Refuted = map[uint64]bool{}
	}
	for i, report := range reports {
		l.Attempts, l.Chains[i].Attempts = l.Attempts+l.Chains[i].Attempts, 0
		for hash, held := range report.verified {
			if !held {
				l.Refuted[hash] = true
			}
		}
	}
	return err
}

// confirmLeaders has the evaluator judge the designs that the chains hold to be better than the best,
// the cheapest first. The states in which one is found to fail become loads of every chain.
func (l *leastCost) confirmLeaders(round *search.Round) error {
	for range chains {
		at := 0
		for i := range l.Chains {
			if precedes(l.Chains[i].Best, l.Chains[at].Best) {
				at = i
			}
		}
		hoped := l.Chains[at].Best
		if !precedes(hoped, l.best()) {
			break
		}
		_, err := l.each(round, l.Chains[at:at+1], func(w *worker, c *chain, _ int) {
			known := len(w.loads)
			found := w.confirm(hoped.Vector)
			if precedes(hoped, found) && len(w.loads) == known && found.Violation > hoped.Violation {
				l.Refused++
			}
			if c.Best, w.found = found, []search.Candidate{found}; precedes(hoped, found) {
				c.Current = found.Vector
			}
		})
		if err != nil || round.Halted() {
			return err
		}
		l.shareLoads(l.Chains[at].Loads)
	}
	if !l.ByTrial && l.Refused >= mostRefused {
		l.ByTrial = true
		for i := range l.Chains {
			l.Chains[i].Best = l.best()
		}
	}
	return nil
}

func (l *leastCost) shareLoads(loads []load) {
	for i := range l.Chains {
		c := &l.Chains[i]
		c.Loads = slices.Clone(c.Loads)
		for _, shared := range loads {
			at := slices.IndexFunc(c.Loads, func(own load) bool { return own.State == shared.State })
			if at < 0 {
				c.Loads = append(c.Loads, shared)
			} else {
				c.Loads[at].Margin = max(c.Loads[at].Margin, shared.Margin)
			}
		}
	}
}

// selectChains ends the chains that have stalled, or lag far behind, and starts others in their place:
// from nothing, or from the best design.
func (l *leastCost) selectChains(round *search.Round) {
	best, rng := l.Leader, round.Random()
	left := 1 - round.Done
	lag := mostLag * (left * left * left)
	for i := range l.Chains {
		c := &l.Chains[i]
		behind := c.Best.Violation > best.Best.Violation || c.Best.Objectives[0] > (1+lag)*best.Best.Objectives[0]
		switch stalled := c.Stalled >= mostStalled; {
		case stalled && rng.Float64() < restartChance*(1-round.Done):
			*c = chain{Best: c.Best, Loads: c.Loads}
		case stalled || behind && c.Age >= matureAge:
			*c = chain{Current: best.Current, Best: best.Best, Loads: best.Loads, Age: c.Age}
		case c.Stalled > 0:
			c.Current = c.Best.Vector
		}
	}
}

// checkProgress ends a run without a budget of the user's, once it has long found nothing better.
func (l *leastCost) checkProgress(before search.Candidate) {
	const attemptsPerWork, leastIdleWork, leastRounds = 2500, 8e9, 6
	best, spent := l.best(), l.history.Spent
	gain := before.Objectives[0] - best.Objectives[0]
	if best.Violation < before.Violation || gain > 1e-3*before.Objectives[0] {
		l.AttemptsAtBest, l.SpentAtBest = l.Attempts, spent
	}
	if l.options.Evaluations > 0 || l.options.Time > 0 || l.history.Rounds < leastRounds {
		return
	}
	patience := max(l.AttemptsAtBest, attemptsPerWork*int64(l.space.changes(best.Vector)+4))
	idle := float64(spent-l.SpentAtBest)*l.space.judgeWork > leastIdleWork && spent > 3*l.SpentAtBest
	l.history.Finished = l.Attempts-l.AttemptsAtBest > patience || idle && !l.ByTrial
}
