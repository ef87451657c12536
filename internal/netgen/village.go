package netgen

import (
	"fmt"
	"math"
	"math/rand/v2"

	"pipewright/inp"
)

// FaucetTag marks the faucets of a generated village.
const FaucetTag = "faucet"

// Village returns a village on a rolling hillside below a spring, in litres per
// second and metres, with its pipes yet to be sized. A main leads to lanes that
// wander and fork, and each lane ends at a house. It needs a branch node and a faucet at least.
func Village(seed uint64, faucets, branches int) *inp.Network {
	const mainShare, forkChance = 0.02, 0.22
	g := growth{random: rand.New(rand.NewPCG(seed, 0)), net: inp.New(), phase: float64(seed % 100)}
	g.net.Title = []string{
		fmt.Sprintf("Generated village: seed %d, %d faucets, %d branch nodes", seed, faucets, branches),
	}
	g.net.Options.FlowUnits, g.net.Options.HeadLoss = inp.LPS, inp.DarcyWeisbach
	spring := inp.Node{ID: "spring", Kind: inp.Reservoir, Elevation: springLevel, Position: &inp.Point{}}

	main := max(1, int(mainShare*float64(branches)))
	tip, heading := spring, 0.0
	var ends []inp.Node
	for i := range branches {
		if i > main && len(ends)+1 < faucets && g.random.Float64() < forkChance {
			ends = append(ends, tip)
			tip, heading = g.net.Nodes[main-1+g.random.IntN(i-main)], g.between(-1.8, 1.8)
		}
		heading += g.between(-0.4, 0.4)
		tip = g.extend(tip, fmt.Sprint("B", i+1), "", heading, g.between(40, 160))
	}
	ends = append(ends, tip)
	for i := range faucets {
		from := g.net.Nodes[main-1+g.random.IntN(branches-main+1)]
		if i < len(ends) {
			from = ends[i]
		}
		g.extend(from, fmt.Sprint("F", i+1), FaucetTag, g.between(-math.Pi, math.Pi), g.between(8, 60))
	}
	g.net.Nodes = append(g.net.Nodes, spring)
	return g.net
}

const springLevel = 800

type growth struct {
	random *rand.Rand
	net    *inp.Network
	phase  float64 // of the hills
}

func (g *growth) between(low, high float64) float64 { return low + (high-low)*g.random.Float64() }

// ground lies from 8 to 102 m below the spring.
func (g *growth) ground(at inp.Point) float64 {
	far := 1 - math.Exp(-math.Hypot(at.X, at.Y)/1500)
	hills := math.Sin(at.X/170+g.phase) * math.Cos(at.Y/230-g.phase)
	return springLevel - 8 - far*(64+30*hills)
}

// extend adds a junction and the pipe to it.
func (g *growth) extend(from inp.Node, id, tag string, heading, length float64) inp.Node {
	const unsized, pvcRoughness = 0.0001, 0.0015
	tenths := func(x float64) float64 { return math.Round(10*x) / 10 }
	at := inp.Point{
		X: tenths(from.Position.X + length*math.Cos(heading)),
		Y: tenths(from.Position.Y + length*math.Sin(heading)),
	}
	node := inp.Node{ID: id, Tag: tag, Elevation: tenths(g.ground(at)), Position: &at, Demands: []inp.Demand{{}}}
	g.net.Nodes = append(g.net.Nodes, node)
	g.net.Links = append(g.net.Links, inp.Link{
		ID: "P" + id, From: from.ID, To: id, Length: tenths(length), Diameter: unsized,
		Roughness: pvcRoughness,
	})
	return node
}
