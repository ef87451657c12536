package sizing

import "math"

// Work is counted in nanoseconds of a typical core. It is worked out from counts and
// never measured, so that a seed gives one result on any number of threads.
const (
	// The default budget grows with the square of the number of variables, within limits.
	leastWork, mostWork = 0.3e9, 60e9
	workPerPair         = 0.5e6
	frontFactor         = 12 // times as much where there is more than cost to weigh
	leastAnnealings     = 32 // the default budget of a network too large for mostWork

	// A round has more than the usual tasks only if that leaves the run leastRounds.
	usualTasks, mostTasks = 16, 256
	leastRounds           = 200
)

// counters are what one task has done.
type counters struct {
	solves, trials int64 // exact solves of all load cases, and their Newton steps
	judged         int64 // designs scored by the evaluator
	proposals      int64
	responses      int64   // solves with a factorisation at hand
	cells          int64   // of the tree's tables
	samples        int64   // of all load cases
	other          float64 // work that is counted where it is done
}

func (m *model) trialWork() float64    { return 200 + 50*float64(len(m.From)) }
func (m *model) responseWork() float64 { return 1200 + 15*float64(len(m.From)) }

// solveWork is the work of a typical solve of every load case.
func (m *model) solveWork() float64 { return 3 * m.trialWork() * float64(len(m.cases)) }

// work estimates the nanoseconds behind some counts.
func (m *model) work(c *counters) float64 {
	const proposalWork = 80
	return float64(c.proposals)*proposalWork*float64(len(m.cases)) + float64(c.trials)*m.trialWork() +
		float64(c.responses)*m.responseWork() + float64(c.cells) + c.other
}

// evaluations returns the solves of a task as scorings of a design. Over a period, many snapshots make one.
func (m *model) evaluations(c *counters) float64 {
	return float64(c.judged) + float64(c.solves)*min(1, m.solveWork()/m.evaluationWork)
}

// caseFactor is how much more work several load cases are given than one.
func (m *model) caseFactor() float64 { return math.Sqrt(float64(len(m.cases))) }

// annealingWork is the work for one whole annealing of so many variables.
func (m *model) annealingWork(variables int) float64 {
	const leastLinearisations = 16
	linearising := leastLinearisations * m.responseWork() * float64(len(m.cases))
	return float64(min(variables, largestDistrict)) * max(workPerVariable*m.caseFactor(), linearising)
}

// constructionWork is the work for a new design: the annealing of a tree, and then that of its sizes.
func (m *model) constructionWork() float64 {
	const workPerNode = 1500 // on the path that an exchange tabulates anew
	chords, depth := float64(max(len(m.From)-m.junctions, 0)), math.Sqrt(float64(len(m.From)))
	return workPerNode*depth*exchangesPerChord*chords + 1.2*m.annealingWork(len(m.free))
}

// defaultWork is the budget of a run for which the user sets none.
func (m *model) defaultWork(beyondCost bool) float64 {
	variables := float64(len(m.free))
	work := min(workPerPair*variables*variables*m.caseFactor(), mostWork)
	work = max(work, leastWork, leastAnnealings*m.annealingWork(len(m.free)))
	if beyondCost {
		return max(work, min(frontFactor*work, mostWork))
	}
	return work
}
