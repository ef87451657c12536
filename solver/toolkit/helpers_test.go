package toolkit

import (
	"math"
	"os"
	"path/filepath"
	"testing"
)

const town = "testdata/town.inp"

// Elements of the town, by index.
const (
	farJunction, reservoir, cylinder, curvedTank = 10, 11, 12, 13
	checkValve, pump, prv, gpv                   = 6, 10, 11, 13
)

func check(t *testing.T, errs ...error) {
	t.Helper()
	for i, err := range errs {
		if err != nil {
			t.Fatalf("call %d: %v", i+1, err)
		}
	}
}

func failure[T any](_ T, err error) error { return err }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func open(t *testing.T, path string) *Project {
	t.Helper()
	p := new(Project)
	check(t, p.Open(path, os.DevNull, ""))
	t.Cleanup(func() { check(t, p.Close()) })
	return p
}

// townWith writes the town with some further sections, and returns its path.
func townWith(t *testing.T, sections string) string {
	path := filepath.Join(t.TempDir(), "town.inp")
	check(t, os.WriteFile(path, append(must(os.ReadFile(town)), sections...), 0o666))
	return path
}

// results returns the present heads, qualities and flows.
func results(p *Project) (all []float64) {
	for _, property := range []NodeProperty{Head, NodeQuality} {
		values := make([]float64, must(p.Count(Nodes)))
		must(0, p.NodeValues(property, values))
		all = append(all, values...)
	}
	flows := make([]float64, must(p.Count(Links)))
	must(0, p.LinkValues(Flow, flows))
	return append(all, flows...)
}

func runH(p *Project) error {
	_, _, err := p.RunH()
	return err
}

// solved returns the results at the end of a whole run.
func solved(t *testing.T, p *Project) []float64 {
	t.Helper()
	check(t, failure(p.SolveH()), p.SolveQ())
	return results(p)
}

func gap(a, b []float64) (worst float64) {
	if len(a) != len(b) {
		return math.Inf(1)
	}
	for i := range a {
		worst = max(worst, math.Abs(a[i]-b[i]))
	}
	return worst
}

func wantNear(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if worst := gap(got, want); !(worst <= tolerance) {
		t.Errorf("%s differ by %g:\n got %v\nwant %v", what, worst, got, want)
	}
}
