package reinforcement

import (
	"slices"
	"strings"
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

// onNet3 compiles the text of a problem file for a network with tanks, pumps and controls.
func onNet3(text string) *problem.Problem {
	spec := must(problem.Parse(testdata+"problem.toml", []byte("network = 'networks/net3.inp'\n"+text)))
	return must(problem.Compile(spec, must(inp.ReadFile(testdata+"networks/net3.inp"))))
}

// onModel does the same for the text of a model.
func onModel(model, text string) *problem.Problem {
	spec := must(problem.Parse("problem.toml", []byte(text)))
	return must(problem.Compile(spec, must(inp.Read(strings.NewReader(model), "model.inp"))))
}

const (
	anyPipe = `
[[pipes]]
actions = ["replace", "duplicate"]
roughness = 130
sizes = [{diameter = 8, cost = 110}, {diameter = 12, cost = 160}, {diameter = 20, cost = 290}, {diameter = 30, cost = 470}]
`
	today = "[limits]\nmin_pressure = 40\nno_worse_than_today = true\ntoday_allowance = 3\n"
	aDay  = "[[conditions]]\nname = 'day'\nduration = 24\n"
	fires = "[[conditions]]\nname = 'fire'\nduration = 0\nmin_pressure = 20\n" +
		"hydrants = {15 = 2000, 219 = 3000, 253 = 3000, 166 = 2500}\n"
)

// A line of three thin pipes from the reservoir High, which is left to define, and the choice of duplicating them.
const (
	chainOfThree = `[OPTIONS]
Units LPS
[JUNCTIONS]
A 0 0
B 0 0
C 0 50
[PIPES]
1 High A 1000 100 100
2 A B 1000 100 100
3 B C 1000 100 100
`
	duplicateThree = `[[pipes]]
ids = [1, 2, 3]
actions = ["duplicate"]
sizes = [{diameter = 200, cost = 1}, {diameter = 300, cost = 2}, {diameter = 400, cost = 4}]
`
)

// solve searches a problem, and has each design built and judged afresh.
func solve(t *testing.T, p *problem.Problem, options search.Options) (problem.Outcome, []*evaluate.Report) {
	t.Helper()
	outcome, err := Optimise(t.Context(), p, options)
	if err != nil || len(outcome.Vectors) == 0 {
		t.Fatalf("%d designs, error %v", len(outcome.Vectors), err)
	}
	var reports []*evaluate.Report
	for _, x := range outcome.Vectors {
		reports = append(reports, must(evaluate.Confirm(p, p.Decisions(x))))
	}
	return outcome, reports
}

// leastByEnumeration returns the cost of the cheapest feasible design of a small problem.
func leastByEnumeration(t *testing.T, p *problem.Problem) float64 {
	t.Helper()
	designs := [][]int{nil}
	for _, v := range p.Variables {
		var longer [][]int
		for _, x := range designs {
			for option := range v.Count {
				longer = append(longer, append(slices.Clone(x), option))
			}
		}
		designs = longer
	}
	slices.SortFunc(designs, func(a, b []int) int { return int(p.Cost(a) - p.Cost(b)) })
	evaluator := evaluate.NewSingle(p)
	for _, x := range designs {
		if must(evaluator.Judge(x)).Violation == 0 {
			return p.Cost(x)
		}
	}
	t.Fatal("no design is feasible")
	return 0
}
