package backup

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"pipewright/inp"
	"pipewright/solver"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/method/lp"
	"pipewright/tools/internal/method/lp/glpk"
	"pipewright/tools/internal/method/split"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func compile(net *inp.Network, text string) *problem.Problem {
	return must(Compile(must(problem.Parse("test.toml", []byte(text))), net))
}

func fossolo() *problem.Problem {
	return must(Compile(must(problem.Load("fossolo-backup")),
		must(inp.ReadFile("../../../../testdata/networks/fossolo.inp"))))
}

func prepared(p *problem.Problem) *sweep {
	s := &sweep{}
	must(0, s.prepare(p))
	must(0, s.number(context.Background(), 10))
	return s
}

// town is a grid of junctions with random demands, fed at one corner and,
// if there are two sources, at the opposite one.
func town(seed uint64, side, sources int, law inp.HeadLossFormula) *inp.Network {
	random, net := rand.New(rand.NewPCG(seed, 0)), inp.New()
	net.Options.FlowUnits, net.Options.HeadLoss = inp.LPS, law
	pipe := func(from, to string) {
		roughness := map[inp.HeadLossFormula]float64{inp.HazenWilliams: 130, inp.DarcyWeisbach: 0.1}[law]
		net.Links = append(net.Links, inp.Link{
			ID:        fmt.Sprint("P", len(net.Links)),
			From:      from,
			To:        to,
			Length:    float64(100 + random.IntN(400)),
			Diameter:  100,
			Roughness: roughness,
		})
	}
	for i := range side * side {
		net.Nodes = append(net.Nodes, inp.Node{
			ID:        fmt.Sprint(i),
			Elevation: float64(random.IntN(30)),
			Demands:   []inp.Demand{{Base: float64(random.IntN(6))}},
		})
		if i%side > 0 {
			pipe(fmt.Sprint(i-1), fmt.Sprint(i))
		}
		if i >= side {
			pipe(fmt.Sprint(i-side), fmt.Sprint(i))
		}
	}
	for i := range sources {
		net.Nodes = append(net.Nodes, inp.Node{
			ID: fmt.Sprint("R", i), Kind: inp.Reservoir, Elevation: float64(70 - 3*i),
		})
	}
	pipe("R0", "0")
	pipe(fmt.Sprint("R", sources-1), fmt.Sprint(1+(sources-1)*(side*side-2)))
	return net
}

const townProblem = "[[pipes]]\ncatalog = 'fossolo'\n[limits]\nmin_pressure = 25\n"

// paperProgram writes out (1) as the paper does: a share of every size in every pipe, and a row for every path.
func paperProgram(d *designer, b *requirements) *lp.Program {
	program, shares := new(lp.Program), make([][]lp.Term, len(d.net.Links))
	for link, pipe := range d.net.Links {
		for _, size := range d.offers[link] {
			shares[link] = append(shares[link], program.Variable(size.Cost*pipe.Length).Times(1))
			program.AtLeast(0, shares[link][len(shares[link])-1])
		}
		program.AtLeast(1, shares[link]...)
		program.AtMost(1, shares[link]...)
	}
	for _, tree := range b.trees {
		flows := tree.Accumulate(d.raised(b.omega))
		for _, v := range tree.Order {
			var row []lp.Term
			for u := v; u != none; u = tree.Parent[u] {
				for i, size := range d.offers[tree.Link[u]] {
					row = append(row, shares[tree.Link[u]][i].Variable.Times(d.loss(tree.Link[u],
						size.Diameter, size.Roughness, flows[u])))
				}
			}
			if least := d.limits.MinHead[v]; !math.IsInf(least, 0) {
				program.AtMost(d.heads[tree.Source[v]]-least, row...)
			}
		}
	}
	return program
}

