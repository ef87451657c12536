// Package inp2json is the tool that turns an input file into model records.
package inp2json

import (
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/stream"
)

// Main runs the tool on the arguments of the process, and exits.
func Main() { cli.Main(newTool()) }

// newTool returns the command.
func newTool() cli.Tool {
	return cli.Tool{
		Name:    "inp2json",
		Summary: "turn an EPANET input file into a stream of model records",
		Description: "Reads and checks a model, and reports all of its errors at once. " +
			"Records hold the whole model;\n" +
			"a table, CSV or GeoJSON lists its nodes and links.",
		Examples: []cli.Example{
			{Purpose: "Start a pipeline", Command: "inp2json hanoi | wsolve"},
			{
				Purpose: "List the pipes of 1,000 m or more",
				Command: `inp2json town.inp | jq 'select(.type == "pipe" and .length >= 1000)'`,
			},
			{Purpose: "Open the nodes and links in a spreadsheet", Command: "inp2json town.inp -o town.csv"},
		},
		Flags: []cli.Flag{cli.GeoFormatFlag(), cli.CRSFlag()},
		Run:   run,
	}
}

func run(c *cli.Context) error {
	in, err := c.Input()
	if err != nil {
		return err
	}
	in.AllowCut() // what is announced is passed on, for the next tool to judge
	model, err := modelio.Load(in, c.Logf)
	if err != nil {
		return err
	}
	out, err := c.Output()
	if err != nil {
		return err
	}
	switch format := c.Format(); format {
	case stream.GeoJSON:
		return c.WriteGeoJSON(elementLayer(model.Net))
	case stream.CSV, stream.Text:
		return elementTable(model.Net).Write(out, format)
	}
	if err := model.WriteBefore(out, model.FollowedBy); err != nil {
		return err
	}
	return in.Each(out.Pass)
}
