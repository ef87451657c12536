package sample

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"pipewright/inp"
	"pipewright/internal/vec"
)

// chain returns a reservoir that feeds junctions J0, J1, … through pipes P0, P1, ….
func chain(junctions int) *inp.Network {
	net, from := inp.New(), "R"
	for i := range junctions {
		id := fmt.Sprint("J", i)
		net.Nodes = append(net.Nodes, inp.Node{ID: id, Demands: []inp.Demand{{Base: 1}}})
		net.Links = append(net.Links, inp.Link{ID: fmt.Sprint("P", i), From: from, To: id})
		from = id
	}
	net.Nodes = append(net.Nodes, inp.Node{ID: "R", Kind: inp.Reservoir})
	return net
}

type fataler interface{ Fatal(...any) }

func compile(t fataler, spec Spec, junctions int) *Inputs {
	in, err := spec.Compile(chain(junctions))
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// draw returns a row for each input, with the samples from first to end taken so many lanes at a time.
func draw(in *Inputs, samples int64, seed uint64, first, end int64, lanes int) [][]float64 {
	sampler := in.NewSampler(in.Packed(), samples, seed)
	rows, block := make([][]float64, len(in.List)), make([]float64, len(in.List)*lanes)
	for ; first < end; first += int64(lanes) {
		sampler.Fill(first, lanes, block, block[in.Demands*lanes:])
		for i := range rows {
			rows[i] = append(rows[i], block[i*lanes:][:min(int64(lanes), end-first)]...)
		}
	}
	return rows
}

func drawAll(in *Inputs, samples int64, seed uint64) [][]float64 {
	return draw(in, samples, seed, 0, samples, 32)
}

var logVariance = math.Log(1 + 0.3*0.3)

var referenceLaws = map[string]interface{ CDF(float64) float64 }{
	"normal:0.1":           distuv.Normal{Mu: 1, Sigma: 0.1},
	"lognormal:30%":        distuv.LogNormal{Mu: -logVariance / 2, Sigma: math.Sqrt(logVariance)},
	"uniform:0.1":          distuv.Uniform{Min: 0.9, Max: 1.1},
	"Uniform: 0.5 : 2":     distuv.Uniform{Min: 0.5, Max: 2},
	"triangular:0.2":       distuv.NewTriangle(0.8, 1.2, 1, nil),
	"triangular:0.8:1:1.6": distuv.NewTriangle(0.8, 1.6, 1, nil),
}

func checkStrata(t fataler, row []float64, law string) {
	seen := make([]bool, len(row))
	for _, x := range row {
		stratum := int(referenceLaws[law].CDF(x) * float64(len(row)))
		if seen[stratum] {
			t.Fatal(law, ": two samples in stratum ", stratum, " of ", len(row))
		}
		seen[stratum] = true
	}
}

func TestOneSampleInEachStratum(t *testing.T) {
	for law := range referenceLaws {
		rapid.Check(t, func(t *rapid.T) {
			spec := Spec{
				Demand: law, Roughness: law, Correlation: rapid.SampledFrom([]float64{0, 0.6, -0.5, 1}).Draw(t, "r"),
			}
			for _, row := range drawAll(compile(t, spec, 3),
				rapid.Int64Range(1, 600).Draw(t, "n"), rapid.Uint64().Draw(t, "seed")) {
				checkStrata(t, row, law)
			}
		})
	}
	checkStrata(t, drawAll(compile(t, Spec{Demand: "normal:0.1"}, 1), 1_000_003, 1)[0], "normal:0.1")
	severalBlocks := int64(3*largestBlock + 17)
	checkStrata(t, drawAll(compile(t, Spec{Demand: "normal:0.1", Correlation: 0.5}, 2), severalBlocks, 1)[1],
		"normal:0.1")
}

func TestAnyPartOfAStudyIsTheSame(t *testing.T) {
	for _, spec := range []Spec{
		{Demand: "normal:0.1", Roughness: "uniform:0.1"},
		{Demand: "lognormal:0.1", Sampling: MonteCarlo},
		{Demand: "normal:0.1", Roughness: "uniform:0.1", Correlation: 0.4},
		{Demand: "normal:0.1", Roughness: "uniform:0.1", Correlation: 0.4, Sampling: MonteCarlo},
		{Demand: "normal:0.1", Matrix: &Matrix{Inputs: []string{"J2", "J0"}, Rows: [][]float64{{1, 0.8}, {0.8, 1}}}, Sampling: MonteCarlo},
	} {
		in := compile(t, spec, 3)
		const samples, first, end = 2*largestBlock + 100, largestBlock - 11, largestBlock + 40
		whole := drawAll(in, samples, 7)
		for _, lanes := range []int{1, 7, 16, 64} {
			for i, row := range draw(in, samples, 7, first, end, lanes) {
				if !slices.Equal(row, whole[i][first:end]) {
					t.Fatalf("%+v: input %d differs with %d lanes", spec, i, lanes)
				}
			}
		}
	}
}

func TestLanesSpanTwoHypercubes(t *testing.T) {
	in := compile(t, Spec{Demand: "normal:0.1"}, 2)
	const samples, first, end = 3 * vec.MaxStrata, vec.MaxStrata - 5, vec.MaxStrata + 11
	together, singly := draw(in, samples, 1, first, end, 16), draw(in, samples, 1, first, end, 1)
	if !slices.Equal(together[1], singly[1]) || slices.Equal(together[1][5:], draw(in, samples, 1, 0, 11, 1)[1]) {
		t.Errorf("together %v, singly %v", together[1], singly[1])
	}
}

// Under truly random pairing, a correlation has the variance 1/(n-1),
// and a grid's chi-square has its degrees of freedom as mean.
func TestInputsAreIndependent(t *testing.T) {
	for _, method := range []string{LatinHypercube, MonteCarlo} {
		for _, n := range []int64{20, 100, 1000, 4096, 20000} {
			rows := drawAll(compile(t, Spec{Demand: "uniform:0:1", Sampling: method}, 40), n, 3)
			cells := min(16, int(math.Sqrt(float64(n)/10)))
			var squares, chi []float64
			for i := range rows {
				for j := range i {
					squares = append(squares, math.Pow(stat.Correlation(rows[i], rows[j], nil), 2)*float64(n-1))
					chi = append(chi, gridChiSquare(rows[i], rows[j], cells))
				}
			}
			if mean := stat.Mean(squares, nil); math.Abs(mean-1) > 0.2 || slices.Max(squares) > 25 {
				t.Errorf("%s, n=%d: squared correlations average %.2f of the expected, at most %.1f",
					method, n, mean, slices.Max(squares))
			}
			freedom := float64((cells - 1) * (cells - 1))
			if method == MonteCarlo {
				freedom = float64(cells*cells - 1)
			}
			if mean := stat.Mean(chi, nil); n >= 1000 &&
				(math.Abs(mean/freedom-1) > 0.05 || slices.Max(chi) > freedom+6*math.Sqrt(2*freedom)) {
				t.Errorf("%s, n=%d: chi-square averages %.1f and reaches %.1f with %g degrees of freedom",
					method, n, mean, slices.Max(chi), freedom)
			}
		}
	}
}

func gridChiSquare(x, y []float64, cells int) (chi float64) {
	counts := make([]float64, cells*cells)
	for k := range x {
		counts[int(x[k]*float64(cells))*cells+int(y[k]*float64(cells))]++
	}
	expected := float64(len(x)) / float64(len(counts))
	for _, count := range counts {
		chi += (count - expected) * (count - expected) / expected
	}
	return chi
}

// rccGA averages many tiny hypercubes, which is right only if each is unbiased, in the tails too.
func TestTinyHypercubesAreUnbiased(t *testing.T) {
	in := compile(t, Spec{Demand: "normal:0.1"}, 4)
	sampler, block := in.NewSampler(in.Packed(), 5, 0), make([]float64, 4*5)
	const sets = 20000
	high := 0.0
	for set := range uint64(sets) {
		sampler.Reset(5, set)
		sampler.Fill(0, 5, block, nil)
		for lane := range 5 {
			if (block[lane]+block[5+lane]+block[10+lane]+block[15+lane]-4)/0.2 > 2.326348 {
				high++
			}
		}
	}
	if share := high / (5 * sets); math.Abs(share-0.01) > 0.001 {
		t.Errorf("%.4f of the sums lie above their 99th percentile", share)
	}
}

func TestCutOffsAndBernoulli(t *testing.T) {
	in := compile(t, Spec{
		Demand: "normal:1", Roughness: "normal:1", Nodes: map[string]string{"J1": "bernoulli:0.2"},
	}, 2)
	rows := drawAll(in, 1000, 1)
	count := func(row []float64, x float64) (n int) {
		return len(slices.DeleteFunc(slices.Clone(row), func(y float64) bool { return y != x }))
	}
	if zeros := count(rows[0], 0); slices.Min(rows[0]) != 0 || zeros < 158 || zeros > 159 {
		t.Errorf("%d demands are cut off at zero, and the least is %g", zeros, slices.Min(rows[0]))
	}
	if count(rows[1], 1) != 200 || count(rows[1], 0) != 800 {
		t.Errorf("%d faucets are open and %d shut", count(rows[1], 1), count(rows[1], 0))
	}
	if slices.Min(rows[2]) != leastRoughness {
		t.Errorf("the least roughness multiplier is %g", slices.Min(rows[2]))
	}
}

func ranks(row []float64) []float64 {
	order := make([]int, len(row))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(row[a], row[b]) })
	ranks := make([]float64, len(row))
	for rank, i := range order {
		ranks[i] = float64(rank)
	}
	return ranks
}

