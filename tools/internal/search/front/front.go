// Package front measures sets of points whose every objective is to be minimised:
// dominance, crowding, the knee and the hypervolume.
package front

import (
	"cmp"
	"math"
	"slices"
)

// Dominates reports whether a is no worse than b in every objective and better in one.
func Dominates(a, b []float64) bool {
	better := false
	for i, x := range a {
		if x > b[i] {
			return false
		}
		better = better || x < b[i]
	}
	return better
}

// lexicalOrder returns the positions of the points, sorted so that none is dominated by a later one.
func lexicalOrder(points [][]float64) []int {
	order := make([]int, len(points))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return slices.Compare(points[a], points[b]) })
	return order
}

// dominatedBy reports whether a member of layer, a non-dominated set in lexical order before point, dominates it.
func dominatedBy(points [][]float64, layer []int, point []float64) bool {
	if len(point) <= 2 && len(layer) > 0 {
		layer = layer[len(layer)-1:] // the last is the best in the second objective
	}
	for _, i := range slices.Backward(layer) {
		if Dominates(points[i], point) {
			return true
		}
	}
	return false
}

// NonDominated returns the positions of the points that no other dominates, by
// rising first objective. Of equal points only the first is kept.
func NonDominated(points [][]float64) []int {
	distinct := slices.CompactFunc(lexicalOrder(points), func(a, b int) bool {
		return slices.Equal(points[a], points[b])
	})
	var kept []int
	isDominated := func(point []float64) bool { return dominatedBy(points, kept, point) }
	if len(points) > 0 && len(points[0]) > 2 {
		isDominated = newTree(slices.Clone(points), 0).dominates
	}
	for _, i := range distinct {
		if !isDominated(points[i]) {
			kept = append(kept, i)
		}
	}
	return kept
}

// Layers sorts the points into successive fronts, the non-dominated one first.
// Equal points share a layer.
func Layers(points [][]float64) [][]int {
	var layers [][]int
	for _, i := range lexicalOrder(points) {
		rank, _ := slices.BinarySearchFunc(layers, points[i], func(layer []int, point []float64) int {
			if dominatedBy(points, layer, point) {
				return -1
			}
			return 1
		})
		if rank == len(layers) {
			layers = append(layers, nil)
		}
		layers[rank] = append(layers[rank], i)
	}
	return layers
}

// Crowding returns the crowding distance of each point (Deb et al. 2002). The extremes get +Inf.
func Crowding(points [][]float64) []float64 {
	distance := make([]float64, len(points))
	if len(points) == 0 {
		return distance
	}
	order := lexicalOrder(points)
	for k := range points[0] {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(points[a][k], points[b][k]) })
		first, last := order[0], order[len(order)-1]
		distance[first], distance[last] = math.Inf(1), math.Inf(1)
		span := points[last][k] - points[first][k]
		for i := 1; i < len(order)-1 && span > 0 && !math.IsInf(span, 0); i++ {
			distance[order[i]] += (points[order[i+1]][k] - points[order[i-1]][k]) / span
		}
	}
	return distance
}

// bounds returns the least and the greatest value of each objective, of points that are not empty.
func bounds(points [][]float64) (low, high []float64) {
	low, high = slices.Clone(points[0]), slices.Clone(points[0])
	for _, point := range points {
		for k, x := range point {
			low[k], high[k] = min(low[k], x), max(high[k], x)
		}
	}
	return low, high
}

// Scale returns the points with each objective mapped so that the range of
// basis, which must not be empty, runs from 0 to 1. An objective without range is only shifted.
func Scale(points, basis [][]float64) [][]float64 {
	low, high := bounds(basis)
	scaled := make([][]float64, len(points))
	for i, point := range points {
		for k, x := range point {
			scaled[i] = append(scaled[i], (x-low[k])/cmp.Or(high[k]-low[k], 1))
		}
	}
	return scaled
}

// Knee returns the position of the point, of a front that is not empty, with
// the least sum of scaled objectives. With two objectives that is the point
// furthest beyond the line between the extremes.
func Knee(points [][]float64) int {
	knee, least := 0, math.Inf(1)
	for i, point := range Scale(points, points) {
		sum := 0.0
		for _, x := range point {
			sum += x
		}
		if sum < least {
			knee, least = i, sum
		}
	}
	return knee
}

// Spread returns the rising positions of at most count points that cover a front evenly:
// those at the given positions, and then each time the furthest from all that are taken.
func Spread(points [][]float64, count int, first ...int) []int {
	scaled := Scale(points, points)
	gap := slices.Repeat([]float64{math.Inf(1)}, len(points))
	var taken []int
	for len(taken) < min(count, len(points)) {
		next := slices.Index(gap, slices.Max(gap))
		if len(first) > 0 {
			next, first = first[0], first[1:]
		}
		if gap[next] < 0 {
			continue
		}
		for i, point := range scaled {
			square := 0.0
			for k, x := range point {
				square += (x - scaled[next][k]) * (x - scaled[next][k])
			}
			gap[i] = min(gap[i], square)
		}
		taken, gap[next] = append(taken, next), -1
	}
	slices.Sort(taken)
	return taken
}
