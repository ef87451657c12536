package solver_test

import (
	"math"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/solver"
)

// Two PRVs in series feed a looped zone from a loop with a tank and a pump.
const zonedTown = `[JUNCTIONS]
A 10 5
B 10 5
C 10 5
D 0 5
E 0 5
F 0 5
G 0 5
[RESERVOIRS]
R 20
[TANKS]
T 70 3 0 6 10 0
[PIPES]
AB A B 500 200 100
BC B C 500 150 100
AC A C 900 150 100
BT B T 300 150 100
DE D E 400 100 100
FG F G 400 100 100
AG A G 5000 40 100
[PUMPS]
P R A HEAD curve
[VALVES]
CD C D 150 PRV 50
EF E F 150 PRV 30
[CURVES]
curve 40 60
[OPTIONS]
UNITS LPS
ACCURACY 1e-9
`

func solved(t *testing.T, net *inp.Network, change func(*solver.Simulation)) *solver.Simulation {
	t.Helper()
	model, err := solver.Compile(net)
	if err != nil {
		t.Fatal(err)
	}
	run := model.NewSimulation()
	change(run)
	if err := run.Solve(); err != nil || !run.Converged() {
		t.Fatal("no solution", err)
	}
	return run
}

func unit(size, at int) []float64 {
	values := make([]float64, size)
	values[at] = 1
	return values
}

func TestSensitivitiesMatchDifferencesThroughValves(t *testing.T) {
	net, err := inp.Read(strings.NewReader(zonedTown), "zoned.inp")
	if err != nil {
		t.Fatal(err)
	}
	const step = 1e-3
	nodes, tank := len(net.Nodes), net.NodeIndex()["T"]
	run := solved(t, net, func(*solver.Simulation) {})
	check := func(what string, from, at int, got float64, changed *solver.Simulation) {
		if want := (changed.Head(at) - run.Head(at)) / step; math.Abs(got-want) > 2e-3*math.Abs(want)+2e-5 {
			t.Errorf("%s from %s at %s is %g, want %g", what, net.Nodes[from].ID, net.Nodes[at].ID, got, want)
		}
	}
	raised := solved(t, net, func(s *solver.Simulation) { s.SetLevel(tank, 3+step) })
	for from := range net.Junctions() {
		relieved := solved(t, net, func(s *solver.Simulation) { s.ScaleDemand(from, 1-step/5) })
		response := unit(nodes, from)
		run.Respond(response)
		for at := range net.Junctions() {
			influence := unit(nodes, at)
			run.Influence(influence)
			check("response", from, at, response[at], relieved)
			check("influence", from, at, influence[from], relieved)
			check("influence", tank, at, influence[tank], raised)
		}
	}
}

func TestEffectiveResistancesMatchResponses(t *testing.T) {
	for _, net := range []*inp.Network{netgen.Pipes(1), netgen.Pipes(2), netgen.Town(900, 1, 3)} {
		run, index := solved(t, net, func(*solver.Simulation) {}), net.NodeIndex()
		resistances, shares := make([]float64, len(net.Links)), 0.0
		run.EffectiveResistances(resistances)
		for k, link := range net.Links {
			response := unit(len(net.Nodes), index[link.From])
			response[index[link.To]] = -1
			run.Respond(response)
			want := response[index[link.From]] - response[index[link.To]]
			if math.Abs(resistances[k]-want) > 1e-6*want+1e-12 {
				t.Errorf("link %s has %g, want %g", link.ID, resistances[k], want)
			}
			shares += resistances[k] * run.Conductance(k)
		}
		// Foster's theorem: the shares add up to the number of unknown heads.
		if want := float64(net.Junctions()); math.Abs(shares-want) > 1e-4 {
			t.Errorf("the shares add up to %g, want %g", shares, want)
		}
	}
}
