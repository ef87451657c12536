package solver_test

import (
	"slices"
	"strings"
	"sync"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/solver"
)

func heads(net *inp.Network, sim *solver.Simulation) (all []float64) {
	for i := range net.Nodes {
		all = append(all, sim.Head(i))
	}
	return all
}

// history runs a simulation to its end and returns the heads of every instant.
func history(t *testing.T, net *inp.Network, sim *solver.Simulation) (all []float64) {
	run(t, sim, func() { all = append(all, heads(net, sim)...) })
	return all
}

func sameHeads(t *testing.T, net *inp.Network, got, want []float64, tolerance float64) {
	t.Helper()
	near(t, net.Title[0]+": the number of heads", float64(len(got)), float64(len(want)), 0)
	for i := range want {
		near(t, net.Title[0]+": a head", got[i], want[i], tolerance)
	}
}

func TestARunAllocatesNothing(t *testing.T) {
	nets := []*inp.Network{netgen.Town(2000, 1, 1)}
	for seed := range uint64(30) {
		nets = append(nets, netgen.Tangle(seed))
	}
	for _, net := range nets {
		// The count leaves out a first call, so each call has a fresh simulation.
		sims := []*solver.Simulation{simulate(t, net), simulate(t, net)}
		allocations := testing.AllocsPerRun(1, func() {
			sim := sims[0]
			sims = sims[1:]
			sim.ScaleDemand(0, 1.5)
			for sim.Solve() == nil && sim.Advance() {
			}
			sim.Rewind()
		})
		if allocations != 0 {
			t.Errorf("%s: %g allocations", net.Title, allocations)
		}
	}
}

func TestResetForgetsAllThatWentBefore(t *testing.T) {
	for seed := range uint64(40) {
		net := netgen.Tangle(seed)
		sim := simulate(t, net)
		first := history(t, net, sim)
		sim.Reset()
		sameHeads(t, net, history(t, net, sim), first, 0)
	}
}

func TestSimulationsOfOneModelAreIndependent(t *testing.T) {
	net := netgen.Random(3)
	model, err := solver.Compile(net)
	check(t, err)
	want := history(t, net, model.NewSimulation())
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			sim := model.NewSimulation()
			sim.SetDiameter(0, net.Links[0].Diameter/2)
			sim.ScaleDemand(0, 2)
			for sim.Solve() == nil && sim.Advance() {
			}
		})
	}
	got := history(t, net, model.NewSimulation())
	group.Wait()
	sameHeads(t, net, got, want, 0)
}

func TestSettersAndUpdateEqualAnEditedFile(t *testing.T) {
	for seed := range uint64(30) {
		net := netgen.Pipes(seed)
		net.Options.Accuracy = 1e-8
		set, updated, edited := simulate(t, net), simulate(t, net), net.Clone()
		check(t, set.Solve())
		edited.Links[0].Diameter *= 0.7
		edited.Links[1].Roughness *= 1.2
		edited.Nodes[0].Demands[0].Base *= 3
		want := history(t, net, simulate(t, edited))

		set.SetDiameter(0, edited.Links[0].Diameter)
		set.SetRoughness(1, edited.Links[1].Roughness)
		set.ScaleDemand(0, 3)
		set.Rewind()
		sameHeads(t, net, history(t, net, set), want, 1e-5)
		check(t, updated.Update(edited))
		updated.Reset()
		sameHeads(t, net, history(t, net, updated), want, 0)
	}
}

func TestUpdateRefusesAnotherLayout(t *testing.T) {
	net := netgen.Pipes(1)
	sim := simulate(t, net)
	net.Links[0].From, net.Links[0].To = net.Links[0].To, net.Links[0].From
	if sim.Update(net) == nil {
		t.Error("a reversed pipe was accepted")
	}
}

func TestAModelAtATimeContinuesTheRun(t *testing.T) {
	const time = 5*3600 + 7
	for seed := range uint64(30) {
		net := netgen.Random(seed)
		net.Options.ExtraTrials = 10
		model, err := solver.Compile(net)
		check(t, err)
		later, err := model.At(time)
		check(t, err)
		whole, resumed := model.NewSimulation(), later.NewSimulation()
		check(t, whole.SolveAt(time))
		for range 2 {
			check(t, resumed.Solve())
			sameHeads(t, net, heads(net, resumed), heads(net, whole), 0.01)
			resumed.Advance()
			resumed.Reset()
		}
	}
}

func TestSettingsAndStatusesActAsControlsDo(t *testing.T) {
	net, model := compileVillage()
	net.Title = []string{"village"}
	sim, lift, tower := model.NewSimulation(), net.LinkIndex()["Lift"], net.NodeIndex()["Tower"]
	sim.SetSetting(lift, 1.1)
	sim.SetLevel(tower, 4)
	net.Links[lift].Setting, net.Nodes[tower].Storage.InitialLevel = 1.1, 4
	sameHeads(t, net, history(t, net, sim), history(t, net, simulate(t, net)), 1e-3)

	sim.Reset()
	sim.SetStatus(lift, inp.Closed)
	check(t, sim.Solve())
	near(t, "the flow of a closed pump", sim.Flow(lift), 0, 0)
	near(t, "the tower's outflow", sim.Demand(tower), -4, 1e-3)
}

func TestAControlOnAReservoirAlwaysActsAsInEPANET(t *testing.T) {
	net, _ := compileVillage()
	net.Controls = []inp.Control{
		{Action: inp.Action{Link: "Lift", Status: inp.Closed}, Trigger: inp.Above, Node: "Well", Level: 50},
	}
	sim := simulate(t, net)
	check(t, sim.Solve())
	near(t, "the pump's flow", sim.Flow(net.LinkIndex()["Lift"]), 0, 0)
}

func TestAPumpWithNowhereToDeliverGivesNoWarning(t *testing.T) {
	net, _ := compileVillage()
	net.Links[net.LinkIndex()["Riser"]].Status, net.Nodes[0].Demands = inp.Closed, nil
	net.Nodes[net.NodeIndex()["Tower"]].Elevation = 70 // so that water seeps back through the closed riser
	sim := simulate(t, net)
	if check(t, sim.Solve()); len(sim.Warnings()) > 0 {
		t.Error(sim.Warnings())
	}
}

func TestARunThatDoesNotConvergeSaysSoAndHalts(t *testing.T) {
	net := netgen.Random(3)
	net.Options.Trials, net.Options.ExtraTrials = 1, -1
	sim := simulate(t, net)
	check(t, sim.Solve())
	unbalanced := slices.ContainsFunc(sim.Warnings(), func(w solver.Warning) bool {
		return w.Kind == solver.Unbalanced
	})
	if sim.Converged() || !sim.Halted() || sim.Advance() || !unbalanced {
		t.Errorf("converged %v, halted %v, warnings %v", sim.Converged(), sim.Halted(), sim.Warnings())
	}
}

func TestUnsolvableFiguresAreBlamedOnTheirElement(t *testing.T) {
	net := netgen.Town(30, 0, 1)
	net.Links[7].Diameter = 1e-70
	if err := simulate(t, net).Solve(); err == nil || !strings.Contains(err.Error(), "pipe "+net.Links[7].ID+":") {
		t.Errorf("got %v", err)
	}
}
