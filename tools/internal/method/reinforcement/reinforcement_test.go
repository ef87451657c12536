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

func TestSaysWhichLimitsAreAtOdds(t *testing.T) {
	p := onModel(chainOfThree+"[RESERVOIRS]\nHigh 70\n", duplicateThree+`[limits]
nodes.A = {max_pressure = 55}
nodes.C = {min_pressure = 60}
`)
	outcome, _ := solve(t, p, search.Options{Evaluations: 50})
	notes := strings.Join(outcome.Notes, "\n")
	if !strings.Contains(notes, "without breaking others") || strings.Contains(notes, "no choice") {
		t.Errorf("notes: %s", notes)
	}
}

func TestLeastCostOfSmallProblems(t *testing.T) {
	pipes := func(ids, more string) string {
		return "[[pipes]]\nids = [" + ids + "]\nroughness = 130\n" + more +
			"\nsizes = [{diameter = 8, cost = 110, lining = 40}, {diameter = 16, cost = 220}]\n"
	}
	const (
		duplicate = "actions = ['duplicate']"
		steady    = "[[conditions]]\nname = 'fire'\nduration = 0\nmin_pressure = 10\nhydrants = {15 = 1500, 219 = 2500}\n"
		event     = "[[conditions]]\nname = 'fire'\nat = 3\nlasts = 1\nmin_pressure = 20\nfire = {15 = 1200}\n"
		outages   = "[[conditions]]\nname = 'burst'\nduration = 0\nmin_pressure = 20\nclosed = [149]\n"
		tank      = `[[tanks]]
sites = [219, 15]
volumes = [50e3]
cost = "50e3"
elevations = [20, 130]
min_level = 15
max_level = 35
riser_length = 100
riser = {sizes = [{diameter = 12, cost = 160}], roughness = 130}
`
	)
	for name, text := range map[string]string{
		"fires":     pipes("149, 151, 161, 247, 251", duplicate) + steady,
		"lining":    pipes("149, 151, 161", "actions = ['replace', 'line']\nlined_roughness = 150") + event,
		"outage":    pipes("149, 151, 161", duplicate) + outages,
		"two works": pipes("149, 151, 161", duplicate) + event + "[constraints]\nmax_works = 2\n",
		"velocity":  pipes("149, 151, 161", duplicate) + event + "max_velocity = 10\n",
		"tank":      pipes("149, 151", duplicate) + tank + event,
	} {
		t.Run(name, func(t *testing.T) {
			p := onNet3(text)
			want := leastByEnumeration(t, p)
			_, reports := solve(t, p, search.Options{Evaluations: 300})
			if got := reports[0].Costs.Total(); got != want || want == 0 || !reports[0].Feasible() {
				t.Errorf("cost %g, want %g; violations %v", got, want, reports[0].Violations)
			}
		})
	}
}

func TestFirstRoundAddsThePumpThatPipesCannotReplace(t *testing.T) {
	p := onNet3("demand_multiplier = 1.5\n[[pipes]]\nids = [149, 151]\nactions = ['duplicate']\n" +
		"sizes = [{diameter = 12, cost = 160}]\n" +
		"[[pumps]]\nids = [335]\nadd = 1\ncost = '900e3'\n" + aDay + "tank_may_empty = false\n")
	_, reports := solve(t, p, search.Options{Evaluations: 1})
	if cost := reports[0].Costs.Total(); cost != leastByEnumeration(t, p) || cost < 900e3 || !reports[0].Feasible() {
		t.Errorf("cost %g, with violations %v", cost, reports[0].Violations)
	}
}

// A low reservoir holds the head at C through a check valve, so that no one duplicate raises it.
func TestBoundBehindCheckValve(t *testing.T) {
	low := "[RESERVOIRS]\nHigh 70\nLow 50\n[PIPES]\n4 Low C 1 1000 100 0 CV\n"
	p := onModel(chainOfThree+low, duplicateThree+"[limits]\nmin_pressure = 60\n")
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
