package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The kinds of move of the default search.
const (
	stepMove       = iota // one variable to a neighbouring value
	jumpMove              // one variable to any value
	exchangeMove          // one variable down and another up
	blockMove             // related variables the same way
	swapMove              // two variables exchange their values
	crossoverMove         // related variables take another chain's values
	dropMove              // one variable to its least value, and perhaps a related one up in its place
	reallocateMove        // one variable down, and another up as far as the saving pays for
	moveKinds
)

// baseRates are the relative frequencies of the kinds in half of all moves. The other half follow recent success.
var baseRates = [moveKinds]float64{
	stepMove: 0.6, jumpMove: 0.05, exchangeMove: 0.2, blockMove: 0.05,
	swapMove: 0.05, crossoverMove: 0.05, dropMove: 0.1, reallocateMove: 0.2,
}

const (
	// retryChance is the probability of scoring a move although it is expected to be refused.
	retryChance = 0.15
	// likelySaving is the most by which a move is expected to lower the part of the value above the lower bound.
	likelySaving = 0.01
	// rateMemory is the number of moves over which the success of a kind is averaged.
	rateMemory = 500
)

// chain is one annealer of the default search. The value of a vector is the weighted
// sum of its objectives, and its energy is that plus the penalty times the violation.
type chain struct {
	Current     Candidate
	Weights     []float64
	Temperature float64
	Penalty     float64
	MeanEnergy  float64 // recent; chains are ranked by it
	MeanStep    float64 // the recent change of value in a stepMove

	Rises           []float64 // the last rise of energy from stepping variable i down (2i) or up (2i+1)
	Tried, Accepted [moveKinds]float64
}

func (c *chain) value(s Score) float64  { return floats.Dot(c.Weights, s.Objectives) }
func (c *chain) energy(s Score) float64 { return c.value(s) + c.Penalty*s.Violation }

func (c *chain) moveTo(candidate Candidate) {
	c.Current, c.MeanEnergy = candidate, 0
	clear(c.Rises)
}

func (c *chain) setWeights(weights []float64) {
	c.Weights, c.MeanEnergy = weights, 0
	clear(c.Rises)
}

// chainRun is a chain with what it needs for one round.
type chainRun struct {
	chain
	scorer
	rng   *random
	mates [][]int // for crossover
	held  []int   // the variables that no move changes

	// The temperature and the penalty are steered towards these shares.
	acceptance float64 // of uphill steps
	feasible   float64 // of the time, spent on feasible vectors
	coarse     bool    // the temperature follows the large steps, and leaves the small ones to a later cooling

	bound    float64 // the lower bound on the current value
	settling float64 // evaluations over which temperature and penalty settle
}

// move is a proposed change to the current vector.
type move struct {
	kind      int
	step      int     // position in Rises, or -1
	size      float64 // its change of value, as far as that is known beforehand
	allowance float64 // the rise of energy that the Metropolis criterion will accept
}

// anneal goes on until the quota of evaluations is spent. Each pass scores as
// many moves as there are lanes, and takes the first that is accepted.
func (c *chainRun) anneal(quota int64) error {
	if c.Rises == nil {
		c.Rises = make([]float64, 2*len(c.run.Variables))
	}
	c.bound = c.boundOf(c.Current.Vector)
	c.settling = max(10, min(400, c.run.expectedBudget()/4000))
	// While many moves succeed, all lanes but the first few would be wasted.
	movesPerSuccess := (floats.Sum(c.Tried[:]) + 4) / (floats.Sum(c.Accepted[:]) + 1)
	width := min(c.run.lanes(), int(movesPerSuccess)+1)
	candidates, moves := make([]Candidate, width), make([]move, width)
	for i := range candidates {
		candidates[i] = c.run.newCandidate(slices.Clone(c.Current.Vector))
	}
	for c.spent() < quota && !c.round.Halted() {
		count, wanted := 0, min(width, int(quota)-len(c.keys))
		for count < wanted && c.spent() < quota {
			if c.propose(candidates[count].Vector, &moves[count]) {
				count++
			} else {
				c.lookups++
			}
		}
		if err := c.score(candidates[:count]); err != nil {
			return err
		}
		c.decide(candidates[:count], moves)
	}
	return nil
}

// propose writes a neighbour into vector, and reports whether it is worth scoring.
func (c *chainRun) propose(vector []int, m *move) bool {
	*m = move{kind: c.chooseKind(), step: -1, size: c.MeanStep, allowance: c.Temperature * c.rng.ExpFloat64()}
	copy(vector, c.Current.Vector)
	c.apply(vector, m)
	for _, i := range c.held {
		vector[i] = c.Current.Vector[i]
	}
	if slices.Equal(vector, c.Current.Vector) {
		return false
	}
	failedBefore := m.step >= 0 && c.Rises[m.step] > 2*(m.allowance+c.Temperature)
	refused := failedBefore && c.rng.Float64() > retryChance
	if c.run.LowerBound != nil && c.run.Objectives == 1 {
		rise := c.boundOf(vector) - c.bound
		m.size = math.Abs(rise)
		refused = refused || c.costsTooMuch(rise, m.allowance)
	}
	if refused && m.kind == stepMove {
		c.steerTemperature(false, m.size)
	}
	return !refused
}

