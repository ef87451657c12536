package village

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/internal/suggest"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/study"
)

// StarvedShare is the share of the target flow below which the mean flow of a faucet is starved.
const StarvedShare = 0.8

// Report is the `robustness` record of a village. A sample fails if any open
// faucet runs below the critical flow, and a faucet fails if its cVaR 5% is below that.
type Report struct {
	Design      string       `json:"design,omitempty"`
	Samples     int64        `json:"samples"`
	Robustness  float64      `json:"robustness"`
	CI95        [2]float64   `json:"ci95"`
	Risk        float64      `json:"risk"`
	Failures    int64        `json:"failures"`
	Unconverged int64        `json:"unconverged"`
	Partial     bool         `json:"partial,omitempty"`
	Shard       sample.Shard `json:"shard,omitzero"`

	FailingFaucets int               `json:"failing_faucets"`
	StarvedFaucets int               `json:"starved_faucets"`
	TargetFlow     float64           `json:"target_flow"`
	CriticalFlow   float64           `json:"critical_flow"`
	Units          map[string]string `json:"units"`
	Network        *inp.Network      `json:"-"` // nil once merged
	Iterations     float64           `json:"-"` // of Newton's method, on average

	Nodes  []Service    `json:"nodes"`                   // lowest cVaR 5% first
	Counts *shardCounts `json:"faucet_counts,omitempty"` // of a shard, for Merge
}

// Service describes the flow of a faucet while it is open. If it never was, the statistics are zero.
type Service struct {
	ID                 string  `json:"id"`
	Failing            bool    `json:"failing"`
	Starved            bool    `json:"starved"`
	Open               int64   `json:"open"`                // samples
	FailureProbability float64 `json:"failure_probability"` // of running below the critical flow

	Mean      float64 `json:"mean_flow"`
	CVaR5     float64 `json:"cvar5"`  // the mean of the lowest twentieth of its flows
	CVaR95    float64 `json:"cvar95"` // and of the highest
	Variation float64 `json:"cv"`     // standard deviation over mean

	cvarError float64 // the standard error of CVaR5
}

// meanError returns the standard error of Mean.
func (s *Service) meanError() float64 { return s.Variation * s.Mean / math.Sqrt(float64(s.Open)) }

// report sums up the scenarios of a study, or of one of its shards.
func (v *Village) report(t *flowCounts, header *sample.Header) (r *Report, err error) {
	r = &Report{
		TargetFlow: v.target, CriticalFlow: v.critical,
		Units: map[string]string{"flow": modelio.UnitsOf(&v.net.Options).Flow},
		Shard: header.Shard, Network: v.net,
	}
	r.fill(t)
	first, end := header.Shard.Range(header.Samples)
	r.Partial = t.samples < end-first
	if r.Shard.Count > 0 {
		r.Counts, err = v.store(t, header)
	}
	return r, err
}

// fill derives the statistics.
func (r *Report) fill(t *flowCounts) {
	samples := float64(max(t.samples, 1))
	r.Samples, r.Failures, r.Unconverged = t.samples, t.failures, t.unconverged
	r.Robustness, r.CI95 = float64(t.samples-t.failures)/samples, study.Interval(t.samples-t.failures, t.samples)
	r.Iterations, r.Nodes = float64(t.iterations)/samples, make([]Service, len(t.faucets))
	for i := range t.faucets {
		s := t.faucets[i].service()
		s.ID, s.Failing = t.faucets[i].id, s.Open > 0 && s.CVaR5 < r.CriticalFlow
		s.Starved = s.Open > 0 && s.Mean < StarvedShare*r.TargetFlow
		r.Nodes[i] = s
		if s.Failing {
			r.FailingFaucets++
		}
		if s.Starved {
			r.StarvedFaucets++
		}
		r.Risk += s.FailureProbability / float64(len(t.faucets))
	}
	slices.SortStableFunc(r.Nodes, func(a, b Service) int {
		return cmp.Or(cmp.Compare(min(b.Open, 1), min(a.Open, 1)), cmp.Compare(a.CVaR5, b.CVaR5))
	})
}

// Failing returns the IDs of the failing faucets, worst first.
func (r *Report) Failing() (ids []string) {
	for _, s := range r.Nodes[:r.FailingFaucets] {
		ids = append(ids, s.ID)
	}
	return ids
}

// Starved returns the IDs of the starved faucets.
func (r *Report) Starved() (ids []string) {
	for _, s := range r.Nodes {
		if s.Starved {
			ids = append(ids, s.ID)
		}
	}
	return ids
}

func (r *Report) describeStarved() string {
	return fmt.Sprintf("%d of %d faucets average under %.0f%% of the target of %g %s: %s",
		r.StarvedFaucets, len(r.Nodes), 100*StarvedShare, r.TargetFlow, r.Units["flow"], suggest.List(r.Starved()))
}

// Unopened counts the faucets that no sample opened.
func (r *Report) Unopened() (count int) {
	for _, s := range r.Nodes {
		if s.Open == 0 {
			count++
		}
	}
	return count
}
