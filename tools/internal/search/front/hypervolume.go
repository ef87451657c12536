package front

import (
	"cmp"
	"slices"
)

// referenceMargin puts the reference point a tenth of the range beyond the worst value.
const referenceMargin = 1.1

// Hypervolume returns the volume that the points dominate up to the reference point.
func Hypervolume(points [][]float64, reference []float64) float64 {
	inside := slices.DeleteFunc(slices.Clone(points), func(point []float64) bool { return !Dominates(point, reference) })
	return volume(inside, reference)
}

// ScaledHypervolume scales the objectives by the range of yardstick and puts the reference point at 1.1.
func ScaledHypervolume(points, yardstick [][]float64) float64 {
	return Hypervolume(Scale(points, yardstick), slices.Repeat([]float64{referenceMargin}, len(yardstick[0])))
}

// volume cuts the region into slabs along the last objective of reference.
func volume(points [][]float64, reference []float64) float64 {
	if len(points) == 0 {
		return 0
	}
	last := len(reference) - 1
	slices.SortFunc(points, func(a, b []float64) int { return cmp.Compare(a[last], b[last]) })
	if last == 0 {
		return reference[0] - points[0][0]
	}
	var total, section float64
	var below [][]float64 // the points so far that shape the section
	for i, point := range points {
		shadow := point[:last]
		if !slices.ContainsFunc(below, func(other []float64) bool { return Dominates(other, shadow) }) {
			below = slices.DeleteFunc(below, func(other []float64) bool { return Dominates(shadow, other) })
			below = append(below, shadow)
			section = volume(below, reference[:last])
		}
		top := reference[last]
		if i+1 < len(points) {
			top = points[i+1][last]
		}
		total += section * (top - point[last])
	}
	return total
}
