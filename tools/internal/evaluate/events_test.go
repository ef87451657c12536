package evaluate_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem/problemtest"
	"pipewright/tools/internal/search"
)

// A tank of 100 m² alone feeds 10 L/s through wide pipes, so it falls by 0.36 m an hour from a head of 50 m.
const draining = `
[JUNCTIONS]
A 0 5
B 0 5
[TANKS]
T 40 10 0 12 11.283792
[PIPES]
1 T A 1 1000 140
2 A B 1 1000 140
[TAGS]
NODE A hydrant
NODE B hydrant
[TIMES]
Duration 6
[OPTIONS]
Units LPS
`

func TestAnEventStartsFromTheOrdinaryRun(t *testing.T) {
	const fire = "[[conditions]]\nname = 'fire'\nmin_pressure = 20\n"
	for keys, want := range map[string]map[string]float64{
		"fire = { B = 90 }\nat = 4":                             {"fire": 50 - 4*0.36},
		"fire = { B = 90 }\nat = 4\nlasts = '0:30'":             {"fire": 50 - 4*0.36 - 1.8},
		"fire = { B = 90 }\nat = '0:20'\nlasts = 1":             {"fire": 50 - 0.12 - 3.6},
		"fire = { B = 90 }\nlasts = 2\nevery = 4":               {"fire@0:00": 50 - 7.2, "fire@4:00": 50 - 4*0.36 - 7.2},
		"hydrant_tags.hydrant = 40\nhydrants.B = 90\nlasts = 1": {"fire:A": 50 - 1.8, "fire:B": 50 - 3.6},
	} {
		report := confirm(t, problemtest.Compile(t, draining, fire+keys), nil)
		if len(report.States) != len(want) {
			t.Errorf("%q has %d states, want %d", keys, len(report.States), len(want))
		}
		for _, state := range report.States {
			near(t, keys+": "+state.Condition, state.MinPressure, want[state.Condition], 0.002)
		}
	}
}

func TestABudgetAndAMostNumberOfWorksAreLimits(t *testing.T) {
	const pipes = "[[pipes]]\nactions = ['duplicate']\nsizes = [{ diameter = 300, cost = 10 }]\n[constraints]\n"
	for bound, feasible := range map[string]bool{
		"max_cost = 20": true, "max_cost = 19.9": false, "max_works = 2": true, "max_works = 1": false,
	} {
		p := problemtest.Compile(t, draining, pipes+bound)
		verdict, err := evaluate.New(p, evaluate.Sampling{}).Judge([]int{1, 1})
		if err != nil || (verdict.Violation == 0) != feasible ||
			confirm(t, p, p.Decisions([]int{1, 1})).Feasible() != feasible {
			t.Errorf("%s gives a violation of %g (%v)", bound, verdict.Violation, err)
		}
	}
}

func TestWarningsNameLowTanksAndSmallerPipes(t *testing.T) {
	smaller := []design.Decision{{Action: design.Replace, Link: "2", Diameter: 300}}
	for text, want := range map[string]string{
		"demand_multiplier = 3": "tank T ends at a level of 3.52 m, against 7.84 m today",
		"demand_multiplier = 5": "tank T runs empty at 5:33",
		"":                      "smaller pipes replace 2",
	} {
		p := problemtest.Compile(t, draining, text)
		warnings := evaluate.Warnings(p, confirm(t, p, smaller))[0]
		if !slices.ContainsFunc(warnings, func(w string) bool { return strings.HasPrefix(w, want) }) {
			t.Errorf("%q warns %q, want %q", text, warnings, want)
		}
	}
}

// The lanes alone, which edit one network and resume its runs, against building each design and event afresh.
func TestEventsOnTheLanesAgreeWithReports(t *testing.T) {
	const others = `
[[conditions]]
name = "forced"
power_failure = true
all_pumps = true
use_reserve = true
demand_factor = 1.3
at = "0:20"
every = 7
lasts = "2:30"
max_velocity = 0.5
[[conditions]]
name = "fire"
hydrants = { A = 60, D = 9 }
closed = [2]
every = 10
[[conditions]]
name = "burst"
each_pipe_closed = true
except = [3]
every = 11
lasts = 9
`
	byTariff := strings.NewReplacer("level_step", "by_tariff = true\nlevel_step",
		"periods", "tariff_step = 8\ntariff = [1, 3, 2]\nperiods")
	// Rules act every 6 minutes, so the least difference in a level can move a switch by 0.4% of the day.
	for text, share := range map[string]float64{
		problemtest.Plant + others: 1e-3, byTariff.Replace(problemtest.Plant): 1e-2,
		strings.Replace(problemtest.Plant, "min_pressure = 20", "min_pressure = 38", 1): 1e-3, // with equivalent pipes
	} {
		p, random := problemtest.Compile(t, problemtest.Pumped, text), rand.New(rand.NewPCG(7, 8))
		vectors, scores := make([][]int, 20), make([]search.Score, 20)
		for i := range vectors {
			vectors[i], scores[i].Objectives = problemtest.Uniform(p, random), []float64{0}
		}
		e := evaluate.New(p, evaluate.Sampling{})
		if err := e.Screen(vectors, scores); err != nil {
			t.Fatal(err)
		}
		for i, x := range vectors {
			audit, err := evaluate.NewAudit(p, &design.Design{Decisions: p.Decisions(x)})
			alone := []search.Score{{Objectives: []float64{0}}}
			if err := cmp.Or(err, e.Screen([][]int{x}, alone)); err != nil {
				t.Fatal(err)
			}
			want, what := audit.Report, fmt.Sprint("vector ", i)
			near(t, what+": the violation", scores[i].Violation, want.Violation, 0.01*want.Violation)
			near(t, what+": the cost", scores[i].Objectives[0], want.Costs.Total(), share*want.Costs.Total())
			near(t, what+": the violation alone", alone[0].Violation, scores[i].Violation, 0)
		}
	}
}
