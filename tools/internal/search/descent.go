package search

import "slices"

const (
	// descentShare is the most of the budget that a descent may take.
	descentShare = 0.5
	// descentWidth is how many cuts are tried at once, each on top of the one before.
	descentWidth = 4
)

// descent cuts an oversized vector down, one variable after another. A stride is at most a third of the value,
// and halves when it fails. That takes a few evaluations for each variable, where annealing takes hundreds.
type descent struct {
	Strides []int // by variable; zero once no cut helps
	Next    int   // the variable whose turn it is
}

func newDescent(variables []Variable) descent {
	strides := make([]int, len(variables))
	for i, v := range variables {
		if !v.Unordered {
			strides[i] = v.Options
		}
	}
	return descent{Strides: strides}
}

// advance tries the next cuts of the best vector known, and reports whether there were any.
func (d *descent) advance(r *run, round *Round) (bool, error) {
	if round.Done >= descentShare {
		return false, nil
	}
	best := r.history.Archive.Members[0]
	// What has a price goes first. Otherwise a schedule with the fewest pumps, say,
	// would leave no pipe anything to spare.
	cuts, variables := d.nextCuts(r, best.Vector, r.LowerBound != nil)
	if len(cuts) == 0 {
		cuts, variables = d.nextCuts(r, best.Vector, false)
	}
	cuts = cuts[:min(int64(len(cuts)), round.Left)]
	if err := r.scoreAll(round, cuts); err != nil {
		return false, err
	}
	for k, cut := range cuts {
		d.Next = variables[k] + 1
		if !cut.precedes(best.Score) {
			d.Strides[variables[k]] /= 2
			break // the cuts on top of a bad one say nothing
		}
		best = cut
	}
	return len(cuts) > 0, nil
}

// nextCuts returns vectors that each lower one more variable of x, and those variables.
func (d *descent) nextCuts(r *run, x []int, onlyPriced bool) (cuts []Candidate, variables []int) {
	for k := 0; k < len(x) && len(cuts) < descentWidth; k++ {
		i := (d.Next + k) % len(x)
		d.Strides[i] = min(d.Strides[i], (x[i]+2)/3)
		if d.Strides[i] == 0 {
			continue
		}
		lower := slices.Clone(x)
		lower[i] -= d.Strides[i]
		if !onlyPriced || r.LowerBound(lower) < r.LowerBound(x) {
			x = lower
			cuts, variables = append(cuts, r.newCandidate(lower)), append(variables, i)
		}
	}
	return cuts, variables
}
