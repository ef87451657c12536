package study

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

// Identity tells one study from another. Its hashes are of the network, the limits and the uncertainty.
type Identity struct {
	Schema  int    `json:"schema"`
	Samples int64  `json:"samples"` // in all shards together
	Seed    uint64 `json:"seed"`
	// The times judged, in seconds: one time if they are equal.
	From int64 `json:"from"`
	To   int64 `json:"to"`

	Network     string `json:"network"`
	Limits      string `json:"limits"`
	Uncertainty string `json:"uncertainty"`
}

// identitySchema changes whenever the same flags would draw other samples, so that such shards are not joined.
const identitySchema = 1

func newIdentity(s *Subject, header *sample.Header) (Identity, error) {
	id := Identity{Schema: identitySchema, Samples: header.Samples, Seed: header.Seed, To: s.Network.Times.Duration}
	if s.At != nil {
		id.From, id.To = *s.At, *s.At
	}
	set := s.Limits
	id.Limits = sample.Hash(fmt.Appendf(nil, "%.9g", [][]float64{set.MinHead, set.MaxHead, set.MinRobustness, {set.MaxVelocity}}))
	id.Uncertainty = header.Hash()
	var err error
	id.Network, err = sample.HashNetwork(s.Network)
	return id, err
}

func (id Identity) traits() []sample.Trait {
	return []sample.Trait{
		{Name: "format", Value: id.Schema}, {Name: "number of samples", Value: id.Samples}, {Name: "seed", Value: id.Seed},
		{Name: "times", Value: [2]int64{id.From, id.To}},
		{Name: "network", Value: id.Network}, {Name: "limits", Value: id.Limits}, {Name: "uncertainty", Value: id.Uncertainty},
	}
}

// Part is the report of one shard, with the place it was read from.
type Part struct {
	Report
	Source string
}

// ParsePart reads the `robustness` record of a shard.
func ParsePart(record stream.Record) (*Part, error) {
	part := &Part{Source: fmt.Sprintf("%s:%d", record.Source, record.Number)}
	if err := record.Decode(&part.Report); err != nil {
		return nil, err
	}
	if err := part.check(); err != nil {
		return nil, record.Errorf("%w", err)
	}
	return part, nil
}

func (p *Part) check() error {
	if p.Shard.Count == 0 {
		return errors.New("this is the report of a whole study, not of a shard")
	}
	if err := p.Shard.Check(); err != nil {
		return err
	}
	if p.Study.Schema != identitySchema || p.Study.Samples < 1 {
		return fmt.Errorf("shard %s has the study schema %d, and this release reads %d", p.Shard, p.Study.Schema, identitySchema)
	}
	if first, end := p.Shard.Range(p.Study.Samples); p.Samples != end-first {
		return fmt.Errorf("shard %s is truncated: it has %d of its %d samples", p.Shard, p.Samples, end-first)
	}
	impossible := func(count int64) bool { return count < 0 || count > p.Failures }
	if p.Failures > p.Samples || impossible(p.Failures) || impossible(p.Unconverged) || impossible(p.CutOff) ||
		slices.ContainsFunc(p.Nodes, func(n NodeReport) bool { return impossible(n.Failures) }) {
		return fmt.Errorf("shard %s is damaged: its counts contradict one another", p.Shard)
	}
	return nil
}

// Merge joins the reports of all the shards of a study, given in any order.
func Merge(parts []*Part) (*Report, error) {
	claims := make([]sample.Claim, len(parts))
	for i, part := range parts {
		claims[i] = sample.Claim{Shard: part.Shard, Source: part.Source, Traits: part.Study.traits()}
	}
	if err := sample.CheckShards(claims); err != nil {
		return nil, err
	}
	parts = slices.SortedFunc(slices.Values(parts), func(a, b *Part) int { return cmp.Compare(a.Shard.Index, b.Shard.Index) })
	first := parts[0]
	whole := &Report{Design: first.Design, Stage: first.Stage, Condition: first.Condition,
		Study: first.Study, Units: first.Units, Nodes: slices.Clone(first.Nodes)}
	places, pressures, pipes := map[string]int{}, make([]summary, len(whole.Nodes)), map[string]int64{}
	for k := range whole.Nodes {
		places[whole.Nodes[k].ID], whole.Nodes[k].Failures = k, 0
	}
	for _, part := range parts {
		whole.addTotals(&part.Report)
		seen := map[int]bool{}
		for _, node := range part.Nodes {
			if k, found := places[node.ID]; found {
				seen[k] = true
				whole.Nodes[k].Failures += node.Failures
				pressures[k].join(node.Pressure.summary())
				if node.Drivers != nil {
					whole.Nodes[k].Drivers = node.Drivers
				}
			}
		}
		if len(seen) != len(part.Nodes) || len(seen) != len(whole.Nodes) {
			return nil, fmt.Errorf("%s: shard %s does not list the same nodes as %s", part.Source, part.Shard, first.Source)
		}
		for _, pipe := range part.Pipes {
			pipes[pipe.ID] += pipe.Failures
		}
	}
	for k := range whole.Nodes {
		whole.Nodes[k].Pressure = pressures[k].statistics()
	}
	for id := range maps.Keys(pipes) {
		whole.Pipes = append(whole.Pipes, PipeReport{ID: id, Failures: pipes[id]})
	}
	whole.derive()
	for k := len(whole.critical()); k < len(whole.Nodes); k++ {
		whole.Nodes[k].Drivers = nil
	}
	return whole, nil
}

func (r *Report) addTotals(part *Report) {
	r.Samples += part.Samples
	r.Failures += part.Failures
	r.Unconverged += part.Unconverged
	r.CutOff += part.CutOff
	if part.Undelivered != nil {
		r.Undelivered = cmp.Or(r.Undelivered, new(int64))
		*r.Undelivered += *part.Undelivered
	}
}

// critical returns the nodes that ever failed, or else the one nearest to failing.
func (r *Report) critical() []NodeReport {
	count := min(1, len(r.Nodes))
	for count < len(r.Nodes) && r.Nodes[count].Failures > r.Unconverged {
		count++
	}
	return r.Nodes[:count]
}
