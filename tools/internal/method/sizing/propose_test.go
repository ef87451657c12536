package sizing

import (
	"testing"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// The general search alone ends several per cent higher on this budget.
func TestAKeyThatChangesNothingCostsNothing(t *testing.T) {
	const leastCost = 6_081_129
	for name, tables := range map[string]string{
		"ageing":  "[economics]\nyears = 20\n[planning]\nageing = -1e-9",
		"budget":  "[constraints]\nmax_cost = 1e9",
		"works":   "[constraints]\nmax_works = 100",
		"penalty": "[[conditions]]\nname = 'day'\ndesired_pressure = 30.001\n[penalties]\npressure = 1e-9",
		"stages":  "[[stages]]\nname = 'now'\nyears = 10\n[[stages]]\nname = 'later'\nafter = 'now'\nyears = 10",
	} {
		if got := costByDefault(t, benchmark("hanoi", "", tables)); got > leastCost {
			t.Errorf("%s: got %.0f", name, got)
		}
	}
}

func TestProposalsKeepDesiredPressuresAndLaterDemands(t *testing.T) {
	for hard, soft := range map[string]string{
		"[[conditions]]\nname = 'day'\nmin_pressure = 33": "[[conditions]]\nname = 'day'\ndesired_pressure = 33\n" +
			"[constraints]\nmax_pressure_violation = 0",
		"[[conditions]]\nname = 'day'\ndemand_factor = 1.1": "[[stages]]\nname = 'now'\nyears = 10\n" +
			"[[stages]]\nname = 'later'\nafter = 'now'\nyears = 10\ndemand_factor = 1.1",
	} {
		got, want := costByDefault(t, benchmark("hanoi", "", soft)), costByDefault(t, benchmark("hanoi", "", hard))
		if !near(got/want, 1, 0.002) {
			t.Errorf("%q costs %.0f, but the same as a hard limit %.0f", soft, got, want)
		}
	}
}

func costByDefault(t *testing.T, p *problem.Problem) float64 {
	t.Helper()
	options := search.Options{Evaluations: 12_000}
	outcome := must(Before(evaluate.Searching(search.Default))(t.Context(), p, options))
	report := must(evaluate.Confirm(p, p.Decisions(outcome.Vectors[0])))
	if !report.Feasible() || outcome.Evaluations > options.Evaluations {
		t.Errorf("after %d evaluations the design breaks %v", outcome.Evaluations, report.Violations)
	}
	return report.Costs.Total()
}
