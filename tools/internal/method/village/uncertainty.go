package village

import (
	"cmp"
	"math"
	"slices"

	"pipewright/tools/internal/method/lp"
)

// Protection is the paper's safety parameter K: the budget of the uncertainty set.
// The zero value gives the deterministic design.
type Protection struct {
	Budget float64 `json:"protection,omitempty"`
	// Chance, if set, gives each faucet the budget that bounds its probability of a shortfall by this (theorem 2.1).
	Chance float64 `json:"chance,omitempty"`
}

// fork is a node on the way to a faucet at which other faucets branch off.
type fork struct {
	arc       int
	deviation float64 // σ, of the number of them that are open
	most      float64 // ν max, the most that the uncertainty set opens
}

// capacity returns how much of a budget the fork can take up.
func (f fork) capacity() float64 { return f.most / f.deviation }

// budgetSet is the uncertainty set of one faucet.
type budgetSet struct {
	forks  []fork // nearest first
	budget float64
}

// uncertainty returns the set of the faucet that an arc feeds, or an empty one.
func (d *Designer) uncertainty(k int, protection Protection) budgetSet {
	p := d.spec.OpenProbability
	if d.arcs[k].faucet == none || p == 1 || protection == (Protection{}) {
		return budgetSet{}
	}
	set := budgetSet{budget: protection.Budget}
	if protection.Chance > 0 {
		set.budget = math.Sqrt(float64(d.arcs[k].depth) * math.Log(1/protection.Chance) / (2 * p * (1 - p)))
	}
	for below, j := k, d.arcs[k].parent; j != none; below, j = j, d.arcs[j].parent {
		if others := float64(d.arcs[j].faucets - d.arcs[below].faucets); others > 0 {
			deviation := math.Sqrt(others * p * (1 - p))
			set.add(fork{j, deviation, min(others, others*p+*d.spec.Kappa*deviation)})
		}
	}
	return set
}

// add takes the next fork upstream, unless no worst case needs it: the same
// budget loses more head at a nearer fork of at least its deviation, whatever the pipes.
func (s *budgetSet) add(f fork) {
	if s.budget < math.Inf(1) {
		left := s.budget
		for _, nearer := range s.forks {
			if nearer.deviation >= f.deviation {
				left -= nearer.capacity()
				if left <= 0 {
					return
				}
			}
		}
	}
	s.forks = append(s.forks, f)
}

// fullBudget returns the budget beyond which no uncertainty set grows.
func (d *Designer) fullBudget() (full float64) {
	for k := range d.arcs {
		sum := 0.0
		for _, f := range d.uncertainty(k, Protection{Budget: math.Inf(1)}).forks {
			sum += f.capacity()
		}
		full = max(full, sum)
	}
	return full
}

// worstLoss solves the inner maximum (2.7), a knapsack that takes fractions,
// given the loss that one more open faucet causes down to the end of each arc.
func (s budgetSet) worstLoss(perFaucet []float64) (loss float64) {
	lossOf := func(f fork) float64 { return f.deviation * perFaucet[f.arc] }
	left := s.budget
	for _, f := range slices.SortedFunc(slices.Values(s.forks), func(a, b fork) int {
		return cmp.Compare(lossOf(b), lossOf(a))
	}) {
		spent := min(left, f.capacity())
		loss, left = loss+spent*lossOf(f), left-spent
	}
	return loss
}

// addDual states worstLoss in a program by its dual (2.8), and returns the objective of that.
func (s budgetSet) addDual(p *lp.Program, perFaucet []lp.Variable) (terms []lp.Term) {
	if len(s.forks) == 0 {
		return nil
	}
	w := p.Variable(0)
	p.AtLeast(0, w.Times(1))
	for _, f := range s.forks {
		u := p.Variable(0)
		p.AtLeast(0, u.Times(1))
		p.AtLeast(0, u.Times(f.deviation), w.Times(1), perFaucet[f.arc].Times(-f.deviation))
		terms = append(terms, u.Times(f.most))
	}
	return append(terms, w.Times(s.budget))
}
