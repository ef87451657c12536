package village

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/solver"
)

func allOpen(t *testing.T, v *Village) []float64 {
	t.Helper()
	flows := make([]float64, len(v.Faucets))
	if _, converged := v.NewSimulator().Solve(slices.Repeat([]bool{true}, len(flows)), flows); !converged {
		t.Fatal("no convergence")
	}
	return flows
}

func TestOneFaucetObeysThePapersLaw(t *testing.T) {
	net := read(t, "[JUNCTIONS]\nF 0\n[RESERVOIRS]\nR 30\n[PIPES]\nP R F 400 18 0.0015\n[TAGS]\nNODE F faucet")
	q := allOpen(t, designer(t, net, usual).Village)[0] / 1000
	if lost := 8.94e-4*400*math.Pow(q, 1.781)/math.Pow(0.018, 4.781) + 0.53e8*q*q; math.Abs(lost-30) > 1e-3 {
		t.Errorf("%g m³/s loses %g m of 30", q, lost)
	}
}

// equivalent returns the model of a village for the general solver, with some faucets open.
// A throttled faucet is a pressure-driven demand, as in a compiled problem, and a free one an emitter.
func equivalent(v *Village, open []bool) *inp.Network {
	net := v.net.Clone()
	net.Options.Accuracy, net.Options.Trials, net.Options.EmitterBackflow = 1e-7, 500, false
	scale := net.Options.Scale()
	for i, node := range v.Faucets {
		if !open[i] || math.IsInf(v.maxFlow, 1) {
			net.Nodes[node].Demands[0].Base = 0
		}
		if open[i] && math.IsInf(v.maxFlow, 1) {
			net.Nodes[node].Emitter = 1 / math.Sqrt(v.faucetLoss*scale.Pressure/scale.Length)
		}
	}
	return net
}

func TestFlowsAgreeWithTheGeneralSolver(t *testing.T) {
	for name, c := range map[string]struct {
		units inp.FlowUnits
		keys  string
	}{
		"free":      {inp.LPS, usual},
		"throttled": {inp.LPS, usual + "max_flow = 0.12"},
		"US units":  {inp.GPM, "open_probability = 0.2\ntarget_flow = 2"},
	} {
		net := netgen.Village(2, 70, 80)
		net.Options.HeadLoss, net.Options.FlowUnits = inp.HazenWilliams, c.units
		for i := range net.Links {
			net.Links[i].Roughness, net.Links[i].MinorLoss = 150, float64(i%3)
		}
		d := designer(t, net, c.keys)
		if d.spec.Loss != HazenWilliamsLoss {
			t.Fatalf("%s: the law is %s", name, d.spec.Loss)
		}
		v, random := mustDesign(t, d, Protection{}).Built, rand.New(rand.NewPCG(1, 0))
		simulator, open, flows := v.NewSimulator(), make([]bool, len(v.Faucets)), make([]float64, len(v.Faucets))
		dry, worst := 0, 0.0
		for scenario := range 20 {
			for i := range open {
				open[i] = random.IntN(20) <= scenario
			}
			model, err := solver.Compile(equivalent(v, open))
			if err != nil {
				t.Fatal(err)
			}
			run := model.NewSimulation()
			if _, converged := simulator.Solve(open, flows); run.Solve() != nil || !run.Converged() || !converged {
				t.Fatalf("%s: scenario %d converges in the tree (%t) and in the general solver (%t)",
					name, scenario, converged, run.Converged())
			}
			for i, node := range v.Faucets {
				if worst = max(worst, math.Abs(flows[i]-run.Demand(node))/v.target); open[i] && flows[i] == 0 {
					dry++
				}
			}
		}
		if t.Logf("%s: off by %.2g of the target flow", name, worst); !(worst < 1e-4) || dry == 0 {
			t.Errorf("%s: flows are off by %g of the target, with %d dry faucets to test the bound", name, worst, dry)
		}
	}
}

// Any sizes will do, however badly they suit: the flows must meet the conditions of a minimum.
func TestConvergesOnArbitraryPipes(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 0))
		net := netgen.Village(seed, 1+random.IntN(60), 1+random.IntN(60))
		for i := range net.Links {
			net.Links[i].Diameter = 5 * math.Pow(40, random.Float64())
			net.Links[i].MinorLoss = float64(random.IntN(2) * random.IntN(5000))
			net.Nodes[i].Elevation += 30 * random.Float64()
		}
		v := designer(t, net, usual+[]string{"", "max_flow = 0.15"}[seed%2]).Village
		flows := allOpen(t, v)
		carried, lost := make([]float64, len(v.arcs)+1), make([]float64, len(v.arcs)+1)
		for k, a := range slices.Backward(v.arcs) {
			if a.faucet != none {
				carried[k+1] = flows[a.faucet]
			}
			carried[a.parent+1] += carried[k+1]
		}
		for k, a := range v.arcs {
			if lost[k+1] = lost[a.parent+1] + v.law.loss(v.resistances[k], carried[k+1]); a.faucet != none {
				q := flows[a.faucet]
				spare := a.drop - lost[k+1] - v.faucetLoss*q*q
				if spare > 0.01 && q < v.maxFlow || spare < -0.01 && q > 0 {
					t.Errorf("seed %d: faucet %s gives %g with %g m to spare", seed, v.nodeID(&a), q, spare)
				}
			}
		}
	}
}