func TestCorrelationKeepsMarginals(t *testing.T) {
	matrix := &Matrix{
		Inputs: []string{"J2", "J0", "pipe:P1"}, Rows: [][]float64{{1, 0.8, -0.3}, {0.8, 1, 0}, {-0.3, 0, 1}},
	}
	for _, c := range []struct {
		junctions int
		spec      Spec
		want      map[[2]int]float64
	}{
		{3, Spec{Correlation: 0.5}, map[[2]int]float64{{0, 1}: 0.5, {1, 2}: 0.5, {0, 3}: 0}},
		{3, Spec{Correlation: -0.5}, map[[2]int]float64{{0, 1}: -0.5, {0, 2}: -0.5}},
		{3, Spec{Correlation: 1}, map[[2]int]float64{{0, 2}: 1}},
		{maxWhitened + 1, Spec{Correlation: 0.7}, map[[2]int]float64{{0, maxWhitened}: 0.7}},
		{3, Spec{Matrix: matrix}, map[[2]int]float64{{0, 2}: 0.8, {2, 4}: -0.3, {0, 4}: 0, {0, 1}: 0}},
	} {
		const n = 10000
		c.spec.Demand, c.spec.Roughness = "lognormal:0.5", "uniform:0.1"
		rows := drawAll(compile(t, c.spec, c.junctions), n, 5)
		for pair, r := range c.want {
			spearman := 6 / math.Pi * math.Asin(r/2) // of normal scores with the correlation r
			got := stat.Correlation(ranks(rows[pair[0]]), ranks(rows[pair[1]]), nil)
			if math.Abs(got-spearman) > 0.025 {
				t.Errorf("inputs %v have the rank correlation %.3f, want %.3f", pair, got, spearman)
			}
		}
		c.spec.Correlation, c.spec.Matrix = 0, nil
		for i, row := range drawAll(compile(t, c.spec, c.junctions), n, 5)[:5] {
			if slices.Sort(row); !slices.Equal(row, slices.Sorted(slices.Values(rows[i]))) {
				t.Errorf("correlation changed the values of input %d", i)
			}
		}
	}
}

