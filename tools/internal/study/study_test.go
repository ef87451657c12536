package study

import (
	"context"
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"pipewright/inp"
	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func subjectOf(text string, bounds limits.Spec, uncertainty sample.Spec) *Subject {
	net := must(inp.Read(strings.NewReader(text), "test.inp"))
	must(0, bounds.Load(builtin.ReadFile))
	return &Subject{Network: net, Limits: must(bounds.Compile(net)), Inputs: must(uncertainty.Compile(net))}
}

func benchmarkText(name string) string {
	return string(must(builtin.ReadFile(builtin.Networks.Resolve(name))))
}

func studyOf(s *Subject, samples int64, shard sample.Shard, threads int) *Report {
	return must((&Study{
		Subject: s, Header: s.Inputs.Header(samples, 1, shard), Threads: threads,
	}).Sample(context.Background()))
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.6g, not %.6g ± %.2g", what, got, want, tolerance)
	}
}

var (
	tenPerCent   = sample.Spec{Demand: "normal:0.1"}
	thirtyMetres = limits.Spec{MinPressure: new(30.0)}
)

// The figures were measured with EPANET's constants on 640,000 samples. New York's 0.346 is also Savić's.
func TestKnownDesigns(t *testing.T) {
	const samples = 40_000
	newYork := limits.Spec{File: builtin.Limits.Resolve("new-york")}
	for _, c := range []struct {
		network, demand   string
		bounds            limits.Spec
		correlation, want float64
	}{
		{"new-york-murphy", "normal:0.1", newYork, 0, 0.346},
		{"new-york-murphy", "normal:0.1", newYork, 0.5, 0.458},
		{"two-loop", "normal:0.1", thirtyMetres, 0, 0.392},
		{"two-loop", "normal:0.1", thirtyMetres, 0.5, 0.470},
		{"two-loop", "normal:0.3", thirtyMetres, 0, 0.316},
		{"hanoi", "normal:0.1", thirtyMetres, 0, 0.357},
		{"hanoi", "normal:0.1", thirtyMetres, 0.5, 0.469},
	} {
		r := studyOf(subjectOf(benchmarkText(c.network), c.bounds,
			sample.Spec{Demand: c.demand, Correlation: c.correlation}), samples, sample.Shard{}, 2)
		near(t, c.network+" at "+c.demand, r.Robustness, c.want, 0.002+2*math.Sqrt(c.want*(1-c.want)/samples))
	}
}

// twoSpurs feeds A and B each through a pipe of its own,
// so that their failures are independent and known in closed form.
const twoSpurs = `[JUNCTIONS]
A 0 30
B 0 10
[RESERVOIRS]
R 50
[PIPES]
a R A 1000 150 120
b R B 1000 100 120
[OPTIONS]
Units LPS
`

// spurLoss is the Hazen-Williams loss in metres of one of twoSpurs, from L/s and mm.
func spurLoss(flow, diameter float64) float64 {
	return 10.6668 * 1000 * math.Pow(flow/1000/120, 1.852) / math.Pow(diameter/1000, 4.871)
}

// beyond returns the probability that a multiplier, normal with a deviation of 10%, exceeds a value.
func beyond(multiplier float64) float64 { return distuv.Normal{Mu: 1, Sigma: 0.1}.Survival(multiplier) }

func TestClosedForms(t *testing.T) {
	failsA, failsB := beyond(math.Pow(25/spurLoss(30, 150), 1/1.852)), beyond(math.Pow(25/spurLoss(10, 100), 1/1.852))
	r := studyOf(subjectOf(twoSpurs, limits.Spec{MinPressure: new(25.0)}, tenPerCent), 20_000, sample.Shard{}, 1)
	near(t, "the robustness", r.Robustness, (1-failsA)*(1-failsB), 0.004)
	near(t, "the risk", r.Risk, 0.75*failsA+0.25*failsB, 3e-4)
	if worst := r.Nodes[0]; worst.ID != "A" || r.CI95[0] >= r.Robustness || r.CI95[1] <= r.Robustness {
		t.Fatalf("the worst node is %s, and the interval %v", worst.ID, r.CI95)
	}
	near(t, "the failures of A", r.Nodes[0].FailureProbability, failsA, 3e-4)
	// To second order, E m^p = 1 + p(p-1)σ²/2, and the deviation is pσ.
	near(t, "the mean pressure", r.Nodes[0].Pressure.Mean, 50-spurLoss(30, 150)*(1+1.852*0.852*0.01/2), 0.01)
	near(t, "its deviation", r.Nodes[0].Pressure.Deviation, spurLoss(30, 150)*0.1852, 0.02)

	speed := 0.030 / (math.Pi / 4 * 0.15 * 0.15)
	r = studyOf(subjectOf(twoSpurs, limits.Spec{MaxVelocity: new(1.1 * speed)}, tenPerCent), 2000, sample.Shard{}, 1)
	if len(r.Pipes) == 0 || r.Pipes[0].ID != "a" {
		t.Fatalf("too fast: %v", r.Pipes)
	}
	near(t, "the share too fast", r.Pipes[0].FailureProbability, beyond(1.1), 1e-3)

	r = studyOf(subjectOf(twoSpurs, limits.Spec{MaxPressure: new(50 - spurLoss(9, 100))},
		sample.Spec{Nodes: map[string]string{"B": "uniform:0.2"}}), 2000, sample.Shard{}, 1)
	near(t, "the robustness under a maximum pressure", r.Robustness, 0.75, 1e-3)

	// The loss goes as the roughness to the power -1.852, as the flow does to 1.852.
	r = studyOf(subjectOf(twoSpurs, limits.Spec{MinPressure: new(50 - spurLoss(30/0.95, 150))},
		sample.Spec{Pipes: map[string]string{"a": "uniform:0.1"}}), 2000, sample.Shard{}, 1)
	near(t, "the robustness under uncertain roughness", r.Robustness, 0.75, 1e-3)
}

