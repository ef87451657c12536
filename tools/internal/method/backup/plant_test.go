package backup

import (
	"math"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// A pump lifts into a loop, from which two PRVs feed a lower one.
const zoned = `[JUNCTIONS]
A 40 0
B 42 8
C 45 8
D 10 0
E 8 10
F 10 0
[RESERVOIRS]
R 30
[PIPES]
AB A B 600 100 130
AC A C 700 100 130
BC B C 500 100 130
DE D E 800 100 130
FE F E 900 100 130
[PUMPS]
P R A HEAD curve
[VALVES]
BD B D 150 PRV 35
CF C F 150 PRV 35
[CURVES]
curve 26 55
[OPTIONS]
UNITS LPS
`

func zonedProblem(text, backup string) *problem.Problem {
	return compile(must(inp.Read(strings.NewReader(text), "zoned.inp")), townProblem+"[backup]\n"+backup)
}

func TestTreesTakePumpsAndPRVs(t *testing.T) {
	for name, method := range map[string]evaluate.Optimiser{"program": Uncorrelated, "ellipsoid": Correlated} {
		p := zonedProblem(zoned, "refine = false")
		d := must(method(t.Context(), p, search.Options{Threads: 1})).Designs[0]
		report := must(evaluate.Confirm(p, d.Decisions))
		lowest := math.Inf(1)
		for _, state := range report.States {
			lowest = math.Min(lowest, state.MinPressure)
		}
		if !d.Feasible || !report.Feasible() || name == "program" && lowest > 25.5 {
			t.Errorf("%s: the lowest pressure is %g, and it breaks %v", name, lowest, report.Violations)
		}
	}
}

func TestAStatedPumpHeadSizesTheTrees(t *testing.T) {
	cost := func(backup string) float64 {
		outcome := must(Uncorrelated(t.Context(),
			zonedProblem(zoned, "refine = false\nrepair = false\n"+backup), search.Options{}))
		return outcome.Designs[0].Objectives["cost"]
	}
	usual, stated, weak := cost(""), cost("pump_heads = { P = 55 }"), cost("pump_heads = { P = 43 }")
	if math.Abs(stated/usual-1) > 1e-3 || weak < 1.05*usual {
		t.Errorf("the trees cost %g at the pump's own 55 m, %g if that is stated, and %g at 43 m", usual, stated, weak)
	}
}

func TestWhatTreesCannotModelPointsToTheDefaultSearch(t *testing.T) {
	for want, text := range map[string]string{
		"CF is a":      strings.Replace(zoned, "CF C F 150 PRV", "CF C F 150 FCV", 1),
		"direction of": strings.Replace(zoned, "CF C F", "CF F C", 1),
	} {
		_, err := Uncorrelated(t.Context(), zonedProblem(text, ""), search.Options{})
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "each_pipe_closed") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestRefiningUsesTheLoopsToCostLess(t *testing.T) {
	p := compile(town(1, 3, 1, inp.HazenWilliams), townProblem+"[backup]")
	outcome := must(Uncorrelated(t.Context(), p, search.Options{Evaluations: 4000}))
	got, trees := outcome.Designs[0], accounts(outcome)[0]
	if !must(evaluate.Confirm(p, got.Decisions)).Feasible() ||
		!trees.Refined || got.Objectives["cost"] >= trees.TreeCost {
		t.Errorf("the trees cost %g, and the refined design %g", trees.TreeCost, got.Objectives["cost"])
	}
}