// Small blocks would halve the chance that all demands are high together, and so flatter a robust design.
func TestCorrelationKeepsJointExtremes(t *testing.T) {
	const samples, lanes, r = 1 << 16, 64, 0.5
	for sampling, junctions := range map[string]int{LatinHypercube: 600, MonteCarlo: 20} {
		in := compile(t, Spec{Demand: "normal:0.1", Correlation: r, Sampling: sampling}, junctions)
		sampler, block := in.NewSampler(in.Packed(), samples, 1), make([]float64, junctions*lanes)
		count := float64(junctions)
		edge, extreme := distuv.UnitNormal.Quantile(0.999)*0.1*math.Sqrt(count*(1+r*(count-1))), 0
		for first := int64(0); first < samples; first += lanes {
			sampler.Fill(first, lanes, block, nil)
			var totals [lanes]float64
			for i, x := range block {
				totals[i%lanes] += x - 1
			}
			for _, total := range totals {
				if math.Abs(total) > edge {
					extreme++
				}
			}
		}
		if want := 0.002 * samples; math.Abs(float64(extreme)-want) > 2.5*math.Sqrt(want) {
			t.Errorf("%s: %d totals are extreme, where about %.0f should be", sampling, extreme, want)
		}
	}
}

func TestQuadratureHasFourMoments(t *testing.T) {
	for _, text := range []string{
		"normal:0.1", "lognormal:0.2", "uniform:0.5:2", "triangular:0.8:1:1.6", "bernoulli:0.2",
	} {
		law, _ := ParseDistribution(text)
		mean, deviation := law.Moments()
		row := drawAll(compile(t, Spec{Demand: text}, 1), 200_000, 1)[0]
		for power := 1.0; power <= 4; power++ {
			var rule, sampled float64
			for _, point := range law.Quadrature() {
				rule += point.Weight * math.Pow((point.Value-mean)/deviation, power)
			}
			for _, x := range row {
				sampled += math.Pow((x-mean)/deviation, power) / float64(len(row))
			}
			if math.Abs(rule-sampled) > 0.003*power*power {
				t.Errorf("%s: moment %g is %.4f by the rule and %.4f by sampling", text, power, rule, sampled)
			}
		}
	}
}

