package works_test

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/problem/problemtest"
	"pipewright/tools/internal/works"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// recorded returns a design as pareto reads it from a stream.
func recorded(t *testing.T, p *problem.Problem, decisions []design.Decision) *design.Design {
	t.Helper()
	report, err := evaluate.Confirm(p, decisions)
	check(t, err)
	written, err := report.Design(p, "1")
	check(t, err)
	line, err := json.Marshal(written)
	check(t, err)
	d := &design.Design{}
	check(t, json.Unmarshal(line, d))
	return d
}

func billOf(t *testing.T, p *problem.Problem, d *design.Design) *works.Bill {
	t.Helper()
	lister := works.NewLister(p.Base, p)
	list, err := lister.List(d)
	check(t, err)
	return lister.Bill(d, list)
}

func columnSum(bill *works.Bill, name string) (sum float64) {
	table := bill.Table()
	for _, row := range table.Rows {
		value, _ := row[slices.Index(table.Header, name)].(float64)
		sum += value
	}
	return sum
}

func checkSums(t *testing.T, p *problem.Problem) {
	d := recorded(t, p, p.Decisions(problemtest.Random(p, rand.New(rand.NewPCG(1, 2)))))
	bill := billOf(t, p, d)
	want, isObjective := d.Objectives["cost"]
	if !isObjective {
		d.Get("cost", &want)
	}
	if got := columnSum(bill, "cost"); math.Abs(got-want) > 0.01 || bill.Unexplained != 0 {
		t.Errorf("the bill adds up to %.2f, of which %.2f is unexplained, and the design costs %.2f",
			got, bill.Unexplained, want)
	}
	asBuilt := 0.0
	for _, decision := range d.Decisions {
		asBuilt += decision.Cost
	}
	for _, column := range []string{"cost_as_built", "size_total_cost", "stage_total_cost"} {
		if got := columnSum(bill, column); math.Abs(got-asBuilt) > 0.01 {
			t.Errorf("%s adds up to %.2f, and the decisions to %.2f", column, got, asBuilt)
		}
	}
	if features := len(bill.Layer().Places); features < len(bill.Works) {
		t.Errorf("%d features for %d works", features, len(bill.Works))
	}
}

func TestBillsAddUpForEveryBuiltInProblem(t *testing.T) {
	files, err := filepath.Glob("../../../testdata/problems/*.toml")
	if err != nil || len(files) == 0 {
		t.Fatal("no problems", err)
	}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".toml")
		t.Run(name, func(t *testing.T) {
			spec, err := problem.Load(file)
			check(t, err)
			if spec.ExactMethod() != "" {
				t.Skip("its designs are no vectors; its script checks the bill")
			}
			checkSums(t, problemtest.Builtin(t, name))
		})
	}
}

const twoStages = `
[[pipes]]
ids = [1, 2]
actions = ["replace"]
catalog = "two-loop"
[limits]
min_pressure = 1
[economics]
discount_rate = 0.1
[[stages]]
name = "now"
years = 2
[[stages]]
name = "growth"
after = "now"
years = 2
probability = 0.25
[[stages]]
name = "stagnation"
after = "now"
years = 2
`

func TestALaterWorkIsDiscountedAndKnowsWhatItReplaces(t *testing.T) {
	p := problemtest.Compile(t, "two-loop", twoStages)
	bill := billOf(t, p, recorded(t, p, []design.Decision{
		{Action: design.Replace, Stage: "growth", Link: "1", Diameter: 508, Cost: 121},
		{Action: design.Replace, Stage: "stagnation", Link: "1", Diameter: 600, Cost: 121},
	}))
	for i, want := range []float64{25, 75} {
		if item := bill.Items[i]; math.Abs(item.Cost-want) > 1e-9 || item.Work.OldDiameter != 457.2 {
			t.Errorf("item %d costs %g and replaces %g mm, want %g and 457.2 mm",
				i, item.Cost, item.Work.OldDiameter, want)
		}
	}
	bill = billOf(t, p, recorded(t, p, []design.Decision{
		{Action: design.Replace, Link: "1", Diameter: 508},
		{Action: design.Replace, Stage: "growth", Link: "1", Diameter: 600},
	}))
	if old := bill.Works[1].OldDiameter; old != 508 {
		t.Errorf("the second pipe replaces %g mm, want the first's 508", old)
	}
}

func TestOmittingAClosedPipeIsNoWork(t *testing.T) {
	net := problemtest.Network(t, "two-loop")
	net.Links[6].Status, net.Links[7].Status = inp.Closed, inp.Closed
	list, err := works.NewLister(net, nil).List(&design.Design{Decisions: []design.Decision{
		{Action: design.Omit, Link: "4"}, {Action: design.Size, Link: "7", Diameter: 100}, {Action: design.Omit, Link: "8"},
	}})
	check(t, err)
	if len(list) != 2 || list[0].Link != "4" || list[1].Link != "7" || list[1].OldDiameter != 0 {
		t.Errorf("the works are %+v, want the open pipe 4 omitted and 7 built where there is none", list)
	}
}

