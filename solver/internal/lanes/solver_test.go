package lanes

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/internal/isa"
	"pipewright/internal/netgen"
)

func lane(array []float64, lane int) (values []float64) {
	for at := lane; at < len(array); at += Count {
		values = append(values, array[at])
	}
	return values
}

func TestALaneDependsOnNothingElse(t *testing.T) {
	for seed := range uint64(24) {
		net, tr := netgen.Random(seed), trials[seed%uint64(len(trials))]
		options := tr.options(0)
		options.Flows = seed%5 == 0
		for _, set := range isa.Available() {
			crowded, alone := newSolver(t, net, options, set), newSolver(t, net, options, set)
			tr.draw(t, crowded, net, seed+1)
			crowded.Solve(Count)
			tr.draw(t, crowded, net, seed)
			together := crowded.Solve(Count)

			if err := alone.SetDesign(crowded.diameters, nil); err != nil {
				t.Fatal(err)
			}
			for from := range Count {
				for _, pair := range [][2][]float64{
					{alone.Demand, crowded.Demand}, {alone.Roughness, crowded.Roughness},
					{alone.Diameter, crowded.Diameter},
				} {
					for at := 0; at < len(pair[0]); at += Count {
						pair[0][at] = pair[1][at+from]
					}
				}
				outcome := alone.Solve(1)
				want := Outcome{
					together.Unconverged >> from & 1, together.CutOff >> from & 1, together.General >> from & 1,
				}
				if outcome != want || !slices.Equal(lane(alone.Head, 0), lane(crowded.Head, from)) ||
					!slices.Equal(lane(alone.Flow, 0), lane(crowded.Flow, from)) {
					t.Fatalf("seed %d, %s, %v: lane %d differs when it is solved alone", seed, tr.name, set, from)
				}
			}
		}
	}
}

func TestNothingIsAllocated(t *testing.T) {
	var general uint64
	for seed := range uint64(12) {
		net, tr := netgen.Random(seed), trials[seed%uint64(len(trials))]
		for _, set := range isa.Available() {
			s := newSolver(t, net, tr.options(0), set)
			tr.draw(t, s, net, seed)
			design := slices.Clone(s.diameters)
			if n := testing.AllocsPerRun(2, func() {
				general |= s.Solve(Count).General
				if s.SetDesign(nil, nil) != nil || s.SetDesign(design, nil) != nil {
					t.Fatal("a valid design is refused")
				}
			}); n != 0 {
				t.Errorf("seed %d, %v: %v allocations", seed, set, n)
			}
		}
	}
	if general == 0 {
		t.Error("the general solver was never tried")
	}
}

func TestImpossibleInputsSpoilOnlyTheirLane(t *testing.T) {
	net := readNetwork(t, "../../../testdata/networks/hanoi.inp")
	for _, formula := range []inp.HeadLossFormula{inp.HazenWilliams, inp.DarcyWeisbach, inp.ChezyManning} {
		net.Options.HeadLoss = formula
		for k := range net.Links {
			net.Links[k].Roughness = [...]float64{130, 0.1, 0.011}[formula]
		}
		for _, set := range isa.Available() {
			for _, element := range []int{0, 11, 20} { // a trunk, a branch and a loop
				s := newSolver(t, net, Options{VaryDiameters: true, VaryRoughness: true, Flows: true}, set)
				nan, inf := math.NaN(), math.Inf(1)
				copy(s.Demand[element*Count+1:], []float64{nan, inf, -inf, 1e300})
				copy(s.Diameter[element*Count+5:], []float64{nan, inf, -300})
				copy(s.Roughness[element*Count+8:], []float64{nan, inf, -1})
				if got, want := s.Solve(Count).Unconverged, uint64(1<<11-2); got != want {
					t.Errorf("%v, %v, element %d: unconverged lanes %b, want %b", formula, set, element, got, want)
				}
				if !slices.Equal(lane(s.Head, 0), lane(s.Head, Count-1)) ||
					slices.ContainsFunc(slices.Concat(s.Head, s.Flow), math.IsNaN) {
					t.Errorf("%v, %v, element %d: bad inputs reach the results", formula, set, element)
				}
			}
		}
	}
}

const checkValveModel = `
[JUNCTIONS]
A 0 10
B 0 5
C 0 0
[RESERVOIRS]
R 50
[PIPES]
RA R A 100 200 100
AB A B 100 200 100 0 CV
AC A C 100 200 100
[CONTROLS]
LINK AB2 OPEN IF NODE A BELOW 20
[PIPES]
AB2 A B 100 200 100
[OPTIONS]
UNITS LPS
`