func TestOptimaAreThoseOfGLPKOnThePapersProgram(t *testing.T) {
	for name, c := range map[string]struct {
		problem *problem.Problem
		above   float64 // the share by which a bound on the losses may raise the cost
	}{
		"Fossolo":        {fossolo(), 1e-6},
		"two sources":    {compile(town(1, 4, 2, inp.HazenWilliams), townProblem+"[backup]"), 1e-6},
		"Darcy-Weisbach": {compile(town(2, 4, 1, inp.DarcyWeisbach), townProblem+"[backup]"), 0.01},
	} {
		s := &sweep{}
		must(0, s.prepare(c.problem))
		pairs := s.graph.Number(nil).Pairs()
		for _, omega := range []float64{0, 2} {
			b := s.newRequirements(pairs.Trees(pairs.Shortest()), s.levels[0], omega)
			want, err := glpk.Optimum(t.Context(), paperProgram(s.designer, b))
			if errors.Is(err, glpk.ErrMissing) {
				t.Skip(err)
			}
			got := must(s.sizeLinearly(t.Context(), b)).cost
			t.Logf("%s at ω = %g: off by %.2g", name, omega, got/want-1)
			if err != nil || got < want*(1-1e-6) || got > want*(1+c.above) {
				t.Errorf("%s at ω = %g: cost %v, GLPK %v (%v)", name, omega, got, want, err)
			}
		}
	}
}

// treeMargin solves one tree of a design by the general solver, and returns the least margin over the minimum heads.
func treeMargin(s *sweep, b *requirements, t int, decisions []design.Decision, demand []float64) float64 {
	net := must(problem.ApplyAt(s.net, decisions, problem.When{}))
	net.Options.Accuracy = 1e-8
	for link := range s.net.Links {
		if !slices.Contains(b.trees[t].Link, link) {
			net.Links[link].Status = inp.Closed
		}
	}
	run := must(solver.Compile(net)).NewSimulation()
	for v, factor := range s.factors(demand) {
		run.ScaleDemand(v, factor)
	}
	must(0, run.Solve())
	margin := math.Inf(1)
	for v := range demand {
		margin = min(margin, run.Head(v)-s.limits.MinHead[v])
	}
	return margin
}

func TestEachTreeAloneKeepsThePressure(t *testing.T) {
	for seed := range uint64(6) {
		net := town(seed, 3, 1+int(seed%2), []inp.HeadLossFormula{inp.HazenWilliams, inp.DarcyWeisbach}[seed/3])
		net.Links[3].MinorLoss = float64(20 * (seed % 3))
		s := prepared(compile(net, townProblem+"[uncertainty]\ndemand = 'uniform:0.3'\n[backup]"))
		b := s.newRequirements(s.pairs.Trees(s.pairs.Shortest()), s.levels[0], 1.5)
		decisions := s.decisions(b, must(s.sizeLinearly(t.Context(), b)))
		margin := min(treeMargin(s, b, 0, decisions, s.raised(1.5)), treeMargin(s, b, 1, decisions, s.raised(1.5)))
		if margin < -1e-3 || margin > 0.05 {
			t.Errorf("seed %d: the tightest junction has %g m to spare", seed, margin)
		}
	}
}

// The counterpart is held against equation 15 with its matrices written out,
// and against the true losses on the ellipsoid.
func TestCorrelatedCounterpart(t *testing.T) {
	const omega = 2
	for _, rho := range []float64{-0.1, 0, 0.9} {
		s := prepared(compile(town(3, 3, 1, inp.HazenWilliams),
			fmt.Sprintf("%s[uncertainty]\ndemand = 'normal:0.2'\ncorrelation = %g\n[backup]", townProblem, rho)))
		b := s.newRequirements(s.pairs.Trees(s.pairs.Shortest()), s.levels[0], omega)
		geneticSizer := &geneticSizer{designer: s.designer, options: search.Options{Evaluations: 3000, Threads: 1}}
		l, c := must(geneticSizer.size(t.Context(), b)), must(s.newCounterpart(b))
		x := c.roundUp(l)
		for i, tree := range b.trees {
			for _, v := range tree.Order {
				mean, k := 0.0, make([]float64, len(s.mean)) // the row of K₁₂
				for u := v; u != none; u = tree.Parent[u] {
					line := c.feeds[i][u].chords[x[tree.Link[u]]]
					mean += line.atMean
					for j := range k {
						if tree.Uses(tree.Link[u], j) {
							k[j] += line.slope
						}
					}
				}
				worst, variance := make([]float64, len(k)), 0.0
				for j := range k {
					for m := range k {
						worst[j] += map[bool]float64{true: 1, false: rho}[j == m] * s.deviation[j] * s.deviation[m] * k[m]
					}
					variance += k[j] * worst[j]
				}
				if want := mean + omega*math.Sqrt(variance); math.Abs(l.lost[i][v]-want) > 1e-9 {
					t.Errorf("ρ = %g: tree %d loses %g to junction %d, want %g", rho, i, l.lost[i][v], v, want)
				}
				for j := range worst {
					worst[j] = s.mean[j] + omega*worst[j]/math.Sqrt(max(variance, 1e-300))
				}
				if margin := treeMargin(s, b, i, s.decisions(b, l), worst); margin < -1e-3 {
					t.Errorf("ρ = %g: tree %d is %g m short at the worst demands for junction %d", rho, i, -margin, v)
				}
			}
		}
	}
}

