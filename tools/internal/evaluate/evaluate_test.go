package evaluate_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/problem/problemtest"
	"pipewright/tools/internal/search"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func confirm(t *testing.T, p *problem.Problem, decisions []design.Decision) *evaluate.Report {
	t.Helper()
	report, err := evaluate.Confirm(p, decisions)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

const outages = `
objectives = ["cost", "resilience", "pressure_violation"]
[[pipes]]
ids = [1, 2, 3]
actions = ["duplicate", "replace"]
catalog = "two-loop"
roughness = 140
[[pipes]]
actions = ["size", "omit"]
catalog = "two-loop"
[limits]
max_velocity = 3
[[conditions]]
name = "burst"
each_pipe_closed = true
except = [1]
min_pressure = 10
desired_pressure = 35
`

// The search's shortcuts (lanes, superstructures and the memo) against building each design afresh.
func TestSearchesScoreAsReportsDo(t *testing.T) {
	problems := map[*problem.Problem]int{problemtest.Compile(t, "two-loop", outages): 40}
	problems[problemtest.Compile(t, problemtest.Pumped, problemtest.Plant)] = 40
	for name, count := range map[string]int{
		"hanoi": 20, "new-york": 20, "fossolo": 20, "marques-station": 10,
		"marques-front": 5, "marques-regret": 5, "anytown": 5, "marques-carbon": 1,
	} {
		problems[problemtest.Builtin(t, name)] = count
	}
	for p, count := range problems {
		random := rand.New(rand.NewPCG(5, 6))
		vectors, scores := [][]int{problemtest.Random(p, random)}, make([]search.Score, count+1)
		for i := range scores {
			scores[i].Objectives = make([]float64, len(p.Spec.Objectives))
			// Each vector keeps a part of the one before, which the memo then meets again.
			next := problemtest.Random(p, random)
			copy(next, vectors[i][:random.IntN(len(next))])
			vectors = append(vectors, next)
		}
		if err := evaluate.New(p, evaluate.Sampling{}).Evaluate(vectors[:len(scores)], scores); err != nil {
			t.Fatal(err)
		}
		for i, score := range scores {
			report, what := confirm(t, p, p.Decisions(vectors[i])), fmt.Sprint(p.Spec.Title, ", vector ", i)
			if score.Feasible() != report.Feasible() {
				t.Errorf("%s: the search sees a violation of %g, and the report %v",
					what, score.Violation, report.Violations)
			}
			if report.Violation > 1000 {
				continue // behind a closed pipe, heads are no measure of anything
			}
			near(t, what+": the violation", score.Violation, report.Violation, 0.02+1e-3*report.Violation)
			for k, objective := range p.Spec.Objectives {
				want := report.Minimand(objective)
				near(t, what+": "+string(objective), score.Objectives[k], want, 0.02+1e-4*math.Abs(want))
			}
		}
	}
}

func TestAHairsBreadthDecidesFeasibility(t *testing.T) {
	const text = "[[pipes]]\ncatalog = 'two-loop'\n[limits]\nmin_pressure = %v"
	p := problemtest.Compile(t, "two-loop", fmt.Sprintf(text, 30))
	x, _ := p.Vector(nil)
	lowest := confirm(t, p, p.Decisions(x)).States[0].MinPressure
	const highestHead = 210
	for _, excess := range []float64{0, 2 * limits.Tolerance(highestHead)} {
		verdict, err := evaluate.New(problemtest.Compile(t, "two-loop", fmt.Sprintf(text, lowest+excess)),
			evaluate.Sampling{}).Judge(x)
		if err != nil || (verdict.Violation > 0) != (excess > 0) {
			t.Errorf("a limit %g above the pressure gives a violation of %g (%v)", excess, verdict.Violation, err)
		}
	}
}

func TestAValveMayHoldAPressureAtItsLimit(t *testing.T) {
	for _, elevation := range []float64{0.1, 7.3, 21.7, 33.3} {
		network := fmt.Sprintf("[JUNCTIONS]\nA 0 0\nB %g 50\n[RESERVOIRS]\nR 99\n[PIPES]\n"+
			"1 R A 9 300 100\n[VALVES]\nV A B 300 PRV 30\n[OPTIONS]\nUnits LPS\n", elevation)
		report := confirm(t, problemtest.Compile(t, network, "[limits]\nmin_pressure = 30\nmax_pressure = 30"), nil)
		if !report.Feasible() {
			t.Errorf("at an elevation of %g: %v", elevation, report.Violations)
		}
	}
}

func TestPublishedFiguresOfTwoLoop(t *testing.T) {
	p := problemtest.Compile(t, "two-loop",
		"objectives = ['resilience']\n[limits]\nmin_pressure = 30\n[uncertainty]\ndemand = 'normal:0.1'")
	report, err := evaluate.Assess(p, nil, 20_000, 1)
	if err != nil {
		t.Fatal(err)
	}
	// The published 0.153468 is this index at EPANET's default accuracy of 0.001.
	near(t, "the resilience", report.Value(problem.Resilience), 0.1534616, 1e-7)
	near(t, "the robustness", report.Chance.Robustness, 0.392, 0.012)
}

// A short, wide pipe: the pressure is the reservoir's head.
const lossless = "[JUNCTIONS]\nA 0 100\n[RESERVOIRS]\nR 19\n[PIPES]\n1 R A 1 2000 140\n" +
	"[ENERGY]\nGlobal Efficiency 80\n[OPTIONS]\nUnits LPS\n"

func TestShortfallsArePricedByTheirSquares(t *testing.T) {
	report := confirm(t, problemtest.Compile(t, lossless, `
[penalties]
pressure = 2
demand = 3
[[conditions]]
name = "normal"
min_pressure = 10
[[conditions]]
name = "fire"
probability = 0.25
fire = { A = 500 }
pressure_driven = true
min_pressure = 10
desired_pressure = 35
`), nil)
	// 9 m of the 25 between the two pressures deliver three fifths of the demand, and the fire takes all of its own.
	near(t, "the pressure violation", report.Value(problem.PressureViolation), 16, 1e-3)
	near(t, "the demand violation", report.Value(problem.DemandViolation), 40, 1e-2)
	near(t, "the penalty", report.Penalty, 0.25*(2*16*16+3*40*40), 0.5)
}

func TestAStationCostsItsDutyAndItsEnergy(t *testing.T) {
	p := problemtest.Compile(t, lossless, `
[[stations]]
reservoir = "R"
max_head = 30
life = 10
cost = "1000 + 2*Q*H"
[economics]
years = 20
discount_rate = 0.1
energy_price = 0.2
[carbon]
price = 3
discounted = true
[[conditions]]
name = "day"
hours = 12
min_pressure = 30
[[conditions]]
name = "peak"
demand_factor = 2
min_pressure = 35
`)
	report := confirm(t, p, p.Decisions([]int{12, 20}))
	kilowattHours := 9.802 * 0.1 * 12 / 0.8 * 12 * 365 // EPANET's water weighs 9.802 kN/m³
	near(t, "the station", report.Costs.Pumps, (1000+2*200*20)*(1+math.Pow(1.1, -10)), 0.1)
	near(t, "the energy", report.Costs.Energy, kilowattHours*0.2*8.513564, 20)
	near(t, "the emissions", report.Costs.Tonnes, kilowattHours*20*0.637e-3, 0.2)
	near(t, "their price", report.Costs.Carbon, 3*kilowattHours*0.637e-3*8.513564, 0.3)
	if short := confirm(t, p, p.Decisions([]int{12, 15})); !report.Feasible() || len(short.Violations) != 1 ||
		short.Violations[0].Describe(p) != `the pressure at node A is 34 m, 1 m below the minimum of 35 m in condition "peak"` {
		t.Errorf("the violations are %v and %v", report.Violations, short.Violations)
	}
}

func TestTanksMustFillEmptyAndReturn(t *testing.T) {
	// The tank falls 0.1 m an hour, from 3 m to 2 m.
	const network = "[JUNCTIONS]\nA 0 7.853982\n[TANKS]\nT 50 3 1 4 10\n" +
		"[PIPES]\n1 T A 1 300 140\n[OPTIONS]\nUnits CMH\n"
	report := confirm(t,
		problemtest.Compile(t, network, "[[conditions]]\nname = 'day'\nduration = 10\ntank_cycle = 0.25"), nil)
	if len(report.Violations) != 3 {
		t.Fatalf("the violations are %v", report.Violations)
	}
	for _, v := range report.Violations {
		want := map[limits.Kind][2]float64{
			evaluate.TankFills: {3, 3.75}, evaluate.TankEmpties: {2, 1.25}, evaluate.TankReturns: {2, 2.75},
		}[v.Limit]
		near(t, string(v.Limit), v.Value, want[0], 1e-3)
		near(t, "the bound of "+string(v.Limit), v.Bound, want[1], 1e-9)
	}
}

func TestAnEmptyTankSuppliesNothing(t *testing.T) {
	// The tank lasts 1,000.3 s of the hour's demand. A step of 1,000 s leaves it a drop.
	const network = "[JUNCTIONS]\nA 0 282.6585 p\n[TANKS]\nT 50 2 1 4 10\n[PIPES]\n" +
		"1 T A 1 300 140\n[PATTERNS]\np 1 0\n[OPTIONS]\nUnits CMH\n"
	report := confirm(t,
		problemtest.Compile(t, network, "[[conditions]]\nname = 'hour'\nduration = 1\nmin_pressure = 10"), nil)
	if v := report.Violations; len(v) != 1 || v[0].Limit != limits.CutOff || v[0].Time != 1001 {
		t.Errorf("the violations are %+v, want a demand cut off after 1,001 s", v)
	}
}

// EPANET 2.3.5 ends this design's day with the second new tank at 10.005 ft at the model's accuracy, and at 10.358 ft at 1e-6.
func TestATankThatEmptiesIsRunAsEPANETAtBothAccuracies(t *testing.T) {
	p := problemtest.Builtin(t, "anytown")
	*p.States[0].Condition.TankCycle = 0.01
	const pipes, plant, schedule = "b0100000150000000000100500a0006b60b325080", "6c676d460", "322113244231122522342111"
	var x []int
	for _, option := range pipes + plant + schedule {
		x = append(x, strings.IndexRune("0123456789abcd", option))
	}
	violations := confirm(t, p, p.Decisions(x)).Violations
	const want = `the last level of tank new_tank_2 is 10.358 ft, 0.3482 ft beyond the bound of 10.01 ft at 24:00 ` +
		`in condition "average-day", as EPANET runs it at an accuracy of 1e-06`
	if len(violations) == 0 || violations[0].Describe(p) != want {
		t.Errorf("the violations are %v", violations)
	}
}

func TestAnAuditWeighsOutagesByProbability(t *testing.T) {
	const network = "[JUNCTIONS]\nA 0 10\nB 0 30\n[RESERVOIRS]\nR 50\n[PIPES]\n" +
		"1 R A 9 300 100\n2 R A 9 300 100\n3 A B 9 300 100\n[OPTIONS]\nUnits LPS\n"
	p := problemtest.Compile(t, network, "[limits]\nmin_pressure = 30\n[[conditions]]\nname = 'whole'\n"+
		"probability = 0.7\n[[conditions]]\nname = 'burst'\neach_pipe_closed = true")
	audit, err := evaluate.NewAudit(p, &design.Design{})
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the robustness", audit.Robustness, 0.9, 1e-12)
	near(t, "the risk", audit.Risk, 0.1*0.75, 1e-12)
	v := audit.Report.Violations
	if audit.Samples != 4 || audit.Nodes[0].ID != "B" || len(v) != 1 ||
		v[0].Limit != limits.CutOff || v[0].Condition != "burst:3" {
		t.Errorf("got %+v with %v", audit, v)
	}
}

func TestOnlyADuplicateThatIsLaidCanBurst(t *testing.T) {
	p := problemtest.Compile(t, lossless, "[[pipes]]\nactions = ['duplicate']\ncatalog = 'hanoi'\n"+
		"[[conditions]]\nname = 'burst'\neach_pipe_closed = true\nmin_pressure = 5")
	without, with := confirm(t, p, p.Decisions([]int{0})), confirm(t, p, p.Decisions([]int{1}))
	if len(without.States) != 1 || without.Feasible() || len(with.States) != 2 || !with.Feasible() {
		t.Errorf("without it %+v, and with it %+v", without.States, with.States)
	}
}

func TestATargetHoldsOnSamplesThatTheSearchNeverSaw(t *testing.T) {
	p := problemtest.Compile(t, "two-loop", "[[pipes]]\ncatalog = 'two-loop'\n[limits]\nmin_pressure = 30\n"+
		"[uncertainty]\ndemand = 'normal:0.3'\nsamples = 20\n[constraints]\nrobustness = 0.9")
	outcome, err := evaluate.Searching(search.Default)(context.Background(),
		p, search.Options{Seed: 1, Threads: 1, Evaluations: 4000})
	if err != nil {
		t.Fatal(err)
	}
	report, err := evaluate.Assess(p, outcome.Vectors[0], 20_000, evaluate.FreshSeed(1))
	if err != nil || !report.Feasible() || report.Chance.Robustness < 0.895 {
		t.Errorf("the robustness is %g (%v)", report.Chance.Robustness, err)
	}
}

func TestOperatorsRaiseTheFuzzyRobustness(t *testing.T) {
	// One pump just serves the mean demand, and the schedule runs only one of the two.
	const network = "[JUNCTIONS]\nA 0 100\n[RESERVOIRS]\nR 0\n[PUMPS]\nP R A HEAD c\n" +
		"Q R A HEAD c\n[CURVES]\nc 100 30\n[TIMES]\nDuration 1\n[OPTIONS]\nUnits LPS\n"
	const text = "objectives = ['fuzzy_robustness']\n[[pumps]]\nids = ['P', 'Q']\n" +
		"schedule = true\nstep = 24\n[limits]\nmin_pressure = 30\n" +
		"[uncertainty]\ndemand = 'uniform:0.2'\n[fuzzy]\nshortfall = 1e9\nnodes = 2\nhours = 4\nadaptations = %d"
	var degrees []float64
	for _, adaptations := range []int{0, 1} {
		degree, err := evaluate.New(problemtest.Compile(t, network, fmt.Sprintf(text, adaptations)),
			evaluate.Sampling{}).Fuzzy([]int{0, 1}, 100, 1)
		if err != nil {
			t.Fatal(err)
		}
		degrees = append(degrees, math.Round(degree*1e6)/1e6)
	}
	// Left alone, half the samples have one node of two (0.5) short for one hour of four (0.875).
	if want := []float64{0.5 + 0.5*(1+1+0.5+0.875)/4, 1}; !slices.Equal(degrees, want) {
		t.Errorf("the degrees are %v, want %v", degrees, want)
	}
}
