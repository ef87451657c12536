package vec

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"pipewright/internal/isa"
)

// agree runs a kernel in every instruction set, and fails unless each gives what plain Go does.
func agree[T any](t *rapid.T, kernel func() T) T {
	defer func(kept *kernels) { native = kept }(native)
	native = nil
	want := kernel()
	for _, set := range isa.Available() {
		if native = assembly[set]; !reflect.DeepEqual(kernel(), want) {
			t.Fatalf("%s gives\n%v\nand plain Go\n%v", set, kernel(), want)
		}
	}
	return want
}

func randomOf(t *rapid.T) *rand.Rand { return rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)) }

func fill(count int, value func() float64) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = value()
	}
	return values
}

func keysOf(strata *Strata, count int, random *rand.Rand) []StrataKey {
	keys := make([]StrataKey, count)
	for i := range keys {
		keys[i] = strata.Key(random.Uint64)
	}
	return keys
}

func TestDrawsAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.OneOf(rapid.IntRange(1, 70), rapid.IntRange(1, MaxStrata),
			rapid.IntRange(MaxStrata-1, MaxStrata)).Draw(t, "n")
		first := rapid.IntRange(0, n-1).Draw(t, "first")
		lanes := rapid.IntRange(1, 100).Draw(t, "lanes")
		strata := NewStrata(n)
		keys := keysOf(&strata, 3, randomOf(t))
		agree(t, func() []float64 {
			draws := make([]float64, len(keys)*lanes+1)
			strata.Draw(draws, keys, first, lanes)
			return draws
		})
	})
}

func TestNormalQuantile(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := randomOf(t)
		probabilities := fill(rapid.IntRange(0, 90).Draw(t, "count"), func() float64 {
			tail := math.Exp2(-35 * math.Pow(random.Float64(), 3))
			return math.Abs(float64(random.IntN(2)) - tail*(1-0x1p-35))
		})
		for i, z := range agree(t, func() []float64 {
			values := slices.Clone(probabilities)
			NormalQuantile(values)
			return values
		}) {
			u := probabilities[i]
			if math.Abs(distuv.UnitNormal.CDF(z)-u) > 1e-8 || math.Abs(z-distuv.UnitNormal.Quantile(u)) > 1e-4 {
				t.Fatalf("the quantile of %g is %g, not %g", u, distuv.UnitNormal.Quantile(u), z)
			}
		}
	})
}

func TestExp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		xs := rapid.SliceOfN(rapid.Float64Range(-700, 700), 0, 90).Draw(t, "xs")
		for i, y := range agree(t, func() []float64 {
			values := slices.Clone(xs)
			Exp(values)
			return values
		}) {
			if math.Abs(y/math.Exp(xs[i])-1) > 1e-13 {
				t.Fatalf("exp %g is %g, not %g", xs[i], math.Exp(xs[i]), y)
			}
		}
	})
}

func TestRowKernels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lanes, random := rapid.SampledFrom([]int{1, 5, 8, 16, 24, 64}).Draw(t, "lanes"), randomOf(t)
		values, line := fill(3*lanes, random.NormFloat64), Line{Slope: 2, Offset: 1, Floor: -0.5}
		scattered := agree(t, func() []float64 {
			dst := make([]float64, 5*lanes)
			line.Scatter(dst, []int32{4, 0, 2}, values, lanes)
			return dst
		})
		if got, want := scattered[5*lanes-1], max(-0.5, 2*values[lanes-1]+1); got != want || scattered[lanes] != 0 {
			t.Fatalf("scattered %g where %g belongs", got, want)
		}

		moments := agree(t, func() []Moments {
			rows := []Moments{{Row: 0}, {Row: 2, Origin: 3}}
			rows[0].Reset()
			rows[1].Reset()
			Accumulate(rows, values, lanes)
			Accumulate(rows, values, lanes)
			return rows
		})
		var want [2]float64
		for _, x := range values[2*lanes:] {
			want[0], want[1] = want[0]+2*(x-3), want[1]+2*(x-3)*(x-3)
		}
		sum, squares, least, most := moments[1].Total()
		if math.Abs(sum-want[0])+math.Abs(squares-want[1]) > 1e-9 ||
			least != slices.Min(values[2*lanes:]) || most != slices.Max(values[2*lanes:]) {
			t.Fatalf("moments %g %g %g %g of %v", sum, squares, least, most, values[2*lanes:])
		}

		values[len(values)-1] = math.NaN()
		masks := agree(t, func() []uint64 {
			masks := make([]uint64, 2)
			Outside(masks, []Interval{{values[0], 1 + math.Abs(values[0]), 0}, {math.Inf(-1), math.Inf(1), 2}},
				values, lanes)
			return masks
		})
		if masks[0]&1 != 0 || masks[1] != 1<<(lanes-1) {
			t.Fatalf("masks %b: a value on its bound is inside, and no number is outside", masks)
		}
	})
}

// BenchmarkNormalDraws reports the time from a sample's number to one normal multiplier.
func BenchmarkNormalDraws(b *testing.B) {
	const rows, lanes = 32, 32
	defer func(kept *kernels) { native = kept }(native)
	strata, line := NewStrata(1e6), Line{Slope: 0.1, Offset: 1}
	keys := keysOf(&strata, rows, rand.New(rand.NewPCG(1, 1)))
	tile := make([]float64, rows*lanes)
	dst := make([]float64, lanes)
	for _, set := range isa.Available() {
		b.Run(set.String(), func(b *testing.B) {
			native = assembly[set]
			places := make([]int32, rows)
			for first := 0; b.Loop(); first = (first + lanes) % 1e6 {
				strata.Draw(tile, keys, first, lanes)
				NormalQuantile(tile)
				line.Scatter(dst, places, tile, lanes)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*rows*lanes), "ns/value")
		})
	}
}