// costsTooMuch reports whether a rise of the lower bound is certain, or very likely, to be refused.
func (c *chainRun) costsTooMuch(rise, allowance float64) bool {
	aboveBound := c.value(c.Current.Score) - c.bound
	spare := allowance + c.Penalty*c.Current.Violation
	return rise > spare+aboveBound || rise > spare+likelySaving*aboveBound && c.rng.Float64() > retryChance
}

// boundOf returns a lower bound on the value of a vector.
func (c *chainRun) boundOf(vector []int) float64 {
	if c.run.LowerBound == nil {
		return 0
	}
	return c.Weights[0] * c.run.LowerBound(vector)
}

func (c *chainRun) chooseKind() int {
	var successes [moveKinds]float64
	for kind := range successes {
		successes[kind] = c.Accepted[kind] / (c.Tried[kind] + 1)
	}
	rates := &baseRates
	if c.rng.IntN(2) == 0 && floats.Sum(successes[:]) > 0 {
		rates = &successes
	}
	draw := c.rng.Float64() * floats.Sum(rates[:])
	for kind, rate := range rates {
		draw -= rate
		if draw < 0 {
			return kind
		}
	}
	return stepMove
}

// decide learns from the scored moves and takes the first acceptable one.
func (c *chainRun) decide(candidates []Candidate, moves []move) {
	energy, chosen := c.energy(c.Current.Score), -1
	for i, candidate := range candidates {
		m := &moves[i]
		rise := c.energy(candidate.Score) - energy
		accepted := rise <= m.allowance
		if accepted && chosen < 0 {
			chosen = i
		}
		if m.step >= 0 {
			c.Rises[m.step] = rise
		}
		if m.kind == stepMove && candidate.Violation < unsolvable && c.Current.Violation < unsolvable {
			c.noteStep(math.Abs(c.value(candidate.Score) - c.value(c.Current.Score)))
			if rise > 0 {
				c.steerTemperature(accepted, m.size)
			}
		}
		c.Tried[m.kind] += 1 - c.Tried[m.kind]/rateMemory
		c.Accepted[m.kind] -= c.Accepted[m.kind] / rateMemory
		if accepted && rise != 0 {
			c.Accepted[m.kind]++
		}
	}
	if chosen >= 0 {
		c.accept(candidates[chosen])
	}
	c.steerPenalty(len(candidates))
}

// noteStep updates MeanStep. It clips outliers, since a step that breaks a design can change its value many times over.
func (c *chainRun) noteStep(change float64) {
	if c.MeanStep == 0 {
		c.MeanStep = change
	} else if change > 0 {
		c.MeanStep += (min(change, 4*c.MeanStep) - c.MeanStep) / min(c.settling, 50)
	}
}

func (c *chainRun) accept(candidate Candidate) {
	for i, value := range candidate.Vector {
		if value != c.Current.Vector[i] {
			c.Rises[2*i], c.Rises[2*i+1] = 0, 0
		}
	}
	c.Current = Candidate{slices.Clone(candidate.Vector), candidate.clone()}
	c.bound = c.boundOf(candidate.Vector)
}

// steerTemperature follows each uphill step. It is a stochastic approximation (Robbins and Monro, 1951)
// of the temperature at which the wanted share of those steps is accepted.
func (c *chainRun) steerTemperature(accepted bool, size float64) {
	const coldest, hottest = 1e-12, 1e12
	gain := min(0.25, 0.1/(c.acceptance*c.settling))
	if c.coarse && c.MeanStep > 0 {
		gain *= min(size/c.MeanStep, 3)
	}
	if accepted {
		c.Temperature *= 1 - gain*(1-c.acceptance)
	} else {
		c.Temperature *= 1 + gain*c.acceptance
	}
	// Tied to the objectives, the temperature cannot follow a rising penalty and cancel it.
	if c.MeanStep > 0 {
		least, most := 0.5*c.MeanStep*c.acceptance, 2.5*c.MeanStep*math.Sqrt(c.acceptance)
		c.Temperature = max(least, min(c.Temperature, most))
	}
	c.Temperature = max(coldest, min(c.Temperature, hottest))
}

// steerPenalty does the same for the share of feasible vectors, after so many moves, and updates MeanEnergy.
func (c *chainRun) steerPenalty(moves int) {
	gain := min(0.25, 0.4*float64(moves)/min(c.settling, 100))
	switch violation := c.Current.Violation; {
	case violation == 0 && c.Penalty > 1/maxPenalty:
		c.Penalty *= 1 - gain*(1-c.feasible)
	case violation > 0 && c.Penalty*violation < 1e2*c.MeanStep+1e-9:
		// Beyond that the objectives no longer count, and more would only have to be undone.
		c.Penalty *= 1 + gain*c.feasible
	}
	// While the chain is hot, a penalty far above the temperature would stop it at every limit.
	if c.coarse && c.MeanStep > 0 {
		c.Penalty = min(c.Penalty, 0.15*c.MeanStep/c.acceptance)
	}
	if energy := c.energy(c.Current.Score); c.MeanEnergy == 0 {
		c.MeanEnergy = energy
	} else {
		c.MeanEnergy += (energy - c.MeanEnergy) * gain / 4
	}
}