func parse(t *testing.T, text string) *inp.Network {
	t.Helper()
	net, err := inp.Read(strings.NewReader(text), "test.inp")
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func TestAbsentPipesStayAbsent(t *testing.T) {
	net := parse(t, checkValveModel)
	links := net.LinkIndex()
	for _, set := range isa.Available() {
		s := newSolver(t, net, Options{VaryDiameters: true, Flows: true}, set)
		for lane, absent := range [][]string{{}, {"AB"}, {"AB", "AB2"}, {"AC"}, {"RA"}} {
			for _, id := range absent {
				s.Diameter[links[id]*Count+lane] = 0
			}
		}
		if outcome := s.Solve(5); outcome.CutOff != 0b10100 || outcome.Unconverged != 0 {
			t.Errorf("%v: %+v", set, outcome)
		}
		if a, b, c := s.CutOff(0), s.CutOff(1), s.CutOff(2); a != 0b10000 || b != 0b10100 || c != 0 {
			t.Errorf("%v: cut off are %b, %b and %b", set, a, b, c)
		}
		if absent, other := s.Flow[links["AB"]*Count+1], s.Flow[links["AB2"]*Count+1]; absent != 0 ||
			math.Abs(other-5) > 1e-4 {
			t.Errorf("%v: flows %g and %g, want 0 and 5", set, absent, other)
		}
		if s.Solve(2); s.CutOff(1) != 0 {
			t.Errorf("%v: a cut-off outlasts its solve", set)
		}
	}
}

func TestModelsWhoseStatusesCannotBeFrozenAreStillSolved(t *testing.T) {
	for addition, byKernels := range map[string]float64{
		"[STATUS]\nRA CLOSED":                                0,
		"[CONTROLS]\nLINK AC CLOSED IF NODE A ABOVE 30":      0,
		"[CONTROLS]\nLINK AB2 CLOSED IF NODE A ABOVE 30":     1,
		"[JUNCTIONS]\nX 0 0\nY 0 0\n[PIPES]\nXY X Y 1 99 99": 1,
	} {
		net := parse(t, checkValveModel+"[DEMANDS]\nC 1\n"+addition)
		if plan := newSolver(t, net, Options{}, isa.Go).plan; plan.frozenLayout != nil || plan.Obstacle() != "" {
			t.Errorf("%q: frozen %v, with obstacle %q", addition, plan.frozenLayout != nil, plan.Obstacle())
		}
		var y tally
		y.compare(t, net, trials[0], 0, Count, 1)
		y.demand(t, addition, byKernels)
	}
}

func TestTooFewTrialsAreUnconverged(t *testing.T) {
	net := readNetwork(t, "../../../testdata/networks/hanoi.inp")
	net.Options.Trials, net.Options.ExtraTrials = 1, -1
	s := newSolver(t, net, Options{}, isa.Go)
	trials[0].draw(t, s, net, 1)
	if outcome := s.Solve(Count); outcome.Unconverged != allLanes {
		t.Errorf("%+v", outcome)
	}
}

// The extra trials of UNBALANCED CONTINUE hold the statuses, right or wrong.
func TestExtraTrialsLeaveNoCheckValveRunningBackwards(t *testing.T) {
	net := parse(t, checkValveModel+"TRIALS 1\nUNBALANCED CONTINUE 20")
	s := newSolver(t, net, Options{Flows: true}, isa.Go)
	s.Demand[1*Count] = -3
	if outcome, flow := s.Solve(1), s.Flow[net.LinkIndex()["AB"]*Count]; outcome.Unconverged != 0 || flow != 0 {
		t.Errorf("%+v, and the check valve carries %g", outcome, flow)
	}
}

func TestABadDesignChangesNothing(t *testing.T) {
	s := newSolver(t, parse(t, checkValveModel), Options{VaryDiameters: true}, isa.Go)
	before := slices.Clone(s.Diameter)
	for want, design := range map[string][2][]float64{
		"pipe AC cannot have diameter -1":                {{1, 1, -1, 1}, nil},
		"pipe AB cannot have diameter 200 and roughness": {nil, {1, math.NaN(), 1, 1}},
		"2 diameters and 4 roughnesses for 4 links":      {{1, 1}, nil},
	} {
		err := s.SetDesign(design[0], design[1])
		if err == nil || !strings.Contains(err.Error(), want) || !slices.Equal(s.Diameter, before) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
