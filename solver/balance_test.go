package solver_test

import (
	"fmt"
	"math"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/solver"
)

// pipeLoss is the textbook loss in feet, written apart from the solver's. It is NaN
// for Darcy-Weisbach flow that is neither laminar nor turbulent.
func pipeLoss(o *inp.Options, pipe *inp.Link, cfs float64) float64 {
	scale := o.Scale()
	length, diameter, q := pipe.Length/scale.Length, pipe.Diameter/scale.Diameter, math.Abs(cfs)
	velocity := q / (math.Pi / 4 * diameter * diameter)
	velocityHead, reynolds := velocity*velocity/64.4, velocity*diameter/(1.1e-5*o.Viscosity)
	friction := math.NaN()
	switch {
	case o.HeadLoss == inp.HazenWilliams:
		friction = 4.727 * length * math.Pow(q/pipe.Roughness, 1.852) / math.Pow(diameter, 4.871)
	case o.HeadLoss == inp.ChezyManning:
		rootOfSlope := pipe.Roughness * velocity / (1.49 * math.Pow(diameter/4, 1.333/2))
		friction = length * rootOfSlope * rootOfSlope
	case reynolds < 2000:
		friction = 32 * 1.1e-5 * o.Viscosity * length * velocity / (32.2 * diameter * diameter)
	case reynolds > 4000:
		log := math.Log10(pipe.Roughness/scale.Length/1000/diameter/3.7 + 5.74/math.Pow(reynolds, 0.9))
		friction = 0.25 / (log * log) * length / diameter * velocityHead
	}
	return math.Copysign(friction+pipe.MinorLoss*velocityHead, cfs)
}

// checkBalances holds a solved instant to the laws of mass and energy, in feet and cfs.
func checkBalances(t *testing.T, net *inp.Network, nodes map[string]int, sim *solver.Simulation) {
	scale, inflow := net.Options.Scale(), make([]float64, len(net.Nodes))
	fail := func(what, id string, got, want float64) {
		t.Fatalf("%s at %d s: %s %s is %g, want %g", net.Title, sim.Time(), what, id, got, want)
	}
	for k := range net.Links {
		link := &net.Links[k]
		from, to, flow := nodes[link.From], nodes[link.To], sim.Flow(k)/scale.Flow
		inflow[from], inflow[to] = inflow[from]-flow, inflow[to]+flow
		if sim.Status(k) == inp.Closed {
			continue
		}
		drop := (sim.Head(from) - sim.Head(to)) / scale.Length
		if link.Kind == inp.Pipe {
			if want := pipeLoss(&net.Options, link, flow); math.Abs(drop-want) > 1e-4+2e-4*math.Abs(want) {
				fail("the loss in", link.ID, drop, want)
			}
		}
		if oneWay := link.CheckValve || link.Kind == inp.Pump; oneWay && flow < -1e-3 {
			fail("the flow in", link.ID, flow, 0)
		}
	}
	for i, want := range inflow {
		if got := sim.Demand(i) / scale.Flow; math.Abs(got-want) > 1e-4 {
			fail("the outflow at", net.Nodes[i].ID, got, want)
		}
	}
}

func TestMassAndEnergyBalanceOnRandomNetworks(t *testing.T) {
	town := func(seed uint64) *inp.Network { return netgen.Town(int(10+seed*seed), 1, seed) }
	for _, generate := range []func(uint64) *inp.Network{netgen.Pipes, netgen.Random, netgen.Tangle, town} {
		var instants, sound int
		for seed := range uint64(60) {
			net := generate(seed)
			net.Options.Accuracy, net.Options.ExtraTrials, net.Times.Duration = 1e-7, -1, net.Times.Duration/4
			sim, nodes := simulate(t, net), net.NodeIndex()
			run(t, sim, func() {
				if instants++; len(sim.Warnings()) == 0 {
					sound++
					checkBalances(t, net, nodes, sim)
				}
			})
		}
		if 2*sound < instants {
			t.Errorf("%s: only %d of %d instants are free of warnings", generate(0).Title, sound, instants)
		}
	}
}

func TestTanksKeepWhatFlowsIntoThem(t *testing.T) {
	for seed := range uint64(60) {
		net := netgen.Random(seed)
		sim, scale := simulate(t, net), net.Options.Scale()
		volume, inflow, before := make([]float64, len(net.Nodes)), make([]float64, len(net.Nodes)), int64(0)
		run(t, sim, func() {
			for i, node := range net.Nodes {
				s := node.Storage
				if s == nil {
					continue
				}
				what := fmt.Sprintf("%s at %d s: tank %s", net.Title, sim.Time(), node.ID)
				level, seconds := sim.Head(i)-node.Elevation, float64(sim.Time()-before)
				// Steps are whole seconds, so a tank can miss its limits by a second's flow.
				near(t, what+"'s level", level, min(max(level, s.MinLevel), s.MaxLevel), 0.01)
				// As in EPANET, one that is within half a second of empty supplies the whole next step.
				spills, runsDry := s.Overflow && level > s.MaxLevel-1e-9, level < s.MinLevel+1e-9
				if seconds > 0 && !spills && !runsDry && sim.Converged() {
					near(t, what+"'s gain", sim.Volume(i)/scale.Volume-volume[i],
						inflow[i]*seconds, 2*math.Abs(inflow[i])+0.01)
				}
				volume[i], inflow[i] = sim.Volume(i)/scale.Volume, sim.Demand(i)/scale.Flow
			}
			before = sim.Time()
		})
	}
}
