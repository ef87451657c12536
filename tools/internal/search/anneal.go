package search

import (
	"context"
	"math"
	"slices"
)

// Settings of the annealing of Marques (2013, chapter 3).
const (
	upChance          = 0.4 // that a move is one size up rather than down
	elasticity        = 0.8 // of acceptance, in the first temperature (equation 3.2)
	initialAcceptance = 0.8 // the temperature rises until this share of moves is accepted
	finalAcceptance   = 0.05
	stagnantLevels    = 2 // temperatures in a row without a better design
	coolingFactor     = 0.9
	longestLevel      = 4   // a level that keeps improving grows to this many times its length
	maxHeatings       = 20  // doublings of the temperature
	maxLevels         = 400 // ends a cooling that moves of no effect would keep going
	typicalLevels     = 80
	annealingChains   = 4
	maxMovesPerLevel  = 100 // for each variable
)

// Anneal is the simulated annealing with a tabu list of Marques (2013, section
// 3.3), for one objective. Independent chains anneal again and again until the
// budget is spent.
func Anneal(ctx context.Context, problem *Problem, options Options) (Result, error) {
	if err := needOneObjective(problem, "annealing", "multi-objective annealing"); err != nil {
		return Result{}, err
	}
	return runTabuChains(ctx, problem, options, "annealing", (*tabuChain).startSingle, (*tabuChain).acceptSingle)
}

// change is a move of one variable.
type change struct{ Variable, From, To int }

// tabuChain is one chain of the thesis's annealing, with one objective or several.
type tabuChain struct {
	Current     Candidate
	Temperature float64
	Tabu        []change // what the latest moves changed, one entry for each variable of the problem
	Archive     Archive  // the best of this cooling

	Restarts, Heatings, Levels int
	Filling                    bool // the first archive, before any temperature is set
	Cooling                    bool // the heating is over
	Stagnant                   int  // levels since the last improvement

	// Of the level under way.
	Moves, Length      int
	Feasible, Accepted int // candidates
	Improved           bool
}

// acceptance decides on a feasible candidate and moves the chain. It reports whether the candidate was accepted.
type acceptance func(*tabuChain, Candidate, *random) bool

// runTabuChains runs the chains. Begin prepares one for its first temperature.
func runTabuChains(ctx context.Context, problem *Problem, options Options, method string,
	begin func(*tabuChain), accept acceptance,
) (Result, error) {
	r, err := newExactRun(problem, options)
	if err != nil {
		return Result{}, err
	}
	variables := float64(max(len(r.free), 1))
	movesPerVariable := r.expectedBudget() / (annealingChains * typicalLevels * variables)
	length := int(variables * max(1, min(maxMovesPerLevel, movesPerVariable))) // of a level
	var chains [annealingChains]tabuChain
	restart := func(c *tabuChain, s *scorer, task int) error {
		start := []Candidate{r.newCandidate(r.largestVector())}
		if given := r.options.Start; len(given) > 0 {
			start[0].Vector = slices.Clone(given[(task+c.Restarts*len(chains))%len(given)])
		}
		if err := s.score(start); err != nil {
			return err
		}
		*c = tabuChain{Current: start[0], Restarts: c.Restarts + 1, Length: length}
		c.Archive.Merge(start)
		begin(c)
		return nil
	}
	return drive(ctx, r, method, &chains, func(round *Round) error {
		var scorers [annealingChains]scorer
		err := round.Each(len(chains), func(thread, task int, rng *random) (err error) {
			c, s := chains[task], &scorers[task]
			*s = scorer{run: r, round: round, thread: thread}
			quota := r.quota(round, len(chains), task)
			for err == nil && s.spent() < quota && !round.Halted() {
				if c.Length == 0 {
					err = restart(&c, s, task)
				} else {
					err = c.move(s, length, accept, rng)
				}
			}
			chains[task] = c
			return err
		})
		r.collect(scorers[:]...)
		return err
	})
}

// move tries one neighbour. Infeasible ones are refused, except to reduce the
// violation of a chain that has yet to find a feasible design.
func (c *tabuChain) move(t *scorer, length int, accept acceptance, rng *random) error {
	i := Pick(t.run.free, rng)
	from := c.Current.Vector[i]
	to := t.run.Variables[i].step(from, rng.Float64() < upChance, rng)
	var made change
	if slices.Contains(c.Tabu, change{i, to, from}) {
		t.lookups++
	} else {
		trial := []Candidate{t.run.newCandidate(slices.Clone(c.Current.Vector))}
		trial[0].Vector[i] = to
		if err := t.score(trial); err != nil {
			return err
		}
		if c.consider(trial[0], accept, rng) {
			made = change{i, from, to}
		}
		if c.Archive.Admits(trial[0].Score) {
			c.keep(trial[0], rng)
			c.Improved = true
			c.Length = min(c.Moves+length, longestLevel*length)
		}
	}
	c.Tabu = append(c.Tabu, made)
	c.Tabu = c.Tabu[max(0, len(c.Tabu)-len(t.run.free)):]
	c.Moves++
	if c.Moves >= c.Length {
		c.endLevel(length, rng)
	}
	return nil
}

func (c *tabuChain) consider(candidate Candidate, accept acceptance, rng *random) bool {
	const tolerance = 0.05 // the typical relative rise of violation that is let through
	switch {
	case !c.Current.Feasible():
		if candidate.Violation > c.Current.Violation*(1+tolerance*rng.ExpFloat64()) {
			return false
		}
		c.Current = candidate
		return true
	case !candidate.Feasible():
		return false
	}
	c.Feasible++
	if !accept(c, candidate, rng) {
		return false
	}
	c.Accepted++
	return true
}

// endLevel heats, cools or, by setting Length to zero, ends the cooling.
func (c *tabuChain) endLevel(length int, rng *random) {
	accepted := float64(c.Accepted) / float64(max(c.Feasible, 1))
	c.Stagnant++
	if c.Improved {
		c.Stagnant = 0
	}
	c.Length, c.Improved = length, false
	c.Moves, c.Feasible, c.Accepted = 0, 0, 0
	switch {
	case !c.Current.Feasible():
	case c.Filling: // the front may have fewer designs than fill an archive
		c.endFilling(rng)
	case !c.Cooling && accepted < initialAcceptance && c.Heatings < maxHeatings:
		c.Temperature *= 2
		c.Heatings++
	case accepted < finalAcceptance && c.Stagnant >= stagnantLevels || c.Levels >= maxLevels:
		c.Length = 0
	default:
		c.Cooling = true
		c.Temperature *= coolingFactor
		c.Levels++
	}
}

// firstTemperature is equation 3.2: a rise by a tenth of scale is accepted with the elasticity.
func firstTemperature(scale float64) float64 {
	if scale == 0 {
		scale = 1
	}
	return -0.1 * math.Abs(scale) / math.Log(elasticity)
}

// metropolis is the Metropolis criterion.
func (c *tabuChain) metropolis(rise float64, rng *random) bool {
	return rise <= c.Temperature*rng.ExpFloat64()
}

func (c *tabuChain) startSingle() { c.Temperature = firstTemperature(c.Current.Objectives[0]) }

func (c *tabuChain) acceptSingle(candidate Candidate, rng *random) bool {
	if !c.metropolis(candidate.Objectives[0]-c.Current.Objectives[0], rng) {
		return false
	}
	c.Current = candidate
	return true
}
