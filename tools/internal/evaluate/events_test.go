package evaluate_test

import (
	"slices"
	"strings"
	"testing"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem/problemtest"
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
		if err != nil || (verdict.Violation == 0) != feasible || confirm(t, p, p.Decisions([]int{1, 1})).Feasible() != feasible {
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
