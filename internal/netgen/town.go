package netgen

import (
	"fmt"
	"math"

	"pipewright/inp"
)

const (
	blockLength    = 100 // m
	mainSpacing    = 16  // blocks between trunk mains
	reservoirPitch = 64  // blocks between reservoirs
)

// Town returns a steady-state town on a square street grid, with a mesh of trunk
// mains and a reservoir to every four thousand junctions or so. The streets form a
// tree, and each of the rest is added with the given probability: about 0.3 gives
// the loops of a real town, and 1 the full grid, which is the hardest to factor.
func Town(junctions int, loops float64, seed uint64) *inp.Network {
	b := newBuilder(seed)
	side := int(math.Ceil(math.Sqrt(float64(junctions))))
	street := func(from, to int, isMain bool) {
		diameter := pick(b, 100.0, 150, 200)
		if isMain {
			diameter = 400
		}
		b.pipe(b.Nodes[from].ID, b.Nodes[to].ID, b.between(0.8*blockLength, 1.3*blockLength), diameter)
	}
	feed := min(reservoirPitch, side) / 2 / mainSpacing * mainSpacing
	for i := range junctions {
		x, y := i%side, i/side
		node := b.junction(20+10*math.Sin(float64(x)/40)*math.Cos(float64(y)/55), b.between(0.02, 0.1))
		node.Position = &inp.Point{X: float64(x * blockLength), Y: float64(y * blockLength)}

		treeGoesWest := y == 0 || x > 0 && b.chance(0.5)
		if isMain := y%mainSpacing == 0; x > 0 && (isMain || treeGoesWest || b.chance(loops)) {
			street(i-1, i, isMain)
		}
		if isMain := x%mainSpacing == 0; y > 0 && (isMain || !treeGoesWest || b.chance(loops)) {
			street(i-side, i, isMain)
		}
		if x%reservoirPitch == feed && y%reservoirPitch == feed {
			reservoir := b.source(inp.Reservoir, b.between(79, 81))
			reservoir.Position = &inp.Point{X: node.Position.X + blockLength/2, Y: node.Position.Y + blockLength/2}
			b.pipe(reservoir.ID, node.ID, blockLength, 600)
		}
	}
	return b.finish(fmt.Sprintf("Town of %d junctions, seed %d", junctions, seed))
}
