package planning_test

import (
	"bytes"
	"context"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/method/planning"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/problem/problemtest"
	"pipewright/tools/internal/search"
)

const network = `[JUNCTIONS]
A 0 20
B 0 60
[RESERVOIRS]
R 50
[PIPES]
1 R A 2000 200 120
2 A B 1000 200 120
[OPTIONS]
Units LPS
`

const sizes = "sizes = [{ diameter = 150, cost = 60 }, { diameter = 200, cost = 80 }, { diameter = 250, " +
	"cost = 105 }, { diameter = 300, cost = 135 }, { diameter = 400, cost = 200 }]\n"

const ordinary = "[limits]\nmin_pressure = 30\n[[pipes]]\n" + sizes

// tree has 5 × 5 × 6 × 6 plans.
const tree = ordinary + "[[pipes]]\nwhen = 'later'\nids = [1]\nactions = ['duplicate']\n" + sizes + `
[economics]
discount_rate = 0.02
[[areas]]
name = "east"
nodes = ["B"]
[[stages]]
name = "now"
years = 10
[[stages]]
name = "boom"
after = "now"
probability = 0.75
years = 20
open = ["east"]
[[stages]]
name = "calm"
after = "now"
years = 20
[planning]
`

func solve(t *testing.T, p *problem.Problem, options search.Options) (*problem.Problem, *evaluate.Report) {
	t.Helper()
	outcome, err := planning.Searching(search.Default)(context.Background(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	p = p.With(outcome.Baselines)
	report, err := evaluate.Confirm(p, p.Decisions(outcome.Vectors[0]))
	if err != nil || !report.Feasible() {
		t.Fatalf("the plan breaks %v (%v)", report, err)
	}
	return p, report
}

// everyFeasiblePlan builds and solves each plan of a problem.
func everyFeasiblePlan(t *testing.T, p *problem.Problem) (reports []*evaluate.Report) {
	t.Helper()
	for x := make([]int, len(p.Variables)); ; {
		report, err := evaluate.Confirm(p, p.Decisions(x))
		if err != nil {
			t.Fatal(err)
		}
		if report.Feasible() {
			reports = append(reports, report)
		}
		at := 0
		for ; at < len(x) && x[at] == p.Variables[at].Count-1; at++ {
			x[at] = 0
		}
		if at == len(x) {
			return reports
		}
		x[at]++
	}
}

func least(reports []*evaluate.Report, measure func(*evaluate.Report) float64) float64 {
	best := math.Inf(1)
	for _, report := range reports {
		best = min(best, measure(report))
	}
	return best
}

func same(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) < 1e-6) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func TestTheSearchFindsWhatEnumerationFinds(t *testing.T) {
	plain := problemtest.Compile(t, network, tree)
	plans := everyFeasiblePlan(t, plain)
	expected := func(r *evaluate.Report) float64 { return r.Costs.Total() }
	for seed := range uint64(3) {
		// The budget is too small for the search to enumerate.
		_, report := solve(t, plain, search.Options{Seed: seed, Evaluations: 800})
		same(t, "the expected cost", expected(report), least(plans, expected))
	}

	p, report := solve(t, problemtest.Compile(t, network, tree+"regret = 0.001"), search.Options{})
	for last := 1; last <= 2; last++ {
		same(t, "the optimum of "+p.Stages[last].Name, p.Optima[last], least(plans, func(r *evaluate.Report) float64 {
			return p.Along(r.StageCosts, last).Total()
		}))
	}
	same(t, "the cost with regret", report.Minimand(problem.Cost), least(plans, func(r *evaluate.Report) float64 {
		return expected(r) + p.Regret(r.StageCosts)
	}))
	if report.Regret == 0 || expected(report) == least(plans, expected) {
		t.Errorf("a regret of %g should move the plan away from the least expected cost", report.Regret)
	}

	p, report = solve(t, problemtest.Compile(t, network, tree+"compare = true"), search.Options{Evaluations: 2000})
	now := least(plans, func(r *evaluate.Report) float64 { return r.StageCosts[0].Total() })
	same(t, "the first stage of the rigid plan", p.Rigid.Now, now)
	rigid := least(slices.DeleteFunc(plans, func(r *evaluate.Report) bool { return r.StageCosts[0].Total() > now }),
		expected)
	same(t, "the value of flexibility", *report.Flexibility(p).Value, rigid-expected(report))
}

func TestSeparateSearchesSiteATank(t *testing.T) {
	// Only a tank at B keeps it supplied while its one pipe is out.
	const tank = "[[conditions]]\nname = 'burst'\nclosed = [2]\ntank_levels = 'highest'\n[[tanks]]\n" +
		"count = 2\nsites = ['A', 'B']\nvolumes = [100, 200, 300, 400]\ncost = '100*V'\n" +
		"elevations = [20, 25, 30, 35, 40]\nmax_level = 4\nriser_length = 10\n" +
		"riser = { roughness = 120, sizes = [{ diameter = 300, cost = 100 }] }\n"
	p := problemtest.Compile(t, network, ordinary+tank)
	options := search.Options{Evaluations: 50_000, Checkpoint: filepath.Join(t.TempDir(), "run")}
	_, report := solve(t, p, options)
	// A 150 mm main would leave A at 28 m, and a second small tank costs less than a wider one.
	same(t, "the cost", report.Costs.Total(), 2*(100*100+10*100)+2000*60+1000*60)
	files, _ := filepath.Glob(options.Checkpoint + "*")
	if saved, _ := os.ReadFile(options.Checkpoint); len(files) != 1 || !bytes.Contains(saved, []byte(".variation2")) {
		t.Errorf("the separate searches should share one checkpoint, and there are %v", files)
	}
}

func TestATreeOfOneBranchIsTheOrdinaryProblem(t *testing.T) {
	const branch = "[[stages]]\nname = 'now'\nyears = 10\n[[stages]]\nname = 'then'\nafter = 'now'\nyears = 10\n"
	const energy = "[[stations]]\nreservoir = 'R'\nmax_head = 10\nhead_step = 5\n" +
		"cost = '10*Q*H'\n[[conditions]]\nname = 'day'\nhours = 24\n" +
		"[economics]\ndiscount_rate = 0.04\nenergy_price = 0.01\n"
	_, want := solve(t, problemtest.Compile(t, network, ordinary+energy+"years = 20"), search.Options{})
	_, got := solve(t, problemtest.Compile(t, network, ordinary+energy+branch), search.Options{})
	same(t, "the cost", got.Costs.Total(), want.Costs.Total())
	if want.Costs.Energy == 0 || !reflect.DeepEqual(got.Decisions[:2], want.Decisions[:2]) {
		t.Errorf("got %+v, want %+v with some energy", got.Decisions, want.Decisions)
	}
}

func TestForesightNeverCostsMoreEvenAfterAShortSearch(t *testing.T) {
	p, report := solve(t, problemtest.Builtin(t, "marques-regret"), search.Options{Seed: 1, Evaluations: 1500})
	if f := report.Flexibility(p); f.Now <= f.Rigid.Now && *f.Value > 0 {
		t.Errorf("a plan that starts as cheaply as the rigid one has a value of %g", *f.Value)
	}
	for _, scenario := range report.Scenarios(p) {
		if *scenario.Optimum > scenario.Cost {
			t.Errorf("%s costs %g with foresight and %g without", scenario.Stage, *scenario.Optimum, scenario.Cost)
		}
	}
}

func TestAFirstStageThatCannotBeReinforcedHasNoValue(t *testing.T) {
	p, report := solve(t, problemtest.Compile(t, network, ordinary+"[planning]\ncompare = true\n"+
		"[[stages]]\nname = 'now'\nyears = 10\n[[stages]]\nname = 'then'\n"+
		"after = 'now'\nyears = 10\ndemand_factor = 1.5"), search.Options{})
	if f := report.Flexibility(p); f.Rigid.Feasible || f.Value != nil {
		t.Errorf("got %+v", f)
	}
}

func TestBoundedShortfallsAreSearchedByEstimateAndThenSolved(t *testing.T) {
	p := problemtest.Compile(t, network, "[[pipes]]\n"+sizes+`
[[stations]]
reservoir = "R"
conditions = ["fire"]
max_head = 20
head_step = 2
cost = "10000 + 20*Q*H"
[constraints]
max_demand_violation = 2
[[conditions]]
name = "fire"
fire = { B = 60 }
pressure_driven = true
min_pressure = 10
desired_pressure = 30
`)
	cost := func(r *evaluate.Report) float64 { return r.Costs.Total() }
	_, report := solve(t, p, search.Options{Evaluations: 100_000})
	same(t, "the cost", cost(report), least(everyFeasiblePlan(t, p), cost))
}
