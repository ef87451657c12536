package sizing

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pipewright/inp"
	"pipewright/internal/evaluate"
	"pipewright/internal/netgen"
	"pipewright/internal/problem"
	"pipewright/internal/search"
)

// eachStep forecasts every step of one size from a design, and then solves it.
func eachStep(w *worker, design []int, merit *resilience, compare func(before, forecast, exact []float64)) {
	values := func() (values []float64) {
		for _, r := range w.rows {
			values = append(values, r.value)
		}
		if merit != nil {
			return []float64{merit.value}
		}
		return values
	}
	for _, v := range w.free {
		w.beginWith(design, &bargain{w.walker, nothingYet()}, merit)
		w.relinearise()
		before := values()
		w.move(v, max(design[v]-1, 1-design[v]))
		forecast := values()
		w.jump(slices.Clone(w.design))
		compare(before, forecast, values())
	}
}

func TestTheForecastGivesTheWorstFallOfHead(t *testing.T) {
	for _, name := range []string{"hanoi", "new-york"} {
		w := hired(benchmark(name, "", ""))
		var fall, miss float64
		eachStep(w, cheapest(t, name, 0), nil, func(before, forecast, exact []float64) {
			least := func(values []float64) float64 {
				slack := math.Inf(1)
				for row, value := range values {
					slack = min(slack, value-w.bounds[row].low)
				}
				return slack
			}
			fall, miss = fall+math.Abs(least(exact)-least(before)), miss+math.Abs(least(exact)-least(forecast))
		})
		if !(miss < 0.05*fall) {
			t.Errorf("%s: the least slack moves by %g in all, and the forecast misses by %g", name, fall, miss)
		}
	}
}

func TestResilienceIsMeasuredAndForecastWithSeveralSources(t *testing.T) {
	net := netgen.Town(30, 0.4, 1)
	net.Nodes = append(net.Nodes, inp.Node{ID: "far", Kind: inp.Reservoir, Elevation: net.Nodes[len(net.Nodes)-1].Elevation + 1})
	net.Links = append(net.Links, inp.Link{ID: "feed", From: "far", To: net.Nodes[29].ID, Length: 500, Diameter: 100, Roughness: 100})
	p := pose(net, "objectives = ['cost', 'resilience']\n[[pipes]]\n"+fmt.Sprintf(fourSizes, 80.0, 82.0, 84.0, 86.0)+"[limits]\nmin_pressure = 30")
	w := hired(p)
	var change, miss float64
	eachStep(w, w.largest(), newResilience(w.walker), func(before, forecast, exact []float64) {
		change, miss = change+math.Abs(exact[0]-before[0]), miss+math.Abs(exact[0]-forecast[0])
		if want := must(evaluate.Confirm(p, p.Decisions(w.design))).Resilience; !near(exact[0], want, 1e-5) {
			t.Fatalf("the walker has resilience %g, and the evaluator %g", exact[0], want)
		}
	})
	if !(miss < 0.03*change) {
		t.Errorf("resilience moves by %g in all, and the forecast misses by %g", change, miss)
	}
}

func TestTheTreeSizesABranchedNetworkBest(t *testing.T) {
	net := must(inp.ReadFile(testdata + "networks/two-loop.inp"))
	net.Links = slices.DeleteFunc(net.Links, func(l inp.Link) bool { return l.ID == "4" || l.ID == "8" })
	p := pose(net, "[[pipes]]\n"+fmt.Sprintf(fourSizes, 200.0, 300.0, 400.0, 500.0)+"[limits]\nmin_pressure = 30")
	w, design := hired(p), make([]int, len(p.Variables))
	w.begin(w.largest(), &bargain{w.walker, nothingYet()})
	tree := w.spanTree(0)
	tree.wall *= 1000
	tree.plan(w.rows, 1000)
	tree.size(design)
	if want := enumerate(p).Members[0]; p.Cost(design) != want.Objectives[0] || !must(w.judge(design)).Feasible() {
		t.Errorf("got %v, want %v", design, want)
	}
}

