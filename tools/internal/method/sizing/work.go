package sizing

import "math"

// counters are what one task has done.
type counters struct {
	solves, trials int64 // exact solves of all loads, and their Newton steps
	proposals      int64
	responses      int64   // solves with a factorisation at hand
	cells          int64   // of the tree's tables
	samples        int64   // of all loads
	other          float64 // work that is counted where it is done
}

func (m *model) trialWork() float64    { return 200 + 50*float64(len(m.From)) }
func (m *model) responseWork() float64 { return 1200 + 15*float64(len(m.From)) }

// solveWork is the work of a typical solve of every load.
func (m *model) solveWork() float64 { return 3 * m.trialWork() * float64(len(m.loads)) }

// work estimates the nanoseconds behind some counts.
func (m *model) work(c *counters) float64 {
	const proposalWork = 80
	return float64(c.proposals)*proposalWork*float64(len(m.loads)) + float64(c.trials)*m.trialWork() +
		float64(c.responses)*m.responseWork() + float64(c.cells) + c.other
}

// loadFactor is how much more work several loads are given than one.
func (m *model) loadFactor() float64 { return math.Sqrt(float64(len(m.loads))) }

// walkWork is what one annealing of so many variables deserves.
func (m *model) walkWork(variables int) float64 {
	const leastForecasts = 16
	forecasts := leastForecasts * m.responseWork() * float64(len(m.loads))
	return float64(min(variables, widestWindow)) * max(workPerVariable*m.loadFactor(), forecasts)
}

// sowingWork is what a design from nothing deserves: the annealing of a tree, and a walk.
func (m *model) sowingWork() float64 {
	chords, depth := float64(max(len(m.From)-m.Junctions, 0)), math.Sqrt(float64(len(m.From)))
	return 1500*depth*exchangesPerChord*chords + 1.2*m.walkWork(len(m.free))
}
