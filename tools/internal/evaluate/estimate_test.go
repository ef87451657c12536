package evaluate_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/problem/problemtest"
)

func TestTheEstimateNeverUnderstatesAShortfall(t *testing.T) {
	p, random := problemtest.Builtin(t, "marques-scenarios"), rand.New(rand.NewPCG(7, 8))
	evaluator, short := evaluate.New(p.DrawnInFull(), evaluate.Sampling{}), 0
	for range 12 {
		x := make([]int, len(p.Variables))
		for i := range x {
			x[i] = 6 + random.IntN(5)
		}
		estimate, err := evaluator.Judge(x)
		exact := confirm(t, p, p.Decisions(x))
		if err != nil || estimate.Value(problem.PressureViolation) < exact.Value(problem.PressureViolation) ||
			estimate.Value(problem.DemandViolation) < exact.Value(problem.DemandViolation) {
			t.Errorf("the estimate is %+v (%v), and the solution %+v", estimate, err, exact.Verdict)
		}
		if exact.Value(problem.DemandViolation) > 0 {
			short++
		} else {
			near(t, "the estimate without a shortfall", estimate.Value(problem.DemandViolation), 0, 0)
		}
	}
	if short == 0 {
		t.Error("no design falls short")
	}
}

func TestAJunctionsOwnRangeCountsItsShortfall(t *testing.T) {
	report := confirm(t,
		problemtest.Compile(t, lossless, "[[conditions]]\nname = 'low'\npressure_driven = true\ndesired_pressure = 15\n"+
			"nodes.A = { min_pressure = 18, desired_pressure = 22 }"), nil)
	near(t, "the shortfall a quarter of the way up", report.Value(problem.DemandViolation), 50, 1e-3)
}

const boosted = `
[limits]
nodes.A = { max_pressure = 40.5 }
[[stations]]
reservoir = "R"
max_head = 30
cost = "Q*H"
head_at_highest_flow = true
[[conditions]]
name = "high"
min_pressure = 0
desired_pressure = 45
[[conditions]]
name = "fire"
fire = { A = 50 }
min_pressure = 25.5
`

func TestAnEstimateLiftsByWhatThePipesCallFor(t *testing.T) {
	p := problemtest.Compile(t, lossless, boosted)
	x := []int{0, 0}
	err := evaluate.New(p.DrawnInFull(), evaluate.Sampling{}).FitLifts(x)
	if err != nil || !slices.Equal(x, []int{21, 7}) {
		t.Errorf("the heads are %v (%v), want the most under the maximum and the least over the minimum", x, err)
	}
	near(t, "the station, at the head of the fire", confirm(t, p, p.Decisions(x)).Costs.Pumps, 150*7, 1e-3)
}
