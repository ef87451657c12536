// Package json2inp is the tool that writes a model, or a design applied to it, as an input file.
package json2inp

import (
	"pipewright/inp"
	"pipewright/internal/cli"
	"pipewright/internal/design"
	"pipewright/internal/modelio"
	"pipewright/internal/stream"
)

// Tool returns the command.
func Tool() cli.Tool {
	return cli.Tool{
		Name:    "json2inp",
		Summary: "write a model as an EPANET input file, with its design applied",
		Description: "If the stream holds exactly one design, the file is the model with that design built.\n" +
			"Of a stream with several it is the model alone: choose one with pareto --pick.",
		Examples: []cli.Example{
			{Purpose: "Write the design at the knee of a front", Command: "pareto front.ndjson --pick knee | json2inp -o design.inp"},
			{Purpose: "Rewrite an old or irregular file in today's form", Command: "json2inp old.inp -o clean.inp"},
		},
		Run: run,
	}
}

func run(c *cli.Context) error {
	in, err := c.Input()
	if err != nil {
		return err
	}
	model, err := modelio.Load(in, c.Logf)
	if err != nil {
		return err
	}
	found, err := readDesigns(in)
	if err != nil {
		return err
	}
	net := model.Net
	if found.count == 1 {
		if net, err = build(c, net, found); err != nil {
			return err
		}
	} else if found.count > 1 {
		c.Logf("warning: the stream holds %d designs, so none is applied: choose one with pareto --pick", found.count)
	}
	out, err := c.Output()
	if err != nil {
		return err
	}
	return inp.Write(out, net)
}

// designs is what follows the model in a stream.
type designs struct {
	count int
	first stream.Record
	problem stream.Record // zero if there is none
}

func readDesigns(in *stream.Reader) (found designs, err error) {
	err = in.Each(func(record stream.Record) error {
		switch {
		case record.Type == design.Type:
			if found.count++; found.count == 1 {
				found.first = record.Clone()
			}
		case record.Type == "problem":
			found.problem = record.Clone()
		case modelio.IsModel(record.Type):
			return record.Errorf("a %s record after the end of the model: an input file holds one model, and pareto joins the runs of several", record.Type)
		}
		return nil
	})
	if err == nil && found.count == 0 && found.problem.Line != nil {
		err = found.problem.Errorf("the stream ends early: no design follows this problem")
	}
	return found, err
}

func build(c *cli.Context, net *inp.Network, found designs) (*inp.Network, error) {
	var chosen design.Design
	if err := found.first.Decode(&chosen); err != nil {
		return nil, err
	}
	built, err := design.Apply(net, &chosen)
	if err == nil {
		err = built.Validate()
	}
	if err != nil {
		return nil, found.first.Errorf("design %s: %w", stream.Printable(chosen.ID), err)
	}
	if !chosen.Feasible {
		c.Logf("warning: design %s does not meet its limits", stream.Printable(chosen.ID))
	}
	return built, nil
}
