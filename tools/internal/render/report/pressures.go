package report

import (
	"cmp"
	"math"
	"slices"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
)

// mostNodeSteps bounds the work for the pressures to some seconds, and their part of the page to a few megabytes.
const mostNodeSteps = 2_000_000

// nodeSteps estimates the work of solving one design, as nodes times hydraulic steps.
func nodeSteps(p *problem.Problem) (total int64) {
	const setUp = 4 // the cost of building a state's network, in steps
	for i := range p.States {
		state := &p.States[i]
		total += int64(len(p.Base.Nodes)) * (setUp + (state.At+state.Duration)/max(p.Base.Times.HydraulicStep, 1))
	}
	return total
}

// addPressures solves the picked design, and as many of its neighbours as can be afforded.
func (r *Report) addPressures(page *data) {
	var solvable []int
	for i := range r.Designs {
		if p := r.problemOf(i); p != nil && p.Spec.ExactMethod() == "" { // those have their own ways to load a network
			solvable = append(solvable, i)
		}
	}
	distance := func(i int) int { return max(i-r.Picked, r.Picked-i) }
	slices.SortStableFunc(solvable, func(a, b int) int { return cmp.Compare(distance(a), distance(b)) })
	var spent int64
	for done, i := range solvable {
		spent += nodeSteps(r.problemOf(i))
		if spent > mostNodeSteps && done > 0 {
			r.Logf("the report has the pressures of %d of the %d designs: more would take long", done, len(r.Designs))
			return
		}
		if err := r.addPressuresOf(i, page); err != nil {
			r.Logf("warning: the report lacks the pressures of design %s: %v", r.Designs[i].ID, err)
		}
	}
}

func (r *Report) addPressuresOf(design int, page *data) error {
	byStage, err := evaluate.LowestPressures(r.problemOf(design), r.Designs[design].Decisions)
	if err != nil {
		return err
	}
	shown := &page.Designs[design]
	shown.Lowest = make([][]*float64, len(page.Stages))
	for i, stage := range page.Stages {
		lowest := byStage[stage.Name]
		for node := range r.Network.Nodes {
			var rounded *float64
			if pressure, found := lowest[r.Network.Nodes[node].ID]; found && !math.IsNaN(pressure) {
				rounded = new(math.Round(100*pressure) / 100)
			}
			shown.Lowest[i] = append(shown.Lowest[i], rounded)
		}
	}
	return nil
}