func accounts(outcome problem.Outcome) []details {
	all := make([]details, len(outcome.Designs))
	for i := range all {
		outcome.Designs[i].Get("backup", &all[i])
	}
	return all
}

// shortfalls closes each pipe of a built design in turn, segments included,
// and counts the junctions short of a pressure.
func shortfalls(p *problem.Problem, d *design.Design, pressure float64, links int) (count int) {
	net := must(problem.Apply(p.Base, d))
	net.Options.Accuracy = 1e-8
	run := must(solver.Compile(net)).NewSimulation()
	for link := range links {
		run.Reset()
		run.SetStatus(link, inp.Closed)
		must(0, run.Solve())
		for v := range p.Base.Junctions() {
			if p.Base.Nodes[v].Demands[0].Base > 0 && (run.CutOff(v) || run.Pressure(v) < pressure-1e-4) {
				count++
			}
		}
	}
	return count
}

func checkSweep(t *testing.T, p *problem.Problem, pressure float64) {
	p.Spec.Backup.Refine = new(false)
	p.Spec.FreshSamples = 96
	for name, method := range map[string]evaluate.Optimiser{"uncorrelated": Uncorrelated, "correlated": Correlated} {
		p.Spec.Backup.Omegas = []float64{0, 1, 3}
		outcome := must(method(t.Context(), p, search.Options{
			Seed: 1, Evaluations: map[string]int64{"uncorrelated": 30, "correlated": 30_000}[name],
		}))
		all := accounts(outcome)
		if len(all) != 3 || *all[0].TreeViolation < 0.5 || *all[2].TreeViolation > 0.05 {
			t.Fatalf("%s: got %+v", name, all)
		}
		for i, d := range outcome.Designs {
			if i > 0 && (d.Objectives["cost"] <= outcome.Designs[i-1].Objectives["cost"] ||
				*all[i].TreeViolation >= *all[i-1].TreeViolation) {
				t.Errorf("%s: from ω = %g to %g, cost does not rise or violations do not fall",
					name, all[i-1].Omega, all[i].Omega)
			}
			if count := shortfalls(p, &d, pressure, len(p.Base.Links)); count > 0 || !d.Feasible {
				t.Errorf("%s at ω = %g: %d shortfalls, feasible %t", name, all[i].Omega, count, d.Feasible)
			}
		}
	}
}

func TestFossoloSweep(t *testing.T) { checkSweep(t, fossolo(), 40) }

func TestFOWMSweep(t *testing.T) {
	shared := os.Getenv("PIPEWRIGHT_SHARED")
	if shared == "" {
		t.Skip("PIPEWRIGHT_SHARED is not set")
	}
	net := must(inp.ReadFile(filepath.Join(shared, "epanet", "networks", "fowm.inp")))
	checkSweep(t, must(Compile(must(problem.Load("../../../../benchmarks/fowm-backup.toml")), net)), 20)
}

