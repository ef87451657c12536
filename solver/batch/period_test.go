package batch_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/solver"
	"pipewright/solver/batch"
)

const allLanes = 1<<batch.Lanes - 1

// A pump fills a tank, which feeds a loop and, through a PRV, a low zone.
const town = `
[JUNCTIONS]
A 10 0
B 12 8 day
C 15 6 day
D 11 5 day
E 0 0
F 0 3 day
[RESERVOIRS]
R 10
[TANKS]
T 50 3 0.5 5 9
[PIPES]
AB A B 500 250 120
BC B C 600 150 110
CD C D 400 150 110
DB D B 500 150 110
CT C T 300 200 120
EF E F 300 100 100
[PUMPS]
P R A HEAD lift
[VALVES]
V D E 100 PRV 25
[CURVES]
lift 35 48
[PATTERNS]
day 0.5 0.6 1.4 1.2 1.5 0.8
[CONTROLS]
LINK P OPEN IF NODE T BELOW 1.5
LINK P CLOSED IF NODE T ABOVE 4.5
[ENERGY]
GLOBAL PRICE 0.1
DEMAND CHARGE 2
[TIMES]
DURATION 24
PATTERN TIMESTEP 4
[OPTIONS]
UNITS LPS
`

func readTown(addition string) *inp.Network {
	return must(inp.Read(strings.NewReader(town+addition), "town"))
}

// trace is the times and heads of the steps of a run.
type trace struct {
	times   []int64
	heads   [][]float64
	cost    float64
	general bool
}

func (a trace) equal(b trace) bool {
	return slices.Equal(a.times, b.times) && slices.EqualFunc(a.heads, b.heads, slices.Equal) && a.cost == b.cost
}

func (a trace) mustMatch(t *testing.T, what string, want trace) {
	t.Helper()
	near := func(x, y float64) bool { return math.Abs(x-y) <= 0.005 }
	if len(a.times) != len(want.times) ||
		!slices.EqualFunc(a.heads, want.heads, func(x, y []float64) bool { return slices.EqualFunc(x, y, near) }) {
		t.Errorf("%s: steps at %v with heads %.3f,\nwant %v with %.3f", what, a.times, a.heads, want.times, want.heads)
	}
	if math.Abs(a.cost-want.cost) > 1e-4*want.cost {
		t.Errorf("%s: the energy costs %g, want %g", what, a.cost, want.cost)
	}
}

// follow takes the running lanes to their ends. Before is called for each lane ahead of each of its steps.
func follow(b *batch.PeriodBlock, before func(lane int)) (traces [batch.Lanes]trace) {
	for moved := b.Running(); b.Running() != 0; moved = b.Advance() {
		for lane := range traces {
			if moved>>lane&1 != 0 && before != nil {
				before(lane)
			}
		}
		step := b.Solve()
		for lane := range traces {
			if tr := &traces[lane]; step.Solved>>lane&1 != 0 {
				var heads []float64
				for at := lane; at < len(b.Head); at += batch.Lanes {
					heads = append(heads, b.Head[at])
				}
				tr.times, tr.heads = append(tr.times, b.Lane(lane).Time()), append(tr.heads, heads)
				tr.general = tr.general || step.General>>lane&1 != 0
			}
		}
	}
	for lane := range traces {
		_, traces[lane].cost = b.Lane(lane).Energy()
	}
	return traces
}

// simulate runs a network on the general solver.
func simulate(net *inp.Network) (tr trace) {
	net = net.Clone()
	net.Options = batch.Tighten(net.Options)
	s := must(solver.Compile(net)).NewSimulation()
	for more := true; more && s.Solve() == nil; more = s.Advance() {
		var heads []float64
		for node := range net.Nodes {
			heads = append(heads, s.Head(node))
		}
		tr.times, tr.heads = append(tr.times, s.Time()), append(tr.heads, heads)
	}
	tr.cost = s.Energy().Cost
	return tr
}

