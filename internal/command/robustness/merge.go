package robustness

import (
	"fmt"

	"pipewright/internal/cli"
	"pipewright/internal/command/studyflags"
	"pipewright/internal/reliability"
	"pipewright/internal/sample"
	"pipewright/internal/stream"
)

// merge joins the reports of shards. A problem of several states has a report for each in every shard.
func merge(c *cli.Context) error {
	if err := studyflags.CheckMerge(c, studyFlags()); err != nil {
		return err
	}
	var states [][]*reliability.Part
	places := map[[2]string]int{}
	for _, name := range c.InputNames() {
		parts, err := readParts(c, name)
		if err != nil {
			return err
		}
		for _, part := range parts {
			state := [2]string{part.Stage, part.Condition}
			if _, found := places[state]; !found {
				places[state], states = len(states), append(states, nil)
			}
			states[places[state]] = append(states[places[state]], part)
		}
	}
	reports := make([]*reliability.Report, len(states))
	for i, parts := range states {
		var err error
		if reports[i], err = reliability.Merge(parts); err != nil {
			if len(states) > 1 {
				err = fmt.Errorf("the study%s: %w", describe(&parts[0].Report), err)
			}
			return err
		}
	}
	return conclude(c, reports)
}

func readParts(c *cli.Context, name string) (parts []*reliability.Part, err error) {
	in, err := c.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = in.Close() }() // early, as there may be more shards than descriptors
	err = in.Each(func(record stream.Record) error {
		switch record.Type {
		case sample.ScenarioType, "result":
			return record.Errorf("these are %ss, not the report of a shard: pipe each shard through robustness first", record.Type)
		case reliability.ReportType:
			part, err := reliability.ParsePart(record)
			parts = append(parts, part)
			return err
		}
		return nil
	})
	if err == nil && len(parts) == 0 {
		err = fmt.Errorf("%s: no robustness record: this is not a shard written as ndjson, or it is truncated", in.Name())
	}
	return parts, err
}
