package solver_test

import (
	"math"
	"reflect"
	"regexp"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/solver"
)

// run solves every instant and shows each to visit.
func run(t testing.TB, sim *solver.Simulation, visit func()) {
	t.Helper()
	for more := true; more; more = sim.Advance() {
		check(t, sim.Solve())
		visit()
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Fatalf("%s is %g, want %g", what, got, want)
	}
}

func readBeyond(t *testing.T, name string) *inp.Network {
	return readNetwork(t, "../testdata/beyond/"+name+".inp")
}

func TestAFallingVolumeCurveIsRefused(t *testing.T) {
	_, err := inp.ReadFile("../testdata/beyond/falling-volume-curve.inp")
	if err == nil || !regexp.MustCompile(`\.inp:\d+: .*Shape.* must rise`).MatchString(err.Error()) {
		t.Errorf("got %v", err)
	}
}

func TestATimerFiresOnItsSecond(t *testing.T) {
	net := readBeyond(t, "control-time-truncated")
	sim, boost := simulate(t, net), net.LinkIndex()["Boost"]
	got := map[int64]inp.Status{}
	run(t, sim, func() { got[sim.Time()] = sim.Status(boost) })
	want := map[int64]inp.Status{0: inp.Closed, 3900: inp.Open, 14760: inp.Closed, 18000: inp.Closed}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestARuleReturnsAValveToItsSetting(t *testing.T) {
	net := readBeyond(t, "rule-status-active")
	sim, gate, down := simulate(t, net), net.LinkIndex()["Gate"], net.NodeIndex()["Down"]
	run(t, sim, func() {
		switch {
		case sim.Time() >= 3600:
			near(t, "the regulated pressure", sim.Pressure(down), 22, 1e-4)
		case sim.Status(gate) != inp.Open || sim.Pressure(down) < 30:
			t.Errorf("before the rule, the valve is %v at %g m", sim.Status(gate), sim.Pressure(down))
		}
	})
}

func TestADemandBehindAClosedPipeIsNamedAndNotServed(t *testing.T) {
	net := readBeyond(t, "demand-behind-closed-pipe")
	sim, nodes := simulate(t, net), net.NodeIndex()
	check(t, sim.Solve())
	want := []solver.Warning{{Kind: solver.CutOff, Nodes: []string{"Forge"}, Links: []string{"Spur"}}}
	got := sim.Warnings()
	if !reflect.DeepEqual(got, want) || !sim.CutOff(nodes["Forge"]) || sim.CutOff(nodes["Mill"]) {
		t.Errorf("got %v, want %v", got, want)
	}
	near(t, "the delivery", sim.Delivered(nodes["Forge"]), 0, 0)
	near(t, "the deficit", sim.Deficit(nodes["Forge"]), 4, 1e-9)
	near(t, "the pressure", sim.Pressure(nodes["Forge"]), 0, 0)
	near(t, "the supply", sim.Demand(nodes["Lake"]), -6, 1e-3)
}

// A closed PRV starves a zone in the second trial. The flow that EPANET stops at, after
// five trials, is nearer the solution than that of the next three.
func TestAbsurdHeadsWithoutRoundingNoiseTakeNoExtraTrials(t *testing.T) {
	net := readNetwork(t, sharedFolder(t)+"/epanet/networks/8-yoo.inp")
	sim := simulate(t, net)
	check(t, sim.Solve())
	near(t, "the flow", sim.Flow(net.LinkIndex()["NP510"]), 0.14925, 1e-3)
}

// EPANET runs out of trials on each of these, or balances them only by its rounding errors.
func TestNetworksThatSettleLate(t *testing.T) {
	for cause, c := range map[string]struct {
		net  *inp.Network
		time int64
	}{
		"a pump runs backwards over its curve":     {netgen.Random(114), 28800},
		"a PSV starves a zone that leaks":          {netgen.Random(60), 86283},
		"pressure controls keep three pumps going": {netgen.Tangle(246), 7200},
	} {
		sim := simulate(t, c.net)
		check(t, sim.SolveAt(c.time))
		if sim.Time() != c.time || !sim.Converged() || sim.Trials() >= c.net.Options.Trials {
			t.Errorf("%s: at %d s after %d trials: %v", cause, sim.Time(), sim.Trials(), sim.Warnings())
		}
	}
}
