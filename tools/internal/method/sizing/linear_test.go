package sizing

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
)

// eachStep predicts every step of one size from a design, and then solves it.
func eachStep(w *worker, design []int, r *resilience, compare func(before, predicted, exact []float64)) {
	values := func() (values []float64) {
		for _, c := range w.constraints {
			values = append(values, c.value)
		}
		if r != nil {
			return []float64{r.value}
		}
		return values
	}
	for _, v := range w.free {
		w.begin(design, newCheapest(w.annealer), r)
		w.relinearise()
		before := values()
		w.move(v, max(design[v]-1, 1-design[v]))
		predicted := values()
		w.jump(slices.Clone(w.design))
		compare(before, predicted, values())
	}
}

func TestTheLinearisationGivesTheWorstFallOfHead(t *testing.T) {
	for _, name := range []string{"hanoi", "new-york"} {
		w := newTestWorker(benchmark(name, "", ""))
		var fall, miss float64
		eachStep(w, bestKnown(t, name, 0), nil, func(before, predicted, exact []float64) {
			least := func(values []float64) float64 {
				slack := math.Inf(1)
				for i, value := range values {
					slack = min(slack, value-w.bounds[i].low)
				}
				return slack
			}
			fall, miss = fall+math.Abs(least(exact)-least(before)), miss+math.Abs(least(exact)-least(predicted))
		})
		if !(miss < 0.05*fall) {
			t.Errorf("%s: the least slack moves by %g in all, and the prediction misses by %g", name, fall, miss)
		}
	}
}

func TestResilienceIsMeasuredAndPredictedWithSeveralSources(t *testing.T) {
	net := netgen.Town(30, 0.4, 1)
	net.Nodes = append(net.Nodes, inp.Node{
		ID: "far", Kind: inp.Reservoir, Elevation: net.Nodes[len(net.Nodes)-1].Elevation + 1,
	})
	net.Links = append(net.Links, inp.Link{
		ID: "feed", From: "far", To: net.Nodes[29].ID, Length: 500, Diameter: 100, Roughness: 100,
	})
	p := compileText(net, "objectives = ['cost', 'resilience']\n[[pipes]]\n"+
		fmt.Sprintf(fourSizes, 80.0, 82.0, 84.0, 86.0)+"[limits]\nmin_pressure = 30")
	w := newTestWorker(p)
	var change, miss float64
	eachStep(w, w.largest(), newResilience(w.annealer), func(before, predicted, exact []float64) {
		change, miss = change+math.Abs(exact[0]-before[0]), miss+math.Abs(exact[0]-predicted[0])
		want := must(evaluate.Confirm(p, p.Decisions(w.design))).Value(problem.Resilience)
		if !near(exact[0], want, 1e-5) {
			t.Fatalf("the annealer has resilience %g, and the evaluator %g", exact[0], want)
		}
	})
	if !(miss < 0.03*change) {
		t.Errorf("resilience moves by %g in all, and the prediction misses by %g", change, miss)
	}
}
