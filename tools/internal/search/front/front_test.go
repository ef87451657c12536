package front

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"
)

const gridSize = 5

func drawPoints(t *rapid.T) [][]float64 {
	objectives := rapid.IntRange(1, 5).Draw(t, "objectives")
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
		if got := Hypervolume(points, slices.Repeat([]float64{gridSize}, len(cell))); got != (Volume{Value: want}) {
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

// sphere returns points on the positive part of the unit sphere, of which none dominates another.
func sphere(count, objectives int) [][]float64 {
	random := rand.New(rand.NewPCG(3, 4))
	points := make([][]float64, count)
	for i := range points {
		for range objectives {
			points[i] = append(points[i], math.Abs(random.NormFloat64()))
		}
		floats.Scale(1/floats.Norm(points[i], 2), points[i])
	}
	return points
}

func TestEstimateAgreesWithTheExactVolume(t *testing.T) {
	for _, objectives := range []int{3, 6} {
		points, reference := sphere(100, objectives), []float64{1.1, 2, 1.5, 1.1, 3, 1.1}[:objectives]
		exact, estimate := Hypervolume(points, reference), estimateVolume(points, reference)
		if exact.Error != 0 || estimate.Error > 0.002*exact.Value ||
			math.Abs(estimate.Value-exact.Value) > 3*estimate.Error {
			t.Errorf("%d objectives: the estimate is %v, and the exact volume %v", objectives, estimate, exact)
		}
	}
}

func TestSweepGivesUp(t *testing.T) {
	s := sweep{comparisonsLeft: 10_000}
	s.volume(sphere(1000, 12), slices.Repeat([]float64{1.1}, 12))
	if s.comparisonsLeft >= 0 || s.comparisonsLeft < -10_000 {
		t.Errorf("%d comparisons are left", s.comparisonsLeft)
	}
}

func BenchmarkFront(b *testing.B) {
	for _, size := range [][2]int{{600, 5}, {3000, 5}, {10_000, 3}, {10_000, 5}, {100_000, 5}, {10_000, 10}} {
		points := sphere(size[0], size[1])
		b.Run(fmt.Sprintf("%d designs, %d objectives", size[0], size[1]), func(b *testing.B) {
			for b.Loop() {
				NonDominated(points)
				volume := ScaledVolume(points, points)
				b.ReportMetric(volume.Error/volume.Value, "error")
			}
		})
	}
}
