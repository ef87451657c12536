package robustness

import (
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/method/village"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/study"
	"pipewright/tools/internal/studyflags"
)

// merge joins the reports of shards.
func merge(c *cli.Context) error {
	if err := studyflags.CheckMerge(c, studyFlags()); err != nil {
		return err
	}
	var shards shardSet
	for _, name := range c.InputNames() {
		if err := shards.read(c, name); err != nil {
			return err
		}
	}
	if len(shards.records) == 0 {
		return cli.Usagef("there are no shards to merge")
	}
	if slices.ContainsFunc(shards.records, village.IsReport) {
		return mergeVillage(c, shards.records)
	}
	return shards.join(c)
}

// shardSet is the inputs of a merge.
type shardSet struct {
	records []stream.Record
	network *inp.Network // for --plot
}

// join merges the reports of each state: a problem of several has one for each in every shard.
func (s *shardSet) join(c *cli.Context) error {
	var states [][]*study.Part
	places := map[[2]string]int{}
	for _, record := range s.records {
		part, err := study.ParsePart(record)
		if err != nil {
			return err
		}
		state := [2]string{part.Stage, part.Condition}
		if _, found := places[state]; !found {
			places[state], states = len(states), append(states, nil)
		}
		states[places[state]] = append(states[places[state]], part)
	}
	reports := make([]*study.Report, len(states))
	for i, parts := range states {
		var err error
		if reports[i], err = study.Merge(parts); err != nil {
			if len(states) > 1 {
				err = fmt.Errorf("the study%s: %w", describe(&parts[0].Report), err)
			}
			return err
		}
		reports[i].Network = s.network
	}
	return conclude(c, reports)
}

func (s *shardSet) read(c *cli.Context, name string) error {
	in, err := c.Open(name)
	if err != nil {
		return err
	}
	defer func() { _ = in.Close() }() // early, as there may be more shards than descriptors
	if c.IsSet("plot") && !in.IsRecords() && s.network == nil {
		s.network, err = modelio.Read(in)
		return err
	}
	before := len(s.records)
	err = in.Each(func(record stream.Record) error {
		switch record.Type {
		case sample.ScenarioType, "result":
			return record.Errorf("these are %ss, not the report of a shard: pipe each shard through robustness first",
				record.Type)
		case study.ReportType:
			s.records = append(s.records, record.Clone())
		}
		return nil
	})
	if err == nil && len(s.records) == before {
		err = fmt.Errorf("%s: no robustness record: this is not a shard written as ndjson, or it is truncated",
			in.Name())
	}
	return err
}