func TestAScheduleIsGivenByTheClock(t *testing.T) {
	net := problemtest.Network(t, problemtest.Pumped)
	net.Times.StartClock = 7 * 3600
	for want, speeds := range map[string][]float64{
		"on by the clock 7:00 to 19:00, 1:00 to 7:00 at 85%": {1, 1, 0, 0.85},
		"on by elapsed time 6:00 to 30:00":                   {0, 1, 1, 1, 1, 0, 0, 0},
		"never on":                                           {0, 0, 0, 0},
	} {
		schedule := design.Decision{Action: design.Schedule, Link: "P", Step: 6 * 3600, Speeds: speeds}
		list, err := works.NewLister(net, nil).List(&design.Design{Decisions: []design.Decision{schedule}})
		check(t, err)
		if got := list[0].Description; got != want {
			t.Errorf("%v reads %q, want %q", speeds, got, want)
		}
	}
}

func reasonsFor(t *testing.T, p *problem.Problem, decisions ...design.Decision) []string {
	t.Helper()
	d := recorded(t, p, decisions)
	bill := billOf(t, p, d)
	analysis := works.Analysis{Problem: p, Design: d, Threads: 2, Seed: 1}
	check(t, analysis.Explain(t.Context(), bill.Works))
	return bill.Reasons()
}

func expectReasons(t *testing.T, got []string, beginnings ...string) {
	t.Helper()
	if !slices.EqualFunc(got, beginnings, strings.HasPrefix) {
		t.Errorf("the reasons are\n%s\nand should begin\n%s", strings.Join(got, "\n"), strings.Join(beginnings, "\n"))
	}
}

// The least-cost design of Two-loop is tight: no pipe can be a size smaller.
func TestANewPipeIsTriedOneSizeSmaller(t *testing.T) {
	var decisions []design.Decision
	for i, inches := range []float64{18, 10, 16, 4, 16, 10, 10, 1} {
		decisions = append(decisions,
			design.Decision{Action: design.Size, Link: string(rune('1' + i)), Diameter: inches * 25.4})
	}
	reasons := reasonsFor(t, problemtest.Builtin(t, "two-loop"), decisions...)
	expectReasons(t, []string{reasons[0], reasons[7]},
		"at 406.4 mm, the pressure at node 6 is", "it has the smallest size")
}

func TestAWorkThatNoLimitNeedsSaysWhatItGains(t *testing.T) {
	const text = `
[[pipes]]
actions = ["duplicate"]
catalog = "two-loop"
[limits]
min_pressure = 20
`
	main := design.Decision{Action: design.Duplicate, Link: "1", ID: "1b", Diameter: 254, Cost: 100}
	expectReasons(t, reasonsFor(t, problemtest.Compile(t, "two-loop", text), main), "without it, no limit fails")
	p := problemtest.Compile(t, "two-loop", `objectives = ["cost", "resilience"]`+text)
	expectReasons(t, reasonsFor(t, p, main), "without it, the resilience falls from")
}

const allPlant = `
pump_models = [{ name = "small", curve = [[15, 50]], power = 10, cost = 1000 }]
[[new_pumps]]
beside = ["P"]
[[storage]]
volumes = [100]
cost_table = [[100, 200], [200, 400]]
[[valves]]
ids = ["V"]
min_setting = 29
max_setting = 30
cost = "30"
[[triggers]]
min_level = 4
level_step = 1
[[generators]]
stations = [["P"]]
ratings.P = 20
sizes = [[50, 4]]
[limits]
min_pressure = 10
nodes.D = { max_pressure = 31 }
[[conditions]]
name = "day"
[[conditions]]
name = "dark"
power_failure = true
at = 12
lasts = 2
`

func TestPlantIsPricedAndExplained(t *testing.T) {
	p := problemtest.Compile(t, problemtest.Pumped, allPlant)
	checkSums(t, p)
	var x []int
	for _, v := range p.Variables {
		x = append(x, min(1, v.Count-1))
	}
	decisions := p.Decisions(x)
	bill, reasons := billOf(t, p, recorded(t, p, decisions)), reasonsFor(t, p, decisions...)
	var got []string
	for i, w := range bill.Works {
		got = append(got, fmt.Sprintf("%s at %s: %s: %s", w.Action, w.At.Link+w.At.Node, w.Description, reasons[i]))
	}
	expectReasons(t, got,
		"storage at T: 100 m3 more: without it, no limit fails",
		"new_pump at P: model small in parallel, as P_new: without it, no limit fails", // nor are its triggers missed
		"valve at V: 100 mm: without it, the pressure at node D is 46.8",               // the valve stands open
		"setting at V: 30 m: as the model runs it, no limit fails",
		"triggers at P: open below 5 and closed above 6 in T (levels in m): as the model runs it",
		"triggers at P: ", // of the new pump
		"generator at P: 50 kW for P, P_new: without it")
}
