package evaluate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/problem/problemtest"
	"pipewright/tools/internal/search"
)

func sharedNetwork(t testing.TB, name string) *inp.Network {
	t.Helper()
	folder := os.Getenv("PIPEWRIGHT_SHARED")
	if folder == "" {
		t.Skip("PIPEWRIGHT_SHARED does not name the folder of reference models")
	}
	text, err := os.ReadFile(filepath.Join(folder, "epanet", "networks", name+".inp"))
	if err != nil {
		t.Fatal(err)
	}
	return problemtest.Network(t, string(text))
}

// battle compiles the problem file of BWN-II, after an edit.
func battle(t testing.TB, net *inp.Network, edit func(*problem.Spec)) *problem.Problem {
	t.Helper()
	spec, err := problem.Load("../../../benchmarks/operation/bwn2.toml")
	if err != nil {
		t.Fatal(err)
	}
	edit(spec)
	p, err := problem.Compile(spec, net)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// An entry is an edited model, from which the works are priced. It is run as it stands, since its
// controls are not all triggers. The figures are the entrants', run in EPANET 2.3.5. A model does not say
// which pumps have generators: the choices here cost what the entrants' capital leaves for them.
func TestEntriesOfTheBattle(t *testing.T) {
	p := battle(t, sharedNetwork(t, "d-town"), func(s *problem.Spec) {
		s.NewPumps[0].Beside = append(s.NewPumps[0].Beside, "PU1")
	})
	for _, entry := range []struct {
		name                         string
		idle                         []string // pumps without a generator
		capital, energy, tonnes, age float64
		short                        []string
	}{
		// EPANET too leaves J73 5 mm short, at 93:00.
		{"9-iglesias-rey", []string{"PU13"}, 378_858 - 239_004, 239_004, 2055.239, 0.597, []string{"J73 24.995"}},
		// The model lacks 4,297 and 5.45 t of the works that this entry claims, which is about 235 m of pipe.
		{"10-guidolin", []string{"PU5", "PU9"}, 420_536 - 166_939 - 4297, 166_939, 1588.415 - 5.45, 0, nil},
	} {
		net := sharedNetwork(t, entry.name)
		for i := range net.Links {
			pump := &net.Links[i]
			if pump.Kind == inp.Pump && !slices.Contains(entry.idle, pump.ID) && !problem.IsClosedForGood(net, pump) {
				pump.Comment = "has standby power"
			}
		}
		x, _, _, err := p.VectorOf(net)
		if err != nil {
			t.Fatal(err)
		}
		works := p.Expected(p.AccountFor(p.Decisions(x), nil))
		report, err := evaluate.ConfirmAsEPANET(battle(t, net, func(s *problem.Spec) {
			s.Kinds, s.InitialLevels, s.Objectives = problem.Kinds{}, nil, []problem.Objective{"water_age"}
		}), nil)
		if err != nil {
			t.Fatal(err)
		}
		t.Logf("%s: works %.0f, energy %.0f, %.3f t, age %.3f h", entry.name,
			works.Total(), report.Costs.Energy, works.Tonnes+report.Costs.Tonnes, report.Value("water_age"))
		near(t, "the works", works.Total(), entry.capital, 2)
		near(t, "the energy", report.Costs.Energy, entry.energy, 1e-4*entry.energy)
		near(t, "the emission", works.Tonnes+report.Costs.Tonnes, entry.tonnes, 1e-4*entry.tonnes)
		near(t, "the water age", report.Value("water_age"), entry.age, 0.005)
		var short []string
		for _, v := range report.Violations {
			short = append(short, fmt.Sprintf("%s %.3f", v.Element, math.Floor(1000*v.Value)/1000))
		}
		if !slices.Equal(short, entry.short) || len(report.States) != 168 {
			t.Errorf("%s in %d states: %v", entry.name, len(report.States), report.Violations)
		}
	}
}

// BenchmarkBattle scores designs of BWN-II near an entry, a block at a time.
func BenchmarkBattle(b *testing.B) {
	p := battle(b, sharedNetwork(b, "d-town"), func(*problem.Spec) {})
	entry, _, _, err := p.VectorOf(sharedNetwork(b, "9-iglesias-rey"))
	if err != nil {
		b.Fatal(err)
	}
	week := *p
	week.States = p.States[:1]
	for name, p := range map[string]*problem.Problem{"week": &week, "all": p} {
		b.Run(name, func(b *testing.B) {
			e, random := evaluate.New(p, evaluate.Sampling{}), rand.New(rand.NewPCG(1, 2))
			vectors, scores := make([][]int, batch.Lanes), make([]search.Score, batch.Lanes)
			for b.Loop() {
				for i := range vectors {
					vectors[i], scores[i].Objectives = slices.Clone(entry), make([]float64, 1)
					for v, variable := range p.Variables {
						if variable.Role == problem.Controlling {
							vectors[i][v] = min(max(entry[v]+random.IntN(3)-1, 0), variable.Count-1)
						} else if variable.Role == problem.Building && !p.Matters(&variable, &p.States[0]) {
							vectors[i][v] = 1 // a generator
						}
					}
				}
				if err := e.Screen(vectors, scores); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*batch.Lanes), "ms/design")
			b.ReportMetric(float64(e.Solves)/float64(b.N*batch.Lanes), "steps/design")
		})
	}
}
