package evaluate

import (
	"math"
	"slices"

	"pipewright/tools/internal/problem"
)

// lift raises every head of the lane at hand by that of the one station. In an
// estimate the vector has no say: the station lifts by what the pipes call for.
func (l *lanes) lift(x []int, state *problem.State) {
	p := l.problem
	variable := p.HeadVariable(0, state)
	if variable < 0 {
		return
	}
	if l.head = x[variable]; state.IsEstimate() {
		l.head = l.fittingHead(p.Heads(0))
	}
	lift := p.Heads(0)[l.head]
	for node := range l.now.head {
		l.now.head[node] += lift
	}
	if lift > idleLift*p.Base.Options.Scale().Length && l.drawn > 0 {
		l.use.Duties = []problem.Duty{{Flow: l.drawn, Head: lift}}
	}
}

// fittingHead returns the least option that leaves no shortfall, or else the highest that keeps every maximum.
func (l *lanes) fittingHead(heads []float64) int {
	set, needed, allowed := l.scene.Limits, math.Inf(-1), math.Inf(1)
	for _, node := range set.Nodes {
		wanted := set.MinHead[node]
		if l.scene.Desired != nil {
			wanted = max(wanted, l.scene.Desired[node])
		}
		needed, allowed = max(needed, wanted-l.now.head[node]), min(allowed, set.MaxHead[node]-l.now.head[node])
	}
	enough, _ := slices.BinarySearch(heads, needed)
	tooHigh, _ := slices.BinarySearch(heads, allowed)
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
			x[variable] = e.readings[0][s].head
		}
	}
	return err
}
