package sizing

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver"
)

const (
	// annealingAccuracy ends the solves within an annealing. Newton's last step is far
	// smaller than that, and a design is solved further before it is proposed.
	annealingAccuracy = 5e-4
	fullAccuracy      = 1e-7
)

// simulator solves designs exactly, each from the flows of the one before.
type simulator struct {
	*model
	*counters
	runs   []*solver.Simulation // by load case
	saved  []solver.State       // likewise
	fitted []int                // the design that the runs hold
}

func newSimulator(m *model) *simulator {
	s := &simulator{model: m, counters: new(counters), saved: make([]solver.State, len(m.cases))}
	s.fitted = slices.Repeat([]int{none}, len(m.variables))
	for _, c := range m.cases {
		run := c.compiled.NewSimulation()
		run.ConserveTanks(true)
		s.runs = append(s.runs, run)
	}
	return s
}

// fit gives a variable's links the sizes of an option, and opens or closes those that it adds or takes away.
func (s *simulator) fit(v int32, k int) {
	before := s.fitted[v]
	if before == k {
		return
	}
	s.fitted[v] = k
	variable := &s.variables[v]
	for _, link := range variable.links {
		p := variable.pipeOf(link, k)
		switched := before == none || (p.diameter == 0) != (variable.pipeOf(link, before).diameter == 0)
		for l, run := range s.runs {
			if p.diameter > 0 {
				run.SetDiameter(int(link), p.diameter)
				run.SetRoughness(int(link), p.roughness)
			}
			if !switched {
				continue
			}
			if p.diameter == 0 {
				run.SetStatus(int(link), inp.Closed)
			} else if !s.cases[l].closed[link] {
				run.SetStatus(int(link), inp.Open)
			}
			run.RestartFlow(int(link))
		}
	}
}

// reset fits a design and puts each run at the start of its load case, unsolved.
func (s *simulator) reset(design []int) {
	for l, run := range s.runs {
		run.Restore(s.cases[l].start)
	}
	for v, k := range design {
		s.fitted[v] = none
		s.fit(int32(v), k)
	}
}

// restart solves a design from a cold start, so that what follows does not depend on what went before.
func (s *simulator) restart(design []int) bool {
	s.reset(design)
	return s.solve()
}

// solve balances every load case, and reports whether all converged with every junction supplied.
func (s *simulator) solve() bool {
	s.solves++
	return !slices.ContainsFunc(s.runs, func(run *solver.Simulation) bool { return !s.balance(run) })
}

func (s *simulator) balance(run *solver.Simulation) bool {
	err := run.Balance()
	s.trials += int64(run.Trials())
	return err == nil && s.isSound(run)
}

// isSound reports whether a solution has converged and leaves no junction cut off.
func (s *simulator) isSound(run *solver.Simulation) bool {
	for node := range s.junctions {
		if run.CutOff(node) {
			return false
		}
	}
	return run.Converged()
}

// refine carries the last solve on to full accuracy.
func (s *simulator) refine() bool {
	const rounds = 3
	for _, run := range s.runs {
		for round := 0; round < rounds && run.RelativeError() > fullAccuracy; round++ {
			if !s.balance(run) {
				return false
			}
		}
	}
	return true
}

// save keeps the flows and statuses for restore.
func (s *simulator) save() {
	for l, run := range s.runs {
		run.Save(&s.saved[l])
	}
}

func (s *simulator) restore() {
	for l, run := range s.runs {
		run.Restore(&s.saved[l])
	}
}

// read writes the value of every constraint.
func (s *simulator) read(values []float64) {
	for l, run := range s.runs {
		c := &s.cases[l]
		heads := values[c.first:]
		for i, node := range c.nodes {
			heads[i] = run.Head(int(node))
		}
		velocities, perMaximum := heads[len(c.nodes):], 1/c.limits.MaxVelocity
		for i, link := range c.pipes {
			velocities[i] = run.Velocity(int(link)) * perMaximum
		}
	}
}

// velocityPerFlow returns the derivative of a pipe's constraint on velocity by its flow, in a solved load case.
func (s *simulator) velocityPerFlow(l int, link int32) float64 {
	area := s.pipeIn(s.fitted, link).area
	if area == 0 {
		return 0
	}
	return math.Copysign(1/(area*s.cases[l].limits.MaxVelocity), s.runs[l].Flow(int(link)))
}

// drop returns the fall of head from one node to another.
func drop(run *solver.Simulation, from, to int32) float64 {
	return run.Head(int(from)) - run.Head(int(to))
}
