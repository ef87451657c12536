package sample

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"pipewright/inp"
)

// street has junctions that draw water, and last a well.
func street(t *testing.T, spec Spec, junctions int) *Inputs {
	t.Helper()
	net := inp.New()
	for i := range junctions {
		net.Nodes = append(net.Nodes, inp.Node{ID: fmt.Sprint(i), Demands: []inp.Demand{{Base: 1}}})
	}
	net.Nodes = append(net.Nodes, inp.Node{ID: "well", Demands: []inp.Demand{{Base: -1}}})
	in, err := spec.Compile(net)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func expect(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.4f, want %.4f", what, got, want)
	}
}

func TestCommonFactorHasItsMomentsAndCorrelation(t *testing.T) {
	const samples = 40_000
	for _, correlation := range []float64{0, 0.4} {
		in := street(t, Spec{Demand: "normal:0.1", CommonDemand: "uniform:1:1.4", Correlation: correlation}, 2)
		values := make([]float64, 3*samples)
		in.NewSampler(in.Packed(), samples, 1).Fill(0, samples, values, nil)
		a, b, well := values[:samples], values[samples:2*samples], values[2*samples:]
		mean, deviation := in.List[0].Moments()
		expect(t, "the mean", stat.Mean(a, nil), 1.2, 0.001)
		expect(t, "the stated mean", mean, 1.2, 1e-12)
		expect(t, "the stated deviation", deviation, stat.StdDev(a, nil), 0.002)
		expect(t, "the mean of the well", stat.Mean(well, nil), 1, 0.001)
		coupled := make([]float64, 3)
		in.Couple(coupled, []float64{1, 0, 0})
		expect(t, "the stated correlation", coupled[1], stat.Correlation(a, b, nil), 0.01)
		expect(t, "that with the well", coupled[2], stat.Correlation(a, well, nil), 0.015)
	}
}

func TestNoiseHasItsAutocorrelation(t *testing.T) {
	const junctions, steps, r = 20, 20_000, 0.7
	in := street(t, Spec{DemandNoise: "normal:0.1", Autocorrelation: r}, junctions)
	noise := in.NewNoise(in.Packed(), inp.Times{PatternStep: 100, PatternStart: 50}, 1)
	demand, series := slices.Repeat([]float64{2}, junctions), make([][]float64, junctions)
	noise.Start(0, 1, 5, demand)
	for step := range int64(steps) {
		if noise.Advance(0, 100*step+49, demand) || !noise.Advance(0, 100*step+50, demand) {
			t.Fatal("the noise does not change with the patterns")
		}
		for k := range series {
			series[k] = append(series[k], demand[k])
		}
	}
	for k, x := range series {
		expect(t, "the mean", stat.Mean(x, nil), 2, 0.015)
		expect(t, "the deviation", stat.StdDev(x, nil), 0.2, 0.008)
		expect(t, "the correlation of neighbouring steps", stat.Correlation(x[1:], x[:steps-1], nil), r, 0.02)
		expect(t, "that of steps two apart", stat.Correlation(x[2:], x[:steps-2], nil), r*r, 0.03)
		expect(t, "that of two junctions", stat.Correlation(x, series[(k+1)%junctions], nil), 0, 0.05)
	}
}

// The total demand is what drains a tank, so its spread must be that of independent junctions.
func TestNoiseIsIndependentAmongManyJunctions(t *testing.T) {
	const junctions, samples = 1000, 4000
	in := street(t, Spec{DemandNoise: "lognormal:0.2"}, junctions)
	noise, means := in.NewNoise(in.Packed(), inp.Times{}, 1), make([]float64, samples)
	for sample := range means {
		demand := slices.Repeat([]float64{1}, junctions)
		noise.Start(0, 1, int64(sample), demand)
		means[sample] = stat.Mean(demand, nil)
	}
	expect(t, "the mean", stat.Mean(means, nil), 1, 5e-4)
	expect(t, "the deviation of the total, over its due", stat.StdDev(means, nil)/0.2*math.Sqrt(junctions), 1, 0.04)
	expect(t, "its excess kurtosis", stat.ExKurtosis(means, nil), 0, 0.3)
}

func TestImpossibleNoiseIsRefused(t *testing.T) {
	for _, spec := range []Spec{
		{DemandNoise: "uniform:0.1"}, {DemandNoise: "normal:0.1", Autocorrelation: 1.5},
		{Demand: "normal:0.1", Autocorrelation: 0.5}, {CommonDemand: "hot"},
	} {
		if spec.Check() == nil {
			t.Errorf("%+v passes", spec)
		}
	}
}