func TestOneTimeAndTheWholePeriod(t *testing.T) {
	text := strings.Replace(twoSpurs, "A 0 30", "A 0 30 day", 1) + "[PATTERNS]\nday 0.5 1 0.8\n[TIMES]\nDuration 2\n"
	s := subjectOf(text, limits.Spec{MinPressure: new(50 - spurLoss(33, 150))},
		sample.Spec{Nodes: map[string]string{"A": "normal:0.1"}})
	period := studyOf(s, 1000, sample.Shard{}, 2)
	near(t, "the robustness over the period", period.Robustness, 1-beyond(1.1), 0.002)
	if p := period.Nodes[0].Pressure; p.Max < 50-spurLoss(15, 150) || p.Mean > 50-spurLoss(30, 150) {
		t.Errorf("the maximum should be of the night and the mean of the peak: %+v", p)
	}
	for hour, want := range []float64{1, 1 - beyond(1.1), 1 - beyond(1.1/0.8)} {
		s.At = new(int64(3600 * hour))
		near(t, "the robustness at one time", studyOf(s, 1000, sample.Shard{}, 2).Robustness, want, 0.002)
	}
}

func TestFailuresThatAreNoMatterOfLimits(t *testing.T) {
	for _, times := range []string{"", "[TIMES]\nDuration 1\n"} {
		anyPressure := limits.Spec{MinPressure: new(-1e9)}
		s := subjectOf(strings.Replace(twoSpurs, "100 120", "100 120 0 Closed", 1)+times,
			anyPressure, sample.Spec{Demand: "bernoulli:0.25"})
		if r := studyOf(s, 200, sample.Shard{}, 1); r.CutOff != 50 ||
			r.Failures != 50 || r.Nodes[0].ID != "B" || r.Nodes[1].Failures != 0 {
			t.Errorf("B is cut off whenever it draws, in 50 samples: %+v", r)
		}
		s = subjectOf(strings.Replace(benchmarkText("hanoi"), "[END]", times, 1), anyPressure, tenPerCent)
		s.Network.Options.Trials, s.Network.Options.ExtraTrials = 1, 0
		if r := studyOf(s, 40, sample.Shard{}, 1); r.Unconverged != 40 ||
			r.Robustness != 0 || r.Nodes[0].Pressure != nil {
			t.Errorf("nothing converges in one trial: %+v", r)
		}
	}
}

func TestAHeadHeldAtItsLimitKeepsIt(t *testing.T) {
	for _, units := range []string{"LPS", "GPM"} {
		for _, elevation := range []string{"0.1", "17.3", "733.7"} {
			text := "[JUNCTIONS]\nA 0 0\nB " + elevation + " 10\n[RESERVOIRS]\nR 999\n[PIPES]\n" +
				"a R A 100 300 120\n[VALVES]\nv A B 300 PRV 35\n[OPTIONS]\nUnits " + units
			for _, times := range []string{"", "\n[TIMES]\nDuration 1"} {
				s := subjectOf(text+times, limits.Spec{MinPressure: new(35.0), MaxPressure: new(35.0)}, tenPerCent)
				near(t, "the robustness behind the valve", studyOf(s, 20, sample.Shard{}, 1).Robustness, 1, 0)
			}
		}
	}
}

func TestThreadsAndShardsChangeNothing(t *testing.T) {
	const samples = 3001
	bounds := limits.Spec{MinPressure: new(30.0), MaxVelocity: new(7.0)}
	for _, correlation := range []float64{0, 0.5} {
		s := subjectOf(benchmarkText("hanoi"), bounds, sample.Spec{
			Demand: "lognormal:0.1", Roughness: "triangular:0.1", Correlation: correlation,
		})
		whole := studyOf(s, samples, sample.Shard{}, 1)
		if !reflect.DeepEqual(whole, studyOf(s, samples, sample.Shard{}, 5)) {
			t.Error("five threads give another report than one")
		}
		var parts []*Part
		for _, index := range []int{2, 0, 1} {
			parts = append(parts, &Part{Report: *studyOf(s, samples, sample.Shard{Index: index, Count: 3}, 2)})
		}
		merged := must(Merge(parts))
		for k, node := range merged.Nodes {
			near(t, "a merged mean", node.Pressure.Mean, whole.Nodes[k].Pressure.Mean, 2e-6)
			near(t, "a merged deviation", node.Pressure.Deviation, whole.Nodes[k].Pressure.Deviation, 2e-7)
			node.Pressure.Mean = whole.Nodes[k].Pressure.Mean
			node.Pressure.Deviation = whole.Nodes[k].Pressure.Deviation
		}
		if got, want := string(must(json.Marshal(merged))), string(must(json.Marshal(whole))); got != want {
			t.Errorf("merged:\n%s\nwhole:\n%s", got, want)
		}
	}
}

func TestWilsonInterval(t *testing.T) {
	for _, c := range [][4]float64{
		{81, 263, 0.2553, 0.3662}, {15, 148, 0.0624, 0.1605}, {0, 20, 0, 0.1611}, {1, 29, 0.0061, 0.1718},
	} {
		interval := Interval(int64(c[0]), int64(c[1]))
		near(t, "the low end", interval[0], c[2], 5e-5)
		near(t, "the high end", interval[1], c[3], 5e-5)
	}
}
