package problem_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/solver"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/problem/problemtest"
)

func modelOf(t *testing.T, p *problem.Problem, x []int) *inp.Network {
	t.Helper()
	var decisions []design.Decision
	record, _ := json.Marshal(p.Decisions(x))
	if err := json.Unmarshal(record, &decisions); err != nil {
		t.Fatal(err)
	}
	net, err := p.Model(decisions, "", "")
	var text bytes.Buffer
	if err != nil || inp.Write(&text, net) != nil {
		t.Fatal(err)
	}
	return problemtest.Network(t, text.String())
}

func TestPlantAndOperationSurviveARecordAndAModel(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	p := problemtest.Compile(t, problemtest.Pumped, problemtest.Plant)
	for range 50 {
		x := problemtest.Uniform(p, random)
		again, err := p.Vector(p.Decisions(x))
		if err != nil || !reflect.DeepEqual(p.Decisions(again), p.Decisions(x)) {
			t.Fatalf("the decisions differ after their vector (%v)", err)
		}
		read, ignored, _, err := p.VectorOf(modelOf(t, p, x))
		if err != nil || ignored != nil || math.Abs(p.Cost(read)-p.Cost(x)) > 1e-6 {
			t.Fatalf("%s\nis read as\n%s\nwithout %v (%v)",
				summarise(p.Decisions(x)), summarise(p.Decisions(read)), ignored, err)
		}
	}
}

func TestNoDecisionsAreTheNetworkAsItStands(t *testing.T) {
	p := problemtest.Compile(t, problemtest.Pumped, problemtest.Plant)
	x, _ := p.Vector(nil)
	const want = "bypass V not bought; triggers P open below 2 and closed above 5 in T"
	if got := summarise(p.Decisions(x)); got != want || p.Cost(x) != 0 {
		t.Errorf("they are %q, for %g", got, p.Cost(x))
	}
}

func TestTriggersKeepTheSenseOfRules(t *testing.T) {
	network := strings.NewReplacer("[CONTROLS]", "[RULES]",
		"LINK P OPEN IF NODE T BELOW 2", "RULE a\nIF TANK T LEVEL BELOW 1\nTHEN PUMP P STATUS IS CLOSED",
		"LINK P CLOSED IF NODE T ABOVE 5", "RULE b\nIF TANK T LEVEL ABOVE 4\nTHEN PUMP P SETTING IS 0.9",
	).Replace(problemtest.Pumped)
	p := problemtest.Compile(t, network, "[[triggers]]\nlevel_step = 1")
	if got := summarise(p.Decisions(p.InitialGuess())); got != "triggers P closed below 1 and 0.9 above 4 in T" {
		t.Errorf("they are %q", got)
	}
}

func TestStorageAddsItsVolumeAtEveryLevel(t *testing.T) {
	curved := strings.Replace(problemtest.Pumped, "T 40 3 0 6 10", "T 40 3 0 6 10 0 vol", 1) +
		"[CURVES]\nvol 0 0\nvol 2 50\nvol 6 400\n"
	for _, network := range []string{problemtest.Pumped, curved} {
		p := problemtest.Compile(t, network, "[[storage]]\nvolumes = [0.3]\nvolume_unit = 'ML'\ncost = '1000*V'")
		volumeOf := func(option int) float64 {
			net := modelOf(t, p, []int{option})
			return simulate(t, net).Volume(net.NodeIndex()["T"])
		}
		near(t, "the volume added to a half-full tank", volumeOf(1)-volumeOf(0), 150, 1e-2)
		near(t, "its cost", p.Cost([]int{1}), 300, 1e-9)
	}
}

func simulate(t *testing.T, net *inp.Network) *solver.Simulation {
	t.Helper()
	simulation, err := problem.NewTightSimulation(net)
	if err != nil || !problem.Solve(simulation, net) {
		t.Fatal("no solution: ", err)
	}
	return simulation
}

func TestGeneratorsAreTheCheapestThatCoverThePumps(t *testing.T) {
	const text = "[[generators]]\nstations = [['P']]\nratings.P = %g\nsizes = [[50, 9], [100, 10], [400, 35]]\n" +
		"[[conditions]]\nname = 'dark'\npower_failure = true"
	for rating, want := range map[float64]float64{50: 9, 50.01: 10, 130: 19, 310: 35, 420: 44} {
		p := problemtest.Compile(t, problemtest.Pumped, fmt.Sprintf(text, rating))
		near(t, fmt.Sprint("the cost for ", rating, " kW"), p.Cost([]int{1}), want, 0)
		for backed := range 2 {
			loaded, err := p.LoadCase(p.Decisions([]int{backed}), &p.States[0])
			net := loaded.Network
			if err != nil || problem.IsClosedForGood(net, &net.Links[net.LinkIndex()["P"]]) != (backed == 0) {
				t.Errorf("with %d generators the pump is not as it should be (%v)", backed, err)
			}
		}
	}
}

