package lanes

import (
	"flag"
	"math"
	"os"
	"path/filepath"
	"testing"

	"pipewright/inp"
	"pipewright/internal/isa"
	"pipewright/internal/netgen"
)

var seeds = flag.Uint64("seeds", 20, "how many random networks of each kind to try")

// demand fails unless the reference judged most lanes, and the kernels solved a share of them.
func (y *tally) demand(t *testing.T, what string, byKernels float64) {
	t.Helper()
	t.Logf("%s: %d lanes, %d judged, %d by the general solver, worst miss %.2f mm",
		what, y.lanes, y.judged, y.general, y.worst)
	if y.judged < y.lanes*85/100 || float64(y.lanes-y.general) < byKernels*float64(y.lanes) {
		t.Errorf("%s: of %d lanes, %d were judged and %d went to the general solver",
			what, y.lanes, y.judged, y.general)
	}
}

func TestRandomPipeNetworks(t *testing.T) {
	for _, tr := range trials {
		var y tally
		for seed := range *seeds {
			y.compare(t, netgen.Pipes(seed), tr, 0, Count, seed)
		}
		y.demand(t, tr.name, 0.5)
	}
}

func TestRandomNetworksWithPlant(t *testing.T) {
	var y tally
	for seed := range *seeds {
		net := netgen.Random(seed)
		for i, tr := range trials {
			time := int64(i%3) * 5000
			if _, err := NewPlan(net, Options{Time: time}, isa.Go); err != nil {
				time = 0 // the run stops earlier
			}
			y.compare(t, net, tr, time, Count/2, seed)
		}
	}
	y.demand(t, "all trials", 0.85)
}

func TestBenchmarkNetworksNeverNeedTheGeneralSolver(t *testing.T) {
	for _, name := range []string{"two-loop", "hanoi", "new-york", "new-york-murphy", "fossolo"} {
		var y tally
		net := readNetwork(t, "../../../testdata/networks/"+name+".inp")
		for _, tr := range trials {
			tr.absence = 0
			y.compare(t, net, tr, 0, Count, 1)
		}
		y.demand(t, name, 1)
	}
}

func TestSmallCases(t *testing.T) { compareFolder(t, "../../../testdata/cases", 0.8) }

func TestReferenceModels(t *testing.T) {
	shared := os.Getenv("PIPEWRIGHT_SHARED")
	if shared == "" {
		t.Skip("PIPEWRIGHT_SHARED does not name the folder of reference models")
	}
	compareFolder(t, filepath.Join(shared, "epanet/networks"), 0.8)
}

func compareFolder(t *testing.T, folder string, byKernels float64) {
	paths, _ := filepath.Glob(filepath.Join(folder, "*.inp"))
	if len(paths) == 0 {
		t.Fatalf("no models in %s", folder)
	}
	var y tally
	for i, path := range paths {
		net := readNetwork(t, path)
		net.Title = []string{filepath.Base(path)}
		for k, tr := range trials {
			// Large models take turns at the harder trials.
			if k == 0 || len(net.Links) < 150 || len(net.Links) < 3000 && k == 1+i%(len(trials)-1) {
				y.compare(t, net, tr, 0, 2, 1)
			}
		}
	}
	y.demand(t, folder, byKernels)
}

// The worst design of Two-loop loses ten million metres of head.
func TestAbsurdDesignIsSolvedToTheMillimetre(t *testing.T) {
	net := readNetwork(t, "../../../testdata/networks/two-loop.inp")
	for k := range net.Links {
		net.Links[k].Diameter = 25.4
	}
	var y tally
	y.compare(t, net, trial{name: "one inch", demand: 0.1, diameter: 1.01}, 0, Count, 1)
	y.demand(t, "one inch", 1)
}

// Published design problems come with diameters that are no more than placeholders.
func TestPlaceholderDiametersDoNotSlowTheKernels(t *testing.T) {
	sized := readNetwork(t, "../../../testdata/networks/hanoi.inp")
	net, design := sized.Clone(), make([]float64, len(sized.Links))
	for k := range net.Links {
		design[k], net.Links[k].Diameter = sized.Links[k].Diameter, 0.0001
	}
	r := newReference(t, sized, 0)
	for _, options := range []Options{{}, {VaryDiameters: true}} {
		for _, set := range isa.Available() {
			s := newSolver(t, net, options, set)
			if options.VaryDiameters {
				for i := range s.Diameter {
					s.Diameter[i] = design[i/Count]
				}
			} else if err := s.SetDesign(design, nil); err != nil {
				t.Fatal(err)
			}
			s.Steps = 0
			outcome := s.Solve(1)
			if outcome != (Outcome{}) || s.Steps > 6 || !r.solve(s, 0) || math.Abs(s.Head[11*Count]-r.Head(11)) > 1e-3 {
				t.Errorf("%+v, %v: %+v after %d steps, head %g against %g",
					options, set, outcome, s.Steps, s.Head[11*Count], r.Head(11))
			}
		}
	}
}

// A wrong first step would cost nothing but time. A right one leaves an error of second order.
func TestSmallChangesNeedNoNewtonStep(t *testing.T) {
	for _, name := range []string{"hanoi", "new-york", "anytown"} {
		net := readNetwork(t, "../../../testdata/networks/"+name+".inp")
		for _, tr := range []trial{{demand: 5e-4}, {demand: 5e-4, roughness: 5e-4}} {
			for _, set := range isa.Available() {
				s := newSolver(t, net, tr.options(0), set)
				tr.draw(t, s, net, 1)
				if s.Steps = 0; s.Solve(Count).General != 0 || s.Steps != 0 {
					t.Errorf("%s, %+v, %v: %d steps", name, tr, set, s.Steps)
				}
			}
		}
	}
}

func TestFlows(t *testing.T) {
	for seed := range *seeds {
		for _, net := range []*inp.Network{netgen.Pipes(seed), netgen.Random(seed)} {
			tr, r := trials[seed%uint64(len(trials))], newReference(t, net, 0)
			options := tr.options(0)
			options.Flows = true
			for _, set := range isa.Available() {
				s := newSolver(t, net, options, set)
				tr.draw(t, s, net, seed)
				if outcome := s.Solve(2); outcome.Unconverged == 0 && r.solve(s, 1) {
					checkFlows(t, s, r, 1)
				}
			}
		}
	}
}

// checkFlows allows a thousandth of the greatest flow, and none in a closed link.
func checkFlows(t *testing.T, s *Solver, r *reference, lane int) {
	t.Helper()
	greatest := 1e-3 * r.net.Options.Scale().Flow
	for k := range r.net.Links {
		greatest = max(greatest, math.Abs(r.Flow(k)))
	}
	for k, link := range r.net.Links {
		got := s.Flow[k*Count+lane]
		if !(math.Abs(got-r.Flow(k)) <= greatest/1000) ||
			link.Status == inp.Closed && r.Status(k) == inp.Closed && got != 0 {
			t.Errorf("%s, %v: link %s carries %g, want %g", r.net.Title, s.plan.set, link.ID, got, r.Flow(k))
		}
	}
}
