package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The kinds of move of the default search.
const (
	stepMove     = iota // one variable to a neighbouring value
	jumpMove            // one variable to any value
	tradeMove           // one variable down and another up
	blockMove           // related variables the same way
	swapMove            // two variables exchange their values
	borrowMove          // related variables take another chain's values
	dropMove            // one variable to its least value, and perhaps a related one up in its place
	reinvestMove        // one variable down, and another up as far as the saving pays for
	moveKinds
)

const (
	// doubt is the chance of trying a step although it failed badly last time.
	doubt = 0.15
	// likelySaving is the most by which a move is expected to lower the part of the value that the floor leaves out.
	likelySaving = 0.01
	// memory is the number of trials over which a kind of move is judged.
	memory = 500
)

// chain is one annealer of the default search. Its energy is the weighted sum
// of the objectives plus the penalty times the violation.
type chain struct {
	Current     Candidate
	Weights     []float64
	Temperature float64
	Penalty     float64
	Level       float64 // recent mean energy, by which chains are compared
	Pace        float64 // recent mean change of value in a step

	Rises         []float64 // the last rise of energy from stepping variable i down (2i) or up (2i+1)
	Tried, Gained [moveKinds]float64
}

func (c *chain) value(s Score) float64  { return floats.Dot(c.Weights, s.Objectives) }
func (c *chain) energy(s Score) float64 { return c.value(s) + c.Penalty*s.Violation }

func (c *chain) moveTo(candidate Candidate) {
	c.Current, c.Level = candidate, 0
	clear(c.Rises)
}

func (c *chain) reweigh(weights []float64) {
	c.Weights, c.Level = weights, 0
	clear(c.Rises)
}

// walk is a chain at work in one round.
type walk struct {
	chain
	tally
	rng      *random
	heat     float64
	feasible float64 // the share of its time that the chain should spend on feasible vectors
	coarse   bool    // the temperature follows the large steps, and leaves the small ones to a later cooling
	donors   [][]int
	floor    float64 // of the current vector, weighted
	span     float64 // evaluations over which temperature and penalty settle
}

// trial is a proposed move.
type trial struct {
	kind      int
	step      int     // position in Rises, or -1
	size      float64 // its change of value, as far as that is known beforehand
	allowance float64 // the rise of energy that Metropolis will accept
}

// proceed anneals until the quota of evaluations is spent. Each pass scores as
// many moves as there are lanes, and takes the first that Metropolis accepts.
func (w *walk) proceed(round *Round, quota int64) error {
	if w.Rises == nil {
		w.Rises = make([]float64, 2*len(w.run.Variables))
	}
	w.floor = w.floorOf(w.Current.Vector)
	w.span = max(10, min(400, w.run.expectedBudget()/4000))
	// While many moves succeed, all lanes but the first few would be wasted.
	width := min(w.run.lanes(), int((floats.Sum(w.Tried[:])+4)/(floats.Sum(w.Gained[:])+1))+1)
	candidates, trials := make([]Candidate, width), make([]trial, width)
	for i := range candidates {
		candidates[i] = w.run.newCandidate(slices.Clone(w.Current.Vector))
	}
	for w.spent() < quota && !round.Halted() {
		count := 0
		for wanted := min(width, int(quota)-len(w.keys)); count < wanted && w.spent() < quota; {
			if w.propose(candidates[count].Vector, &trials[count]) {
				count++
			} else {
				w.looks++
			}
		}
		if err := w.score(candidates[:count]); err != nil {
			return err
		}
		w.decide(candidates[:count], trials)
	}
	return nil
}

// propose writes a neighbour into vector, and reports whether it is worth scoring.
func (w *walk) propose(vector []int, t *trial) bool {
	*t = trial{kind: w.chooseKind(), step: -1, allowance: w.Temperature * w.rng.ExpFloat64()}
	copy(vector, w.Current.Vector)
	w.apply(vector, t)
	if slices.Equal(vector, w.Current.Vector) {
		return false
	}
	hopeless := t.step >= 0 && w.Rises[t.step] > 2*(t.allowance+w.Temperature) && w.rng.Float64() > doubt
	if t.size = w.Pace; w.isPriced() {
		rise := w.floorOf(vector) - w.floor
		unseen, spare := w.value(w.Current.Score)-w.floor, t.allowance+w.Penalty*w.Current.Violation
		t.size, hopeless = math.Abs(rise), hopeless || rise > spare+unseen || rise > spare+likelySaving*unseen && w.rng.Float64() > doubt
	}
	if hopeless && t.kind == stepMove {
		w.steer(false, t.size)
	}
	return !hopeless
}

// isPriced reports whether the value of a vector can be bounded without scoring it.
func (w *walk) isPriced() bool { return w.run.Floor != nil && w.run.Objectives == 1 }

