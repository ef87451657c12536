package solver_test

import (
	"reflect"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/solver"
)

func parseNetwork(t *testing.T, text string) *inp.Network {
	t.Helper()
	net, err := inp.Read(strings.NewReader(text), "model.inp")
	check(t, err)
	return net
}

func TestAConstantPowerPumpRunsAgain(t *testing.T) {
	for _, c := range []struct {
		model, pump string
		time        int64
		flow        float64
	}{
		{"power-pump-tank-fills", "PU", 7200, 666.7},
		{"power-pump-stalls-for-good", "Booster", 7200, 9.81},
		{"power-pump-stalls-for-good", "Booster", 10800, 9.81},
	} {
		net := readBeyond(t, c.model)
		sim := simulate(t, net)
		check(t, sim.SolveAt(c.time))
		near(t, c.model+": the flow", sim.Flow(net.LinkIndex()[c.pump]), c.flow, c.flow/1000)
	}
}

// While the pump is closed, so is the valve behind it, and only the pump's head can open that.
func TestAConstantPowerPumpOpensTheValveBehindIt(t *testing.T) {
	for _, valve := range []string{"[PIPES]\nV D E 10 12 120 0 CV", "[VALVES]\nV D E 12 PRV 200"} {
		net := parseNetwork(t, "[JUNCTIONS]\nD 620\nE 620\nA 820 400\n[RESERVOIRS]\nR 624\n[TANKS]\nT 900 19 0 20 40\n"+
			"[PUMPS]\nPU R D POWER 50\n[PIPES]\nP1 E T 2000 12 120\nP2 T A 1000 12 120\n[TIMES]\nDuration 2\n"+valve)
		sim, pump := simulate(t, net), net.LinkIndex()["PU"]
		var statuses []inp.Status
		run(t, sim, func() {
			if statuses = append(statuses, sim.Status(pump)); isUnsettled(sim) {
				t.Errorf("%q: %v", valve, sim.Warnings())
			}
		})
		if want := []inp.Status{inp.Open, inp.Closed, inp.Open}; !reflect.DeepEqual(statuses[:3], want) {
			t.Errorf("%q: the pump is %v, want %v", valve, statuses, want)
		}
	}
}

// EPANET's early trials reverse the pump and close the valve, and it then gives the pump up.
func TestAConstantPowerPumpRunsInASnapshot(t *testing.T) {
	net := parseNetwork(t, "[JUNCTIONS]\nD 620\nE 620\n[RESERVOIRS]\nR 624\nTop 919\n"+
		"[PUMPS]\nPU R D POWER 50\n[PIPES]\nP E Top 2000 12 120\n[VALVES]\nV D E 12 PRV 200")
	sim := simulate(t, net)
	check(t, sim.Solve())
	pump := net.LinkIndex()["PU"]
	near(t, "the horsepower", sim.Flow(pump)*-sim.HeadLoss(pump)/3956, 50, 0.01)
}

