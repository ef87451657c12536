package batch_test

import (
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"pipewright/inp"
	"pipewright/solver"
	"pipewright/solver/batch"
)

// The numerics are tested in solver/internal/lanes, with every kernel.

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func anytown() *inp.Network { return must(inp.ReadFile("../../testdata/networks/anytown.inp")) }

func TestBlocksOnManyThreadsAgreeWithTheGeneralSolver(t *testing.T) {
	const time = 6 * 3600
	net := anytown()
	net.Options.Accuracy = 1e-7
	model := must(batch.Compile(net, batch.Options{Time: time, Flows: true}))
	factor := func(lane int) float64 { return 0.9 + 0.01*float64(lane) }

	blocks := make([]*batch.Block, 3)
	var threads sync.WaitGroup
	for i := range blocks {
		threads.Go(func() {
			blocks[i] = model.NewBlock()
			for at := range blocks[i].Demand {
				blocks[i].Demand[at] = factor(at % batch.Lanes)
			}
			if outcome := blocks[i].Solve(batch.Lanes); outcome != (batch.Outcome{}) {
				t.Errorf("%+v, obstacle %q", outcome, model.Obstacle())
			}
		})
	}
	threads.Wait()
	if !slices.Equal(blocks[0].Head, blocks[1].Head) || !slices.Equal(blocks[0].Flow, blocks[2].Flow) {
		t.Error("the blocks differ")
	}

	general := must(must(solver.Compile(net)).At(time)).NewSimulation()
	for lane := range batch.Lanes {
		for junction := range net.Junctions() {
			general.ScaleDemand(junction, factor(lane))
		}
		general.Reset()
		if err := general.Solve(); err != nil {
			t.Fatal(err)
		}
		for node := range net.Nodes {
			if got := blocks[0].Head[node*batch.Lanes+lane]; !(math.Abs(got-general.Head(node)) <= 1/304.8) {
				t.Errorf("lane %d, node %s: %g ft, want %g", lane, net.Nodes[node].ID, got, general.Head(node))
			}
		}
	}
}

func TestCompileRefusesWhatCannotBeSolved(t *testing.T) {
	broken := anytown()
	broken.Links[0].To = "nowhere"
	for want, c := range map[string]struct {
		net  *inp.Network
		time int64
	}{"nowhere": {broken, 0}, "outside the run": {anytown(), 1e9}} {
		_, err := batch.Compile(c.net, batch.Options{Time: c.time})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestArraysAreThereOnlyWhenAskedFor(t *testing.T) {
	net := anytown()
	plain := must(batch.Compile(net, batch.Options{})).NewBlock()
	if plain.Roughness != nil || plain.Diameter != nil || plain.Flow != nil {
		t.Error("a plain block has optional arrays")
	}
	full := must(batch.Compile(net, batch.Options{VaryRoughness: true, VaryDiameters: true, Flows: true})).NewBlock()
	size := len(net.Links) * batch.Lanes
	if len(full.Roughness) != size || len(full.Flow) != size || full.Diameter[batch.Lanes] != net.Links[1].Diameter {
		t.Error("a full block lacks an array, or the network's diameters")
	}
}
