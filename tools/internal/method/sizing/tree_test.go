package sizing

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"pipewright/inp"
)

func TestTheTreeSizesABranchedNetworkBest(t *testing.T) {
	net := must(inp.ReadFile(testdata + "networks/two-loop.inp"))
	net.Links = slices.DeleteFunc(net.Links, func(l inp.Link) bool { return l.ID == "4" || l.ID == "8" })
	p := compileText(net,
		"[[pipes]]\n"+fmt.Sprintf(fourSizes, 200.0, 300.0, 400.0, 500.0)+"[limits]\nmin_pressure = 30")
	w, design := newTestWorker(p), make([]int, len(p.Variables))
	w.begin(w.largest(), newCheapest(w.annealer), nil)
	tree := w.spanTree(0)
	tree.penalty *= 1000
	tree.setMinimumHeads(w.constraints, 1000)
	tree.size(design)
	if want := enumerate(p).Members[0]; p.Cost(design) != want.Objectives[0] || !must(w.judge(design)).Feasible() {
		t.Errorf("got %v, want %v", design, want)
	}
}

func TestExchangesKeepTheTreesTablesTrue(t *testing.T) {
	w := newTestWorker(benchmark("fossolo", "", ""))
	w.begin(w.largest(), newCheapest(w.annealer), nil)
	tree := w.spanTree(1)
	tree.setMinimumHeads(w.constraints, 64)
	first := tree.total()
	tree.anneal(w.rng, 500, math.Inf(1), 100, 10, w.halted)
	kept := tree.total()
	if tree.tabulateAll(); !near(kept, tree.total(), 1e-6*kept) || kept >= first {
		t.Errorf("the cost went from %g to %g, but is %g when worked out afresh", first, kept, tree.total())
	}
}
