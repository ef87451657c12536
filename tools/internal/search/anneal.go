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
	meltedAcceptance  = 0.8 // the temperature rises until this share of moves is accepted
	frozenAcceptance  = 0.05
	frozenLevels      = 2 // temperatures in a row without a better design
	coolingFactor     = 0.9
	longestLevel      = 4   // a level that keeps improving grows to this many times its length
	maxHeatings       = 20  // doublings of the temperature
	maxLevels         = 400 // ends a cooling that moves of no effect would keep from freezing
	typicalLevels     = 80
	annealingChains   = 4
	maxMovesPerLevel  = 100 // for each variable
	microsecondsRound = 20e3
)

// Anneal is the simulated annealing with a tabu list of Marques (2013, section
// 3.3), for one objective. Independent chains anneal again and again until the
// budget is spent.
func Anneal(ctx context.Context, problem *Problem, options Options) (Result, error) {
	if err := needOneObjective(problem, "annealing", "multi-objective annealing"); err != nil {
		return Result{}, err
	}
	return runCoolings(ctx, problem, options, "annealing", (*cooling).meltOne, (*cooling).judgeOne)
}

// change is a move of one variable.
type change struct{ Variable, From, To int }

// cooling is one chain of the thesis's annealing, with one objective or several.
type cooling struct {
	Current     Candidate
	Temperature float64
	Tabu        []change // what the latest moves changed, one entry for each variable of the problem
	Kept        Archive  // the best of this cooling

	Coolings, Heatings, Levels int
	Gathering, Melted          bool
	Barren                     int // levels since the last improvement

	// Of the level under way.
	Moves, Length    int
	Judged, Accepted int // feasible candidates
	Improved         bool
}

// runCoolings runs the chains. melt sets the first temperature, and judge
// decides on a feasible candidate and moves the chain.
func runCoolings(ctx context.Context, problem *Problem, options Options, method string,
	melt func(*cooling), judge func(*cooling, Candidate, *random) bool,
) (Result, error) {
	r, err := newExactRun(problem, options)
	if err != nil {
		return Result{}, err
	}
	variables := float64(max(len(r.free), 1))
	length := int(variables * max(1, min(maxMovesPerLevel, r.expectedBudget()/(annealingChains*typicalLevels*variables))))
	var chains [annealingChains]cooling
	return drive(ctx, r, method, &chains, func(round *Round) error {
		var tallies [annealingChains]tally
		err := round.Each(len(chains), func(thread, task int, rng *random) error {
			c, t := chains[task], &tallies[task]
			defer func() { chains[task] = c }()
			*t = tally{run: r, thread: thread}
			for quota := r.quota(round, len(chains), task); t.spent() < quota && !round.Halted(); {
				if c.Length > 0 {
					if err := c.move(t, length, judge, rng); err != nil {
						return err
					}
					continue
				}
				start := []Candidate{r.newCandidate(r.largestVector())}
				if len(options.Start) > 0 {
					start[0].Vector = slices.Clone(options.Start[(task+c.Coolings*len(chains))%len(options.Start)])
				}
				if err := t.score(start); err != nil {
					return err
				}
				c = cooling{Current: start[0], Coolings: c.Coolings + 1, Length: length}
				c.Kept.Merge(start)
				melt(&c)
			}
			return nil
		})
		r.settle(tallies[:]...)
		return err
	})
}

// quota returns one task's share of the evaluations of a round.
func (r *run) quota(round *Round, tasks, task int) int64 {
	usual := int64(max(float64(r.lanes()), min(microsecondsRound/(r.Effort+1), r.expectedBudget()/float64(200*tasks))))
	return min(usual, round.Left/int64(tasks)+int64(min(1, max(0, int(round.Left%int64(tasks))-task))))
}

// move tries one neighbour. Infeasible ones are refused, except to reduce the
// violation of a chain that has yet to find a feasible design.
func (c *cooling) move(t *tally, length int, judge func(*cooling, Candidate, *random) bool, rng *random) error {
	i := pick(t.run.free, rng)
	from := c.Current.Vector[i]
	to := t.run.Variables[i].step(from, rng.Float64() < upChance, rng)
	var made change
	if slices.Contains(c.Tabu, change{i, to, from}) {
		t.looks++
	} else {
		trial := []Candidate{t.run.newCandidate(slices.Clone(c.Current.Vector))}
		trial[0].Vector[i] = to
		if err := t.score(trial); err != nil {
			return err
		}
		if c.consider(trial[0], judge, rng) {
			made = change{i, from, to}
		}
		if c.Kept.Admits(trial[0].Score) {
			c.keep(trial[0], rng)
			c.Improved, c.Length = true, min(c.Moves+length, longestLevel*length)
		}
	}
	c.Tabu = append(c.Tabu, made)
	c.Tabu = c.Tabu[max(0, len(c.Tabu)-len(t.run.free)):]
	if c.Moves++; c.Moves >= c.Length {
		c.endLevel(length, rng)
	}
	return nil
}

func (c *cooling) consider(candidate Candidate, judge func(*cooling, Candidate, *random) bool, rng *random) bool {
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
	c.Judged++
	if !judge(c, candidate, rng) {
		return false
	}
	c.Accepted++
	return true
}

// endLevel heats, cools or, by setting Length to zero, ends the cooling.
func (c *cooling) endLevel(length int, rng *random) {
	acceptance := float64(c.Accepted) / float64(max(c.Judged, 1))
	if c.Barren++; c.Improved {
		c.Barren = 0
	}
	c.Moves, c.Length, c.Judged, c.Accepted, c.Improved = 0, length, 0, 0, false
	switch {
	case !c.Current.Feasible():
	case c.Gathering: // the front may have fewer designs than fill an archive
		c.endGathering(rng)
	case !c.Melted && acceptance < meltedAcceptance && c.Heatings < maxHeatings:
		c.Temperature *= 2
		c.Heatings++
	case acceptance < frozenAcceptance && c.Barren >= frozenLevels || c.Levels >= maxLevels:
		c.Length = 0
	default:
		c.Melted = true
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

// tolerates is the Metropolis criterion.
func (c *cooling) tolerates(rise float64, rng *random) bool {
	return rise <= c.Temperature*rng.ExpFloat64()
}

func (c *cooling) meltOne() { c.Temperature = firstTemperature(c.Current.Objectives[0]) }

func (c *cooling) judgeOne(candidate Candidate, rng *random) bool {
	if !c.tolerates(candidate.Objectives[0]-c.Current.Objectives[0], rng) {
		return false
	}
	c.Current = candidate
	return true
}
