package village

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/method/lp"
	"pipewright/tools/internal/method/lp/glpk"
	"pipewright/tools/internal/method/split"
	"pipewright/tools/internal/problem"
)

// compile states a village of the stored kind on net, with further keys of its [village] table.
func compile(t testing.TB, net *inp.Network, keys string) *problem.Problem {
	t.Helper()
	spec, err := problem.Parse("test.toml",
		[]byte("[[pipes]]\ncatalog = 'village'\n[village]\nfaucet_tag = 'faucet'\n"+keys))
	if err != nil {
		t.Fatal(err)
	}
	p, err := Compile(spec, net)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

const usual = "open_probability = 0.2\ntarget_flow = 0.12\n"

func designer(t testing.TB, net *inp.Network, keys string) *Designer {
	t.Helper()
	d, err := NewDesigner(compile(t, net, keys))
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func mustDesign(t testing.TB, d *Designer, protection Protection) *Plan {
	t.Helper()
	plan, err := d.Design(t.Context(), protection)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

// paperProgram writes out (2.1) and (2.9) as the paper does: a share of every
// rated size in every arc, a row for every path, and a term for every fork.
func paperProgram(d *Designer, protection Protection) *lp.Program {
	const flow, chance, gamma = 0.12e-3, 0.2, 0.53e8
	program, y := new(lp.Program), make([][]lp.Term, len(d.arcs))
	for k, a := range d.arcs {
		var shares []lp.Term
		for _, size := range d.problem.Groups[0].Sizes {
			if length := d.net.Links[a.link].Length; size.Rating >= max(a.drop, d.head-d.upstream(&a).Elevation) {
				x := program.Variable(size.Cost * length)
				program.AtLeast(0, x.Times(1))
				shares = append(shares, x.Times(1))
				y[k] = append(y[k], x.Times(8.94e-4*length*math.Pow(flow, 1.781)/math.Pow(size.Diameter/1000, 4.781)))
			}
		}
		program.AtLeast(1, shares...)
		program.AtMost(1, shares...)
	}
	upTo := func(k int, weight func(open float64) float64) (terms []lp.Term) {
		for ; k != none; k = d.arcs[k].parent {
			for _, term := range y[k] {
				terms = append(terms,
					term.Variable.Times(term.Coefficient*weight(1+float64(d.arcs[k].faucets-1)*chance)))
			}
		}
		return terms
	}
	for k, a := range d.arcs {
		row := upTo(k, func(open float64) float64 { return math.Pow(open, 1.781) })
		if a.faucet == none {
			program.AtMost(a.drop, row...)
			continue
		}
		if protection != (Protection{}) {
			w, nodes := program.Variable(0), 0.0
			program.AtLeast(0, w.Times(1))
			for below, j := k, a.parent; j != none; below, j, nodes = j, d.arcs[j].parent, nodes+1 {
				n, u := float64(d.arcs[j].faucets-d.arcs[below].faucets), program.Variable(0)
				sigma := math.Sqrt(n * chance * (1 - chance))
				program.AtLeast(0, u.Times(1))
				program.AtLeast(0, append(upTo(j, func(open float64) float64 {
					return -sigma * 1.781 * math.Pow(open, 0.781)
				}), u.Times(sigma), w.Times(1))...)
				row = append(row, u.Times(n*chance+sigma))
			}
			budget := protection.Budget
			if protection.Chance > 0 {
				budget = math.Sqrt(nodes / (2 * chance * (1 - chance)) * math.Log(1/protection.Chance))
			}
			row = append(row, w.Times(budget))
		}
		program.AtMost(a.drop-gamma*flow*flow, row...)
	}
	return program
}

func TestOptimaAreThoseOfGLPKOnThePapersProgram(t *testing.T) {
	for seed := range uint64(2) {
		d, cheaper := designer(t, netgen.Village(seed, 20, 22), usual), 0.0
		for _, protection := range []Protection{{}, {Budget: 1}, {Budget: 3.5}, {Chance: 0.3}, {Budget: 100}} {
			want, err := glpk.Optimum(t.Context(), paperProgram(d, protection))
			if errors.Is(err, glpk.ErrMissing) {
				t.Skip(err)
			}
			plan := mustDesign(t, d, protection)
			if err != nil || math.Abs(plan.Optimum-want) > 1e-6*want {
				t.Errorf("seed %d, %+v: cost %v, GLPK %v (%v)", seed, protection, plan.Optimum, want, err)
			}
			if plan.Cost < plan.Optimum*(1-1e-9) || plan.Cost > plan.Optimum*(1+1e-4) || plan.Cost <= cheaper {
				t.Errorf("seed %d, %+v: laid for %v, at an optimum of %v and after %v",
					seed, protection, plan.Cost, plan.Optimum, cheaper)
			}
			cheaper = plan.Cost
		}
	}
}

func TestPlanIsSoundAndAddsUp(t *testing.T) {
	net := netgen.Village(5, 60, 200)
	d := designer(t, net, usual+"stock_length = 6\norifices = [2, 3, 4, 5]")
	plan := mustDesign(t, d, Protection{Budget: 2})
	ratings, length, deep := map[float64]float64{}, 0.0, 0
	for _, size := range d.problem.Groups[0].Sizes {
		ratings[size.Diameter] = size.Rating
	}
	for _, a := range plan.Built.arcs {
		pipe := plan.Built.net.Links[a.link]
		if length += pipe.Length; ratings[pipe.Diameter] < a.drop {
			t.Errorf("pipe %s of %g mm is rated for %g m, and bears %g",
				pipe.ID, pipe.Diameter, ratings[pipe.Diameter], a.drop)
		}
		if a.drop > 71 {
			deep++
		}
	}
	cost, plates := 0.0, 0
	for _, item := range plan.Bill {
		if cost, length = cost+item.Cost, length-item.Length; item.Kind == "orifice" {
			plates += item.Pieces
		} else if spare := 6*float64(item.Pieces) - item.Length; spare < 0 || spare >= 6 {
			t.Errorf("%+v: the wrong number of 6 m lengths", item)
		}
	}
	for _, decision := range plan.Decisions {
		if decision.Action == design.Orifice {
			plates--
		}
	}
	if math.Abs(cost-plan.Cost)+math.Abs(length) > 1e-4 || plates != 0 || deep == 0 {
		t.Errorf("the bill is off by %g in cost, %g m and %d plates; %d pipes test a rating",
			cost-plan.Cost, length, plates, deep)
	}
}

// With every faucet always open the program is exact, so ideal plates give each its target.
func TestIdealOrificesGiveTheTarget(t *testing.T) {
	plan := mustDesign(t, designer(t, netgen.Village(1, 30, 30), "open_probability = 1\ntarget_flow = 0.1"),
		Protection{})
	flows, plates := allOpen(t, plan.Built), 0
	for i, o := range plan.Orifices {
		if math.Abs(flows[i]-0.1) > 1e-3 {
			t.Errorf("faucet %s gives %g", o.Faucet, flows[i])
		}
		if want := 1000 * 0.59 * math.Sqrt(1e-4/math.Sqrt(o.Excess)); o.Ideal > 0 {
			if plates++; math.Abs(o.Ideal-want) > 1e-3*want {
				t.Errorf("%+v: want a bore of %g", o, want)
			}
		}
	}
	if plates == 0 {
		t.Error("no plate was fitted")
	}
}

func TestRoundedOrificeIsTheNearestInFlow(t *testing.T) {
	net := read(t, "[JUNCTIONS]\nF 0\n[RESERVOIRS]\nR 30\n[PIPES]\nP R F 10 20 0.0015\n[TAGS]\nNODE F faucet")
	plan := mustDesign(t, designer(t, net, usual+"orifices = [2, 3, 4]"), Protection{})
	if o := plan.Orifices[0]; math.Abs(o.Ideal-2.784) > 0.001 || o.Fitted != 3 {
		t.Errorf("got %+v, want 2.784 mm rounded to 3", o)
	}
}

func read(t testing.TB, text string) *inp.Network {
	t.Helper()
	net, err := inp.Read(strings.NewReader("[OPTIONS]\nUnits LPS\nHeadloss D-W\n"+text), "test.inp")
	if err != nil {
		t.Fatal(err)
	}
	return net
}

func TestUnservedNodesAreNamed(t *testing.T) {
	net := read(t, "[JUNCTIONS]\nB 80\nhigh 99.5\nlow 70\nabove 103\n[RESERVOIRS]\nR 100\n[PIPES]\n"+
		"1 R B 100 20 0.0015\n2 B high 50 20 0.0015\n3 B low 50 20 0.0015\n4 B above 50 20 0.0015\n"+
		"[TAGS]\nNODE high faucet\nNODE low faucet\nNODE above faucet")
	d := designer(t, net, usual)
	_, err := d.Design(t.Context(), Protection{})
	want := "even the widest pipes cannot serve above (3.76 m short), high (0.263 m short)"
	if !errors.Is(err, split.ErrNoDesign) || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
	if _, err := d.Program(Protection{}).Solve(t.Context()); !errors.Is(err, lp.ErrInfeasible) {
		t.Errorf("the solver should agree, but says %v", err)
	}
}

func TestRefusals(t *testing.T) {
	const base = "[JUNCTIONS]\nA 90\nB 90\nC 90\nF 80\n[RESERVOIRS]\nR 100\n[TAGS]\nNODE F faucet\n" +
		"[PIPES]\n1 R A 10 20 0.1\n2 A B 10 20 0.1\n3 B C 10 20 0.1\n4 C F 10 20 0.1\n"
	for more, want := range map[string]string{
		"5 C A 10 20 0.1":                             "pipes 5, 3, 2 form the loop A - C - B - A",
		"5 A B 10 20 0.1":                             "pipes 5, 2 form the loop A - B - A",
		"5 C R 10 20 0.1":                             "pipes 5, 3, 2, 1 form the loop R - C - B - A - R",
		"5 S A 10 20 0.1\n[RESERVOIRS]\nS 99":         "one source, but this network has 2: R, S",
		"[STATUS]\n3 Closed":                          "no open pipe leads from the source to C, F",
		"[JUNCTIONS]\nD 90\n[VALVES]\nV C D 20 PRV 5": "PRV V: a gravity-fed village has pipes only",
		"5 D C 10 20 0.1 0 CV\n[JUNCTIONS]\nD 90":     "check valve that faces the source",
		"5 C D 10 20 0.1\n[JUNCTIONS]\nD -200":        "pipe 5 has a static pressure of 300, and no size is rated",
		"[CONTROLS]\nLINK 3 CLOSED AT TIME 0":         "has controls or rules",
	} {
		_, err := NewDesigner(compile(t, read(t, base+more), usual))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", more, err, want)
		}
	}
}

// street is a village of faucets along one main.
func street(faucets int) *inp.Network {
	net := inp.New()
	net.Options.FlowUnits, net.Options.HeadLoss = inp.LPS, inp.DarcyWeisbach
	for i := range faucets {
		branch, faucet := fmt.Sprint("B", i+1), fmt.Sprint("F", i+1)
		net.Nodes = append(net.Nodes, inp.Node{ID: branch}, inp.Node{ID: faucet, Tag: netgen.FaucetTag})
		net.Links = append(net.Links,
			inp.Link{ID: branch, From: fmt.Sprint("B", i), To: branch, Length: 10, Diameter: 20, Roughness: 0.0015},
			inp.Link{ID: faucet, From: branch, To: faucet, Length: 10, Diameter: 20, Roughness: 0.0015})
	}
	net.Nodes = append(net.Nodes, inp.Node{ID: "B0", Kind: inp.Reservoir, Elevation: 60})
	return net
}

func TestLimitsOfSize(t *testing.T) {
	if _, err := NewDesigner(compile(t, street(MaxPipes/2+1), usual)); err == nil ||
		!strings.Contains(err.Error(), "limit of 10000") {
		t.Errorf("too many pipes: got %v", err)
	}
	d := designer(t, street(500), usual)
	if _, err := d.Design(t.Context(), Protection{Budget: 1e4}); !errors.Is(err, errTooLarge) {
		t.Errorf("too many forks: got %v", err)
	}
	if rows := d.Program(Protection{Budget: 4}).Rows(); rows > 30*len(d.arcs) {
		t.Errorf("%d rows: the program of a long street should grow only with its length", rows)
	}
}
