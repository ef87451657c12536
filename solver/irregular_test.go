package solver_test

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/solver"
)

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func checkFinite(t *testing.T, net *inp.Network, sim *solver.Simulation) {
	t.Helper()
	for i := range net.Nodes {
		if !isFinite(sim.Pressure(i) + sim.Demand(i) + sim.Volume(i)) {
			t.Fatalf("%s: at %d s, node %s has pressure %g and demand %g",
				net.Title, sim.Time(), net.Nodes[i].ID, sim.Pressure(i), sim.Demand(i))
		}
	}
	for k := range net.Links {
		if !isFinite(sim.Flow(k) + sim.Velocity(k) + sim.HeadLoss(k) + sim.Power(k)) {
			t.Fatalf("%s: at %d s, link %s has flow %g and power %g",
				net.Title, sim.Time(), net.Links[k].ID, sim.Flow(k), sim.Power(k))
		}
	}
}

func TestLegacyModelsAreSolvedOrRefusedByLine(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(sharedFolder(t), "epanet/legacy/*.inp"))
	if check(t, err); len(paths) == 0 {
		t.Fatal("no legacy models")
	}
	for _, path := range paths {
		net, err := inp.ReadFile(path)
		if filepath.Base(path) == "exnet.inp" {
			if err == nil || !strings.Contains(err.Error(), "exnet.inp:1750: junction 1610") {
				t.Errorf("exnet has a junction without links, but got %v", err)
			}
			continue
		}
		check(t, err)
		net.Times.Duration = min(net.Times.Duration, 12*3600)
		sim := simulate(t, net)
		if run(t, sim, func() { checkFinite(t, net, sim) }); sim.Time() < net.Times.Duration {
			t.Errorf("%s ends at %d s: %v", path, sim.Time(), sim.Warnings())
		}
	}
}

// figures lists the numbers of a network that reach the hydraulics.
func figures(net *inp.Network) []*float64 {
	o := &net.Options
	all := []*float64{
		&o.DemandMultiplier, &o.EmitterExponent, &o.PressureExponent,
		&o.RequiredPressure, &o.Viscosity, &o.SpecificGravity,
	}
	for i := range net.Nodes {
		node := &net.Nodes[i]
		if all = append(all, &node.Elevation); node.Kind == inp.Junction {
			all = append(all, &node.Emitter, &node.Demands[0].Base)
		} else if s := node.Storage; s != nil {
			all = append(all, &s.Diameter, &s.MaxLevel, &s.MinVolume)
		}
	}
	for k := range net.Links {
		switch link := &net.Links[k]; link.Kind {
		case inp.Pipe:
			all = append(all, &link.Length, &link.Diameter, &link.Roughness, &link.LeakArea)
		default:
			all = append(all, slices.Repeat([]*float64{&link.Setting, &link.Diameter, &link.MinorLoss}, 3)...)
		}
	}
	for _, curve := range net.Curves {
		all = append(all, &curve.Points[0].Y, &curve.Points[len(curve.Points)-1].X)
	}
	for _, pattern := range net.Patterns {
		all = append(all, &pattern.Factors[0])
	}
	return all
}

func TestAbsurdFiguresGiveAnErrorOrFiniteResults(t *testing.T) {
	absurd := []float64{0, -1, 1e-300, 1e-30, 1e-9, 1e9, 1e30, 1e300, -1e300}
	solved := 0
	for seed := range uint64(1500) {
		net := netgen.Tangle(seed)
		net.Times.Duration, net.Options.Trials = 3600, 20
		all := figures(net)
		*all[seed*7919%uint64(len(all))] = absurd[seed%uint64(len(absurd))]
		model, err := solver.Compile(net)
		if err != nil {
			continue
		}
		for sim, more := model.NewSimulation(), true; more && sim.Solve() == nil; more = sim.Advance() {
			checkFinite(t, net, sim)
			solved++
		}
	}
	if solved < 1000 {
		t.Errorf("only %d instants were solved", solved)
	}
}
