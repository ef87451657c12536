package village

import (
	"errors"
	"fmt"
	"slices"

	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

// countsSchema changes with the bins, so that shards of different releases are not joined.
const countsSchema = 1

// shardCounts is the counts of a shard, with what tells its study from another.
type shardCounts struct {
	Schema      int            `json:"schema"`
	Samples     int64          `json:"samples"` // in all shards together
	Seed        uint64         `json:"seed"`
	Village     string         `json:"village"` // this and the next are hashes
	Uncertainty string         `json:"uncertainty"`
	Faucets     []faucetCounts `json:"faucets"`
}

type faucetCounts struct {
	ID           string     `json:"id"`
	StepsPerFlow float64    `json:"steps_per_flow"`
	Low          int64      `json:"low"`
	Bins         [][3]int64 `json:"bins"` // the position, count and steps of each that is not empty
}

func (v *Village) store(t *flowCounts, header *sample.Header) (*shardCounts, error) {
	network, err := sample.HashNetwork(v.net)
	counts := &shardCounts{
		Schema: countsSchema, Samples: header.Samples, Seed: header.Seed, Uncertainty: header.Hash(),
		Village: sample.Hash(fmt.Appendf(nil, "%s %.9g",
			network, []float64{v.law.flowExponent, v.faucetLoss, v.target, v.critical, v.maxFlow})),
	}
	for i := range t.faucets {
		f := &t.faucets[i]
		stored := faucetCounts{ID: f.id, StepsPerFlow: f.stepsPerFlow, Low: f.low}
		for k, b := range &f.bins {
			if b.count > 0 {
				stored.Bins = append(stored.Bins, [3]int64{int64(k), b.count, b.steps})
			}
		}
		counts.Faucets = append(counts.Faucets, stored)
	}
	return counts, err
}

// IsReport reports whether a `robustness` record is that of a village.
func IsReport(record stream.Record) bool {
	var fields struct {
		FailingFaucets *int `json:"failing_faucets"`
	}
	return record.Decode(&fields) == nil && fields.FailingFaucets != nil
}

// Merge joins the `robustness` records of all the shards of a study, given in any order.
func Merge(records []stream.Record) (*Report, error) {
	parts, claims := make([]Report, len(records)), make([]sample.Claim, len(records))
	for i, record := range records {
		part := &parts[i]
		if err := record.Decode(part); err != nil {
			return nil, err
		}
		if err := part.checkShard(); err != nil {
			return nil, record.Errorf("%w", err)
		}
		c := part.Counts
		source := fmt.Sprintf("%s:%d", record.Source, record.Number)
		claims[i] = sample.Claim{Shard: part.Shard, Source: source, Traits: []sample.Trait{
			{Name: "number of samples", Value: c.Samples},
			{Name: "seed", Value: c.Seed}, {Name: "village", Value: c.Village},
			{Name: "number of faucets", Value: len(c.Faucets)}, {Name: "uncertainty", Value: c.Uncertainty},
		}}
	}
	if err := sample.CheckShards(claims); err != nil {
		return nil, err
	}
	first := &parts[0]
	whole := first.restore()
	for i := range parts[1:] {
		whole.join(parts[1+i].restore())
	}
	report := &Report{
		Design: first.Design, TargetFlow: first.TargetFlow, CriticalFlow: first.CriticalFlow, Units: first.Units,
	}
	report.fill(whole)
	return report, nil
}

func (r *Report) checkShard() error {
	switch {
	case r.Shard.Count == 0:
		return errors.New("this is the report of a whole study, not of a shard")
	case r.Shard.Check() != nil:
		return r.Shard.Check()
	case r.Counts == nil:
		return fmt.Errorf("shard %s is not of a village, and others are", r.Shard)
	case r.Counts.Schema != countsSchema:
		return fmt.Errorf("shard %s has the schema %d, and this release reads %d",
			r.Shard, r.Counts.Schema, countsSchema)
	}
	impossible := func(count int64) bool { return count < 0 || count > r.Samples }
	damaged := func(f faucetCounts) bool {
		return f.StepsPerFlow < 0 || impossible(f.Low) || slices.ContainsFunc(f.Bins, func(b [3]int64) bool {
			return b[0] < 0 || b[0] >= bins || impossible(b[1]) || b[2] < 0
		})
	}
	if faucets := r.Counts.Faucets; r.Counts.Samples < 1 || !(r.TargetFlow > 0) || impossible(r.Failures) ||
		len(faucets) == 0 || len(faucets) > 2*MaxPipes || slices.ContainsFunc(faucets, damaged) {
		return fmt.Errorf("shard %s is damaged: its counts contradict one another", r.Shard)
	}
	if first, end := r.Shard.Range(r.Counts.Samples); r.Samples != end-first {
		return fmt.Errorf("shard %s is truncated: it has %d of its %d samples", r.Shard, r.Samples, end-first)
	}
	return nil
}

// restore returns the counts of a shard that has been checked.
func (r *Report) restore() *flowCounts {
	t := &flowCounts{
		samples:     r.Samples,
		failures:    r.Failures,
		unconverged: r.Unconverged,
		faucets:     make([]histogram, len(r.Counts.Faucets)),
	}
	for i, stored := range r.Counts.Faucets {
		f := &t.faucets[i]
		f.id, f.stepsPerFlow, f.low = stored.ID, stored.StepsPerFlow, stored.Low
		for _, b := range stored.Bins {
			f.bins[b[0]] = bin{b[1], b[2]}
		}
	}
	return t
}