func TestEachLaneRunsItsOwnNetwork(t *testing.T) {
	edits := []struct {
		name    string
		general bool
		edit    func(*inp.Network)
	}{
		{"nothing", false, func(*inp.Network) {}},
		{"a pipe", false, func(n *inp.Network) { n.Links[1].Diameter, n.Links[1].Roughness = 200, 140 }},
		{"a closed pipe", false, func(n *inp.Network) { n.Links[2].Status = inp.Closed }},
		{"the tank", false, func(n *inp.Network) { n.Nodes[7].Storage.Diameter = 14 }},
		{"the valve", false, func(n *inp.Network) { n.Links[7].Setting = 15 }},
		{"the pump", false, func(n *inp.Network) { n.Curves[0].Points[0].Y = 55 }},
		{"a trigger level", false, func(n *inp.Network) { n.Controls[0].Level = 2.5 }},
		{"the pattern", false, func(n *inp.Network) { n.Patterns[0].Factors[1] = 1.1 }},
		{"the multiplier", false, func(n *inp.Network) { n.Options.DemandMultiplier = 0.7 }},
		{"a demand", true, func(n *inp.Network) { n.Nodes[1].Demands[0].Base = 4 }},
		{"a length", true, func(n *inp.Network) { n.Links[0].Length = 2000 }},
		{"a control on another pipe", true, func(n *inp.Network) {
			n.Controls = append(n.Controls, inp.Control{
				Action: inp.Action{Link: "CD", Status: inp.Closed}, Trigger: inp.AtTime, Time: 7200,
			})
		}},
	}
	b := must(batch.CompilePeriod(readTown(""), batch.PeriodOptions{})).NewBlock()
	var want []trace
	for lane, e := range edits {
		net := readTown("")
		e.edit(net)
		if err := b.Lane(lane).Update(net); err != nil {
			t.Fatal(err)
		}
		want = append(want, simulate(net))
	}
	b.Start(1<<len(edits) - 1)
	got := follow(b, nil)
	for lane, e := range edits {
		got[lane].mustMatch(t, e.name, want[lane])
		if got[lane].general != e.general {
			t.Errorf("%s: the general solver was used: %v", e.name, got[lane].general)
		}
	}
}

func TestEventsMatchTheirControls(t *testing.T) {
	for _, general := range []bool{false, true} {
		b := must(batch.CompilePeriod(readTown(""), batch.PeriodOptions{AddDemands: true, General: general})).NewBlock()
		const from, to = 5400, 9000
		b.Start(0b111)
		got := follow(b, func(i int) {
			lane := b.Lane(i)
			during := lane.Time() >= from && lane.Time() < to
			lane.BreakAt(map[bool]int64{false: from, true: to}[during])
			switch i {
			case 0:
				lane.SetInService(2, !during)
			case 1:
				lane.SetSetting(7, map[bool]float64{false: 25, true: 12}[during])
			case 2:
				b.Added[3*batch.Lanes+i] = 4
			}
		})
		got[0].mustMatch(t,
			"an outage", simulate(readTown("[CONTROLS]\nLINK CD CLOSED AT TIME 1:30\nLINK CD OPEN AT TIME 2:30")))
		got[1].mustMatch(t,
			"a setting", simulate(readTown("[CONTROLS]\nLINK V 12 AT TIME 1:30\nLINK V 25 AT TIME 2:30")))
		got[2].mustMatch(t, "a fire", simulate(readTown(
			"[DEMANDS]\nD 5 day\nD 4\n[CONTROLS]\nLINK V 25.000001 AT TIME 1:30\nLINK V 25 AT TIME 2:30")))
	}
}