func TestBadSpecs(t *testing.T) {
	impossible := &Matrix{
		Inputs: []string{"J0", "J1", "J2"}, Rows: [][]float64{{1, -0.9, -0.9}, {-0.9, 1, -0.9}, {-0.9, -0.9, 1}},
	}
	pair := func(a, b string, upper, lower float64) *Matrix {
		return &Matrix{Inputs: []string{a, b}, Rows: [][]float64{{1, upper}, {lower, 1}}}
	}
	for want, spec := range map[string]Spec{
		`did you mean "normal"`:             {Demand: "nromal:0.1"},
		"wrong number of parameters":        {Demand: "normal"},
		"decimal point":                     {Demand: "normal:0,1"},
		"-0.1 is not between":               {Demand: "normal:-0.1"},
		"nan is not between":                {Demand: "normal:NaN"},
		"must rise":                         {Demand: "triangular:1:0.5:2"},
		"at most 1":                         {Demand: "bernoulli:2"},
		"reaches zero":                      {Roughness: "uniform:1"},
		"choose lhs":                        {Sampling: "sobol"},
		`junction "j1": not in the network`: {Nodes: map[string]string{"j1": "normal:0.1"}},
		`junction "R": not in the network`:  {Nodes: map[string]string{"R": "normal:0.1"}},
		"range is -0.333333 (-1/3) to 1":    {Demand: "normal:0.1", Correlation: -0.9},
		"of 1.5 is impossible":              {Demand: "normal:0.1", Correlation: 1.5},
		"at least two uncertain demands":    {Roughness: "normal:0.1", Correlation: 0.5},
		"0 to 0.555 times its value":        {Demand: "normal:0.1", Matrix: impossible},
		"both 0.2 and 0.1":                  {Demand: "normal:0.1", Matrix: pair("J0", "J1", 0.1, 0.2)},
		"range is -1 to 1":                  {Demand: "normal:0.1", Matrix: pair("J0", "J1", 2, 2)},
		`"pipe:P0" is not`:                  {Demand: "normal:0.1", Matrix: pair("J0", "pipe:P0", 0, 0)},
		"appears twice":                     {Demand: "normal:0.1", Matrix: pair("J0", "junction:J0", 0, 0)},
	} {
		if _, err := spec.Compile(chain(4)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkFill(b *testing.B) {
	for name, spec := range map[string]Spec{
		"normal":     {Demand: "normal:0.1"},
		"lognormal":  {Demand: "lognormal:0.1"},
		"correlated": {Demand: "normal:0.1", Correlation: 0.5},
	} {
		b.Run(name, func(b *testing.B) {
			const inputs, lanes, samples = 31, 32, 10_000_000
			in := compile(b, spec, inputs)
			sampler, block := in.NewSampler(in.Packed(), samples, 1), make([]float64, inputs*lanes)
			for first := int64(0); b.Loop(); first = (first + lanes) % samples {
				sampler.Fill(first, lanes, block, nil)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*inputs*lanes), "ns/value")
		})
	}
}
