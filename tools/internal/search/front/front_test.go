package front

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

const gridSize = 5

func drawPoints(t *rapid.T) [][]float64 {
	objectives := rapid.IntRange(1, 4).Draw(t, "objectives")
	value := rapid.Map(rapid.IntRange(0, gridSize), func(i int) float64 { return float64(i) })
	return rapid.SliceOfN(rapid.SliceOfN(value, objectives, objectives), 1, 25).Draw(t, "points")
}

func TestLayersMatchPeeling(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		points := drawPoints(t)
		left := lexicalOrder(points)
		for rank, layer := range Layers(points) {
			want := slices.DeleteFunc(slices.Clone(left), func(i int) bool {
				return slices.ContainsFunc(left, func(j int) bool { return Dominates(points[j], points[i]) })
			})
			if !slices.Equal(layer, want) {
				t.Fatalf("layer %d is %v, want %v", rank, layer, want)
			}
			left = slices.DeleteFunc(left, func(i int) bool { return slices.Contains(layer, i) })
			distinct := slices.CompactFunc(want, func(a, b int) bool { return slices.Equal(points[a], points[b]) })
			if got := NonDominated(points); rank == 0 && !slices.Equal(got, distinct) {
				t.Fatalf("non-dominated %v, want %v", got, distinct)
			}
		}
		if len(left) > 0 {
			t.Fatalf("points %v are in no layer", left)
		}
	})
}

func TestHypervolumeCountsDominatedCells(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		points := drawPoints(t)
		cell, want := make([]float64, len(points[0])), 0.0
		for code := range int(math.Pow(gridSize, float64(len(cell)))) {
			for k := range cell {
				cell[k], code = float64(code%gridSize)+0.5, code/gridSize
			}
			if slices.ContainsFunc(points, func(p []float64) bool { return Dominates(p, cell) }) {
				want++
			}
		}
		if got := Hypervolume(points, slices.Repeat([]float64{gridSize}, len(cell))); got != want {
			t.Fatalf("hypervolume %v, want %v", got, want)
		}
	})
}

func TestKneeAndCrowding(t *testing.T) {
	points := [][]float64{{100, 8}, {120, 2}, {150, 1}, {200, 0}}
	if knee := Knee(points); knee != 1 {
		t.Errorf("knee %d, want 1", knee)
	}
	want := []float64{math.Inf(1), 0.5 + 0.875, 0.8 + 0.25, math.Inf(1)}
	if got := Crowding(points); !slices.Equal(got, want) {
		t.Errorf("crowding %v, want %v", got, want)
	}
}

func TestSpread(t *testing.T) {
	line := [][]float64{{0, 10}, {1, 9}, {2, 8}, {5, 5}, {9, 1}, {10, 0}}
	if got := Spread(line, 3, 0, 0, 5); !slices.Equal(got, []int{0, 3, 5}) {
		t.Errorf("three of the line are %v", got)
	}
	if got := Spread(line, 9); len(got) != len(line) {
		t.Errorf("nine of six points are %v", got)
	}
}
