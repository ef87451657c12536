package outage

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
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/incident"
	"pipewright/tools/internal/sample"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func net3() *inp.Network { return must(inp.ReadFile("../../../testdata/networks/net3.inp")) }

// studyOf tries every link, for customers who need so many feet of pressure.
func studyOf(t testing.TB, net *inp.Network, feet float64, at, repair int64) *Study {
	o := &net.Options
	o.PressureDriven, o.MinimumPressure, o.RequiredPressure = true, 0, feet*o.Scale().Pressure
	net.Times.Duration = at + repair
	s := &Study{Network: net, Time: at, RepairTime: repair, Cases: OfLinks(net)}
	must(s.Prepare(t.Context()))
	return s
}

// unservedWithout runs a network that lacks a link from time zero on the general solver.
// It also returns all that is asked for.
func unservedWithout(s *Study, id string) (unserved, demand float64, solved bool) {
	net := s.Network.Clone()
	net.Options = batch.Tighten(net.Options)
	link := &net.Links[net.LinkIndex()[id]]
	design.Shut(net, link)
	run, scale := must(solver.Compile(net)).NewSimulation(), net.Options.Scale()
	run.ConserveTanks(true)
	for more := true; more; {
		if run.Solve() != nil || !run.Converged() {
			return 0, 0, false
		}
		var lacking, asked float64
		for node := range net.Junctions() {
			lacking, asked = lacking+run.Deficit(node), asked+run.Deficit(node)+max(0, run.Demand(node))
		}
		if s.RepairTime == 0 {
			return lacking, asked, true
		}
		from := run.Time()
		more = run.AdvanceAtMost(s.RepairTime-from) && run.Time() < s.RepairTime
		volume := float64(run.Time()-from) * scale.Volume / scale.Flow
		unserved, demand = unserved+lacking*volume, demand+asked*volume
	}
	return unserved, demand, true
}

func TestOutagesAgreeWithTheGeneralSolver(t *testing.T) {
	studies := []*Study{studyOf(t, net3(), 70, 0, 0), studyOf(t, net3(), 70, 0, 12*3600), studyOf(t, net3(), 120, 0, 0)}
	for seed := range uint64(20) {
		studies = append(studies, studyOf(t, netgen.Random(seed), 65, 0, int64(seed%2)*2*3600))
	}
	var compared, differing, cutting, shortening int
	for _, s := range studies {
		for _, o := range must(s.Run(t.Context(), incident.Work{})).List {
			want, demand, solved := unservedWithout(s, o.ID)
			if !solved {
				continue
			}
			compared, cutting, shortening = compared+1, cutting+min(1, len(o.CutOff)), shortening+min(1, len(o.Short))
			if o.Unserved == nil || math.Abs(*o.Unserved-want) > 0.005*want+1e-5*demand {
				differing++
				t.Logf("%.30q: %s leaves %g+%g unserved, want %g",
					s.Network.Title, o.ID, o.UnservedCutOff, o.UnservedShort, want)
			}
		}
	}
	// A few outages leave a valve or a pump with two sets of statuses that both hold.
	if 200*differing > compared || cutting < 50 || shortening < 50 {
		t.Errorf("%d of %d outages differ; %d cut customers off, and %d leave some short",
			differing, compared, cutting, shortening)
	}
}

func TestOutagesDependOnNeitherThreadsNorShardsNorTheScreen(t *testing.T) {
	s := studyOf(t, net3(), 70, 17*3600+600, 5*3600)
	whole := must(s.Run(t.Context(), incident.Work{Threads: 1})).List
	var parts []Outage
	for index := range 3 {
		parts = append(parts,
			must(s.Run(t.Context(), incident.Work{Threads: 2, Shard: sample.Shard{Index: index, Count: 3}})).List...)
	}
	if SortWorstFirst(parts); !reflect.DeepEqual(whole, parts) {
		t.Error("the shards differ from the whole")
	}
	if s.screen == nil {
		t.Fatal("the study has no screen")
	}
	s.screen = nil
	for _, want := range must(s.Run(t.Context(), incident.Work{})).List {
		got := whole[slices.IndexFunc(whole, func(o Outage) bool { return o.ID == want.ID })]
		if math.Abs(*got.Unserved-*want.Unserved) > 1e-4**want.Unserved ||
			!slices.Equal(got.CutOff, want.CutOff) || !slices.Equal(got.Short, want.Short) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func BenchmarkOutages(b *testing.B) {
	for _, name := range []string{"ky4", "net6", "ctown"} {
		b.Run(name, func(b *testing.B) {
			net, err := inp.ReadFile(filepath.Join(os.Getenv("PIPEWRIGHT_SHARED"), "epanet", "networks", name+".inp"))
			if err != nil {
				b.Skip(err)
			}
			for b.Loop() {
				must(studyOf(b, net, 20/net.Options.Scale().Pressure, 0, 0).Run(b.Context(), incident.Work{}))
			}
		})
	}
}
