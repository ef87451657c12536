package front

import (
	"cmp"
	"slices"
)

// tree is a k-d tree whose every node knows the ideal point of those under it.
// What the ideal point cannot dominate or reach, none of them can, so a search skips most of a large set.
type tree struct {
	ideal        []float64
	points       [][]float64 // of a leaf
	lower, upper *tree
}

// newTree takes points that are not empty, and reorders them. It halves them by each objective in turn.
func newTree(points [][]float64, objective int) *tree {
	const leafSize = 8
	t := &tree{}
	if len(points) <= leafSize {
		t.points = points
		t.ideal, _ = bounds(points)
		return t
	}
	slices.SortFunc(points, func(a, b []float64) int { return cmp.Compare(a[objective], b[objective]) })
	half, next := len(points)/2, (objective+1)%len(points[0])
	t.lower, t.upper = newTree(points[:half], next), newTree(points[half:], next)
	t.ideal, _ = bounds([][]float64{t.lower.ideal, t.upper.ideal})
	return t
}

// dominates reports whether any point of the tree dominates the given one.
func (t *tree) dominates(point []float64) bool {
	switch {
	case !Dominates(t.ideal, point):
		return false
	case t.lower != nil:
		return t.lower.dominates(point) || t.upper.dominates(point)
	}
	return slices.ContainsFunc(t.points, func(other []float64) bool { return Dominates(other, point) })
}

// ray runs from the reference point towards better values. A unit of its length gains 1/slowness[k] in objective k.
type ray struct{ reference, slowness []float64 }

// within returns the length of the ray that lies in the region that a point dominates.
func (r ray) within(point []float64) float64 {
	length := (r.reference[0] - point[0]) * r.slowness[0]
	for k := 1; k < len(point); k++ {
		length = min(length, (r.reference[k]-point[k])*r.slowness[k])
	}
	return length
}

// reach returns the length of a ray that lies in the region that the tree dominates, or known if that is more.
func (t *tree) reach(r ray, known float64) float64 {
	for _, point := range t.points {
		known = max(known, r.within(point))
	}
	if t.lower == nil {
		return known
	}
	first, second := t.lower, t.upper
	firstBound, secondBound := r.within(first.ideal), r.within(second.ideal)
	if secondBound > firstBound {
		first, second, firstBound, secondBound = second, first, secondBound, firstBound
	}
	if firstBound > known {
		known = first.reach(r, known)
	}
	if secondBound > known {
		known = second.reach(r, known)
	}
	return known
}
