package reinforcement

import (
	"context"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/search"
)

func TestSoundNetworkNeedsOneEvaluation(t *testing.T) {
	outcome, reports := solve(t, onNet3(anyPipe+today+aDay), search.Options{})
	if cost := reports[0].Costs.Total(); cost != 0 || !reports[0].Feasible() || outcome.Evaluations != 1 {
		t.Errorf("cost %g after %d evaluations, with violations %v", cost, outcome.Evaluations, reports[0].Violations)
	}
}

func TestFirstRoundIsFeasible(t *testing.T) {
	p := onNet3("demand_multiplier = 1.3\n" + anyPipe + today + aDay + fires)
	if _, reports := solve(t, p, search.Options{Evaluations: 1}); !reports[0].Feasible() {
		t.Errorf("violations %v", reports[0].Violations)
	}
}

func TestSameOnAnyThreadsAndAfterResuming(t *testing.T) {
	p := onNet3("demand_multiplier = 1.3\n" + anyPipe + today + aDay + fires)
	options := search.Options{Seed: 3, Evaluations: 150, Threads: 1}
	want, _ := solve(t, p, options)

	options.Threads, options.Checkpoint, options.CheckpointEvery = 3, filepath.Join(t.TempDir(), "run"), time.Nanosecond
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stopped, rounds := options, 0
	stopped.Enough = func([]search.Candidate) bool { rounds++; return rounds == 2 }
	if early := must(Optimise(ctx, p, stopped)); early.Evaluations >= want.Evaluations {
		t.Fatalf("the run was not cut short: %d of %d evaluations", early.Evaluations, want.Evaluations)
	}
	if got, _ := solve(t, p, options); !reflect.DeepEqual(got, want) {
		t.Errorf("resumed on three threads: %v\nwant %v", got, want)
	}
}

func TestSaysWhatNoPipeMends(t *testing.T) {
	outcome, reports := solve(t, onNet3(anyPipe+fires+"nodes.153 = {min_pressure = 200}\n"), search.Options{Evaluations: 50})
	if notes := strings.Join(outcome.Notes, "\n"); !strings.Contains(notes, "no choice") || !strings.Contains(notes, "153") {
		t.Errorf("the notes do not name junction 153: %s", notes)
	}
	for _, v := range reports[0].Violations {
		if v.Element != "153" {
			t.Errorf("a limit that pipes can mend is broken: %+v", v)
		}
	}
}

func TestLeastCostOfSmallProblems(t *testing.T) {
	const few = `
[[pipes]]
ids = [149, 151, 247, 249, 251, 291]
actions = ["duplicate"]
roughness = 130
sizes = [{diameter = 8, cost = 110}, {diameter = 16, cost = 220}]
`
	for name, text := range map[string]string{
		"fires": few + "[[conditions]]\nname = 'fire'\nduration = 0\nmin_pressure = 10\nhydrants = {15 = 1500, 219 = 2500}\n",
	} {
		t.Run(name, func(t *testing.T) {
			p := onNet3(text)
			want := leastByEnumeration(t, p)
			_, reports := solve(t, p, search.Options{Evaluations: 200})
			if got := reports[0].Costs.Total(); got != want || want == 0 || !reports[0].Feasible() {
				t.Errorf("cost %g, want %g; violations %v", got, want, reports[0].Violations)
			}
		})
	}
}

// A low reservoir holds the head at C through a check valve, so that no one duplicate raises it.
func TestBoundBehindCheckValve(t *testing.T) {
	p := onModel(`[JUNCTIONS]
A 0 0
B 0 0
C 0 50
[RESERVOIRS]
High 70
Low 50
[PIPES]
1 High A 1000 100 100
2 A B 1000 100 100
3 B C 1000 100 100
4 Low C 1 1000 100 0 CV
[OPTIONS]
Units LPS
`, `[[pipes]]
ids = [1, 2, 3]
actions = ["duplicate"]
sizes = [{diameter = 200, cost = 1}, {diameter = 300, cost = 2}, {diameter = 400, cost = 4}]
[limits]
min_pressure = 60
`)
	_, reports := solve(t, p, search.Options{Evaluations: 1})
	if got, want := reports[0].Costs.Total(), leastByEnumeration(t, p); got != want || !reports[0].Feasible() {
		t.Errorf("cost %g, want %g; violations %v", got, want, reports[0].Violations)
	}
}

func TestImproveKeepsTheOtherVariables(t *testing.T) {
	p := onNet3("demand_multiplier = 1.3\n" + anyPipe + today + fires)
	x, variables := make([]int, len(p.Variables)), []int{}
	for v := range x {
		if x[v] = p.Variables[v].Count - 1; v%3 > 0 {
			variables = append(variables, v)
		}
	}
	found := must(Improve(t.Context(), p, x, variables, search.Options{Evaluations: 100})).Vectors[0]
	for v := 0; v < len(x); v += 3 {
		if found[v] != x[v] {
			t.Errorf("variable %d went from %d to %d", v, x[v], found[v])
		}
	}
	if report := must(evaluate.Confirm(p, p.Decisions(found))); !report.Feasible() || p.Cost(found) > p.Cost(x)/2 {
		t.Errorf("cost %g from %g, with violations %v", p.Cost(found), p.Cost(x), report.Violations)
	}
}
