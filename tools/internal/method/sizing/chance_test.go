package sizing

import (
	"math"
	"testing"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

func TestTwoNormalsSucceedTogether(t *testing.T) {
	for _, c := range []struct{ a, b, correlation, want float64 }{
		{1, 2, 0, 0.841345 * 0.977250}, {0, 0, 0.5, 1.0 / 3},
		{0, 0, -0.5, 1.0 / 6}, {1, 1, 1, 0.841345}, {1, 2, 1, 0.841345},
	} {
		if got := bothSucceed(c.a, c.b, c.correlation); !near(got, c.want, 1e-4) {
			t.Errorf("%v: got %g", c, got)
		}
	}
}

func TestTheEstimateIsNearTheSampledChances(t *testing.T) {
	design := solve(t, benchmark("hanoi", "", "[limits.nodes.13]\nmin_pressure = 33\n[limits.nodes.29]\nmin_pressure = 33"), search.Options{Evaluations: 3000}).Best[0].Vector
	for _, uncertainty := range []string{
		"demand = 'normal:0.1'", "demand = 'normal:0.05'\ncorrelation = 0.5",
		"roughness = 'uniform:0.05'", "demand = 'uniform:0.9:1.15'",
	} {
		p := benchmark("hanoi", "'robustness'", "[uncertainty]\n"+uncertainty)
		w := newTestWorker(p)
		w.begin(design, newCheapest(w.annealer), nil)
		s := newFirstOrder(w.annealer, must(newUncertainInputs(w.model, p)))
		s.measureBelow(math.Inf(1), len(w.constraints))
		got, want := s.estimate(), must(w.evaluator.Chance(design, 4000, 1))
		if !near(got.Robustness, want.Robustness, 0.04) ||
			!near(got.Risk, want.Risk, want.Risk/5) || want.Robustness > 0.9 {
			t.Errorf("%s: robustness %.3f and risk %.3f, but sampled %.3f and %.3f",
				uncertainty, got.Robustness, got.Risk, want.Robustness, want.Risk)
		}
	}
}

func TestChanceConstraintsAreMetAtTheLeastKnownCost(t *testing.T) {
	for _, c := range []struct {
		name, constraint string
		mostCost         float64
	}{
		{"new-york", "robustness = 0.9", 47_082_506},
		{"two-loop", "robustness = 0.95", 460_000},
		// The design at 460,000 meets these two as well.
		{"two-loop", "node_robustness = 0.95", 460_000},
		{"two-loop", "max_risk = 0.02", 460_000},
	} {
		p := benchmark(c.name, "", uncertainDemand+"[constraints]\n"+c.constraint)
		got := solve(t, p, search.Options{Evaluations: 60_000}).Best[0]
		report := must(evaluate.Assess(p, got.Vector, 20_000, 99))
		if !got.Feasible() || !report.Feasible() || got.Objectives[0] > c.mostCost+1 {
			t.Errorf("%s, %s: got %v, which breaks %v", c.name, c.constraint, got.Score, report.Violations)
		}
	}
}

func TestFrontsOfRobustnessAndRiskRunFromTheLeastCostToSafety(t *testing.T) {
	for _, objective := range []problem.Objective{problem.Robustness, problem.Risk} {
		p := benchmark("two-loop", "'"+string(objective)+"'", uncertainDemand)
		best := solve(t, p, search.Options{Evaluations: 80_000}).Best
		safest := must(evaluate.Assess(p, best[len(best)-1].Vector, 5000, 99))
		if best[0].Objectives[0] != 419_000 || len(best) < 10 ||
			safest.Chance.Robustness < 0.995 || safest.Costs.Total() > 530_000 {
			t.Errorf("%s: %d designs from %v to %v", objective, len(best), best[0].Score, safest.Verdict)
		}
	}
}
