package village

import "math"

const (
	tailShare = 0.05
	// A faucet's flows are counted in bins, up to the most that it can draw, and summed in
	// whole steps. So memory does not grow with the samples, and their order does not matter.
	bins        = 512
	stepsPerBin = 1 << 16
)

// bin is some flows of one faucet.
type bin struct{ count, steps int64 }

// flowCounts holds the service of each faucet over many scenarios, on one thread.
type flowCounts struct {
	faucets []histogram

	samples, failures, unconverged, iterations int64
}

type histogram struct {
	id           string
	stepsPerFlow float64
	low          int64 // times it ran below the critical flow
	bins         [bins]bin
}

// newFlowCounts returns empty histograms, each scaled to a bound on the flow that its faucet gives when open alone.
func (v *Village) newFlowCounts() *flowCounts {
	t := &flowCounts{faucets: make([]histogram, len(v.Faucets))}
	for i := range t.faucets {
		t.faucets[i].id = v.FaucetID(i)
	}
	path := make([]resistance, len(v.arcs)+1) // the source's first
	for k := range v.arcs {
		a, own := &v.arcs[k], v.resistances[k]
		r := resistance{path[a.parent+1].friction + own.friction, path[a.parent+1].square + own.square}
		path[k+1] = r
		if a.faucet != none && a.drop > 0 {
			// Neither kind of loss can exceed the drop.
			most := min(math.Pow(a.drop/r.friction, 1/v.law.flowExponent),
				math.Sqrt(a.drop/(r.square+v.faucetLoss)), v.maxFlow)
			t.faucets[a.faucet].stepsPerFlow = (bins*stepsPerBin - 1) / most
		}
	}
	return t
}

// add simulates one scenario. If that does not converge, its open faucets count as dry.
func (t *flowCounts) add(simulator *Simulator, open []bool) {
	iterations, converged := simulator.solve(open)
	t.samples, t.iterations = t.samples+1, t.iterations+int64(iterations)
	if !converged {
		t.unconverged++
	}
	failed, critical := false, simulator.village.critical
	for i := range simulator.outlets {
		o := &simulator.outlets[i]
		f, flow := &t.faucets[o.faucet], o.flow
		if !converged {
			flow = 0
		}
		if flow < critical {
			f.low, failed = f.low+1, true
		}
		steps := int64(flow*f.stepsPerFlow + 0.5)
		b := &f.bins[min(steps/stepsPerBin, bins-1)]
		b.count, b.steps = b.count+1, b.steps+steps
	}
	if failed {
		t.failures++
	}
}

// join adds the counts of the same village.
func (t *flowCounts) join(other *flowCounts) {
	t.samples, t.failures = t.samples+other.samples, t.failures+other.failures
	t.unconverged, t.iterations = t.unconverged+other.unconverged, t.iterations+other.iterations
	for i := range t.faucets {
		f := &t.faucets[i]
		f.low += other.faucets[i].low
		for k, b := range &other.faucets[i].bins {
			f.bins[k] = bin{f.bins[k].count + b.count, f.bins[k].steps + b.steps}
		}
	}
}

// service sums up a faucet's flows while it is open. The cVaRs are the means of the lowest and highest 5%,
// and cvarError is the large-sample standard error of the lower one.
func (f *histogram) service() (s Service) {
	for _, b := range &f.bins {
		s.Open += b.count
	}
	if s.Open == 0 {
		return s
	}
	all := float64(s.Open)
	s.FailureProbability = float64(f.low) / all
	mean, variance, _ := f.moments(0, +1, all)
	s.Mean = mean
	if mean > 0 {
		s.Variation = math.Sqrt(variance) / mean
	}
	s.CVaR95, _, _ = f.moments(bins-1, -1, tailShare*all)
	mean, variance, edge := f.moments(0, +1, tailShare*all)
	s.CVaR5, s.cvarError = mean, math.Sqrt((variance+(1-tailShare)*(edge-mean)*(edge-mean))/(tailShare*all))
	return s
}

// moments describes so many flows from one end, each taken as the mean of its bin. Edge is the last.
func (f *histogram) moments(first, direction int, count float64) (mean, variance, edge float64) {
	if f.stepsPerFlow == 0 {
		return 0, 0, 0
	}
	squares := 0.0
	for k, left := first, count; left > 0; k += direction {
		if b := f.bins[k]; b.count > 0 {
			taken := min(left, float64(b.count))
			edge, left = float64(b.steps)/float64(b.count)/f.stepsPerFlow, left-taken
			mean, squares = mean+taken*edge, squares+taken*edge*edge
		}
	}
	mean /= count
	return mean, max(0, squares/count-mean*mean), edge
}
