package quality_test

import (
	"encoding/json"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/quality"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readJSON[T any](t testing.TB, path string) (value T) {
	t.Helper()
	text, err := os.ReadFile(path)
	check(t, err)
	check(t, json.Unmarshal(text, &value))
	return value
}

func parse(t testing.TB, text string) *inp.Network {
	t.Helper()
	net, err := inp.Read(strings.NewReader(text), "test.inp")
	check(t, err)
	return net
}

// town returns the test network with further sections.
func town(t testing.TB, extra string) *inp.Network {
	t.Helper()
	text, err := os.ReadFile("testdata/town.inp")
	check(t, err)
	return parse(t, string(text)+extra)
}

// simulate runs an analysis beside the hydraulics, and returns the qualities at each report time.
func simulate(t testing.TB, net *inp.Network, a *quality.Analysis) (reports [][]float64) {
	t.Helper()
	model, err := hydraulic.Compile(net)
	check(t, err)
	engine := model.NewEngine()
	for seconds := int64(1); seconds > 0; {
		if check(t, engine.Solve()); engine.IsReportTime() {
			reports = append(reports, slices.Clone(a.Node))
		}
		a.Follow(engine)
		seconds = engine.AdvanceAtMost(engine.Times.HydraulicStep)
		a.Advance(engine.Time-seconds, seconds, engine.Times.QualityStep)
	}
	return reports
}

// finalQuality runs a model and returns the quality at one node at the end.
func finalQuality(t *testing.T, net *inp.Network, node string) float64 {
	t.Helper()
	a := quality.New(net)
	simulate(t, net, a)
	return a.Node[net.NodeIndex()[node]]
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.7g, want %.7g", what, got, want)
	}
}

// The recording is EPANET's; make quality-recordings renews it.
func TestEveryReactionSourceAndMixingModelAgreesWithEPANET(t *testing.T) {
	recorded := readJSON[map[string][][]float64](t, "testdata/recorded.json")
	for name, extra := range readJSON[map[string]string](t, "testdata/variants.json") {
		t.Run(name, func(t *testing.T) {
			net, want := town(t, extra), recorded[name]
			a := quality.New(net)
			got := simulate(t, net, a)
			if len(got) != len(want) {
				t.Fatalf("%d reports, want %d", len(got), len(want))
			}
			tolerance := 1e-3 * slices.Max(slices.Concat(want...))
			for report := range want {
				for node := range want[report] {
					near(t, net.Nodes[node].ID, got[report][node], want[report][node], tolerance)
				}
			}
			near(t, "the mass balance", a.Balance().Ratio(), 1, 1e-3)
		})
	}
}

// main holds 282.7 m³, which 10 L/s take 7.854 hours to pass.
const singleMain = `[JUNCTIONS]
Tap 0 10
[RESERVOIRS]
Lake 50
[PIPES]
Main Lake Tap 4000 300 120
[TIMES]
Duration 24
Quality Timestep 10 SEC
[OPTIONS]
Units LPS
Tolerance 0
`

func TestSingleMainFollowsTheClosedForms(t *testing.T) {
	const hours = math.Pi / 4 * 0.3 * 0.3 * 4000 / 0.010 / 3600
	const chlorine = "Quality Chlorine\n[QUALITY]\nLake 2\n[REACTIONS]\n"
	for _, c := range []struct {
		name, extra string
		want        float64
	}{
		{"age", "Quality AGE", hours},
		{"order 0", chlorine + "Order Bulk 0\nGlobal Bulk -1.5", 2 - 1.5*hours/24},
		{"order 1", chlorine + "Global Bulk -1.5", 2 * math.Exp(-1.5*hours/24)},
		{"order 2", chlorine + "Order Bulk 2\nGlobal Bulk -1.5", 2 / (1 + 2*1.5*hours/24)},
		{"wall", "Diffusivity 0\n" + chlorine + "Global Wall -0.1", 2 * math.Exp(-4/0.3*0.1*hours/24)},
		{"mass source", "Quality Chlorine\n[SOURCES]\nTap MASS 300", 300.0 / 60 / 10},
	} {
		near(t, c.name, finalQuality(t, parse(t, singleMain+c.extra), "Tap"), c.want, 1e-3*c.want)
	}
}

func TestNodesKeepTheirQualityUntilWaterFirstMoves(t *testing.T) {
	net := parse(t, "[JUNCTIONS]\nJ 0 0.01 late\n[TANKS]\nJar 0 10 0 20 50\n"+
		"[PIPES]\nP Jar J 1000 12 100\n[PATTERNS]\nlate 0 1\n"+
		"[QUALITY]\nJar 1\n[REACTIONS]\nGlobal Bulk -1\n[OPTIONS]\nQuality Chlorine\n"+
		"[TIMES]\nDuration 24\nPattern Timestep 12\nQuality Timestep 0:01")
	reports := simulate(t, net, quality.New(net))
	near(t, "chlorine while all is still", reports[12][1], 1, 0)
	near(t, "chlorine after a day of decay", reports[24][1], math.Exp(-1), 1e-3)
}

