package problem_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/problem/problemtest"
)

func TestDecisionsAndVectorsAreInverse(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, name := range []string{
		"hanoi", "new-york", "marques-station", "marques-regret", "marques-carbon", "anytown",
	} {
		p := problemtest.Builtin(t, name)
		for range 10 {
			decisions := p.Decisions(problemtest.Random(p, random))
			x, err := p.Vector(decisions)
			if err != nil || !reflect.DeepEqual(p.Decisions(x), decisions) {
				t.Fatalf("%s: the decisions differ after their vector (%v)", name, err)
			}
		}
	}
}

func TestPlaceholdersAreThePipesToSize(t *testing.T) {
	const network = "[JUNCTIONS]\nA 0 10\n[RESERVOIRS]\nR 50\n[PIPES]\n" +
		"old R A 100 200 100\nnew R A 100 0.0001 100\n[OPTIONS]\nUnits LPS\n"
	for action, want := range map[string]string{"size": "new", "duplicate": "old"} {
		p := problemtest.Compile(t, network, sized+"actions = ['"+action+"']")
		if len(p.Variables) != 1 || p.Base.Links[p.Variables[0].Link].ID != want {
			t.Errorf("%s decides %d pipes, want only %q", action, len(p.Variables), want)
		}
	}
}

const line = "[JUNCTIONS]\nA 0 10\nB 0 20\n[RESERVOIRS]\nR 50\n[PIPES]\n" +
	"1 R A 1000 200 100\n2 A B 500 200 100\n[OPTIONS]\nUnits LPS\n"

const tree = `
[[pipes]]
sizes = [{ diameter = 200, cost = 10, carbon = 0.5 }]
[[pipes]]
when = "later"
actions = ["duplicate"]
ids = [1]
sizes = [{ diameter = 200, cost = 30, carbon = 1 }]
[economics]
discount_rate = 0.05
[carbon]
price = 2
[planning]
ageing = -2
probability_floor = true
regret = 0.001
[[conditions]]
name = "day"
min_pressure = 20
desired_pressure = 30
[[areas]]
name = "east"
nodes = ["B"]
[[stages]]
name = "now"
years = 10
[[stages]]
name = "boom"
after = "now"
probability = 0.25
years = 20
open = ["east"]
demand_factor = 1.5
area_demand = { east = 2 }
[[stages]]
name = "bust"
after = "now"
years = 20
`

func largest(p *problem.Problem) (x []int) {
	for _, v := range p.Variables {
		x = append(x, v.Count-1)
	}
	return x
}

func TestEachStageCountsOnceAndCarbonIsNotDiscounted(t *testing.T) {
	p := problemtest.Compile(t, line, tree)
	ledger := make(problem.StageCosts, len(p.Stages))
	p.Account(ledger, largest(p), nil)
	later, costs := math.Pow(1.05, -10), p.Expected(ledger)
	near(t, "the cost of pipes", costs.Pipes, 10_000+later*(0.25*(5000+30_000)+0.75*30_000), 1e-6)
	near(t, "the cost of carbon", costs.Carbon, 2*(500+0.25*(250+1000)+0.75*1000), 1e-9)

	boom, bust := p.Along(ledger, 1).Total(), p.Along(ledger, 2).Total()
	regretful := p.With(problem.Baselines{Optima: []float64{0, boom - 100, bust - 20}})
	near(t, "the regret", regretful.Regret(ledger), 0.001*(0.25*100*100+0.75*20*20), 1e-9)
}

func TestCarbonCanBeDiscounted(t *testing.T) {
	p := problemtest.Compile(t, line, strings.Replace(tree, "[carbon]", "[carbon]\ndiscounted = true", 1))
	ledger := make(problem.StageCosts, len(p.Stages))
	p.Account(ledger, largest(p), nil)
	later, costs := 0.25*(250+1000)+0.75*1000, p.Expected(ledger)
	near(t, "the cost of carbon", costs.Carbon, 2*(500+math.Pow(1.05, -10)*later), 1e-9)
	near(t, "the emissions", costs.Tonnes, 500+later, 1e-9)
}

