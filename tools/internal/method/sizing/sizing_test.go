package sizing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
	"pipewright/tools/internal/search/front"
)

func TestBestKnownCostsAreReached(t *testing.T) {
	for name, want := range map[string]float64{"two-loop": 419_000, "hanoi": 6_081_128, "new-york": 38_643_816, "fossolo": 29_203} {
		if got := solve(t, benchmark(name, "", ""), search.Options{Evaluations: 30_000}).Best[0]; !got.Feasible() || got.Objectives[0] > want+1 {
			t.Errorf("%s: got %v, want %.0f", name, got.Score, want)
		}
	}
}

func TestAThoroughSearchKeepsTheBestKnownCost(t *testing.T) {
	p := benchmark("two-loop", "", "")
	m := must(compile(p))
	evaluations := 1 + int64(leastThoroughAnnealings*m.annealingWork(len(m.free))/m.evaluationWork)
	if got := solve(t, p, search.Options{Evaluations: evaluations}).Best[0]; !got.Feasible() || got.Objectives[0] != 419_000 {
		t.Errorf("got %v", got.Score)
	}
}

const fourSizes = "sizes = [{diameter = %g, cost = 10}, {diameter = %g, cost = 17}, {diameter = %g, cost = 31}, {diameter = %g, cost = 50}]\n"

// randomProblem decides four pipes of a random network, which may have pumps,
// valves and tanks. Each node must keep a little less than it has as given.
func randomProblem(seed uint64, objectives string) *problem.Problem {
	net := netgen.Random(seed)
	net.Times.Duration = 0
	var ids []string
	var diameter float64
	for _, link := range net.Links {
		if link.Kind == inp.Pipe && len(ids) < 4 {
			ids, diameter = append(ids, "'"+link.ID+"'"), max(diameter, link.Diameter)
		}
	}
	text := fmt.Sprintf("objectives = ['cost', %s]\n[[pipes]]\nids = [%s]\nactions = ['%s']\n"+fourSizes, objectives, strings.Join(ids, ","),
		[]string{"size", "size", "duplicate"}[seed%3], diameter/5, diameter/3, diameter/2, diameter)
	if seed%2 == 0 {
		text += "[[conditions]]\nname = 'day'\n[[conditions]]\nname = 'peak'\ndemand_factor = 1.4\n"
	}
	loose := compileText(net, text+"[limits]\nmin_pressure = -1e6")
	largest := make([]int, len(loose.Variables))
	for v := range largest {
		largest[v] = loose.Variables[v].Count - 1
	}
	lowest := math.Inf(1)
	for _, state := range must(evaluate.Confirm(loose, loose.Decisions(largest))).States {
		lowest = min(lowest, state.MinPressure)
	}
	return compileText(net, fmt.Sprintf("%s[limits]\nmin_pressure = %f", text, lowest-0.002*math.Abs(lowest)-0.01))
}

func TestSmallRandomProblemsGetTheirExactOptimum(t *testing.T) {
	searched, binding := 0, 0
	for seed := range uint64(randomProblems) {
		p := randomProblem(seed, "")
		want := enumerate(p).Members[0]
		if _, err := compile(p); errors.Is(err, ErrUnsuited) || !want.Feasible() {
			continue
		}
		if searched++; slices.Max(want.Vector) > 0 {
			binding++
		}
		if got := solve(t, p, search.Options{Evaluations: 2000}).Best[0]; !got.Feasible() || !near(got.Objectives[0], want.Objectives[0], 1e-6) {
			t.Errorf("network %d: got %v, want %v", seed, got, want)
		}
	}
	if binding < randomProblems/4 {
		t.Errorf("of %d problems, only %d were searched and %d had a limit that binds", randomProblems, searched, binding)
	}
}

const randomProblems = 30

func TestTheResilienceFrontOfASmallProblemIsExact(t *testing.T) {
	net := must(inp.ReadFile(testdata + "networks/two-loop.inp"))
	p := compileText(net, "objectives = ['cost', 'resilience']\n[[pipes]]\nids = [2, 3, 4, 6, 7, 8]\n"+fmt.Sprintf(fourSizes, 50.0, 250.0, 400.0, 500.0)+"[limits]\nmin_pressure = 30")
	want := enumerate(p)
	got := search.Archive{Members: solve(t, p, search.Options{Evaluations: 30_000}).Best}
	if ratio := front.ScaledHypervolume(got.Points(), want.Points()) / front.ScaledHypervolume(want.Points(), want.Points()); !near(ratio, 1, 1e-5) || len(want.Members) < 10 {
		t.Errorf("%d designs have %.6f of the hypervolume of the exact %d", len(got.Members), ratio, len(want.Members))
	}
}

func TestALargeNetworkIsSearchedDistrictByDistrict(t *testing.T) {
	p := compileText(netgen.Town(700, 0.1, 1), "[[pipes]]\n"+fmt.Sprintf(fourSizes, 40.0, 80.0, 150.0, 400.0)+"[limits]\nmin_pressure = 30")
	smallest := p.Cost(make([]int, len(p.Variables)))
	var costs []float64 // after each round
	note := func(best []search.Candidate) bool { costs = append(costs, best[0].Objectives[0]); return false }
	got := solve(t, p, search.Options{Evaluations: 2000, Enough: note}).Best[0]
	if len(p.Variables) <= largestDistrict || !got.Feasible() || got.Objectives[0] >= costs[1] || costs[1] > 1.3*smallest {
		t.Errorf("%d pipes: got %v by way of %.0f, and the smallest sizes cost %.0f", len(p.Variables), got.Score, costs, smallest)
	}
}

