package problem

import (
	"slices"

	"pipewright/inp"
)

// manifoldLength, in feet, is the most pipe between the inlets, or the outlets, of pumps that are in parallel.
const manifoldLength = 500

// likePumps sorts the pumps of a bank, by position, into sets whose members can take each other's place.
// The copies that may be added belong to the first.
func (p *Problem) likePumps(b *bank) (sets [][]int) {
	pump := func(i int) *inp.Link { return &p.Base.Links[p.links[b.pumps[i]]] }
	for i := range b.IDs {
		if k := slices.IndexFunc(sets, func(set []int) bool { return p.areAlike(pump(set[0]), pump(i)) }); k >= 0 {
			sets[k] = append(sets[k], i)
		} else {
			sets = append(sets, []int{i})
		}
	}
	for i := len(b.IDs); i < len(b.pumps); i++ {
		sets[0] = append(sets[0], i)
	}
	return sets
}

// areAlike reports whether two pumps have the same curves and tariff, and stand in parallel.
func (p *Problem) areAlike(a, b *inp.Link) bool {
	points := func(id string) []inp.Point {
		if k := slices.IndexFunc(p.Base.Curves, func(c inp.Curve) bool { return c.ID == id }); k >= 0 {
			return p.Base.Curves[k].Points
		}
		return nil
	}
	one, other, reach := a.Drive, b.Drive, manifoldLength*p.Base.Options.Scale().Length
	return slices.Equal(points(a.Curve), points(b.Curve)) && one.Power == other.Power &&
		slices.Equal(points(one.EfficiencyCurve), points(other.EfficiencyCurve)) &&
		one.Price == other.Price && one.PricePattern == other.PricePattern &&
		arePiped(p.Base, a.From, b.From, reach) && arePiped(p.Base, a.To, b.To, reach)
}

// arePiped reports whether open pipes of at most some length in all join two nodes.
func arePiped(net *inp.Network, from, to string, length float64) bool {
	left := map[string]float64{from: length} // by node, of that length
	for grown := true; grown; {
		grown = false
		for i := range net.Links {
			pipe := &net.Links[i]
			if pipe.Kind != inp.Pipe || pipe.Status == inp.Closed {
				continue
			}
			for _, ends := range [...][2]string{{pipe.From, pipe.To}, {pipe.To, pipe.From}} {
				if rest := left[ends[0]] - pipe.Length; rest > left[ends[1]] {
					left[ends[1]], grown = rest, true
				}
			}
		}
	}
	return left[to] > 0
}