// Cheap hours get levels above the tank's and expensive hours levels below, so the pump must follow the tariff.
func TestTriggersFollowTheTariff(t *testing.T) {
	wide := strings.Replace(problemtest.Pumped, "T 40 3 0 6 10", "T 40 3 0 6 200", 1) +
		"[TIMES]\nStart ClockTime 7:30\nDuration 96\n"
	for _, tariff := range [][]float64{{1, 2, 2, 1}, {2, 1, 2, 1}, {2, 1, 1, 2, 2, 2, 1, 2}} {
		prices, _ := json.Marshal(tariff)
		p := problemtest.Compile(t, wide, fmt.Sprintf("[[triggers]]\nby_tariff = true\n"+
			"level_step = 1\n[economics]\ntariff = %s\ntariff_step = 6", prices))
		x, trigger := make([]int, len(p.Variables)), p.Triggers()[0]
		x[trigger.Low[0][0]], x[trigger.High[0][0]] = 5, 6
		net := modelOf(t, p, x)
		pump, checked := net.LinkIndex()["P"], 0
		for s := simulate(t, net); s.Advance() && problem.Solve(s, net); checked++ {
			if cheap := tariff[int(s.Time()/3600/6)%len(tariff)] == 1; cheap != (s.Flow(pump) > 0) {
				t.Fatalf("tariff %v: at %s the flow is %g", tariff, inp.FormatTime(s.Time()), s.Flow(pump))
			}
		}
		if checked < 96 {
			t.Errorf("tariff %v: the run ends after %d steps", tariff, checked)
		}
	}
}

func TestFaultsOfPlantNameTheLineAndTheCause(t *testing.T) {
	const model = "pump_models = [{ name = 'a', curve = [[10, 50]], cost = 1 }]\n"
	const dark = "[[conditions]]\nname = 'dark'\npower_failure = true\n"
	for _, c := range [][2]string{
		{"[[triggers]]\nids = ['V']", `test.toml:2: triggers.ids: no control or rule of PRV "V" reads a tank`},
		{"[[triggers]]\nby_tariff = true", `test.toml:2: triggers.by_tariff: the price of energy never changes`},
		{"[[triggers]]\nby_tariff = true\n[economics]\ntariff = [1, 1, 1, 2]\ntariff_step = 12\n[[conditions]]\nname = 'a'\nduration = 250000", `limit of 100000 steps`},
		{"[[triggers]]\nmin_level = 6", `fewer than two levels`},
		{"[[triggers]]\ntank = 'A'", `node "A" is a junction, not a tank`},
		{"[[pumps]]\nids = ['P']\nschedule = true\n[[triggers]]\nids = ['P']", `pump "P" is listed twice: see [[pumps]]`},
		{"[[new_pumps]]\nreplace = ['P']", `list the pumps in [[pump_models]]`},
		{model + "[[new_pumps]]\nbeside = ['P']\nmodels = ['b']", `test.toml:4: new_pumps.models: no pump model "b"`},
		{"[[pump_models]]\nname = 'a'\ncurve = [[0, 50], [10, 60]]", `test.toml:1: pump_models: model "a": its curve needs`},
		{"[[pump_models]]\nname = 'a'\ncurve = [[9, 50]]\nefficiency = 0.8", `write 80`},
		{"[[storage]]\nvolumes = [10]\ncost_table = [[20, 1], [30, 2]]", `no cost of zero or more is given for volume 10`},
		{"[[generators]]\nstations = [['P']]\nsizes = [[50, 1]]", `serve no purpose`},
		{dark + "[[generators]]\nstations = [['P']]\nsizes = [[50, 1]]", `pump "P" needs a rated power`},
		{dark + "standby = ['V']", `test.toml:4: conditions.standby: link "V" is a PRV, not a pump`},
		{"[economics]\ntariff = [1, 2, 3, 4, 5]", `test.toml:2: economics.tariff: its 5 prices last 5:00`},
		{"[economics]\nperiods = 52\nyears = 5", `is for a problem without years`},
		{"objectives = ['leakage']", `the leakage needs`},
	} {
		if _, err := problemtest.Try(t, problemtest.Pumped, c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%q gives %v, want %q", c[0], err, c[1])
		}
	}
}
