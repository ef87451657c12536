package sizing

import (
	"math"
	"slices"

	"pipewright/internal/hydraulic"
	"pipewright/tools/internal/problem"
)

// moment is an instant in the run of a state, with the tank levels and the
// statuses that one design had then. Held fixed, they make it a steady load.
type moment struct {
	state   int
	time    int64
	levels  []float64
	status  []hydraulic.Status
	setting []float64
	held    []bool
	absent  []bool  // by link: the design did without it, so its status says nothing
	excess  float64 // by which the design broke a limit: negative if it kept them all
}

// resume puts an engine at the moment.
func (m *moment) resume(e *hydraulic.Engine) {
	copy(e.Head[e.Junctions:], m.levels)
	copy(e.Setting, m.setting)
	copy(e.Held, m.held)
	for link, status := range m.status {
		if !m.absent[link] {
			e.Status[link] = status
		}
	}
}

// The kinds of limit, each of which has a worst moment of its own.
const (
	lowHead = iota
	highHead
	highSpeed
	limitKinds
)

// trouble runs a design through one state. It returns the worst moment for each
// kind of limit that there is, and then the first at which any was broken.
func (s *simulator) trouble(design []int, l int, state *problem.State) (moments []*moment) {
	var found [limitKinds + 1]*moment
	load, e, values := &s.loads[l], s.engines[l], make([]float64, len(s.bounds))
	absent := make([]bool, len(s.From))
	for v, k := range design {
		for _, link := range s.variables[v].links {
			absent[link] = s.variables[v].pipeOf(link, k).diameter == 0
		}
	}
	s.reset(design)
	for e.Solve() == nil && e.Converged && !e.AnyCutOff() {
		if e.Time < state.At {
			if e.AdvanceAtMost(state.At-e.Time) == 0 {
				break
			}
			continue
		}
		s.read(values)
		excesses := [limitKinds]float64{math.Inf(-1), math.Inf(-1), math.Inf(-1)}
		for row := load.firstRow; row < load.endRow(); row++ {
			if b := &s.bounds[row]; b.isSpeed() {
				excesses[highSpeed] = max(excesses[highSpeed], values[row]-b.high)
			} else {
				excesses[lowHead], excesses[highHead] = max(excesses[lowHead], b.low-values[row]), max(excesses[highHead], values[row]-b.high)
			}
		}
		now := func(excess float64) *moment {
			return &moment{l, e.Time, slices.Clone(e.Head[e.Junctions:]), slices.Clone(e.Status), slices.Clone(e.Setting), slices.Clone(e.Held), absent, excess}
		}
		for kind, excess := range excesses {
			if !math.IsInf(excess, -1) && (found[kind] == nil || excess > found[kind].excess) {
				found[kind] = now(excess)
			}
			if excess > 0 && found[limitKinds] == nil {
				found[limitKinds] = now(excess)
			}
		}
		if state.Duration == 0 || e.Advance() == 0 {
			break
		}
	}
	for _, m := range found {
		if m != nil && !slices.ContainsFunc(moments, func(other *moment) bool { return other.time == m.time }) {
			moments = append(moments, m)
		}
	}
	return moments
}

// losses returns the most head that each variable's pipe loses in the runs of a design.
func (s *simulator) losses(design []int) []float64 {
	losses := make([]float64, len(design))
	s.reset(design)
	for _, e := range s.engines {
		for e.Solve() == nil && e.Converged && !e.AnyCutOff() {
			for v := range losses {
				if variable := &s.variables[v]; !e.Status[variable.links[0]].IsClosed() {
					losses[v] = max(losses[v], math.Abs(e.Head[variable.from]-e.Head[variable.to]))
				}
			}
			if e.Advance() == 0 {
				break
			}
		}
	}
	return losses
}