// Stepped together with its hydraulics, EPANET moves no water through this pump in the hour before it stops.
func TestPumpCarriesWaterUntilItsRuleFires(t *testing.T) {
	net := town(t, "[RULES]\nRULE off\nIF SYSTEM TIME >= 1\nTHEN PUMP Lift STATUS IS CLOSED\n[TIMES]\nDuration 1")
	near(t, "the pump's outlet", finalQuality(t, net, "A"), 1.2, 1e-9)
}

// EPANET gives NaN where such a reaction meets water without the chemical.
func TestOrderBelowOneStaysFinite(t *testing.T) {
	net := parse(t, singleMain+"Quality Chlorine\n[QUALITY]\nLake 2\n[REACTIONS]\nOrder Bulk 0.5\nGlobal Bulk -1.5")
	root := math.Sqrt2 - 1.5/2*7.854/24
	near(t, "chlorine", finalQuality(t, net, "Tap"), root*root, 2e-3)
}

// A tank of 78.5 m³ a metre takes 20 L/s. It is full after 2.18 hours, and by plug flow
// the last of its own water, 4 m, has spilt 4.36 hours after that.
func TestPlugFlowTankOverflowsOnceItIsFull(t *testing.T) {
	net := parse(t, "[JUNCTIONS]\nIn 0 -20\n[TANKS]\nT 0 4 0 6 10 0 * YES\n"+
		"[PIPES]\nP In T 1 200 120\n[MIXING]\nT FIFO\n"+
		"[SOURCES]\nIn CONCEN 3\n[QUALITY]\nT 1\n[TIMES]\nDuration 7\n[OPTIONS]\nUnits LPS\nQuality Salt\nTolerance 0")
	a := quality.New(net)
	reports := simulate(t, net, a)
	near(t, "the outlet at 6:00", reports[6][1], 1, 1e-6)
	near(t, "the outlet at 7:00", reports[7][1], 3, 1e-6)
	near(t, "the mass balance", a.Balance().Ratio(), 1, 1e-6)
}

func TestWaterPumpedRoundACircuitKeepsItsMass(t *testing.T) {
	net := town(t, "[PUMPS]\nBack D B HEAD back\n[CURVES]\nback 10 3\n[SOURCES]\nD MASS 500")
	a := quality.New(net)
	simulate(t, net, a)
	near(t, "the mass balance", a.Balance().Ratio(), 1, 1e-3)
	near(t, "the mass added", a.SourceMass(net.NodeIndex()["D"]), 500*48*60, 1)
}

func TestTrickleDoesNotPileUpParcels(t *testing.T) {
	net := parse(t, singleMain+"Quality AGE\n[DEMANDS]\nTap 0.001\n[TIMES]\nDuration 100 DAYS\nQuality Timestep 0:05")
	a := quality.New(net)
	simulate(t, net, a)
	if parcels := a.Balance().Parcels; parcels > 1000 {
		t.Errorf("%d parcels after 28,800 steps", parcels)
	}
	near(t, "the age at the tap", a.Node[0], 2400, 1e-6)
	near(t, "the mass balance", a.Balance().Ratio(), 1, 1e-6)
}

func TestInitRepeatsTheRun(t *testing.T) {
	net := town(t, "[MIXING]\nTower LIFO\n[REACTIONS]\nGlobal Bulk -1\nGlobal Wall -0.2")
	a := quality.New(net)
	first := simulate(t, net, a)
	a.Init()
	if again := simulate(t, net, a); !slices.EqualFunc(first, again, slices.Equal) {
		t.Errorf("the second run differs:\n%v\n%v", first, again)
	}
}

// While there is no chemical, transport is skipped. That must not show once there is some.
func TestSourceAddedToABlankNetwork(t *testing.T) {
	const blank = "[QUALITY]\nA W 0\n"
	dosed := town(t, blank+"[SOURCES]\nB FLOWPACED 1")
	want := simulate(t, dosed, quality.New(dosed))
	a := quality.New(town(t, blank))
	a.Reload(dosed)
	got := simulate(t, dosed, a)
	if last := len(want) - 1; slices.Max(want[last]) < 0.5 || !slices.Equal(got[last], want[last]) {
		t.Errorf("got %v, want %v", got[last], want[last])
	}
}

func BenchmarkTown(b *testing.B) {
	for name, extra := range map[string]string{
		"age":      "[OPTIONS]\nQuality AGE",
		"chlorine": "[REACTIONS]\nGlobal Bulk -0.5\nGlobal Wall -0.3",
	} {
		b.Run(name, func(b *testing.B) {
			for net := town(b, extra); b.Loop(); {
				simulate(b, net, quality.New(net))
			}
		})
	}
}
