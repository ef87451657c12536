// Package lhsample is the tool that draws scenarios of uncertain demands and roughness.
package lhsample

import (
	"cmp"
	"fmt"
	"slices"

	"pipewright/internal/cli"
	"pipewright/internal/command/studyflags"
	"pipewright/internal/modelio"
	"pipewright/internal/problem"
	"pipewright/internal/sample"
	"pipewright/internal/stream"
)

// Tool returns the command.
func Tool() cli.Tool {
	return cli.Tool{
		Name:      "lhsample",
		Summary:   "draw scenarios of uncertain demands and roughness",
		Arguments: "[FILE] | --merge [FILE...]",
		Description: "Passes the model on, then writes a sampling record and a scenario of multipliers for each sample.\n" +
			"A Latin hypercube puts one sample in each of N equally likely strata of every input.\n" +
			"Demands are cut off at zero. A table or CSV holds the multipliers alone.",
		Examples: []cli.Example{
			{Purpose: "Measure robustness step by step", Command: "lhsample hanoi -n 10000 --demand normal:0.1 | wsolve | robustness --min-pressure 30"},
			{Purpose: "Correlated demands and uncertain roughness", Command: "lhsample town.inp --demand lognormal:0.2 --correlation 0.5 --roughness uniform:0.1"},
			{Purpose: "The third of eight parts of a study", Command: "lhsample town.inp -n 1000000 --demand normal:0.1 --shard 2/8 -o part2.ndjson.zst"},
		},
		Flags: slices.Concat(studyflags.Sampling(fmt.Sprint(sample.DefaultSamples)), studyflags.Shards(),
			[]cli.Flag{cli.SeedFlag(), cli.ThreadsFlag(), cli.FormatFlag()}),
		Run: run,
	}
}

func run(c *cli.Context) error {
	if c.Bool("merge") {
		return merge(c)
	}
	var spec sample.Spec
	if err := studyflags.ReadSampling(c, &spec); err != nil {
		return err
	}
	shard, err := studyflags.ReadShard(c)
	if err != nil {
		return err
	}
	in, err := c.Input()
	if err != nil {
		return err
	}
	model, err := modelio.Load(in, c.Logf)
	if err != nil {
		return err
	}
	others, err := readOthers(c, in, &spec)
	if err != nil {
		return err
	}
	inputs, err := studyflags.Inputs(&spec, model.Net)
	if err != nil {
		return err
	}
	header := inputs.Header(cmp.Or(spec.Samples, sample.DefaultSamples), c.Seed(), shard)
	out, err := c.Output()
	if err != nil {
		return err
	}
	if c.Format() == stream.NDJSON {
		if err := writeOpening(out, model, others, header); err != nil {
			return err
		}
	}
	return writeScenarios(out, inputs, header, c.Format(), c.Threads())
}

// readOthers returns the records after the model. If the flags make nothing
// uncertain, spec takes the uncertainty of a problem among them.
func readOthers(c *cli.Context, in *stream.Reader, spec *sample.Spec) (others []stream.Record, err error) {
	err = in.Each(func(record stream.Record) error {
		switch record.Type {
		case sample.HeaderType, sample.ScenarioType, "columns", "result":
			return record.Errorf("the stream already holds %s records; lhsample takes a model", record.Type)
		case problem.Type:
			if stated, err := problem.ParseRecord(record.Line); err != nil {
				return record.Errorf("%w", err)
			} else if spec.IsZero() {
				*spec = stated.Uncertainty
				if err := studyflags.ReadSampling(c, spec); err != nil {
					return err
				}
			}
		}
		others = append(others, record.Clone())
		return nil
	})
	return others, err
}

func writeOpening(out *stream.Writer, model *modelio.Model, others []stream.Record, header *sample.Header) error {
	if err := model.Write(out); err != nil {
		return err
	}
	for _, record := range others {
		if err := out.Pass(record); err != nil {
			return err
		}
	}
	return out.Record(sample.HeaderType, header)
}
