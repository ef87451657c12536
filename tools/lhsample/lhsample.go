// Package lhsample is the tool that draws scenarios of uncertain demands and roughness.
package lhsample

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/method/prepare"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/studyflags"
)

// Main runs the tool on the arguments of the process, and exits.
func Main() { cli.Main(newTool()) }

// newTool returns the command.
func newTool() cli.Tool {
	return cli.Tool{
		Name:      "lhsample",
		Summary:   "draw scenarios of uncertain demands and roughness",
		Arguments: "[FILE] | --merge [FILE...]",
		Description: "Passes the model on, then writes a sampling record and a scenario of multipliers for each sample.\n" +
			"A Latin hypercube puts one sample in each of N equally likely strata of every input.\n" +
			"Demands are cut off at zero. A table or CSV holds the multipliers alone.",
		Examples: []cli.Example{
			{
				Purpose: "Measure robustness step by step",
				Command: "lhsample hanoi -n 10000 --demand normal:0.1 | wsolve | robustness --min-pressure 30",
			},
			{
				Purpose: "Correlated demands and uncertain roughness",
				Command: "lhsample town.inp --demand lognormal:0.2 --correlation 0.5 --roughness uniform:0.1",
			},
			{
				Purpose: "The third of eight parts of a study",
				Command: "lhsample town.inp -n 1000000 --demand normal:0.1 --shard 2/8 -o part2.ndjson.zst",
			},
		},
		Flags: slices.Concat(studyFlags(), studyflags.Shards("samples"), []cli.Flag{
			cli.SeedFlag(), cli.ThreadsFlag(), cli.FormatFlag(),
		}),
		Run: run,
	}
}

// studyFlags say what is sampled.
func studyFlags() []cli.Flag {
	return append(studyflags.Sampling(fmt.Sprint(sample.DefaultSamples)),
		&cli.BoolFlag{Name: "partial", Usage: "accept a stream of designs that was cut on purpose"},
		&cli.StringFlag{
			Name:      "problem",
			TakesFile: true,
			Usage:     "take the network and the uncertainty from the problem `FILE`, and pass the problem on",
		})
}

func run(c *cli.Context) error {
	if c.Bool("merge") {
		return merge(c)
	}
	shard, err := studyflags.ReadShard(c)
	if err != nil {
		return err
	}
	source, err := studyflags.Open(c)
	if err != nil {
		return err
	}
	others, err := readOthers(source, c.Bool("partial"))
	if err != nil {
		return err
	}
	inputs, err := compile(c, source, &others)
	if err != nil {
		return err
	}
	studyflags.WarnOfIdle(c, inputs)
	header := inputs.Header(cmp.Or(inputs.Spec.Samples, sample.DefaultSamples), c.Seed(), shard)
	out, err := c.Output()
	if err != nil {
		return err
	}
	if c.Format() == stream.NDJSON {
		if err := writeOpening(out, source.Model, others, header); err != nil {
			return err
		}
	}
	return writeScenarios(out, inputs, header, c.Format(), c.Threads())
}

// readOthers returns the records after the model, except a problem.
// That goes to source, unless --problem has replaced it.
func readOthers(source *studyflags.Source, partial bool) (others []stream.Record, err error) {
	var designs design.Count
	err = source.Rest.Each(func(record stream.Record) (err error) {
		switch record.Type {
		case sample.HeaderType, sample.ScenarioType, "columns", "result":
			return record.Errorf("the stream already holds %s records; lhsample takes a model", record.Type)
		case "robustness": // of an earlier scoring
		case problem.Type:
			err = source.TakeProblem(record)
		default:
			others = append(others, record.Clone())
		}
		return cmp.Or(err, designs.Add(record))
	})
	if err == nil && !partial {
		err = designs.Check()
	}
	return others, err
}

// compile settles what is uncertain. If there is a problem, its record goes to the head of others.
func compile(c *cli.Context, source *studyflags.Source, others *[]stream.Record) (*sample.Inputs, error) {
	spec := cmp.Or(source.Spec, &problem.Spec{})
	if err := spec.Uncertainty.Load(spec.ReadFile); err != nil {
		return nil, err
	}
	if err := studyflags.ReadSampling(c, &spec.Uncertainty); err != nil {
		return nil, err
	}
	if source.Spec != nil {
		p, err := prepare.Problem(spec, source.Model.Net)
		if err != nil {
			return nil, err
		}
		if p.Base != source.Model.Net {
			source.Model = &modelio.Model{Net: p.Base}
		}
		var line bytes.Buffer
		record := stream.NewWriter(&line)
		if err := errors.Join(record.Record(problem.Type, spec), record.Flush()); err != nil {
			return nil, err
		}
		*others = slices.Insert(*others, 0, stream.Record{Line: bytes.TrimSpace(line.Bytes())})
	}
	return studyflags.Inputs(&spec.Uncertainty, source.Model.Net)
}

func writeOpening(out *stream.Writer, model *modelio.Model, others []stream.Record, header *sample.Header) error {
	if err := model.WriteBefore(out, sample.HeaderType); err != nil {
		return err
	}
	for _, record := range others {
		if err := out.Pass(record); err != nil {
			return err
		}
	}
	return out.Record(sample.HeaderType, header)
}
