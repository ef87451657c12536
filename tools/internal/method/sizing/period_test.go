package sizing

import (
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/search"
)

// day returns the Two-loop network with demands that reach their published values for one hour.
func day() *inp.Network {
	net := must(inp.ReadFile(testdata + "networks/two-loop.inp"))
	net.Times.Duration = 5 * 3600
	net.Patterns = append(net.Patterns, inp.Pattern{ID: "day", Factors: []float64{0.4, 0.6, 0.9, 1, 0.7, 0.5}})
	for i := range net.Junctions() {
		net.Nodes[i].Demands[0].Pattern = "day"
	}
	return net
}

const twoLoopSizing = "[[pipes]]\nids = [1, 2, 3, 4, 5, 6, 7, 8]\n" +
	"catalog = 'catalogs/two-loop.csv'\n[limits]\nmin_pressure = 30"

func TestAPeriodIsSizedForItsPeak(t *testing.T) {
	got := solve(t, compileText(day(), twoLoopSizing), search.Options{Evaluations: 30_000}).Best[0]
	if !got.Feasible() || got.Objectives[0] != 419_000 {
		t.Errorf("got %v", got)
	}
}

func TestSnapshotsAreAddedUntilADesignLastsThePeriod(t *testing.T) {
	// A fire at another hour is no trouble for the largest pipes, so the first pass overlooks it.
	net := day()
	net.Patterns = append(net.Patterns, inp.Pattern{ID: "fire", Factors: []float64{1, 0, 0, 0, 0, 0}})
	net.Nodes[1].Demands = append(net.Nodes[1].Demands, inp.Demand{Base: 450, Pattern: "fire"})
	got := solve(t, compileText(net, twoLoopSizing), search.Options{Evaluations: 30_000}).Best[0]

	conditions := "\n[[conditions]]\nname = 'peak'\nat = '3:00'\n[[conditions]]\nname = 'fire'\nat = '0:00'"
	want := solve(t, compileText(net, twoLoopSizing+conditions), search.Options{Evaluations: 30_000}).Best[0]
	if !got.Feasible() || got.Objectives[0] != want.Objectives[0] || want.Objectives[0] == 419_000 {
		t.Errorf("got %v, and %v from the two hours as conditions", got, want)
	}
}

func TestATankThatDrainsIsNotCountedOn(t *testing.T) {
	net := day()
	net.Nodes = append(net.Nodes, inp.Node{
		ID: "T", Kind: inp.Tank, Elevation: 196, Storage: &inp.Storage{InitialLevel: 2, MaxLevel: 5, Diameter: 12},
	})
	net.Links = append(net.Links, inp.Link{ID: "riser", From: "T", To: "6", Length: 100, Diameter: 300, Roughness: 130})
	got := solve(t, compileText(net, twoLoopSizing), search.Options{Evaluations: 30_000}).Best[0]
	if !got.Feasible() || got.Objectives[0] > 419_000 {
		t.Errorf("got %v, which is no better than without the tank", got)
	}
}
