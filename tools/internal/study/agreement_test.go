package study

import (
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/internal/netgen"
	"pipewright/tools/internal/limits"
)

var (
	networks       = flag.Uint64("networks", 200, "how many generated networks the lanes are compared on")
	networkSamples = flag.Int64("samples", 2, "the samples of each")
	models         = flag.String("models", "net1,ctown,van-zyl,anytown,richmond-skeleton",
		"the public models that they are compared on, or * for all")
)

// agreement compares the lanes with the general solver, on the same samples.
type agreement struct{ samples, failures, sameVerdict, withinCentimetre int }

// runs returns the lowest heads of some samples, nil for one that does not converge, and their verdicts.
func runs(t *testing.T, s Subject, samples int64) (lowest [][]float64, failed []bool) {
	t.Helper()
	scorer := must(NewScorer(&s))
	scorer.Draw(samples, 1)
	must(0, scorer.each(t.Context(), 0, samples, func(o *outcome) {
		for lane := range o.count {
			var heads []float64
			for _, node := range s.Limits.Nodes {
				if o.meaningful(node)>>lane&1 != 0 {
					heads = append(heads, o.lowest[node*o.width+lane])
				}
			}
			lowest, failed = append(lowest, heads), append(failed, o.Failed>>lane&1 != 0)
		}
	}))
	return lowest, failed
}

// add studies a day of a network, under limits a little below each node's lowest head in one sample, so that some fail.
func (a *agreement) add(t *testing.T, net *inp.Network, samples int64) {
	t.Helper()
	net.Times.Duration = 24 * 3600
	set, err := (&limits.Spec{MinPressure: new(-1e9)}).Compile(net)
	if err != nil {
		return // it has no customer
	}
	s, centimetre := Subject{
		Network: net, Limits: set, Inputs: must(tenPerCent.Compile(net)),
	}, net.Options.Scale().Length/30.48
	if first, _ := runs(t, s, 1); len(first[0]) == len(set.Nodes) {
		for k, node := range set.Nodes {
			set.MinHead[node] = first[0][k] - 20*centimetre
		}
	}
	heads, failed := runs(t, s, samples)
	s.General = true
	wantHeads, wantFailed := runs(t, s, samples)
	count := func(counter *int, holds bool) {
		if holds {
			*counter++
		}
	}
	before := *a
	for i := range heads {
		a.samples++
		count(&a.failures, wantFailed[i])
		count(&a.sameVerdict, failed[i] == wantFailed[i])
		count(&a.withinCentimetre, slices.EqualFunc(heads[i], wantHeads[i], func(x, y float64) bool {
			return math.Abs(x-y) <= centimetre
		}))
	}
	n, same, near := int(samples), a.sameVerdict-before.sameVerdict, a.withinCentimetre-before.withinCentimetre
	if min(same, near) < n {
		t.Logf("%.40q: of %d samples, %d have the same verdict and %d the same lowest heads", net.Title, n, same, near)
	}
}

func (a *agreement) check(t *testing.T) {
	t.Helper()
	t.Logf("%+v", *a)
	if 1000*a.sameVerdict < 999*a.samples || 100*a.withinCentimetre < 99*a.samples {
		t.Error("99.9% must get the same verdict, and 99% the same lowest heads")
	}
	if a.failures == 0 || a.failures == a.samples {
		t.Error("the limits tell no samples apart")
	}
}

// Samples of one network agree or differ together, so there are many networks with a few samples each.
func TestLanesGiveTheGeneralSolversVerdict(t *testing.T) {
	var a agreement
	a.add(t, must(inp.Read(strings.NewReader(benchmarkText("net3")), "net3")), 32)
	for seed := range *networks {
		a.add(t, netgen.Random(seed), *networkSamples)
	}
	a.check(t)
}

func TestLanesGiveTheGeneralSolversVerdictOnPublicModels(t *testing.T) {
	shared := os.Getenv("PIPEWRIGHT_SHARED")
	if shared == "" {
		t.Skip("PIPEWRIGHT_SHARED does not name the folder of reference material")
	}
	var a agreement
	for pattern := range strings.SplitSeq(*models, ",") {
		for _, path := range must(filepath.Glob(filepath.Join(shared, "epanet", "networks", pattern+".inp"))) {
			if net := must(inp.ReadFile(path)); net.Times.Duration > 0 {
				a.add(t, net, 32)
			}
		}
	}
	a.check(t)
}
