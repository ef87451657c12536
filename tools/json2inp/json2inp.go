// Package json2inp is the tool that writes a model, or a design applied to it, as an input file.
package json2inp

import (
	"cmp"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/method/prepare"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
)

// Main runs the tool on the arguments of the process, and exits.
func Main() { cli.Main(newTool()) }

// newTool returns the command.
func newTool() cli.Tool {
	return cli.Tool{
		Name:    "json2inp",
		Summary: "write a model as an EPANET input file, with its design applied",
		Description: "If the stream holds exactly one design, the file is the model with that design built.\n" +
			"Of a stream with several it is the model alone: choose one with pareto --pick.\n" +
			"Of a plan in stages it is what is built now, unless --stage names a later one.\n" +
			"The file has the code page that the model came in, or that of --encoding.",
		Examples: []cli.Example{
			{
				Purpose: "Write the design at the knee of a front",
				Command: "pareto front.ndjson --pick knee | json2inp -o design.inp",
			},
			{
				Purpose: "A plan on one of its branches, during a fire",
				Command: "json2inp plan.ndjson --stage industry --condition fire -o fire.inp",
			},
			{Purpose: "Rewrite an old or irregular file in today's form", Command: "json2inp old.inp -o clean.inp"},
		},
		Flags: []cli.Flag{
			&cli.StringFlag{
				Name:        "stage",
				DefaultText: "the first",
				Usage:       "write the network as it stands at the end of the stage `NAME`",
			},
			&cli.StringFlag{
				Name:        "condition",
				DefaultText: "the model's own loads",
				Usage:       "put it under the loading condition `NAME`; NAME:PIPE is one outage of each_pipe_closed",
			},
			&cli.StringFlag{
				Name:        "problem",
				TakesFile:   true,
				DefaultText: "the stream's",
				Usage:       "take the stages and conditions from the problem `FILE`",
			},
			&cli.BoolFlag{Name: "partial", Usage: "accept a stream of designs that was cut on purpose"},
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
	found, err := readDesigns(in, c.Bool("partial"))
	if err != nil {
		return err
	}
	if found.count > 1 {
		c.Logf("warning: the stream holds %d designs, so none is applied: choose one with pareto --pick", found.count)
	}
	net, err := build(c, model.Net, found)
	if err != nil {
		return err
	}
	out, err := c.Output()
	if err != nil {
		return err
	}
	if codePage, _ := c.CodePage(); codePage != "" {
		net.Encoding = codePage
	}
	return inp.Write(out, net)
}

// designs is what follows the model in a stream.
type designs struct {
	count   int
	first   stream.Record
	problem stream.Record // zero if there is none
}

func readDesigns(in *stream.Reader, partial bool) (found designs, err error) {
	var announced design.Count
	err = in.Each(func(record stream.Record) error {
		switch {
		case record.Type == design.Type:
			found.count++
			if found.count == 1 {
				found.first = record.Clone()
			}
		case record.Type == problem.Type:
			found.problem = record.Clone()
		case modelio.IsModel(record.Type):
			return record.Errorf("a %s record after the end of the model: "+
				"an input file holds one model, and pareto joins the runs of several", record.Type)
		}
		return announced.Add(record)
	})
	if err != nil || partial {
		return found, err
	}
	return found, announced.Check()
}

// build returns the network after the one design, if there is one, in the state that the flags name.
func build(c *cli.Context, net *inp.Network, found designs) (built *inp.Network, err error) {
	chosen := design.Design{Feasible: true}
	if found.count == 1 {
		if err := found.first.Decode(&chosen); err != nil {
			return nil, err
		}
	}
	p, err := problemOf(c, net, found)
	switch {
	case err != nil:
		return nil, err
	case p != nil:
		if _, err := p.StateNamed(c.String("stage"), c.String("condition")); err != nil {
			return nil, cli.Usagef("%w", err)
		}
		built, err = p.Model(chosen.Decisions, c.String("stage"), c.String("condition"))
	case found.count == 1:
		built, err = problem.ApplyAt(net, chosen.Decisions, problem.When{})
	default:
		return net, nil
	}
	if err == nil {
		err = built.Validate()
	}
	if err != nil && found.count == 1 {
		err = found.first.Errorf("design %s: %w", chosen.ID, err)
	}
	if err == nil && !chosen.Feasible {
		c.Logf("warning: design %s does not meet its limits", chosen.ID)
	}
	return built, err
}

// problemOf compiles the problem, or returns nil if the design alone says all that is to be written.
func problemOf(c *cli.Context, net *inp.Network, found designs) (*problem.Problem, error) {
	asked := cmp.Or(c.String("stage"), c.String("condition")) != ""
	switch {
	case c.IsSet("problem"):
		spec, err := problem.Load(c.String("problem"))
		if err != nil {
			return nil, err
		}
		return prepare.Problem(spec, net)
	case found.problem.Line == nil && asked:
		return nil, cli.Usagef("the input has no stages or loading conditions: " +
			"pipe in the output of optimize, or give --problem")
	case found.problem.Line == nil, found.count != 1 && !asked:
		return nil, nil
	}
	spec, err := problem.ParseRecord(found.problem.Line)
	if err != nil {
		return nil, found.problem.Errorf("%w", err)
	}
	if !asked && len(spec.Stages)+len(spec.Areas) == 0 && spec.DemandMultiplier+spec.HazenWilliams == 0 {
		return nil, nil
	}
	p, err := prepare.Problem(spec, net)
	if err != nil {
		return nil, found.problem.Errorf("%w", err)
	}
	return p, nil
}