func TestShortfallsAreReportedAndRepaired(t *testing.T) {
	found := 0
	for seed := range uint64(12) {
		run := func(keys string) (*problem.Problem, design.Design, details) {
			p := compile(town(seed, 3, 2, inp.HazenWilliams),
				townProblem+"[backup]\npairs = 'search'\nrefine = false\n"+keys)
			outcome := must(Uncorrelated(t.Context(), p, search.Options{Evaluations: 1}))
			return p, outcome.Designs[0], accounts(outcome)[0]
		}
		p, d, a := run("repair = false")
		reported := slices.DeleteFunc(a.Shortfalls, func(v evaluate.Violation) bool {
			return v.Condition == "base" || v.Value > v.Bound-1e-4
		})
		if want := shortfalls(p, &d, 25, len(p.Base.Links)); len(reported) != want || want > 0 && d.Feasible {
			t.Errorf("seed %d: %d shortfalls are reported, of %d; feasible %t", seed, len(reported), want, d.Feasible)
		}
		if len(reported) == 0 {
			continue
		}
		found++
		if p, mended, a := run(""); !mended.Feasible ||
			shortfalls(p, &mended, 25, len(p.Base.Links)) > 0 || a.Repairs == 0 ||
			mended.Objectives["cost"] > 1.1*d.Objectives["cost"] {
			t.Errorf("seed %d: the repair costs %v after %v: %+v", seed, mended.Objectives, d.Objectives, a)
		}
	}
	if found == 0 {
		t.Error("no town has a shortfall to report")
	}
}

func TestRepairKeepsTheVelocityLimit(t *testing.T) {
	repaired := 0
	for seed := range uint64(8) {
		p := compile(town(seed, 3, 1, inp.HazenWilliams), townProblem+"max_velocity = 0.7\n[backup]")
		outcome := must(Uncorrelated(t.Context(), p, search.Options{Evaluations: 1}))
		a := accounts(outcome)[0]
		if !outcome.Designs[0].Feasible {
			t.Errorf("seed %d: %+v", seed, a)
		}
		if slices.ContainsFunc(a.FirstShortfalls, func(v evaluate.Violation) bool { return v.Limit == limits.MaxVelocity }) {
			repaired++
		}
	}
	if repaired == 0 {
		t.Error("no town has a pipe that is too fast")
	}
}

func TestSearchFindsTheFrontOfAScan(t *testing.T) {
	var costs [2][]float64
	for i, way := range []string{"all", "search"} {
		p := compile(town(5, 3, 1, inp.HazenWilliams),
			townProblem+"[backup]\npressures = [25, 30, 35]\nrepair = false\npairs = '"+way+"'")
		outcome := must(Uncorrelated(t.Context(), p, search.Options{Evaluations: 400, Threads: 1 + i}))
		for level, a := range accounts(outcome) {
			costs[i] = append(costs[i], a.TreeCost)
			if a.Scanned != (way == "all") || outcome.Designs[level].Objectives["min_pressure"] != float64(25+5*level) {
				t.Errorf("%s: %+v at %v", way, a, outcome.Designs[level].Objectives)
			}
		}
	}
	if len(costs[0]) != 3 || !slices.IsSorted(costs[0]) ||
		!slices.EqualFunc(costs[0], costs[1], func(a, b float64) bool { return math.Abs(a-b) < 1e-6*a }) {
		t.Errorf("a scan finds %v, and a search %v", costs[0], costs[1])
	}
}

func TestUnservedNodesAreNamed(t *testing.T) {
	net := town(1, 3, 1, inp.HazenWilliams)
	net.Nodes[4].Elevation, net.Nodes[4].Demands[0].Base = 50, 1
	_, err := Uncorrelated(t.Context(), compile(net, townProblem+"[backup]"), search.Options{})
	if !errors.Is(err, split.ErrNoDesign) ||
		!regexp.MustCompile(`cannot serve 4 \(5\.0\d m short\)$`).MatchString(err.Error()) {
		t.Errorf("got %v", err)
	}
}

func TestInterruptionLeavesADesign(t *testing.T) {
	p := fossolo()
	p.Spec.FreshSamples = 16
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	stop := func([]search.Candidate) bool {
		cancel()
		return false
	}
	outcome, err := Correlated(ctx, p, search.Options{Evaluations: 30_000, Enough: stop})
	if err != nil || len(outcome.Designs) != 1 || !outcome.Designs[0].Feasible {
		t.Errorf("%d designs, %v", len(outcome.Designs), err)
	}
}
