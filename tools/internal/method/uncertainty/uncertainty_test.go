package uncertainty

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// branch has few enough designs to try them all.
const branch = `[JUNCTIONS]
A 0 20
B 0 15
C 0 0.2
[RESERVOIRS]
R 60
[PIPES]
a R A 1000 150 120
b A B 1000 150 120
c A C 10 100 120
[OPTIONS]
Units LPS
`

const choices = `
[[pipes]]
ids = ["a", "b"]
sizes = [{diameter=110, cost=11}, {diameter=120, cost=12.1}, {diameter=130, cost=13.3}, {diameter=140, cost=14.6}, {diameter=150, cost=16},
	{diameter=160, cost=17.5}, {diameter=170, cost=19.1}, {diameter=180, cost=20.8}, {diameter=200, cost=24}, {diameter=250, cost=33}]
[uncertainty]
demand = "normal:0.2"
roughness = "uniform:0.05"
[limits]
min_pressure = 25
`

func compile(t *testing.T, text string) *problem.Problem {
	t.Helper()
	net, err := inp.Read(strings.NewReader(branch), "branch.inp")
	if err != nil {
		t.Fatal(err)
	}
	spec, err := problem.Parse("test.toml", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	p, err := problem.Compile(spec, net)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

var plain = evaluate.Searching(search.Default)

var treatments = map[string]evaluate.Optimiser{
	"margins": Margins(plain, false), "key-margins": Margins(plain, true),
	"integration": Integration(plain), "rccga": RCCGA(plain), "rnsga2": RNSGA2(plain),
}

func optimise(t *testing.T, name string, p *problem.Problem, threads int) problem.Outcome {
	t.Helper()
	outcome, err := treatments[name](t.Context(), p, search.Options{Seed: 1, Threads: threads, Evaluations: 2500})
	if err != nil || len(outcome.Vectors) == 0 {
		t.Fatalf("%s: %v, %v", name, outcome, err)
	}
	return outcome
}

// leastCost samples every design in full, by rising cost.
func leastCost(t *testing.T, p *problem.Problem) float64 {
	var designs [][]int
	for i := range 100 {
		designs = append(designs, []int{i / 10, i % 10})
	}
	slices.SortFunc(designs, func(a, b []int) int { return int(p.Cost(a) - p.Cost(b)) })
	rough := evaluate.New(p, evaluate.Sampling{Samples: 200, Margin: -0.05})
	fine := evaluate.New(p, evaluate.Sampling{Samples: 20_000})
	for _, x := range designs {
		if v, _ := rough.Judge(x); v.Violation == 0 {
			if v, _ = fine.Judge(x); v.Violation == 0 {
				return p.Cost(x)
			}
		}
	}
	t.Fatal("no design is feasible")
	return 0
}

func TestEveryTreatmentMeetsEveryKindOfTarget(t *testing.T) {
	for _, target := range []string{
		"[constraints]\nrobustness = 0.9",
		"[constraints]\nmax_risk = 0.01",
		"nodes = { B = { min_robustness = 0.95 } }",
		"max_velocity = 1.4\n[constraints]\nrobustness = 0.9",
	} {
		p := compile(t, choices+target)
		least := leastCost(t, p)
		for name := range treatments {
			x := optimise(t, name, p, 1).Vectors[0]
			report, err := evaluate.Assess(p, x, 20_000, evaluate.FreshSeed(1))
			if err != nil || !report.Feasible() || p.Cost(x) > 1.02*least {
				t.Errorf("%s with %q costs %g where %g is enough: %v, %v",
					name, target, p.Cost(x), least, report.Violations, err)
			}
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	p := compile(t, choices+"[constraints]\nrobustness = 0.8")
	for name := range treatments {
		if one, three := optimise(t, name, p, 1), optimise(t, name, p, 3); !reflect.DeepEqual(one, three) {
			t.Errorf("%s: %v on one thread, %v on three", name, one, three)
		}
	}
}

func TestFrontsSpanTheRobustness(t *testing.T) {
	p := compile(t, `objectives = ["cost", "robustness"]`+choices)
	evaluator := evaluate.New(p, evaluate.Sampling{})
	for _, name := range []string{"margins", "integration", "rnsga2"} {
		found := map[float64]bool{}
		for _, x := range optimise(t, name, p, 1).Vectors {
			chance, _ := evaluator.Chance(x, 1000, 9)
			found[math.Floor(min(chance.Robustness, 0.999)*10)] = true
		}
		if len(found) < 3 || !found[9] {
			t.Errorf("%s reaches only the tenths %v", name, found)
		}
	}
}

func TestScreeningFindsWhatMatters(t *testing.T) {
	fields := optimise(t, "integration", compile(t, choices+"[constraints]\nrobustness = 0.9"), 1).Fields
	significant := fields["significant"].(map[string][]string)
	if !slices.Equal(significant["demand"], []string{"A", "B"}) ||
		slices.Contains(significant["roughness"], "c") || !slices.Contains(fields["critical_nodes"].([]string), "B") {
		t.Errorf("B is critical, and the branch to C is of no account: %v", fields)
	}
}

func TestMarginsLeaveTheProblemAlone(t *testing.T) {
	p := compile(t, choices+"[constraints]\nrobustness = 0.9")
	before := evaluate.Identity(p)
	certain := p.Certain([]float64{2, 1, 1, 0.5, 1, 1})
	if certain.NeedsSamples() || certain.Base.Nodes[0].Demands[0].Base != 40 ||
		certain.Decisions([]int{0, 0})[0].Roughness != 60 {
		t.Errorf("the multipliers are not fixed: %v", certain.Decisions([]int{0, 0}))
	}
	if !p.HasTargets() || evaluate.Identity(p) != before || p.Decisions([]int{0, 0})[0].Roughness != 120 {
		t.Error("the problem has changed")
	}
}

func TestHopelessAndInterruptedRunsEnd(t *testing.T) {
	p := compile(t, strings.Replace(choices, "= 25", "= 56.5", 1)+"[constraints]\nrobustness = 0.999")
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for name, treatment := range treatments {
		if report, err := evaluate.Assess(p, optimise(t, name, p, 1).Vectors[0], 2000, 1); err != nil ||
			report.Feasible() {
			t.Errorf("%s meets an impossible target: %v", name, err)
		}
		if outcome, err := treatment(stopped, p, search.Options{}); err != nil || outcome.Evaluations > 0 {
			t.Errorf("%s goes on when stopped: %v, %v", name, outcome, err)
		}
	}
}
