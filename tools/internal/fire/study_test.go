package fire

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/solver"
	"pipewright/solver/batch"
	"pipewright/tools/internal/incident"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func net3() *inp.Network { return must(inp.ReadFile("../../../testdata/networks/net3.inp")) }

// studyOf tries every stride-th junction.
func studyOf(net *inp.Network, spec limits.Spec, stride int) *Study {
	s := &Study{Network: net, MinPressure: *spec.MinPressure, Limits: must(spec.Compile(net))}
	for node := 0; node < net.Junctions(); node += stride {
		s.Hydrants = append(s.Hydrants, Hydrant{Node: node})
	}
	return s
}

func flowsOf(t testing.TB, s *Study, work incident.Work) []Flow {
	must(s.Prepare())
	return must(s.Run(t.Context(), work)).List
}

// holds solves a fire at time zero on the general solver, and judges it without package limits.
func holds(s *Study, hydrant int, flow float64) bool {
	net := s.Network.Clone()
	net.Options = batch.Tighten(net.Options)
	net.Patterns = append(net.Patterns, inp.Pattern{ID: "fire", Factors: []float64{1}})
	net.Nodes[hydrant].Demands = append(net.Nodes[hydrant].Demands, inp.Demand{
		Base: flow / net.Options.DemandMultiplier, Pattern: "fire",
	})
	run := must(solver.Compile(net)).NewSimulation()
	ok := run.Solve() == nil && run.Converged() && run.Pressure(hydrant) >= s.MinPressure
	for node := range net.Junctions() {
		ok = ok && (!limits.IsCustomer(&net.Nodes[node]) || run.Pressure(node) >= s.MinPressure)
	}
	for k := range net.Links {
		ok = ok && (net.Links[k].Kind != inp.Pipe || run.Velocity(k) <= s.Limits.MaxVelocity)
	}
	return ok
}

func TestTheLimitsTurnAtTheAvailableFlow(t *testing.T) {
	studies := []*Study{
		studyOf(net3(), limits.Spec{MinPressure: new(20.0)}, 3),
		studyOf(net3(), limits.Spec{MinPressure: new(20.0), MaxVelocity: new(10.0)}, 3),
	}
	for seed := range uint64(40) {
		net := netgen.Random(seed)
		net.Options.PressureDriven = false
		studies = append(studies, studyOf(net, limits.Spec{MinPressure: new(30 * net.Options.Scale().Pressure)}, 5))
	}
	kinds := map[limits.Kind]int{}
	for _, s := range studies {
		for i, f := range flowsOf(t, s, incident.Work{}) {
			node, none := s.Hydrants[i].Node, 2*leastFlow*s.Network.Options.Scale().Flow
			if f.Available > 0 {
				kinds[f.Limit]++
			}
			if f.Available > 0 && !holds(s, node, f.Available*0.999) || holds(s, node, f.Available*1.004+none) {
				t.Errorf("%.30q: the limits do not turn at %+v", s.Network.Title, f)
			}
		}
	}
	if kinds[limits.MinPressure] < 100 || kinds[limits.MaxVelocity] < 10 {
		t.Errorf("too few flows were compared: %v", kinds)
	}
}

func uncertain(s *Study, samples int64, probability float64) *Study {
	spec := sample.Spec{Demand: "normal:0.3", Roughness: "uniform:0.2", CommonDemand: "uniform:0.3"}
	s.Inputs, s.Samples, s.Seed, s.Probability = must(spec.Compile(s.Network)), samples, 1, probability
	return s
}

func TestTheFlowWithAProbabilityIsAQuantileOfTheSamples(t *testing.T) {
	const samples = 20
	spec := limits.Spec{MinPressure: new(20.0)}
	s := uncertain(studyOf(net3(), spec, 7), samples, 0.8)
	got := flowsOf(t, s, incident.Work{})

	each := make([][]float64, len(got))
	sampler := s.Inputs.NewSampler(s.layout, samples, s.Seed)
	demand, roughness := make([]float64, len(s.Network.Nodes)), make([]float64, len(s.Network.Links))
	for index := range int64(samples) {
		net := net3()
		sampler.Fill(index, 1, demand, roughness)
		for _, node := range s.layout.Junctions {
			net.Nodes[node].Demands[0].Base *= demand[node]
		}
		for _, pipe := range s.layout.Pipes {
			net.Links[pipe].Roughness *= roughness[pipe]
		}
		for i, f := range flowsOf(t, studyOf(net, spec, 7), incident.Work{}) {
			each[i] = append(each[i], f.Available)
		}
	}
	for i, f := range got {
		slices.Sort(each[i])
		if want := each[i][4]; math.Abs(f.Available-want) > 2*tolerance*want { // 16 of the 20 give as much
			t.Errorf("node %s has %g, and its samples %v", f.Node, f.Available, each[i])
		}
	}
}

func TestFlowsDependOnNeitherThreadsNorShards(t *testing.T) {
	s := uncertain(studyOf(net3(), limits.Spec{MinPressure: new(20.0)}, 1), 10, 0.7)
	s.Time = 5*3600 + 20
	whole := flowsOf(t, s, incident.Work{Threads: 1})
	var parts []Flow
	for index := range 3 {
		parts = append(parts, flowsOf(t, s, incident.Work{Threads: 2, Shard: sample.Shard{Index: index, Count: 3}})...)
	}
	if !reflect.DeepEqual(whole, parts) {
		t.Error("the shards differ from the whole")
	}
}

func TestTheBracketClosesOnAJump(t *testing.T) {
	for _, jump := range []float64{0, 0.03, 7, 123, 9e5} {
		b, flow := newBracket(1e-3, 1e6, 0), 100.0
		for flow > 0 && b.trials < 60 {
			share := flow / (flow + jump)
			step := trial{flow: flow, holds: flow <= jump, use: 0.5 * share * share}
			if !step.holds {
				step.use = 1e7
			}
			flow = b.add(step)
		}
		if got := b.holding.flow; flow > 0 || got > jump || got*(1+tolerance)+b.none < jump {
			t.Errorf("a jump at %g gives %g after %d trials", jump, got, b.trials)
		}
	}
}

func BenchmarkFlows(b *testing.B) {
	for _, name := range []string{"ky4", "net6"} {
		b.Run(name, func(b *testing.B) {
			net, err := inp.ReadFile(filepath.Join(os.Getenv("PIPEWRIGHT_SHARED"), "epanet", "networks", name+".inp"))
			if err != nil {
				b.Skip(err)
			}
			s := studyOf(net, limits.Spec{MinPressure: new(20.0)}, 1)
			for s.SkipDeficient = true; b.Loop(); {
				flowsOf(b, s, incident.Work{})
			}
		})
	}
}
