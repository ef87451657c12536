package lhsample

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/studyflags"
)

// opening is what comes before the scenarios of a shard.
type opening struct {
	model  *modelio.Model
	others []stream.Record
	header *sample.Header
	claim  sample.Claim
}

// merge joins shards into the stream that one process would have written.
func merge(c *cli.Context) error {
	if err := studyflags.CheckMerge(c, studyFlags()); err != nil {
		return err
	}
	if c.IsSet("format") && c.Format() != stream.NDJSON {
		return cli.Usagef("--merge writes records only")
	}
	names, err := inShardOrder(c)
	if err != nil {
		return err
	}
	out, err := c.Output()
	if err != nil {
		return err
	}
	m := merger{out: out}
	for _, name := range names {
		in, err := c.Open(name)
		for err == nil && !in.IsEmpty() {
			err = m.copyShard(in)
		}
		if err != nil {
			return err
		}
		_ = in.Close() // early, as there may be more shards than descriptors
	}
	return sample.CheckShards(m.claims)
}

// inShardOrder checks and sorts the inputs if they are files, which can be read twice. Pipes must come in order.
func inShardOrder(c *cli.Context) ([]string, error) {
	names, indexes := slices.Clone(c.InputNames()), map[string]int{}
	isPipe := func(name string) bool {
		info, err := os.Stat(name)
		return name == "" || name == "-" || err == nil && !info.Mode().IsRegular()
	}
	if len(names) == 1 || slices.ContainsFunc(names, isPipe) {
		return names, nil
	}
	var claims []sample.Claim
	for _, name := range names {
		in, err := c.Open(name)
		if err != nil {
			return nil, err
		}
		o, err := readOpening(in)
		if err = errors.Join(err, in.Close()); err != nil {
			return nil, err
		}
		claims, indexes[name] = append(claims, o.claim), o.header.Shard.Index
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Compare(indexes[a], indexes[b]) })
	return names, sample.CheckShards(claims)
}

func readOpening(in *stream.Reader) (*opening, error) {
	model, err := modelio.Load(in, func(string, ...any) {})
	if err != nil {
		return nil, err
	}
	o := &opening{model: model}
	record, err := in.Next()
	for ; err == nil && record.Type != sample.HeaderType; record, err = in.Next() {
		o.others = append(o.others, record.Clone())
	}
	if errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%s: no sampling record: this is not a shard, or it is truncated", in.Name())
	}
	if err == nil {
		o.header, err = sample.ParseHeader(record)
	}
	if err != nil {
		return nil, err
	}
	if o.header.Shard.Count == 0 {
		return nil, record.Errorf("this is a whole study, not a shard")
	}
	network, err := sample.HashNetwork(model.Net)
	place := fmt.Sprintf("%s:%d", record.Source, record.Number)
	o.claim = sample.Claim{Shard: o.header.Shard, Source: place, Traits: []sample.Trait{
		{Name: "number of samples", Value: o.header.Samples}, {Name: "seed", Value: o.header.Seed},
		{Name: "network", Value: network}, {Name: "uncertainty", Value: o.header.Hash()},
	}}
	return o, err
}

type merger struct {
	out    *stream.Writer
	claims []sample.Claim
}

// copyShard copies the scenarios of the next shard in a stream, and for the first shard its opening too.
func (m *merger) copyShard(in *stream.Reader) error {
	o, err := readOpening(in)
	if err != nil {
		return err
	}
	tally, expected := o.header.NewTally(false), sample.Shard{Index: len(m.claims), Count: o.header.Shard.Count}
	m.claims = append(m.claims, o.claim)
	if o.claim.Shard.Index < expected.Index || !slices.Equal(o.claim.Traits, m.claims[0].Traits) ||
		expected.Count != m.claims[0].Shard.Count {
		return sample.CheckShards(m.claims)
	}
	if o.claim.Shard != expected {
		return fmt.Errorf("%s: shard %s is missing before shard %s; name the files, or pipe them in order",
			o.claim.Source, expected, o.claim.Shard)
	}
	if expected.Index == 0 {
		o.header.Shard = sample.Shard{}
		if err := writeOpening(m.out, o.model, o.others, o.header); err != nil {
			return err
		}
	}
	var scenario sample.Scenario
	record, err := in.Next()
	for ; err == nil && record.Type != "network"; record, err = in.Next() {
		if record.Type == sample.ScenarioType {
			if err := scenario.Parse(record, o.header); err != nil {
				return err
			}
			if err := tally.Add(scenario.Index); err != nil {
				return record.Errorf("%w", err)
			}
		}
		if err := m.out.Pass(record); err != nil {
			return err
		}
	}
	if err == nil {
		in.Unread()
	} else if !errors.Is(err, io.EOF) {
		return err
	}
	if !tally.Complete() {
		return fmt.Errorf("%s: shard %s is truncated after %d scenarios", in.Name(), expected, tally.Count())
	}
	return nil
}
