package robustness

import (
	"fmt"

	"pipewright/internal/cli"
	"pipewright/internal/command/studyflags"
	"pipewright/internal/reliability"
	"pipewright/internal/sample"
	"pipewright/internal/stream"
)

// ownMerges join the shards of ownStudies. Each is offered the robustness records of all the inputs.
var ownMerges []func(*cli.Context, []stream.Record) (taken bool, err error)

// merge joins the reports of shards.
func merge(c *cli.Context) error {
	if err := studyflags.CheckMerge(c, studyFlags()); err != nil {
		return err
	}
	var records []stream.Record
	for _, name := range c.InputNames() {
		more, err := readReports(c, name)
		if err != nil {
			return err
		}
		records = append(records, more...)
	}
	for _, join := range ownMerges {
		if taken, err := join(c, records); taken || err != nil {
			return err
		}
	}
	return mergeReports(c, records)
}

// mergeReports joins the reports of each state: a problem of several has one for each in every shard.
func mergeReports(c *cli.Context, records []stream.Record) error {
	var states [][]*reliability.Part
	places := map[[2]string]int{}
	for _, record := range records {
		part, err := reliability.ParsePart(record)
		if err != nil {
			return err
		}
		state := [2]string{part.Stage, part.Condition}
		if _, found := places[state]; !found {
			places[state], states = len(states), append(states, nil)
		}
		states[places[state]] = append(states[places[state]], part)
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

func readReports(c *cli.Context, name string) (reports []stream.Record, err error) {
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
			reports = append(reports, record.Clone())
		}
		return nil
	})
	if err == nil && len(reports) == 0 {
		err = fmt.Errorf("%s: no robustness record: this is not a shard written as ndjson, or it is truncated", in.Name())
	}
	return reports, err
}
