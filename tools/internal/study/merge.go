package study

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

// Part is the report of one shard, with the place it was read from.
type Part struct {
	Report
	Source string
}

// ParsePart reads the `robustness` record of a shard.
func ParsePart(record stream.Record) (*Part, error) {
	part := &Part{Source: record.Place()}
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
		return fmt.Errorf("shard %s has the study schema %d, and this release reads %d",
			p.Shard, p.Study.Schema, identitySchema)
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
	parts = slices.SortedFunc(slices.Values(parts), func(a, b *Part) int {
		return cmp.Compare(a.Shard.Index, b.Shard.Index)
	})
	first := parts[0]
	whole := &Report{
		Design: first.Design, Stage: first.Stage, Condition: first.Condition, Certain: first.Certain,
		Study: first.Study, Units: first.Units, StartClock: first.StartClock,
		Nodes: slices.Clone(first.Nodes), Tanks: slices.Clone(first.Tanks), Times: slices.Clone(first.Times),
	}
	m := newMerger(whole)
	for _, part := range parts {
		whole.addTotals(&part.Report)
		if !m.add(&part.Report) {
			return nil, fmt.Errorf("%s: shard %s does not list the same nodes, tanks and times as %s",
				part.Source, part.Shard, first.Source)
		}
	}
	m.finish()
	whole.derive()
	for k := len(whole.critical()); k < len(whole.Nodes); k++ {
		whole.Nodes[k].Drivers = nil
	}
	return whole, nil
}

// merger adds up the lists of some reports, in one that starts as a copy of the first.
type merger struct {
	whole        *Report
	nodes, tanks map[string]int // places in whole
	findings     findings
	pipes        map[string]int64
}

func newMerger(whole *Report) *merger {
	m := &merger{whole: whole, nodes: map[string]int{}, tanks: map[string]int{}, pipes: map[string]int64{}}
	m.findings.nodes, m.findings.tanks = make([]nodeFindings, len(whole.Nodes)), make([]tankFindings, len(whole.Tanks))
	for k := range whole.Nodes {
		m.nodes[whole.Nodes[k].ID], whole.Nodes[k].Failures = k, 0
	}
	for k := range whole.Tanks {
		m.tanks[whole.Tanks[k].ID] = k
	}
	for k := range whole.Times {
		whole.Times[k].Failures = 0
	}
	return m
}

// add reports whether the part lists what the whole does.
func (m *merger) add(part *Report) bool {
	whole, nodes, tanks := m.whole, map[int]bool{}, map[int]bool{}
	if len(part.Nodes) != len(whole.Nodes) || len(part.Tanks) != len(whole.Tanks) ||
		len(part.Times) != len(whole.Times) {
		return false
	}
	for _, node := range part.Nodes {
		if k, found := m.nodes[node.ID]; found {
			nodes[k] = true
			whole.Nodes[k].Failures += node.Failures
			m.findings.nodes[k].join(node.findings())
			if node.Drivers != nil {
				whole.Nodes[k].Drivers = node.Drivers
			}
		}
	}
	for _, tank := range part.Tanks {
		if k, found := m.tanks[tank.ID]; found {
			tanks[k] = true
			m.findings.tanks[k].join(tank.findings())
		}
	}
	for k, time := range part.Times {
		whole.Times[k].Failures += time.Failures
	}
	for _, pipe := range part.Pipes {
		m.pipes[pipe.ID] += pipe.Failures
	}
	return len(nodes) == len(whole.Nodes) && len(tanks) == len(whole.Tanks)
}

func (m *merger) finish() {
	whole := m.whole
	for k := range whole.Nodes {
		whole.Nodes[k].describe(m.findings.nodes[k])
	}
	for k := range whole.Tanks {
		whole.Tanks[k] = m.findings.tanks[k].report(whole.Tanks[k].ID)
	}
	for id, failures := range m.pipes {
		whole.Pipes = append(whole.Pipes, PipeReport{ID: id, Failures: failures})
	}
}

func (r *Report) addTotals(part *Report) {
	r.Samples += part.Samples
	r.Failures += part.Failures
	r.Unconverged += part.Unconverged
	r.CutOff += part.CutOff
	r.Undelivered = addOptional(r.Undelivered, part.Undelivered)
	r.GeneralRuns = addOptional(r.GeneralRuns, part.GeneralRuns)
}

func addOptional(sum, term *int64) *int64 {
	if sum == nil || term == nil {
		return cmp.Or(sum, term)
	}
	return new(*sum + *term)
}

// critical returns the nodes that ever failed, or else the one nearest to failing.
func (r *Report) critical() []NodeReport {
	count := min(1, len(r.Nodes))
	for count < len(r.Nodes) && r.Nodes[count].Failures > r.Unconverged {
		count++
	}
	return r.Nodes[:count]
}
