package scheduling

import (
	"context"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/problem/problemtest"
	"pipewright/tools/internal/search"
)

const tankLimits = "\n[limits]\nmin_pressure = 30\ntank_end = 'initial'\ntank_may_empty = false\ntank_may_fill = false\n"

func pumped(t *testing.T, keys, more string) *problem.Problem {
	t.Helper()
	return problemtest.Compile(t, problemtest.Station+"[STATUS]\nC Closed\n", "[[pumps]]\nschedule = true\n"+keys+tankLimits+more)
}

func optimise(t *testing.T, p *problem.Problem, options search.Options) (problem.Outcome, *evaluate.Report) {
	t.Helper()
	outcome, err := Optimise(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	report, err := evaluate.Confirm(p, p.Decisions(outcome.Vectors[0]))
	if err != nil {
		t.Fatal(err)
	}
	return outcome, report
}

// leastCost scores every design.
func leastCost(t *testing.T, p *problem.Problem) float64 {
	t.Helper()
	vectors := [][]int{nil}
	for _, v := range p.Variables {
		var longer [][]int
		for option := range v.Count {
			for _, x := range vectors {
				longer = append(longer, append(slices.Clone(x), option))
			}
		}
		vectors = longer
	}
	scores, least := make([]search.Score, len(vectors)), math.Inf(1)
	for i := range scores {
		scores[i].Objectives = []float64{0}
	}
	if err := evaluate.New(p, evaluate.Sampling{}).Evaluate(vectors, scores); err != nil {
		t.Fatal(err)
	}
	for _, s := range scores {
		if s.Feasible() {
			least = min(least, s.Objectives[0])
		}
	}
	return least
}

func TestFindsTheOptimumOfSmallProblems(t *testing.T) {
	for _, keys := range []string{
		"ids = ['A', 'B']\nstep = 4",
		"ids = ['A', 'B']\nstep = 4\nmax_starts = 1\nmin_rest = 8",
		"ids = ['A', 'C']\nstep = 6",
		"ids = ['A', 'B']\nstep = 6\nspeeds = [0.9, 1]",
	} {
		p := pumped(t, keys, "")
		_, report := optimise(t, p, search.Options{Threads: 1, Evaluations: 300})
		if got, want := report.Costs.Total(), leastCost(t, p); !report.Feasible() || !(math.Abs(got/want-1) < 1e-4) {
			t.Errorf("%s: the cost is %g with violations %v, want %g", keys, got, report.Violations, want)
		}
	}
}

func TestResumedRunsScoreAsWholeOnes(t *testing.T) {
	network := problemtest.Station + "[ENERGY]\nDemand Charge 2\n[TIMES]\nDuration 30\nPattern Start 3\n" +
		"[JUNCTIONS]\nLow 0 5\n[VALVES]\nV Town Low 100 PRV 30\n[EMITTERS]\nLow 0.5\n"
	p := problemtest.Compile(t, network, "[[pumps]]\nids = ['A', 'B', 'C']\nschedule = true\nstep = 2\n"+
		"[[valves]]\nids = ['V']\nmin_setting = 28\nmax_setting = 40\nstep = 3\n[limits]\nmin_pressure = 30\n")
	random := rand.New(rand.NewPCG(1, 1))
	c := chain{X: problemtest.Random(p, random), Price: 1}
	m, err := newPeriodModel(p, c.X, nil, math.MaxInt64)
	if err != nil {
		t.Fatal(err)
	}
	r, n, judge := newRunner(m), newNeighbourhood(p, c.X, freeVariables(p, true), nil), evaluate.New(p, evaluate.Sampling{})
	c.forgetRuns(m)
	r.scoreResumed(&c, nil)
	whole := r.solves
	const count = 40
	for r.solves = 0; len(c.batch) < count; {
		next := &candidate{x: slices.Clone(c.X), threshold: math.Inf(1)}
		n.change(next.x, random)
		c.batch = append(c.batch, next)
	}
	if r.scoreResumed(&c, c.batch); r.solves >= count*whole {
		t.Errorf("%d candidates took %d solves, and one whole run %d", count, r.solves, whole)
	}
	for _, next := range c.batch {
		verdict, err := judge.Judge(next.x)
		if want := verdict.Costs.Total(); err != nil || math.Abs(next.objective/want-1) > 1e-3 || (next.violation > 0) != (verdict.Violation > 0) {
			t.Errorf("%v: resumed it scores %v, and whole %g and %g, %v", next.x, next.score, want, verdict.Violation, err)
		}
	}
}

func TestThreadsAndCheckpointsChangeNothing(t *testing.T) {
	p := pumped(t, "ids = ['A', 'B', 'C']\nmax_starts = 2", "")
	options := search.Options{Seed: 3, Threads: 1, Evaluations: 1200}
	want, _ := optimise(t, p, options)
	options.Threads, options.Checkpoint, options.CheckpointEvery = 3, filepath.Join(t.TempDir(), "checkpoint"), 1
	stops := 0
	for finished := false; !finished; stops++ {
		ctx, cancel := context.WithCancel(t.Context())
		options.Enough = func([]search.Candidate) bool { cancel(); return false } // after one round
		got, err := Optimise(ctx, p, options)
		if finished = ctx.Err() == nil; err != nil || finished && !reflect.DeepEqual(got, want) {
			t.Fatalf("after %d stops: got %+v, %v, want %+v", stops, got, err, want)
		}
		cancel()
	}
	if stops < 4 {
		t.Errorf("the run was stopped only %d times", stops)
	}
}

func TestMeetsATargetOfRobustness(t *testing.T) {
	p := pumped(t, "ids = ['A', 'B']\nstep = 2", "[uncertainty]\ndemand = 'normal:0.04'\ndemand_noise = 'normal:0.05'\nsamples = 200\n"+
		"[constraints]\nrobustness = 0.8\n")
	outcome, report := optimise(t, p, search.Options{Threads: 1, Evaluations: 1500})
	if err := report.Sample(p, 1000, 99); err != nil {
		t.Fatal(err)
	}
	if outcome.Unproved || !report.Feasible() || report.Chance.Robustness < 0.8 {
		t.Errorf("the robustness is %g with violations %v", report.Chance.Robustness, report.Violations)
	}
	if _, nominal := optimise(t, pumped(t, "ids = ['A', 'B']\nstep = 2", ""), search.Options{Evaluations: 500}); nominal.Costs.Total() >= report.Costs.Total() {
		t.Errorf("safety should have a price: %g, and %g without it", report.Costs.Total(), nominal.Costs.Total())
	}
}

// Nights are cheap in this problem, and the main to the lower zone is too small.
func plant(t *testing.T, objectives string) *problem.Problem {
	t.Helper()
	network := strings.Replace(problemtest.Pumped, "3 C D 600 100 110", "3 C D 600 60 110", 1) +
		"[PATTERNS]\ntariff 1 1 1 3 3 3 3 3 3 3 3 1\n[ENERGY]\nGlobal Pattern tariff\n"
	text := strings.Replace(problemtest.Plant, "level_step = 0.5", "level_step = 0.5\nby_tariff = true", 1)
	return problemtest.Compile(t, network, objectives+text)
}

func TestWorksAndTriggersAreDecidedTogether(t *testing.T) {
	p := plant(t, "")
	options := search.Options{Threads: 1, Evaluations: 1500}
	outcome, report := optimise(t, p, options)
	// Left as it is but for that main, the network costs 27,000. Storage and another pump pay only with other levels.
	if !Suits(p) || !report.Feasible() || report.Costs.Pipes == 0 || report.Costs.Tanks == 0 || report.Costs.Total() > 16_100 {
		t.Errorf("the costs are %+v with violations %v", report.Costs, report.Violations)
	}
	options.Threads, options.Checkpoint = 3, filepath.Join(t.TempDir(), "checkpoint")
	for range 2 { // the second run only reads the checkpoint
		if again, _ := optimise(t, p, options); !slices.Equal(again.Vectors[0], outcome.Vectors[0]) {
			t.Errorf("on three threads the design is %v, and on one %v", again.Vectors[0], outcome.Vectors[0])
		}
	}
}

// Without standby power or more storage the tank does not last the failure, although no ordinary run shows that.
func TestAnEventThatBindsIsKept(t *testing.T) {
	text := strings.Replace(problemtest.Plant, "lasts = 2", "lasts = 9", 1)
	_, report := optimise(t, problemtest.Compile(t, problemtest.Pumped, text), search.Options{Threads: 1, Evaluations: 800})
	provides := func(d design.Decision) bool { return d.Action == "generator" || d.Action == "storage" }
	if !report.Feasible() || !slices.ContainsFunc(report.Decisions, provides) {
		t.Errorf("the decisions are %v, with violations %v", report.Decisions, report.Violations)
	}
}

func TestFrontsReachBothEnds(t *testing.T) {
	const bank = "[[pumps]]\nschedule = true\nids = ['A', 'B', 'C']\nstep = 3\n" + tankLimits
	for objective, more := range map[problem.Objective]string{
		problem.Energy: "", problem.Robustness: "[uncertainty]\ndemand = 'normal:0.04'\nsamples = 100\n",
	} {
		p := problemtest.Compile(t, problemtest.Station, "objectives = ['cost', '"+string(objective)+"']\n"+bank+more)
		outcome, _ := optimise(t, p, search.Options{Threads: 1, Evaluations: 1500})
		var costs, others []float64
		for _, x := range outcome.Vectors {
			if report, err := evaluate.Assess(p, x, 200, 7); err == nil && report.Feasible() {
				costs, others = append(costs, report.Costs.Total()), append(others, report.Minimand(objective))
			}
		}
		if len(costs) < 2 || slices.Index(costs, slices.Min(costs)) == slices.Index(others, slices.Min(others)) {
			t.Errorf("%s: the costs are %v, against %v", objective, costs, others)
		}
	}
}

// The pumps fail for three hours at any third hour, so the tank must never be drawn far down.
func TestAScheduleOutlastsPowerFailures(t *testing.T) {
	const failures = "[[conditions]]\nname = 'day'\n[[conditions]]\nname = 'dark'\npower_failure = true\nevery = 3\nlasts = 3\n"
	p := pumped(t, "ids = ['A', 'B']\nstep = 4", failures)
	_, report := optimise(t, p, search.Options{Threads: 1, Evaluations: 500})
	want, without := leastCost(t, p), leastCost(t, pumped(t, "ids = ['A', 'B']\nstep = 4", ""))
	if got := report.Costs.Total(); !report.Feasible() || !(math.Abs(got/want-1) < 1e-4) || want < 1.01*without {
		t.Errorf("the cost is %g with violations %v, want %g, and %g without failures", got, report.Violations, want, without)
	}
}

func TestTriggersMeetATargetOfRobustness(t *testing.T) {
	p := problemtest.Compile(t, problemtest.Pumped, "[[triggers]]\nlevel_step = 0.5\n[limits]\nmin_pressure = 0\nnodes.B.min_head = 41\n"+
		"[uncertainty]\ndemand = 'normal:0.3'\nsamples = 64\n[constraints]\nrobustness = 0.9\n")
	outcome, report := optimise(t, p, search.Options{Threads: 1, Evaluations: 400})
	if err := report.Sample(p, 500, 99); err != nil || outcome.Unproved || !report.Feasible() {
		t.Errorf("the robustness is %g with violations %v, %v", report.Chance.Robustness, report.Violations, err)
	}
}

func TestPipesAndTriggersMeetATargetTogether(t *testing.T) {
	p := problemtest.Compile(t, strings.Replace(problemtest.Pumped, "600 100 110", "600 75 110", 1),
		"[[pipes]]\nactions = ['duplicate']\nsizes = [{diameter = 100, cost = 1}]\n[[triggers]]\nlevel_step = 1\n[limits]\nmin_pressure = 0\n"+
			"nodes.D.min_pressure = 5\n[economics]\nperiods = 30\n[uncertainty]\ndemand = 'normal:0.2'\nsamples = 64\n[constraints]\nrobustness = 0.9\n")
	outcome, report := optimise(t, p, search.Options{Threads: 1, Evaluations: 400})
	if err := report.Sample(p, 300, 99); err != nil || outcome.Unproved || !report.Feasible() || report.Costs.Pipes != 600 {
		t.Errorf("the robustness is %g at %+v with violations %v, %v", report.Chance.Robustness, report.Costs, report.Violations, err)
	}
}
