package scheduling

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/solver/batch"
	"pipewright/tools/internal/search"
)

const (
	// The temperature falls from hot to cold, as shares of the typical change of the objective in a move.
	hot, cold = 0.5, 0.02
	// coolingLength is the number of candidates, for each variable, after which a chain is heated again.
	coolingLength = 100
)

// batchSize is the number of candidates that a chain tries at once: enough to keep the lanes full.
const batchSize = 2 * batch.Lanes

// chain is one run of simulated annealing (Kirkpatrick et al., 1983). It tries a batch of neighbours at once, moves to
// the best that is accepted, and tries the other accepted changes again on top of that. Broken limits are priced.
type chain struct {
	X                    []int
	Objective, Violation float64
	Price                float64  // of a unit of violation
	LogChange            float64  // the mean logarithm of the change of the objective in a move
	Tried                int      // in this cooling
	Again                [][]edit // to be tried first in the next batch
	Audited              []int    // its vector when it was last judged in all events

	batch []*candidate
	saves [][]savedRun // by load and interval, the run of X
	saved int          // intervals of those that are up to date
}

// edit gives a variable a value.
type edit struct{ Variable, Value int }

// candidate is a neighbour of a chain's vector.
type candidate struct {
	x         []int
	threshold float64 // the merit up to which it is accepted
	known     bool    // its score has been remembered
	partial   bool    // it was turned away before the last stage of its scoring
	score
}

type score struct{ objective, violation float64 }

// rejected is the score of a candidate that was given up before its end.
var rejected = score{math.Inf(1), math.Inf(1)}

func (c *chain) merit(s score) float64 { return s.objective + c.Price*s.violation }

func (c *chain) sortByMerit(candidates []*candidate) {
	slices.SortStableFunc(candidates, func(a, b *candidate) int { return cmp.Compare(c.merit(a.score), c.merit(b.score)) })
}

// restart moves the chain to a vector.
func (c *chain) restart(from search.Candidate) {
	const typicalShare = 0.01 // of the objective, for a move and for a unit of violation
	c.X, c.Objective, c.Violation = slices.Clone(from.Vector), from.Objectives[0], from.Violation
	c.Tried, c.Again, c.Audited, c.saved = 0, nil, c.X, 0
	if c.Price == 0 {
		change := typicalShare * cmp.Or(math.Abs(c.Objective), 1)
		c.Price, c.LogChange = 10*change, math.Log(change)
	}
}

// propose fills the batch with so many new candidates at most. Cooled is the share of the way from hot to cold.
// It returns how many it has looked at.
func (c *chain) propose(n *neighbourhood, count int, cooled float64, memory map[uint64]score, random *rand.Rand) (looked int) {
	temperature := math.Exp(c.LogChange) * hot * math.Pow(cold/hot, cooled)
	c.batch = c.batch[:0]
	n.focus(c.X)
	keys, x := []uint64{search.Hash(c.X)}, slices.Clone(c.X)
	for unknown := 0; unknown < count && looked < lookupsPerEvaluation*count; looked++ {
		if copy(x, c.X); looked < len(c.Again) {
			for _, e := range c.Again[looked] {
				x[e.Variable] = e.Value
			}
		} else {
			n.change(x, random)
		}
		key := search.Hash(x)
		if slices.Contains(keys, key) || !n.keepsCycling(x, c.X) {
			continue
		}
		next := candidate{threshold: c.merit(score{c.Objective, c.Violation}) + temperature*random.ExpFloat64()}
		if next.score, next.known = memory[key]; next.known && c.merit(next.score) > next.threshold {
			continue
		}
		if next.x = slices.Clone(x); !next.known {
			unknown++
		}
		keys, c.batch = append(keys, key), append(c.batch, &next)
	}
	return looked
}

// move takes the scores of the batch. The model is nil unless the chain resumes runs. The price of violation changes by a factor.
func (c *chain) move(m *periodModel, priceStep float64) {
	const memory, priceRange = 200, 1e6
	var accepted []*candidate
	for _, next := range c.batch {
		if change := math.Abs(next.objective - c.Objective); change > 0 && next.violation < unsolvedWeight {
			c.LogChange += (math.Log(change) - c.LogChange) / memory
		}
		if c.merit(next.score) <= next.threshold {
			accepted = append(accepted, next)
		}
	}
	c.sortByMerit(accepted)
	if at := slices.IndexFunc(accepted, func(next *candidate) bool { return !next.partial }); at < 0 {
		c.Again = c.improvements(accepted)
	} else {
		best := accepted[at]
		c.Again = c.improvements(slices.Delete(accepted, at, at+1))
		for _, e := range editsOf(c.X, best.x) {
			if m != nil {
				c.saved = min(c.saved, m.firstInterval[e.Variable])
			}
		}
		c.X, c.Objective, c.Violation = best.x, best.objective, best.violation
	}
	// The price keeps the chain at the edge of the feasible designs, on either side of it.
	if change := math.Exp(c.LogChange); c.Violation > 0 {
		c.Price = min(c.Price*priceStep, change*priceRange)
	} else {
		c.Price = max(c.Price/priceStep, change/priceRange)
	}
}

// improvements returns the changes that have made candidates better than the chain's vector, each alone and then more and more together.
func (c *chain) improvements(candidates []*candidate) (changes [][]edit) {
	var together []edit
	for i, next := range candidates[:min(len(candidates), batchSize/4)] {
		if c.merit(next.score) >= c.merit(score{c.Objective, c.Violation}) {
			break
		}
		edits := editsOf(c.X, next.x)
		if changes, together = append(changes, edits), slices.Concat(edits, together); i > 0 {
			changes = append(changes, together)
		}
	}
	return changes
}

func editsOf(from, to []int) (edits []edit) {
	for v, value := range to {
		if value != from[v] {
			edits = append(edits, edit{v, value})
		}
	}
	return edits
}
