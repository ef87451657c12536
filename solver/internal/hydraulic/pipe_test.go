package hydraulic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pipewright/internal/netgen"
)

func TestVectorKernelMatchesItsTwin(t *testing.T) {
	rng, net := rand.New(rand.NewPCG(2, 2)), netgen.Town(500, 0.5, 1)
	for k := range net.Links {
		net.Links[k].MinorLoss = float64(rng.IntN(3))
	}
	model, err := Compile(net)
	if err != nil {
		t.Fatal(err)
	}
	e := model.NewEngine()
	for k := range e.Flow {
		e.Flow[k], e.Status[k] = float64(rng.IntN(3)-1)*math.Exp(40*rng.Float64()-35), Status(rng.IntN(8))
	}
	into := tangents{e.Conductance, e.intercept}
	if e.lineariseByVector(into) == 0 {
		t.Skip("no vector kernel is in use")
	}
	e.linearisePipes(into)
	conductance, intercept := slices.Clone(e.Conductance), slices.Clone(e.intercept)
	e.linearisePipesFrom(0, into)
	for k, flow := range e.Flow {
		// The compiler may fuse the twin's multiplies.
		if !(math.Abs(conductance[k]/e.Conductance[k]-1) < 1e-15 &&
			math.Abs(intercept[k]-e.intercept[k]) <= 1e-15*math.Abs(flow)) {
			t.Fatalf("flow %g: kernel gives %g and %g, twin %g and %g",
				flow, conductance[k], intercept[k], e.Conductance[k], e.intercept[k])
		}
	}
}

func TestGradientIsTheSlopeOfTheLoss(t *testing.T) {
	for seed := range uint64(20) {
		net := netgen.Pipes(seed)
		friction, pipe := NewFriction(&net.Options), &net.Links[0]
		law := friction.Pipe(pipe.Length, pipe.Diameter, pipe.Roughness, 2)
		for flow := 1e-4; flow < 10; flow *= 1.1 { // laminar, transitional and turbulent
			_, gradient := friction.Loss(law, flow)
			below, _ := friction.Loss(law, flow*(1-1e-6))
			above, _ := friction.Loss(law, flow*(1+1e-6))
			if slope := (above - below) / (2e-6 * flow); !(math.Abs(gradient/slope-1) < 1e-5) {
				t.Fatalf("%v at %g cfs: gradient %g, slope %g", net.Options.HeadLoss, flow, gradient, slope)
			}
		}
	}
}
