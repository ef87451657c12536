package reinforcement

import (
	"reflect"
	"testing"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/search"
)

const uncertainMorning = "demand_multiplier = 1.3\n" + anyPipe + today +
	"[[conditions]]\nname = 'morning'\nduration = 4\n[uncertainty]\ndemand = 'normal:0.1'\n"

func TestTargetHoldsOnFreshSamples(t *testing.T) {
	p := onNet3(uncertainMorning + "[constraints]\nrobustness = 0.9\n")
	outcome, _ := solve(t, p, search.Options{Evaluations: 1500})
	report := must(evaluate.Assess(p, outcome.Vectors[0], 3000, 77))
	if reached := report.Chance.Robustness; outcome.Unproved || reached < 0.9 || reached > 0.97 {
		t.Errorf("robustness %g, unproved %v", reached, outcome.Unproved)
	}
}

func TestTargetIsTheSameOnAnyThreads(t *testing.T) {
	p := onNet3(uncertainMorning + "[constraints]\nrobustness = 0.9\n")
	one, _ := solve(t, p, search.Options{Evaluations: 300, Threads: 1})
	if three, _ := solve(t, p, search.Options{Evaluations: 300, Threads: 3}); !reflect.DeepEqual(three, one) {
		t.Errorf("on three threads: %v\nwant %v", three, one)
	}
}

func TestFrontRunsFromLeastCostToSafety(t *testing.T) {
	p := onNet3("objectives = ['cost', 'robustness']\n" + uncertainMorning)
	outcome, reports := solve(t, p, search.Options{Evaluations: 1000})
	for _, report := range reports {
		if !report.Feasible() {
			t.Errorf("violations %v", report.Violations)
		}
	}
	robustness := func(at int) float64 {
		return must(evaluate.Assess(p, outcome.Vectors[at], 2000, 77)).Chance.Robustness
	}
	if first, last := robustness(0), robustness(len(reports)-1); len(reports) < 6 || first > 0.6 || last < 0.99 {
		t.Errorf("%d designs, from %g to %g", len(reports), first, last)
	}
}