func TestALoadCaseIsItsStage(t *testing.T) {
	p := problemtest.Compile(t, line, tree)
	for stage, want := range map[string]struct {
		demands, roughnesses []float64
		floor                float64
	}{
		"now":  {[]float64{10}, []float64{98}, 30},
		"boom": {[]float64{15, 60}, []float64{94, 96, 96}, 22.5},
		"bust": {[]float64{10}, []float64{94, 96}, 27.5},
	} {
		state, err := p.StateNamed(stage, "")
		if err != nil {
			t.Fatal(err)
		}
		loaded, err := p.LoadCase(p.Decisions(largest(p)), state)
		if err != nil {
			t.Fatal(err)
		}
		var demands, roughnesses []float64
		for _, node := range loaded.Network.Nodes[:loaded.Network.Junctions()] {
			demands = append(demands, node.Demands[0].Base)
		}
		for _, link := range loaded.Network.Links {
			roughnesses = append(roughnesses, link.Roughness)
		}
		if !slices.Equal(demands, want.demands) || !slices.Equal(roughnesses, want.roughnesses) {
			t.Errorf("%s has demands %v and roughnesses %v, want %+v", stage, demands, roughnesses, want)
		}
		near(t, "the floor at "+stage, loaded.Limits.MinHead[0], want.floor, 1e-9)
	}
}

func TestAStateSeesOnlyTheDecisionsOnItsPath(t *testing.T) {
	p, random := problemtest.Builtin(t, "marques-regret"), rand.New(rand.NewPCG(3, 4))
	for i := range p.States {
		state := &p.States[i]
		x, other := problemtest.Random(p, random), problemtest.Random(p, random)
		for k, v := range p.Variables {
			if slices.Contains(p.Stages[state.Stage].Path, v.Stage) {
				other[k] = x[k]
			}
		}
		a, errA := p.LoadCase(p.Decisions(x), state)
		b, errB := p.LoadCase(p.Decisions(other), state)
		if errA != nil || errB != nil || !reflect.DeepEqual(a.Network, b.Network) {
			t.Errorf("stage %s depends on another branch (%v, %v)", p.Stages[state.Stage].Name, errA, errB)
		}
	}
}

func TestPumpsAreBoughtAgainWhenTheyWearOut(t *testing.T) {
	p := problemtest.Compile(t, "anytown",
		"[[pumps]]\nids = [78, 79]\nadd = 1\nlife = 20\ncost = 'Q + H'\n[economics]\nyears = 50\ndiscount_rate = 0.04")
	price := 4000.0 + 270
	near(t, "the cost", p.Cost([]int{1}), price+3*price*(math.Pow(1.04, -20)+math.Pow(1.04, -40)), 1e-6)
}

func TestATankHasItsVolumeCostAndCarbon(t *testing.T) {
	p := problemtest.Compile(t, line, `
[carbon]
[[tanks]]
sites = ["B"]
volumes = [2]
volume_unit = "ML"
cost_table = [[1, 100], [5, 500]]
elevations = [40]
max_level = 4
riser_length = 10
riser = { sizes = [{ diameter = 200, cost = 3, carbon = 0 }], roughness = 120 }`)
	d := p.Decisions(largest(p))[0]
	near(t, "the floor area", math.Pi/4*d.Tank.Diameter*d.Tank.Diameter, 500, 1e-9)
	near(t, "the cost", d.Cost, 200+30, 1e-9)
	// Two slabs of 528.128 m² and a wall of 28.128 m² in plan make 482.20 m³, of 2,821 kWh each.
	near(t, "the carbon", d.Carbon, 482.20*2821*0.637e-3, 0.01)
}

func TestAConditionLoadsTheNetwork(t *testing.T) {
	p := problemtest.Builtin(t, "anytown")
	decisions := []design.Decision{{Action: design.Schedule, Link: "78", Step: 3600, Speeds: []float64{0}}}
	net, err := p.Model(decisions, "", "fire-19")
	if err != nil {
		t.Fatal(err)
	}
	node, tank, links := net.Nodes[net.NodeIndex()["19"]], net.Nodes[net.NodeIndex()["41"]].Storage, net.LinkIndex()
	if len(node.Demands) != 2 || node.Demands[0].Base != 1300 ||
		node.Demands[1].Base != 2500 || net.Options.DemandMultiplier != 1 {
		t.Errorf("node 19 draws %+v", node.Demands)
	}
	if net.Times.Duration != 7200 || tank.MinLevel != 0 || tank.InitialLevel != 10 {
		t.Errorf("the fire lasts %d s from a tank of %+v", net.Times.Duration, tank)
	}
	if net.Links[links["80"]].Status != inp.Closed || net.Links[links["78"]].Drive.SpeedPattern != "" {
		t.Error("one pump should be out of service and the others should run")
	}
}
