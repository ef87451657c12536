package solver_test

import (
	"math"
	"slices"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/solver"
)

// restOfRun returns the time and the heads of every step from the present one.
func restOfRun(run *solver.Simulation, nodes int) (values []float64) {
	for more := true; more && run.Solve() == nil; more = run.Advance() {
		values = append(values, float64(run.Time()))
		for node := range nodes {
			values = append(values, run.Head(node))
		}
	}
	return values
}

func TestARestoredStateRunsOnAsTheOriginal(t *testing.T) {
	for seed := range uint64(40) {
		net := netgen.Random(seed)
		model, err := solver.Compile(net)
		if err != nil {
			t.Fatal(err)
		}
		original, other := model.NewSimulation(), model.NewSimulation()
		for i := 0; i < 3 && original.Solve() == nil; i++ {
			original.Advance()
		}
		var state solver.State
		original.Save(&state)
		restOfRun(other, len(net.Nodes))
		other.Restore(&state)
		if !slices.Equal(restOfRun(other, len(net.Nodes)), restOfRun(original, len(net.Nodes))) {
			t.Errorf("network %d runs on otherwise once restored", seed)
		}
	}
}

func TestAPipeLawGivesTheLossOfASolve(t *testing.T) {
	formulas := map[inp.HeadLossFormula]float64{inp.HazenWilliams: 110, inp.DarcyWeisbach: 0.1, inp.ChezyManning: 0.012}
	for formula, roughness := range formulas {
		net := inp.New()
		net.Options.FlowUnits, net.Options.HeadLoss = inp.LPS, formula
		net.Nodes = []inp.Node{
			{ID: "J", Demands: []inp.Demand{{Base: 20}}}, {ID: "R", Kind: inp.Reservoir, Elevation: 90},
		}
		net.Links = []inp.Link{
			{ID: "P", From: "R", To: "J", Length: 800, Diameter: 150, Roughness: roughness, MinorLoss: 3},
		}
		model, err := solver.Compile(net)
		if err != nil {
			t.Fatal(err)
		}
		run := model.NewSimulation()
		if err := run.Solve(); err != nil {
			t.Fatal(err)
		}
		law := solver.NewFriction(&net.Options).Pipe(800, 150, roughness, 3)
		loss, gradient := law.Loss(20)
		further, _ := law.Loss(20.001)
		if math.Abs(loss/run.HeadLoss(0)-1) > 1e-6 || math.Abs((further-loss)/0.001/gradient-1) > 1e-3 {
			t.Errorf("%v: loss %g with the gradient %g, but the solve loses %g",
				formula, loss, gradient, run.HeadLoss(0))
		}
	}
}
