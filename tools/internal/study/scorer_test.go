package study

import (
	"math"
	"testing"

	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
)

func TestScorerTakesOtherDesigns(t *testing.T) {
	for _, times := range []string{"", "[TIMES]\nDuration 1\n"} {
		speed := 0.030 / (math.Pi / 4 * 0.2 * 0.2)
		scorer := must(NewScorer(subjectOf(twoSpurs+times, limits.Spec{MaxVelocity: new(speed)}, tenPerCent)))
		scorer.Draw(500, 7)
		for _, c := range []struct {
			diameters []float64
			want      float64
		}{{[]float64{200, 200}, 0.5}, {[]float64{300, 0}, 0}, {[]float64{300, 200}, 1}} {
			var counts Counts
			must(0, scorer.Resize(c.diameters, []float64{120, 120}))
			scorer.Count(&counts, 0, 500)
			near(t, "the robustness", counts.Robustness(), c.want, 0.003)
		}
	}
}

func TestIntegrationAgreesWithSampling(t *testing.T) {
	for _, correlation := range []float64{0, 0.5} {
		s := subjectOf(benchmarkText("two-loop"), thirtyMetres, sample.Spec{
			Demand: "normal:0.1", Roughness: "uniform:0.1", Correlation: correlation,
		})
		scorer, response := must(NewScorer(s)), Response{Nodes: s.Limits.Nodes, Inputs: AllInputs(s.Inputs)}
		if scorer.Integrate(&response); !response.Solved || scorer.Solves != 1+2*14 {
			t.Fatalf("solved %t in %d solves", response.Solved, scorer.Solves)
		}
		for _, node := range studyOf(s, 10_000, sample.Shard{}, 1).Nodes {
			k := s.Network.NodeIndex()[node.ID]
			near(t, "the mean", s.Limits.Pressure(k, response.Mean[k]),
				node.Pressure.Mean, 0.04*node.Pressure.Deviation)
			near(t, "the deviation", response.Deviation[k], node.Pressure.Deviation, 0.03*node.Pressure.Deviation)
		}
	}
}

func TestVelocitiesRespondToo(t *testing.T) {
	for _, times := range []string{"", "[TIMES]\nDuration 1\n"} {
		s := subjectOf(twoSpurs+times, limits.Spec{MaxVelocity: new(3.0)}, tenPerCent)
		response := Response{Nodes: []int{0}, Links: []int{1}, Inputs: AllInputs(s.Inputs)}
		must(NewScorer(s)).Integrate(&response)
		speed := 0.010 / (math.Pi / 4 * 0.1 * 0.1)
		near(t, "the mean velocity", response.Mean[1], speed, 1e-4)
		near(t, "its deviation", response.Deviation[1], speed/10, 1e-4)
	}
}

func TestDrivers(t *testing.T) {
	s := subjectOf(twoSpurs, limits.Spec{MinPressure: new(25.0)}, sample.Spec{
		Demand: "normal:0.04", Roughness: "normal:0.02",
	})
	r := studyOf(s, 1000, sample.Shard{}, 1)
	if !must(s.AddDrivers(t.Context(), r)) {
		t.Fatal("no drivers")
	}
	// Both act through the same power, so their variances stand as 4 to 1, and the other spur has no effect.
	drivers := r.Nodes[0].Drivers
	if len(drivers) != 2 || drivers[0].Input != "demand" || drivers[0].ID != "A" ||
		drivers[1].Input != "roughness" || drivers[1].ID != "a" {
		t.Fatalf("drivers %v", drivers)
	}
	near(t, "the demand's share", drivers[0].Share, 0.8, 0.005)
	near(t, "its effect", drivers[0].Effect, -0.04*1.852*spurLoss(30, 150), 0.005)
	near(t, "the effect of the roughness", drivers[1].Effect, 0.02*1.852*spurLoss(30, 150), 0.005)
}

func TestScoringAllocatesNothing(t *testing.T) {
	scorer, counts := must(NewScorer(subjectOf(benchmarkText("hanoi"), thirtyMetres, tenPerCent))), new(Counts)
	scorer.Draw(64, 1)
	if allocations := testing.AllocsPerRun(3, func() { scorer.Count(counts, 0, 64) }); allocations > 0 {
		t.Errorf("%g allocations", allocations)
	}
}
