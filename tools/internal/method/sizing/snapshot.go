package sizing

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver"
	"pipewright/tools/internal/problem"
)

// snapshot is an instant in the run of a state, with the tank levels and the
// statuses that one design had then. Held fixed, they make it a steady load case.
type snapshot struct {
	state  int
	time   int64
	start  *solver.State // nil for that of the unchanged network
	closed []bool        // by link
	excess float64       // by which the design broke a limit: negative if it kept them all
}

// takeSnapshot records a run as it stands. If a design is given, the pipes that it does without do not count as closed.
func (m *model) takeSnapshot(run *solver.Simulation, design []int) *snapshot {
	at := &snapshot{time: run.Time(), start: new(solver.State), closed: make([]bool, len(m.links))}
	run.Save(at.start)
	for k := range m.links {
		isAbsent := design != nil && m.variableOf[k] != none && m.pipeIn(design, int32(k)).diameter == 0
		at.closed[k] = run.Status(k) == inp.Closed && !m.links[k].CheckValve && !isAbsent
	}
	return at
}

// The kinds of limit, each of which has a worst time of its own.
const (
	lowHead = iota
	highHead
	highVelocity
	limitKinds
)

// eachStep runs a design through state l, and visits each solved step that the state judges.
func (s *simulator) eachStep(design []int, l int, state *problem.State, visit func(*solver.Simulation)) {
	s.reset(design)
	run := s.runs[l]
	for err := run.SolveAt(state.At); err == nil && s.isSound(run); err = run.Solve() {
		visit(run)
		if state.Duration == 0 || !run.Advance() {
			return
		}
	}
}

// criticalSnapshots runs a design through state l. It returns the worst instant for
// each kind of limit that there is, and then the first at which any was broken.
func (s *simulator) criticalSnapshots(design []int, l int, state *problem.State) (distinct []*snapshot) {
	const firstBroken = limitKinds
	var found [limitKinds + 1]*snapshot
	values := make([]float64, len(s.bounds))
	s.eachStep(design, l, state, func(run *solver.Simulation) {
		now := func(excess float64) *snapshot {
			at := s.takeSnapshot(run, design)
			at.state, at.excess = l, excess
			return at
		}
		s.read(values)
		for kind, excess := range s.excesses(&s.cases[l], values) {
			if !math.IsInf(excess, -1) && (found[kind] == nil || excess > found[kind].excess) {
				found[kind] = now(excess)
			}
			if excess > 0 && found[firstBroken] == nil {
				found[firstBroken] = now(excess)
			}
		}
	})
	for _, at := range found {
		if at != nil && !slices.ContainsFunc(distinct, func(other *snapshot) bool { return other.time == at.time }) {
			distinct = append(distinct, at)
		}
	}
	return distinct
}

// excesses returns the most by which a load case passes its bounds of each kind, or -Inf if it has none.
func (m *model) excesses(c *loadCase, values []float64) [limitKinds]float64 {
	most := [limitKinds]float64{math.Inf(-1), math.Inf(-1), math.Inf(-1)}
	for i := c.first; i < c.end(); i++ {
		if b := &m.bounds[i]; b.isVelocity() {
			most[highVelocity] = max(most[highVelocity], values[i]-b.high)
		} else {
			most[lowHead] = max(most[lowHead], b.low-values[i])
			most[highHead] = max(most[highHead], values[i]-b.high)
		}
	}
	return most
}

// greatestLosses returns the most head that each variable's pipe loses in the runs of a design.
func (s *simulator) greatestLosses(design []int, states []problem.State) []float64 {
	losses := make([]float64, len(design))
	for l := range states {
		s.eachStep(design, l, &states[l], func(run *solver.Simulation) {
			for v := range losses {
				losses[v] = max(losses[v], run.HeadLoss(int(s.variables[v].links[0])))
			}
		})
	}
	return losses
}
