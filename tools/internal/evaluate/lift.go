package evaluate

import (
	"math"
	"slices"

	"pipewright/solver/batch"
	"pipewright/tools/internal/problem"
)

// uniformLift is a station that raises every head alike, so that the lanes need not solve for it.
type uniformLift struct {
	problem *problem.Problem
	loaded  *problem.LoadCase
	built   float64 // the head that the superstructure gives it
	drawn   float64 // all the demand
}

func newUniformLift(p *problem.Problem, loaded *problem.LoadCase) *uniformLift {
	nodes := loaded.Network.Nodes
	l := &uniformLift{problem: p, loaded: loaded}
	l.built = nodes[len(nodes)-1].Elevation - p.Base.Nodes[len(p.Base.Nodes)-1].Elevation
	for _, node := range nodes {
		l.drawn += loaded.Drawn(node.Demands, 0)
	}
	return l
}

// apply writes the heads of a lane after the lift of its design, and notes the station's duty.
// In an estimate the vector has no say: the station lifts by what the pipes call for.
func (l *uniformLift) apply(lifted, solved []float64, lane int, x []int, state *problem.State, result *stateResult) {
	p, lift := l.problem, 0.0
	if variable := p.HeadVariable(0, state); variable >= 0 {
		result.head = x[variable]
		if state.IsEstimate() {
			result.head = l.fittingHead(solved, lane)
		}
		lift = p.Heads(0)[result.head]
	}
	for i := lane; i < len(solved); i += batch.Lanes {
		lifted[i] = solved[i] - l.built + lift
	}
	if lift > idleLift*p.Base.Options.Scale().Length && l.drawn > 0 {
		result.use.Duties = []problem.Duty{{Flow: l.drawn, Head: lift}}
	}
}

// fittingHead returns the least option that leaves no shortfall, or else the highest that keeps every maximum.
func (l *uniformLift) fittingHead(solved []float64, lane int) int {
	set, needed, allowed := l.loaded.Limits, math.Inf(-1), math.Inf(1)
	for _, node := range set.Nodes {
		head, wanted := solved[node*batch.Lanes+lane]-l.built, set.MinHead[node]
		if l.loaded.Desired != nil {
			wanted = max(wanted, l.loaded.Desired[node])
		}
		needed, allowed = max(needed, wanted-head), min(allowed, set.MaxHead[node]-head)
	}
	enough, _ := slices.BinarySearch(l.problem.Heads(0), needed)
	tooHigh, _ := slices.BinarySearch(l.problem.Heads(0), allowed)
	return max(0, min(enough, tooHigh-1))
}

// FitsLifts reports whether the scores of an estimate choose the station's heads themselves.
func FitsLifts(estimate *problem.Problem) bool {
	return estimate.OnlyLifts() && !slices.Contains(onLanes(estimate), false)
}

// FitLifts writes into x the heads that its score in such an estimate rests on.
func (e *Evaluator) FitLifts(x []int) error {
	_, err := e.Judge(x)
	for s := 0; s < len(e.states) && err == nil; s++ {
		if variable := e.problem.HeadVariable(0, e.states[s].State); variable >= 0 {
			x[variable] = e.results[0][s].head
		}
	}
	return err
}
