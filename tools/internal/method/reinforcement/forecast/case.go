package forecast

import (
	"slices"

	"pipewright/inp"
	"pipewright/solver"
)

// Nanoseconds of a typical core, by which work is counted. It is never measured, so that it repeats.
const (
	trialWork    = 42 // for each link in a trial of a solve
	stepWork     = 16 // for each link in a step, besides its trials
	responseWork = 45 // for each link, to find how it responds to a change
	adjointWork  = 20 // for each link in an adjoint solve
	boundWork    = 3  // for each bound at a step
	effectWork   = 14 // for the effect of one option on one instant
	scanWork     = 1.5
)

// hairline is the diameter of a pipe that is not there. It is closed too, but a check valve may open it again.
const hairline = 1e-3

// Work is what forecasts have taken.
type Work struct {
	Time   float64 // nanoseconds, by count
	Solves int64
}

// Loading holds multipliers of the demands, by junction, and of the roughnesses, by link. Either may be nil.
type Loading struct{ Demand, Roughness []float64 }

// Memory is what a case has learnt, and another of the same state can start from.
type Memory struct {
	// Watched lists the bounds that are linearised, the last to have been the worst first.
	// Each is the position of a bound times the number of windows, plus a window.
	Watched []int
	Waived  []int // the positions of the bounds that are ignored
}

// Case is a model under one loading, for use by one thread.
type Case struct {
	*Model
	Memory
	// Margin is the slack that every bound must keep.
	Margin float64
	// Wide makes a period linearise more of the bounds that fail, which spares runs while many do.
	Wide bool

	run     *solver.Simulation
	work    *Work
	loading Loading
	laid    []int // the design that run has
	warm    bool  // run holds a solution of this use of the case
	learnt  int   // how many bounds have joined Watched

	slacks      []float64 // by bound
	influence   []float64 // by node
	resistances []float64 // by link
	perTransfer []float64 // by pipe: its head loss over its effective resistance
	history
}

// NewCase returns a case that counts its work in work. Call Begin before any other use.
func (m *Model) NewCase(work *Work) *Case {
	run := m.solver.NewSimulation()
	run.ConserveTanks(true)
	return &Case{
		Model: m, run: run, work: work, laid: slices.Repeat([]int{-1}, len(m.pipesOf)),
		slacks: make([]float64, len(m.bounds)), influence: make([]float64, m.Nodes()),
		resistances: make([]float64, len(m.From)), perTransfer: make([]float64, len(m.pipes)),
	}
}

// Begin sets a loading and a memory. What follows owes nothing to earlier uses of the case.
func (c *Case) Begin(loading Loading, memory Memory) {
	c.Watched = slices.DeleteFunc(slices.Clone(memory.Watched), func(key int) bool { return key/windows >= len(c.bounds) })
	c.Waived = slices.DeleteFunc(slices.Clone(memory.Waived), func(i int) bool { return i >= len(c.bounds) })
	c.Margin, c.Wide, c.warm, c.learnt = 0, false, false, 0
	for junction := range c.junctions {
		c.run.ScaleDemand(junction, multiplier(loading.Demand, junction))
	}
	if c.loading.Roughness != nil || loading.Roughness != nil {
		for link, roughness := range c.roughness {
			c.run.SetRoughness(link, roughness*multiplier(loading.Roughness, link))
		}
		for v := range c.laid {
			c.laid[v] = -1
		}
	}
	c.loading = loading
}

func multiplier(values []float64, at int) float64 {
	if at < len(values) {
		return values[at]
	}
	return 1
}

// size returns the size that a pipe has in the simulation.
func (c *Case) size(k int) *Size { return &c.pipes[k].Sizes[c.laid[c.pipes[k].Variable]] }

// lay gives the simulation the pipes of a design.
func (c *Case) lay(x []int) {
	for v, option := range x {
		if option == c.laid[v] {
			continue
		}
		c.laid[v] = option
		for _, k := range c.pipesOf[v] {
			link, size := c.pipes[k].Link, c.size(k)
			c.run.SetDiameter(link, max(size.Diameter, hairline))
			if size.Diameter > 0 {
				c.run.SetRoughness(link, size.Roughness*multiplier(c.loading.Roughness, link))
			}
		}
	}
	c.work.Time += scanWork * float64(len(x))
}

// closeAbsent closes the pipes that the design does without, and opens those that it has laid since.
func (c *Case) closeAbsent() {
	for _, k := range c.optional {
		link := c.pipes[k].Link
		if c.size(k).Diameter == 0 {
			c.run.SetStatus(link, inp.Closed)
		} else if c.run.Status(link) == inp.Closed {
			c.run.SetStatus(link, inp.Open)
			c.run.RestartFlow(link)
		}
	}
}

// solved counts a solve, and reports whether it is of use.
func (c *Case) solved(err error) bool {
	c.work.Solves++
	c.work.Time += (stepWork + trialWork*float64(c.run.Trials())) * float64(len(c.From))
	c.warm = err == nil && c.run.Converged()
	return c.warm
}

// rebalance solves a saved instant of a period again, for the design that is laid.
func (c *Case) rebalance(state *solver.State) bool {
	const accuracy, mostRounds = 1e-3, 6
	c.run.Restore(state)
	c.closeAbsent()
	for round := 1; c.solved(c.run.Balance()); round++ {
		if c.run.RelativeError() <= accuracy || round == mostRounds {
			return true
		}
	}
	return false
}