func (w *walk) floorOf(vector []int) float64 {
	if w.run.Floor == nil {
		return 0
	}
	return w.Weights[0] * w.run.Floor(vector)
}

// chooseKind draws a kind of move in proportion to its recent gains, with a floor for each.
func (w *walk) chooseKind() int {
	floor := [moveKinds]float64{stepMove: 0.6, jumpMove: 0.05, tradeMove: 0.2, blockMove: 0.05, swapMove: 0.05, borrowMove: 0.05, dropMove: 0.1, reinvestMove: 0.2}
	var rates [moveKinds]float64
	for kind := range rates {
		rates[kind] = w.Gained[kind] / (w.Tried[kind] + 1)
	}
	shares := &floor
	if w.rng.IntN(2) == 0 && floats.Sum(rates[:]) > 0 {
		shares = &rates
	}
	draw := w.rng.Float64() * floats.Sum(shares[:])
	for kind, share := range shares {
		if draw -= share; draw < 0 {
			return kind
		}
	}
	return stepMove
}

// decide learns from the scored trials and moves to the first acceptable one.
func (w *walk) decide(candidates []Candidate, trials []trial) {
	energy, chosen := w.energy(w.Current.Score), -1
	for i, candidate := range candidates {
		t := &trials[i]
		rise := w.energy(candidate.Score) - energy
		accepted := rise <= t.allowance
		if accepted && chosen < 0 {
			chosen = i
		}
		if t.step >= 0 {
			w.Rises[t.step] = rise
		}
		if t.kind == stepMove && candidate.Violation < unsolvable && w.Current.Violation < unsolvable {
			w.notePace(math.Abs(w.value(candidate.Score) - w.value(w.Current.Score)))
			if rise > 0 {
				w.steer(accepted, t.size)
			}
		}
		w.Tried[t.kind] += 1 - w.Tried[t.kind]/memory
		w.Gained[t.kind] -= w.Gained[t.kind] / memory
		if accepted && rise != 0 {
			w.Gained[t.kind]++
		}
	}
	if chosen >= 0 {
		w.accept(candidates[chosen])
	}
	w.price(len(candidates))
}

// notePace learns the usual size of a step. A few steps that break the design change its value out of all proportion.
func (w *walk) notePace(change float64) {
	if w.Pace == 0 {
		w.Pace = change
	} else if change > 0 {
		w.Pace += (min(change, 4*w.Pace) - w.Pace) / min(w.span, 50)
	}
}

func (w *walk) accept(candidate Candidate) {
	for i, value := range candidate.Vector {
		if value != w.Current.Vector[i] {
			w.Rises[2*i], w.Rises[2*i+1] = 0, 0
		}
	}
	w.Current = Candidate{slices.Clone(candidate.Vector), candidate.clone()}
	w.floor = w.floorOf(candidate.Vector)
}

// steer nudges the temperature after an uphill step, so that the share accepted tends to the heat.
func (w *walk) steer(accepted bool, size float64) {
	const coldest, hottest = 1e-12, 1e12
	gain := min(0.25, 0.1/(w.heat*w.span))
	if w.coarse && w.Pace > 0 {
		gain *= min(size/w.Pace, 3)
	}
	if accepted {
		w.Temperature *= 1 - gain*(1-w.heat)
	} else {
		w.Temperature *= 1 + gain*w.heat
	}
	// Tied to the objectives, the temperature cannot follow a rising penalty and cancel it.
	if w.Pace > 0 {
		w.Temperature = max(0.5*w.Pace*w.heat, min(w.Temperature, 2.5*w.Pace*math.Sqrt(w.heat)))
	}
	w.Temperature = max(coldest, min(w.Temperature, hottest))
}

// price steers the penalty towards the wanted share of feasible vectors, and updates the level.
func (w *walk) price(trials int) {
	gain := min(0.25, 0.4*float64(trials)/min(w.span, 100))
	switch violation := w.Current.Violation; {
	case violation == 0 && w.Penalty > 1/maxPenalty:
		w.Penalty *= 1 - gain*(1-w.feasible)
	case violation > 0 && w.Penalty*violation < 1e2*w.Pace+1e-9:
		// Beyond that the objectives no longer count, and more would only have to be undone.
		w.Penalty *= 1 + gain*w.feasible
	}
	// While the chain is hot, a penalty far above the temperature would freeze it against every limit.
	if w.coarse && w.Pace > 0 {
		w.Penalty = min(w.Penalty, 0.15*w.Pace/w.heat)
	}
	if energy := w.energy(w.Current.Score); w.Level == 0 {
		w.Level = energy
	} else {
		w.Level += (energy - w.Level) * gain / 4
	}
}