// strategies has one problem for each.
func strategies() map[string]*problem.Problem {
	few := uncertainDemand + "samples = 200\n"
	return map[string]*problem.Problem{
		"least cost": benchmark("fossolo", "", ""),
		"resilience": benchmark("hanoi", "'resilience'", ""),
		"robustness": benchmark("two-loop", "'robustness'", few),
		"target":     benchmark("new-york", "", few+"[constraints]\nrobustness = 0.8"),
	}
}

func TestNeitherThreadsNorResumingChangeTheResult(t *testing.T) {
	for name, p := range strategies() {
		options := search.Options{Seed: 3, Threads: 1, Evaluations: 12_000}
		whole := solve(t, p, options)
		options.Checkpoint, options.Threads = filepath.Join(t.TempDir(), "run"), 3
		options.Enough = func([]search.Candidate) bool { return true } // leaves the file that a kill after one round would
		var pieces search.Result
		stops := 0
		for ; pieces.Evaluations < whole.Evaluations && stops < 100; stops++ {
			pieces = must(Search(t.Context(), p, options))
		}
		if stops < 2 || !reflect.DeepEqual(pieces, whole) {
			t.Errorf("%s: after %d stops %v, but unbroken %v", name, stops, pieces, whole)
		}
	}
}

func TestCancellingReturnsTheBestFound(t *testing.T) {
	for name, p := range strategies() {
		ctx, cancel := context.WithCancel(t.Context())
		result := must(Search(ctx, p, search.Options{Evaluations: 1e9, Enough: func([]search.Candidate) bool { cancel(); return false }}))
		if !result.Interrupted || len(result.Best) == 0 || !result.Best[0].Feasible() {
			t.Errorf("%s: got %v", name, result)
		}
	}
}

func TestAStartingDesignIsNeverLost(t *testing.T) {
	start := bestKnown(t, "hanoi", 0)
	for _, objectives := range []string{"", "'resilience'", "'robustness'"} {
		p := benchmark("hanoi", objectives, uncertainDemand+"samples = 100")
		if got := solve(t, p, search.Options{Evaluations: 1, Start: [][]int{start}}).Best[0]; !slices.Equal(got.Vector, start) {
			t.Errorf("objectives %s: the cheapest design is %v", objectives, got)
		}
	}
	if _, err := Search(t.Context(), benchmark("hanoi", "", ""), search.Options{Start: [][]int{start[1:]}}); err == nil {
		t.Error("a design of another problem was taken")
	}
}

func TestNothingFeasibleGivesTheLeastViolation(t *testing.T) {
	net := must(inp.ReadFile(testdata + "networks/two-loop.inp"))
	for _, objectives := range []string{"", "'resilience'", "'robustness'"} {
		p := compileText(net, "objectives = ['cost', "+objectives+"]\n[[pipes]]\nids = [2, 3, 4, 7]\n"+fmt.Sprintf(fourSizes, 50.0, 250.0, 400.0, 500.0)+
			"[limits]\nmin_pressure = 45\n"+uncertainDemand)
		got, want := solve(t, p, search.Options{Evaluations: 5000}).Best, enumerate(p).Members[0]
		if want.Feasible() || len(got) != 1 || got[0].Feasible() || !slices.Equal(got[0].Vector, want.Vector) {
			t.Errorf("objectives %s: got %v, want %v", objectives, got, want)
		}
	}
}

func TestWhatCannotBeModelledIsLeftToTheGeneralSearch(t *testing.T) {
	withCheckValve := must(inp.ReadFile(testdata + "networks/new-york.inp"))
	withCheckValve.Links[3].CheckValve = true
	for name, p := range map[string]*problem.Problem{
		"a front over a period":   benchmark("two-loop", "'resilience'", "[[conditions]]\nname = 'day'\nduration = '24:00'"),
		"three objectives":        benchmark("two-loop", "'resilience', 'robustness'", uncertainDemand),
		"an optional check valve": compileText(withCheckValve, "[[pipes]]\nactions = ['size', 'omit']\ncatalog = 'catalogs/new-york.csv'\n[limits]\nmin_pressure = 30"),
		"a demand cut off":        benchmark("two-loop", "", "[[conditions]]\nname = 'burst'\nclosed = [1]"),
	} {
		if _, err := Search(t.Context(), p, search.Options{}); !errors.Is(err, ErrUnsuited) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestALargeBudgetHasTasksForManyThreads(t *testing.T) {
	const evaluations = 2e7
	p := benchmark("two-loop", "", "")
	r := &run{model: must(compile(p))}
	r.budget = evaluations * r.evaluationWork
	if tasks, _ := r.divide(r.budget/2.5, r.constructionWork()); tasks <= 2*usualTasks {
		t.Errorf("a round has %d tasks", tasks)
	}
	twoRounds := func(threads int) search.Result {
		rounds := 0
		enough := func([]search.Candidate) bool { rounds++; return rounds == 2 }
		return solve(t, p, search.Options{Evaluations: evaluations, Threads: threads, Enough: enough})
	}
	if one, many := twoRounds(1), twoRounds(64); !reflect.DeepEqual(one, many) {
		t.Errorf("one thread gave %v, and 64 gave %v", one, many)
	}
}