func TestARestartFromRestIsNamed(t *testing.T) {
	sim := simulate(t, readBeyond(t, "power-pump-tank-fills"))
	var got []solver.Warning
	for more := true; more && sim.Time() <= 7200; more = sim.Advance() {
		check(t, sim.Solve())
		got = append(got, sim.Warnings()...)
	}
	want := []solver.Warning{{Kind: solver.PumpRestarted, Time: 7200, Links: []string{"PU"}}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAPumpStaysClosedAtAFullTank(t *testing.T) {
	net := parseNetwork(t, "[JUNCTIONS]\nA 0 10\n[RESERVOIRS]\nR 0\n[TANKS]\nT 100 20 0 20 40\n"+
		"[PUMPS]\nPU R T HEAD C\n[CURVES]\nC 500 150\n[PIPES]\nP T A 1000 12 120")
	sim := simulate(t, net)
	if check(t, sim.Solve()); sim.Status(0) != inp.Closed || len(sim.Warnings()) > 0 {
		t.Errorf("the pump is %v after %d trials: %v", sim.Status(0), sim.Trials(), sim.Warnings())
	}
}

func TestAWellServesItsZoneBesideAFullTank(t *testing.T) {
	net := readBeyond(t, "well-into-full-tank")
	sim, nodes := simulate(t, net), net.NodeIndex()
	check(t, sim.SolveAt(3600))
	want := []solver.Warning{{Kind: solver.Surplus, Time: 3600, Nodes: []string{"Well"}}}
	if got := sim.Warnings(); !reflect.DeepEqual(got, want) || sim.CutOff(nodes["A"]) {
		t.Errorf("got %v, want %v", got, want)
	}
	near(t, "the delivery", sim.Delivered(nodes["A"]), 4, 1e-9)
	near(t, "the well's yield", sim.Demand(nodes["Well"]), -4, 1e-9)
	near(t, "the head", sim.Head(nodes["A"]), 63, 1e-4)
}

func TestValvesThatShareANode(t *testing.T) {
	const plain = "[JUNCTIONS]\nA 0\nB 0 5\nC 0\nD 0 10\n[RESERVOIRS]\nR 100\n[OPTIONS]\nUnits LPS\n" +
		"[PIPES]\nP R A 100 200 100\nQ C D 100 200 100\n"
	const joined = "S B C 100 200 100\n"
	for _, c := range []struct {
		links               string
		head, first, second float64 // at B, and the flows of the two valves
	}{
		{joined + "[VALVES]\nV1 A B 200 PRV 60\nV2 A B 50 PRV 62", 62, 0, 15},
		{joined + "[VALVES]\nV1 A B 200 PRV 62\nV2 A B 50 PRV 60", 62, 15, 0},
		{joined + "[VALVES]\nV1 A B 200 PRV 60\nV2 A B 50 PRV 60", 60, 15, 0},
		// Wide open, V2 passes 12.14 L/s at the 39.78 m that it has.
		{joined + "[VALVES]\nV1 A B 200 PRV 60\nV2 A B 50 PRV 62 20.44", 60, 2.86, 12.14},
		{"[VALVES]\nV1 A B 200 PRV 60\nV2 B C 200 PRV 40", 60, 15, 10},
		{"[VALVES]\nV1 A B 200 PRV 60\nV2 B C 200 PSV 40", 60, 15, 10},
	} {
		net := parseNetwork(t, plain+c.links)
		if len(net.Warnings) != 1 || !strings.Contains(net.Warnings[0].Message, `both regulate node "B"`) {
			t.Errorf("%q: warnings %v", c.links, net.Warnings)
		}
		sim, links := simulate(t, net), net.LinkIndex()
		if check(t, sim.Solve()); len(sim.Warnings()) > 0 {
			t.Errorf("%q: %v", c.links, sim.Warnings())
		}
		near(t, c.links+": the head", sim.Head(1), c.head, 1e-3)
		near(t, c.links+": the first flow", sim.Flow(links["V1"]), c.first, 0.02)
		near(t, c.links+": the second flow", sim.Flow(links["V2"]), c.second, 0.02)
	}
}

// When a path of links at rest opens, unrestrained Newton steps need up to 42 trials here.
func TestVanZylSettlesUnderAnyVariation(t *testing.T) {
	net := readNetwork(t, sharedFolder(t)+"/epanet/networks/van-zyl.inp")
	sim := simulate(t, net)
	run(t, sim, func() {
		if sim.Trials() > 15 {
			t.Errorf("%d trials at %d s", sim.Trials(), sim.Time())
		}
	})
	for _, variation := range netgen.Variations {
		for seed := range uint64(200) {
			sim := simulate(t, variation.Of(net, seed))
			if _, found := firstUnsettled(sim); found {
				t.Errorf("%s %d: %v", variation.Name, seed, sim.Warnings())
			}
		}
	}
}

// The tank is overdrawn again and again. In EPANET, the water that it held at the start is still at its bottom.
func TestAnOverdrawnPlugFlowTankKeepsItsLastLayer(t *testing.T) {
	net := netgen.Tangle(10200)
	sim := simulate(t, net)
	sim.TrackQuality()
	check(t, sim.SolveAt(82800))
	near(t, "the age", sim.Quality(net.NodeIndex()["S2"]), 22.0026, 0.01)
}

// Without the watch on cycles, each of these runs out of trials.
func TestStatusesDoNotAlternateForEver(t *testing.T) {
	for _, c := range []struct {
		model string
		seed  uint64
	}{
		{"ky10", 2}, // a PRV beside a check valve
		{"ky16", 5}, // a dead end at a full tank
	} {
		net := readNetwork(t, sharedFolder(t)+"/epanet/networks/"+c.model+".inp")
		sim := simulate(t, netgen.Variations[0].Of(net, c.seed))
		if _, found := firstUnsettled(sim); found {
			t.Errorf("%s: %v", c.model, sim.Warnings())
		}
	}
}
