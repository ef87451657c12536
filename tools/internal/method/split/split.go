// Package split prices the head loss of a pipe that may be laid as two sizes in series.
//
// At a known flow, both the loss and the cost of a pipe are linear in the length
// of each size (Alperovits and Shamir, 1977). The least cost of a given loss is
// therefore the lower convex hull of the sizes, and a linear program needs two
// variables for the pipe rather than one for each size.
package split

import (
	"cmp"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/method/lp"
)

// negligibleLoss, in the network's unit of length, is within the error of a solve.
const negligibleLoss = 1e-7

// perUnit is the number of steps in a unit of length to which a joint is placed.
const perUnit = 100

// Size is one way to lay the whole pipe.
type Size struct {
	Name                string
	Diameter, Roughness float64
	Cost, Loss          float64
}

// Hull is the sizes worth laying, by rising loss and falling cost.
type Hull []Size

// NonDominated returns the sizes that no other beats in both loss and cost, by rising loss.
func NonDominated(sizes []Size) []Size {
	sizes = slices.Clone(sizes)
	slices.SortStableFunc(sizes, func(a, b Size) int {
		return cmp.Or(cmp.Compare(a.Loss, b.Loss), cmp.Compare(a.Cost, b.Cost))
	})
	kept := sizes[:0]
	for _, size := range sizes {
		if len(kept) == 0 || size.Cost < kept[len(kept)-1].Cost {
			kept = append(kept, size)
		}
	}
	return kept
}

// NewHull drops the sizes that another size, or a mix of two, beats.
func NewHull(sizes []Size) Hull {
	sizes = NonDominated(sizes)
	hull := Hull(sizes[:0])
	for _, size := range sizes {
		for n := len(hull); n >= 2 && saving(hull[n-2], hull[n-1]) < saving(hull[n-1], size); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, size)
	}
	return hull
}

// saving is the money saved by each further unit of loss between two sizes.
func saving(wide, narrow Size) float64 { return (wide.Cost - narrow.Cost) / (narrow.Loss - wide.Loss) }

// Add puts the pipe's cost into a program and returns its loss. The program's
// other rows must keep that below ceiling, past which sizes are left out.
func (h Hull) Add(p *lp.Program, ceiling float64) (loss lp.Variable) {
	loss, cost := p.Variable(0), p.Variable(1)
	p.AtLeast(h[0].Loss, loss.Times(1))
	last := 0
	for ; last+1 < len(h) && h[last].Loss < ceiling; last++ {
		slope := saving(h[last], h[last+1])
		p.AtLeast(h[last].Cost+slope*h[last].Loss, cost.Times(1), loss.Times(slope))
	}
	p.AtLeast(h[last].Cost, cost.Times(1))
	return loss
}

// Mix is a pipe laid as a Share of Wide and the rest of Narrow.
type Mix struct {
	Wide, Narrow Size
	Share        float64
}

// Mix returns the cheapest way to lose no more than loss, or else to lose least.
func (h Hull) Mix(loss float64) Mix {
	i := 0
	for i+1 < len(h) && h[i+1].Loss <= loss+negligibleLoss {
		i++
	}
	if i+1 == len(h) || loss <= h[i].Loss+negligibleLoss {
		return Whole(h[i])
	}
	return Mix{h[i], h[i+1], (h[i+1].Loss - loss) / (h[i+1].Loss - h[i].Loss)}
}

// Loss returns the head that the mix loses.
func (m Mix) Loss() float64 { return m.Share*m.Wide.Loss + (1-m.Share)*m.Narrow.Loss }

// Whole is a pipe of one size.
func Whole(size Size) Mix { return Mix{size, size, 1} }

// Stretch is a pipe with its mix.
type Stretch struct {
	*Mix
	Pipe *inp.Link
}

// MoveWideParts moves the wide parts of pipes in series, which all carry one flow, to the
// first of them. A program is indifferent to where they lie, and spreads them over all.
func MoveWideParts(run []Stretch) {
	kind := func(s Stretch) [2]Size {
		pair := [2]Size{s.Wide, s.Narrow}
		pair[0].Cost, pair[0].Loss, pair[1].Cost, pair[1].Loss = 0, 0, 0, 0
		return pair
	}
	run = slices.DeleteFunc(slices.Clone(run), func(s Stretch) bool { return s.Share == 1 || s.Pipe.MinorLoss > 0 })
	wide := map[[2]Size]float64{}
	for _, s := range run {
		wide[kind(s)] += s.Share * s.Pipe.Length
	}
	for _, s := range run {
		s.Share = min(1, max(0, wide[kind(s)])/s.Pipe.Length)
		wide[kind(s)] -= s.Pipe.Length
	}
}

// Decision lays the mix along a pipe with its wide part at the node upstream,
// lengthened to the next hundredth of a unit.
func (m Mix) Decision(pipe *inp.Link, upstream string) design.Decision {
	length := math.Ceil(m.Share*pipe.Length*perUnit-1e-9) / perUnit
	if length <= 0 || length > pipe.Length-0.5/perUnit {
		size := m.Wide
		if m.Share < 0.5 && length <= 0 {
			size = m.Narrow
		}
		return design.Decision{
			Action:    design.Size,
			Link:      pipe.ID,
			Length:    pipe.Length,
			Diameter:  size.Diameter,
			Roughness: size.Roughness,
			Cost:      size.Cost,
		}
	}
	segment := func(size Size, length float64) design.Segment {
		return design.Segment{
			Length: length, Diameter: size.Diameter, Roughness: size.Roughness, Name: size.Name,
			Cost: size.Cost * length / pipe.Length,
		}
	}
	rest := math.Round((pipe.Length-length)*1e9) / 1e9
	segments := []design.Segment{segment(m.Wide, length), segment(m.Narrow, rest)}
	// A minor loss goes with the first segment, and only the wide one is sure to afford it.
	if upstream != pipe.From && pipe.MinorLoss == 0 {
		slices.Reverse(segments)
	}
	return design.Decision{
		Action:   design.Split,
		Link:     pipe.ID,
		Length:   pipe.Length,
		Segments: segments,
		Cost:     segments[0].Cost + segments[1].Cost,
	}
}
