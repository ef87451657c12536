package sizing

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

const testdata = "../../../../testdata/"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// compileText compiles the text of a problem file, whose paths start at testdata.
func compileText(net *inp.Network, text string) *problem.Problem {
	return must(problem.Compile(must(problem.Parse(testdata+"problem.toml", []byte("schema = 1\n"+text))), net))
}

// benchmark returns a bundled problem with more objectives and tables. The
// sizes in its file are reset, so that the answer is not in the input.
func benchmark(name, objectives, tables string) *problem.Problem {
	net := must(inp.ReadFile(testdata + "networks/" + name + ".inp"))
	action, limits := "size", "min_pressure = 30"
	switch name {
	case "new-york":
		action, limits = "duplicate", "file = 'limits/new-york.csv'"
	case "fossolo":
		limits = "file = 'limits/fossolo.csv'\nmax_velocity = 1"
	}
	for i := 0; i < len(net.Links) && action == "size"; i++ {
		net.Links[i].Diameter = 300
	}
	return compileText(net, fmt.Sprintf("objectives = ['cost', %s]\n[[pipes]]\n"+
		"actions = ['%s']\ncatalog = 'catalogs/%s.csv'\n[limits]\n%s\n%s",
		objectives, action, name, limits, tables))
}

const uncertainDemand = "[uncertainty]\ndemand = 'normal:0.1'\n"

// solve searches a problem, and checks that every design is what it claims to be.
func solve(t *testing.T, p *problem.Problem, options search.Options) search.Result {
	t.Helper()
	result, err := Search(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range result.Best {
		report := must(evaluate.Confirm(p, p.Decisions(c.Vector)))
		if c.Feasible() && !report.Feasible() || !near(report.Costs.Total(), c.Objectives[0], 1e-3) {
			t.Fatalf("design %v scores %v, but costs %g and breaks %v",
				c.Vector, c.Score, report.Costs.Total(), report.Violations)
		}
	}
	return result
}

func near(a, b, tolerance float64) bool { return a-b <= tolerance && b-a <= tolerance }

// newTestWorker returns a worker with an ample quota.
func newTestWorker(p *problem.Problem) *worker {
	w := newWorker(must(compile(p)), p)
	w.startTask(rand.New(rand.NewPCG(1, 2)), 1e9, 1e9, func() bool { return false })
	w.district = w.free
	return w
}

// bestKnown returns the best-known design of a benchmark, with every pipe so many sizes larger.
func bestKnown(t *testing.T, name string, larger int) []int {
	p := benchmark(name, "", "")
	design := solve(t, p, search.Options{Evaluations: 4000}).Best[0].Vector
	for v := range design {
		design[v] = min(design[v]+larger, p.Variables[v].Count-1)
	}
	return design
}

// enumerate scores every design of a problem.
func enumerate(p *problem.Problem) (best search.Archive) {
	evaluator, design := evaluate.New(p, evaluate.Sampling{}), make([]int, len(p.Variables))
	scores := []search.Score{{Objectives: make([]float64, len(p.Spec.Objectives))}}
	for {
		if err := evaluator.Evaluate([][]int{design}, scores); err != nil {
			panic(err)
		}
		best.Offer(design, scores[0])
		v := 0
		for ; v < len(design) && design[v] == p.Variables[v].Count-1; v++ {
			design[v] = 0
		}
		if v == len(design) {
			return best
		}
		design[v]++
	}
}
