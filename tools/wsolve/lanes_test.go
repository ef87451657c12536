package wsolve

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/solver"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

const twoSources = `[JUNCTIONS]
A 10 30
B 20 40
C 5 0
[RESERVOIRS]
R 60 high
S 55
[PIPES]
1 R A 900 300 110
2 A B 500 200 120 2
3 B S 700 200 100
4 A C 300 150 100
5 C B 300 150 100 0 Closed
[PATTERNS]
high 1.1
[OPTIONS]
Units LPS
Pressure kPa
Accuracy 1e-5
`

type recorder struct {
	numbers  [][]float64
	statuses []inp.Status
	warnings int
}

func (r *recorder) warn(warning) { r.warnings++ }

func (r *recorder) result(result *stream.Result) error {
	row := []float64{float64(result.Scenario)}
	for _, values := range result.Numbers() {
		row = append(row, *values...)
	}
	r.numbers, r.statuses = append(r.numbers, row), append(r.statuses, result.Status...)
	return nil
}

func TestLanesReportWhatTheGeneralSolverDoes(t *testing.T) {
	net, err := inp.Read(strings.NewReader(twoSources), "two-sources.inp")
	if err != nil {
		t.Fatal(err)
	}
	all := []int{0, 1, 2, 3, 4}
	s := &request{
		net:      net,
		sampling: &sample.Header{},
		selected: &selection{nodes: all, links: all, fields: stream.NodeFields | stream.LinkFields},
	}
	if s.model, err = solver.Compile(net); err != nil {
		t.Fatal(err)
	}
	layout := sample.Layout{Junctions: []int32{1, 0}, Pipes: []int32{2}}
	newSolver, lanes, err := s.compileScenarios(layout)
	if err != nil || lanes == 1 {
		t.Fatalf("lanes = %d, error %v", lanes, err)
	}
	solveAll := func(with scenarioSolver) *recorder {
		r := &recorder{}
		for i := range 2*lanes + 3 {
			step := float64(i % 11) // the largest demands bring negative pressures
			err := with.solve(&sample.Scenario{
				Index: int64(i), Demand: []float64{step, 1.3}, Roughness: []float64{1 - step/50},
			}, r)
			if err != nil {
				t.Fatal(err)
			}
		}
		if err := with.flush(r); err != nil {
			t.Fatal(err)
		}
		return r
	}
	newGeneral, _, err := s.compileGeneral(layout)
	if err != nil {
		t.Fatal(err)
	}
	got, want := solveAll(newSolver()), solveAll(newGeneral())
	if got.warnings != want.warnings || want.warnings == 0 || !slices.Equal(got.statuses, want.statuses) {
		t.Fatalf("%d warnings and statuses %v, want %d and %v",
			got.warnings, got.statuses, want.warnings, want.statuses)
	}
	for i, row := range want.numbers {
		if !slices.EqualFunc(got.numbers[i], row, func(a, b float64) bool { return math.Abs(a-b) < 0.01 }) {
			t.Errorf("scenario %d:\n got %v\nwant %v", i, got.numbers[i], row)
		}
	}
}
