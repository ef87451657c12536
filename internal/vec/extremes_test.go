package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestExtremesAgree(t *testing.T) {
	const rows = 5
	intervals := []Interval{{-1, 1, 0}, {-math.MaxFloat64, 0.5, 1}, {0, math.MaxFloat64, 4}}
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		for _, newFollower := range []func([]Interval, int, int) *Extremes{NewLeast, NewGreatest} {
			agree(t, func() (seen []float64) {
				random, e := rand.New(rand.NewPCG(seed, 0)), newFollower(intervals, rows, StepLanes)
				for range 6 {
					values, times := fill(rows*StepLanes, random.NormFloat64), make([]int64, StepLanes)
					values[random.IntN(len(values))] = math.NaN()
					for lane := range times {
						values[lane] /= 1000 // about the resolution of the times
						times[lane] = random.Int64N(1e9)
					}
					e.See(values, random.Uint64N(1<<StepLanes), times)
					seen = slices.Concat(seen, e.Value, e.Time, e.Excess)
					e.Reset(1 << random.IntN(StepLanes))
				}
				return seen
			})
		}
	})
}

func TestMagnitudes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random, count := randomOf(t), rapid.IntRange(0, 70).Draw(t, "count")
		values, scales := fill(count, random.NormFloat64), fill(count, random.Float64)
		for i, got := range agree(t, func() []float64 {
			dst := make([]float64, count)
			Magnitudes(dst, values, scales)
			return dst
		}) {
			if want := math.Abs(values[i]) * scales[i]; got != want {
				t.Fatalf("value %d is %g, want %g", i, got, want)
			}
		}
	})
}