func TestAPumpOutOfServiceIgnoresItsControlsAndTheTankRunsDry(t *testing.T) {
	for _, addition := range []string{"", "DEMAND MODEL PDA\nREQUIRED PRESSURE 20"} {
		b := must(batch.CompilePeriod(readTown(addition), batch.PeriodOptions{Flows: true})).NewBlock()
		lane := b.Lane(0)
		b.Start(1)
		lane.SetInService(6, false)
		var supplied, rate float64
		var last int64
		var step batch.Step
		for ; b.Running() != 0; b.Advance() {
			step = b.Solve()
			supplied, last, rate = supplied+rate*float64(lane.Time()-last)/1000, lane.Time(), -lane.Demand(7)
			if flow, power := b.Flow[6*batch.Lanes], lane.Power(6); flow != 0 || power != 0 || step.General != 0 {
				t.Fatalf("%q: %+v at %d s, with a pump that passes %g for %g kW", addition, step, last, flow, power)
			}
			if flow, deficit := lane.Delivered(1); step.CutOff != 0 && (flow != 0 || deficit < 4 || b.CutOff(1) != 1) {
				t.Errorf("%q: B is cut off, and gets %g and lacks %g", addition, flow, deficit)
			}
		}
		// Steps are whole seconds, in which 0.04 m³ can flow.
		if stored := math.Pi / 4 * 9 * 9 * 2.5; math.Abs(supplied-stored) > 0.04 || step.CutOff != 1 {
			t.Errorf("%q: the tank supplies %g m³ of its %g, and in the end %+v", addition, supplied, stored, step)
		}
	}
}

func TestPressureDrivenDemandsAndLeaksStayOnTheKernels(t *testing.T) {
	net := readTown("DEMAND MODEL PDA\nMINIMUM PRESSURE 10\nREQUIRED PRESSURE 41\n" +
		"[EMITTERS]\nC 0.3\n[LEAKAGE]\nBC 20 0.5")
	b := must(batch.CompilePeriod(net, batch.PeriodOptions{})).NewBlock()
	b.Start(1)
	b.Solve()
	// F has the 25 m of its valve, less a little friction.
	pressure := b.Head[5*batch.Lanes]
	flow, deficit := b.Lane(0).Delivered(5)
	if math.Abs(flow-1.5*math.Sqrt((pressure-10)/31)) > 1e-4 || math.Abs(flow+deficit-1.5) > 1e-9 {
		t.Errorf("at %g m, F gets %g and lacks %g", pressure, flow, deficit)
	}
	var surplus float64
	for node := range net.Nodes {
		surplus += b.Lane(0).Demand(node)
	}
	if math.Abs(surplus) > 1e-3 {
		t.Errorf("%g L/s are unaccounted for", surplus)
	}
	b.Start(1)
	got := follow(b, nil)[0]
	if got.mustMatch(t, "the period", simulate(net)); got.general {
		t.Error("the general solver was used")
	}
}

func TestARunResumesInAnotherBlock(t *testing.T) {
	model := must(batch.CompilePeriod(readTown(""), batch.PeriodOptions{}))
	first, second := model.NewBlock(), model.NewBlock()
	var state batch.State
	first.Start(1)
	whole := follow(first, func(int) {
		if first.Lane(0).Time() == 36000 {
			first.Lane(0).Save(&state)
		}
	})[0]
	second.Lane(5).Resume(&state)
	at := slices.Index(whole.times, 36000)
	follow(second, nil)[5].mustMatch(t, "the rest", trace{
		times: whole.times[at:], heads: whole.heads[at:], cost: whole.cost,
	})
}

func TestAStepIsSolvedAgainWithOtherDemands(t *testing.T) {
	model := must(batch.CompilePeriod(readTown(""), batch.PeriodOptions{AddDemands: true}))
	again, fresh := model.NewBlock(), model.NewBlock()
	again.Start(1)
	for _, fire := range []float64{0, 60, 5} {
		const atF = 5 * batch.Lanes
		again.Added[atF], fresh.Added[atF] = fire, fire
		fresh.Start(1)
		if again.Solve().Solved != 1 || fresh.Solve().Solved != 1 ||
			again.Lane(0).Time() != 0 || math.Abs(again.Head[atF]-fresh.Head[atF]) > 0.002 {
			t.Errorf("with %g drawn, the head is %g, and from the start %g", fire, again.Head[atF], fresh.Head[atF])
		}
	}
}