func TestExchangesKeepTheTreesTablesTrue(t *testing.T) {
	w := hired(benchmark("fossolo", "", ""))
	w.begin(w.largest(), &bargain{w.walker, nothingYet()})
	tree := w.spanTree(1)
	tree.plan(w.rows, 64)
	first := tree.total()
	tree.anneal(w.rng, 500, math.Inf(1), 100, 10, w.halted)
	kept := tree.total()
	if tree.tabulateAll(); !near(kept, tree.total(), 1e-6*kept) || kept >= first {
		t.Errorf("the cost went from %g to %g, but is %g when worked out afresh", first, kept, tree.total())
	}
}

func TestTwoNormalsSucceedTogether(t *testing.T) {
	for _, c := range []struct{ a, b, correlation, want float64 }{
		{1, 2, 0, 0.841345 * 0.977250}, {0, 0, 0.5, 1.0 / 3}, {0, 0, -0.5, 1.0 / 6}, {1, 1, 1, 0.841345}, {1, 2, 1, 0.841345},
	} {
		if got := bothSucceed(c.a, c.b, c.correlation); !near(got, c.want, 1e-4) {
			t.Errorf("%v: got %g", c, got)
		}
	}
}

func TestTheEstimateIsNearTheSampledChances(t *testing.T) {
	design := solve(t, benchmark("hanoi", "", "[limits.nodes.13]\nmin_pressure = 33\n[limits.nodes.29]\nmin_pressure = 33"), search.Options{Evaluations: 3000}).Best[0].Vector
	for _, uncertainty := range []string{
		"demand = 'normal:0.1'", "demand = 'normal:0.05'\ncorrelation = 0.5", "roughness = 'uniform:0.05'", "demand = 'uniform:0.9:1.15'",
	} {
		p := benchmark("hanoi", "'robustness'", "[uncertainty]\n"+uncertainty)
		w := hired(p)
		w.begin(design, &bargain{w.walker, nothingYet()})
		s := newSpread(w.walker, must(newUncertainty(w.model, p)))
		s.gaugeBelow(math.Inf(1), len(w.rows))
		got, want := s.estimate(), must(w.evaluator.Chance(design, 4000, 1))
		if !near(got.Robustness, want.Robustness, 0.04) || !near(got.Risk, want.Risk, want.Risk/5) || want.Robustness > 0.9 {
			t.Errorf("%s: robustness %.3f and risk %.3f, but sampled %.3f and %.3f", uncertainty, got.Robustness, got.Risk, want.Robustness, want.Risk)
		}
	}
}

func TestTargetsOfChanceAreMetAtTheLeastKnownCost(t *testing.T) {
	for _, c := range []struct {
		name, constraint string
		mostCost         float64
	}{
		{"new-york", "robustness = 0.9", 47_082_506},
		{"two-loop", "robustness = 0.95", 460_000},
		// The design at 460,000 meets these two as well.
		{"two-loop", "node_robustness = 0.95", 460_000},
		{"two-loop", "max_risk = 0.02", 460_000},
	} {
		p := benchmark(c.name, "", uncertainDemand+"[constraints]\n"+c.constraint)
		got := solve(t, p, search.Options{Evaluations: 60_000}).Best[0]
		report := must(evaluate.Assess(p, got.Vector, 20_000, 99))
		if !got.Feasible() || !report.Feasible() || got.Objectives[0] > c.mostCost+1 {
			t.Errorf("%s, %s: got %v, which breaks %v", c.name, c.constraint, got.Score, report.Violations)
		}
	}
}

func TestFrontsOfChanceRunFromTheLeastCostToSafety(t *testing.T) {
	for _, objective := range []problem.Objective{problem.Robustness, problem.Risk} {
		p := benchmark("two-loop", "'"+string(objective)+"'", uncertainDemand)
		best := solve(t, p, search.Options{Evaluations: 80_000}).Best
		safest := must(evaluate.Assess(p, best[len(best)-1].Vector, 5000, 99))
		if best[0].Objectives[0] != 419_000 || len(best) < 10 || safest.Chance.Robustness < 0.995 || safest.Costs.Total() > 530_000 {
			t.Errorf("%s: %d designs from %v to %v", objective, len(best), best[0].Score, safest.Verdict)
		}
	}
}
