package front

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// referenceMargin puts the reference point a tenth of the range beyond the worst value.
const referenceMargin = 1.1

// exactComparisons is the work, about a second's, after which a hypervolume is estimated.
// It is a count and not a time, so that the same points always give the same figure.
const exactComparisons = 100_000_000

// Volume is a hypervolume.
type Volume struct {
	Value float64
	Error float64 // the standard error of an estimate; zero if Value is exact
}

// Hypervolume returns the volume that the points dominate up to the reference point.
func Hypervolume(points [][]float64, reference []float64) Volume {
	points = slices.DeleteFunc(slices.Clone(points), func(point []float64) bool { return !Dominates(point, reference) })
	s := sweep{comparisonsLeft: exactComparisons}
	if value := s.volume(points, reference); s.comparisonsLeft >= 0 {
		return Volume{Value: value}
	}
	return estimateVolume(points, reference)
}

// ScaledVolume scales the objectives by the range of the front basis, and puts the reference point at 1.1.
func ScaledVolume(points, basis [][]float64) Volume {
	return Hypervolume(Scale(points, basis), slices.Repeat([]float64{referenceMargin}, len(basis[0])))
}

// ScaledHypervolume returns the value of [ScaledVolume].
func ScaledHypervolume(points, basis [][]float64) float64 { return ScaledVolume(points, basis).Value }

// sweep finds a hypervolume exactly, or gives up when it has no comparisons left.
type sweep struct{ comparisonsLeft int }

// volume cuts the region into slabs along the last objective of reference. Each point adds to the cross-section
// what it alone dominates there, as in the WFG algorithm (While, Bradstreet and Barone, 2012). It reorders the points.
func (s *sweep) volume(points [][]float64, reference []float64) float64 {
	if len(points) == 0 {
		return 0
	}
	last := len(reference) - 1
	slices.SortFunc(points, func(a, b []float64) int { return cmp.Compare(a[last], b[last]) })
	if last == 0 {
		return reference[0] - points[0][0]
	}
	var total, section float64
	var outline [][]float64 // the projections that bound the cross-section
	for i := 0; i < len(points) && s.comparisonsLeft >= 0; i++ {
		projection := points[i][:last]
		if !s.isCovered(projection, outline) {
			section += s.exclusiveVolume(projection, outline, reference[:last])
			outline = s.admit(outline, projection)
		}
		top := reference[last]
		if i+1 < len(points) {
			top = points[i+1][last]
		}
		total += section * (top - points[i][last])
	}
	return total
}

// exclusiveVolume returns the volume that a point dominates and the others do not.
func (s *sweep) exclusiveVolume(point []float64, others [][]float64, reference []float64) float64 {
	const callCost = 20 // in comparisons, for the sorting and the memory
	s.comparisonsLeft -= callCost
	own := 1.0
	for k, x := range point {
		own *= reference[k] - x
	}
	var shared [][]float64 // the corners of what each of the others dominates too
	corner := make([]float64, len(point))
	for _, other := range slices.Backward(others) {
		for k, x := range point {
			corner[k] = max(x, other[k])
		}
		if !s.isCovered(corner, shared) {
			shared = s.admit(shared, slices.Clone(corner))
			s.comparisonsLeft -= callCost
		}
	}
	return own - s.volume(shared, reference)
}

// isCovered reports whether a member of set is no worse than point in every objective.
func (s *sweep) isCovered(point []float64, set [][]float64) bool {
	for _, member := range slices.Backward(set) {
		s.comparisonsLeft--
		if covers(member, point) {
			return true
		}
	}
	return false
}

// admit adds a point to a set, in place of those that it covers.
func (s *sweep) admit(set [][]float64, point []float64) [][]float64 {
	s.comparisonsLeft -= len(set)
	return append(slices.DeleteFunc(set, func(member []float64) bool { return covers(point, member) }), point)
}

func covers(a, b []float64) bool {
	for k, x := range a {
		if x > b[k] {
			return false
		}
	}
	return true
}

// estimateVolume samples rays from the reference point to the far faces of the box around the points. If the share t
// of a ray is dominated, so is the share t^d of the thin pyramid around it, for d objectives. The seed is fixed.
func estimateVolume(points [][]float64, reference []float64) Volume {
	const rays = 50_000
	t, random := newTree(points, 0), rand.New(rand.NewPCG(1, 2))
	box := 1.0
	for k, x := range t.ideal {
		box *= reference[k] - x
	}
	if box == 0 {
		return Volume{}
	}
	r := ray{reference, make([]float64, len(reference))}
	through, shares := make([]float64, len(reference)), make([]float64, rays)
	for i := range shares {
		for k := range through {
			through[k] = 1 - random.Float64()
		}
		farthest := slices.Max(through)
		for k, x := range through {
			r.slowness[k] = farthest / (x * (reference[k] - t.ideal[k]))
		}
		shares[i] = math.Pow(t.reach(r, 0), float64(len(reference)))
	}
	mean, deviation := stat.MeanStdDev(shares, nil)
	return Volume{Value: box * mean, Error: box * stat.StdErr(deviation, rays)}
}