func TestASolvedStateResumesAlikeInAnyLane(t *testing.T) {
	model := must(batch.CompilePeriod(readTown("DEMAND MODEL PDA\nREQUIRED PRESSURE 39"), batch.PeriodOptions{}))
	first, second := model.NewBlock(), model.NewBlock()
	var state batch.State
	first.Start(1)
	first.Solve()
	first.Lane(0).Save(&state)
	if _, deficit := first.Lane(0).Delivered(5); deficit <= 0 {
		t.Fatal("no demand falls short")
	}
	first.Start(1)
	whole := follow(first, nil)[0]
	first.Lane(0).Resume(&state)
	second.Lane(7).Resume(&state)
	used, fresh := follow(first, nil)[0], follow(second, nil)[7]
	if used.mustMatch(t, "the run", whole); !reflect.DeepEqual(used, fresh) {
		t.Error("the run depends on the lane's past")
	}
}

func drawLane(b *batch.PeriodBlock, lane int, seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for _, input := range [][]float64{b.Demand, b.Roughness} {
		for at := lane; at < len(input); at += batch.Lanes {
			input[at] = 0.6 + 0.8*rng.Float64()
		}
	}
}

func TestARunDependsOnNoOtherLaneAndNoEarlierRun(t *testing.T) {
	for seed := range uint64(25) {
		net := netgen.Random(seed)
		alone := must(batch.CompilePeriod(net, batch.PeriodOptions{VaryRoughness: true})).NewBlock()
		drawLane(alone, 0, 99)
		alone.Start(1)
		want := follow(alone, nil)[0]

		b := must(batch.CompilePeriod(net, batch.PeriodOptions{VaryRoughness: true, Flows: true})).NewBlock()
		for lane := range batch.Lanes {
			drawLane(b, lane, uint64(lane))
		}
		b.Start(allLanes)
		b.Lane(3).SetInService(1, false)
		for range 5 {
			b.Solve()
			b.Advance()
		}
		b.End(1 << 9)
		drawLane(b, 9, 99)
		b.Start(1 << 9)
		if !follow(b, nil)[9].equal(want) {
			t.Errorf("seed %d: the run differs among others", seed)
		}
	}
}

func TestImpossibleInputsEndOnlyTheirRuns(t *testing.T) {
	b := must(batch.CompilePeriod(readTown(""), batch.PeriodOptions{VaryRoughness: true, AddDemands: true})).NewBlock()
	b.Demand[1*batch.Lanes+1] = math.NaN()
	b.Roughness[5*batch.Lanes+2] = -1
	b.Added[2*batch.Lanes+3] = math.Inf(1)
	b.Lane(4).SetPipe(5, -100, 100)
	b.Start(0b111111)
	var unconverged uint64
	for ; b.Running() != 0; b.Advance() {
		unconverged |= b.Solve().Unconverged
	}
	if unconverged != 0b011110 || b.Lane(0).Time() != 86400 || b.Lane(5).Time() != 86400 {
		t.Errorf("lanes %06b are unconverged", unconverged)
	}
}

func TestPeriodsAllocateNothingOnceUnderWay(t *testing.T) {
	for seed := range uint64(8) {
		b := must(batch.CompilePeriod(netgen.Random(seed),
			batch.PeriodOptions{VaryRoughness: true, Flows: true})).NewBlock()
		for lane := range batch.Lanes {
			drawLane(b, lane, uint64(lane))
		}
		if n := testing.AllocsPerRun(3, func() {
			for b.Start(allLanes); b.Running() != 0; b.Advance() {
				b.Solve()
			}
		}); n != 0 {
			t.Errorf("seed %d: %v allocations", seed, n)
		}
	}
}
