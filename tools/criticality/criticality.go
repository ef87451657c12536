// Package criticality is the tool that ranks the links or segments of a network by the harm of their outage.
package criticality

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/incident"
	"pipewright/tools/internal/outage"
	"pipewright/tools/internal/studyflags"
)

// Main runs the tool on the arguments of the process, and exits.
func Main() { cli.Main(newTool()) }

func newTool() cli.Tool {
	return cli.Tool{
		Name:      "criticality",
		Summary:   "rank pipes, pumps, valves or segments by the demand that their outage leaves unserved",
		Arguments: "[FILE] | --merge [FILE...]",
		Description: "Takes each link out of service in turn, " +
			"at one time or for a repair time, with pressure-driven demand.\n" +
			"Lists the unserved flow or volume, worst first, with the customers that are cut off and those that are\n" +
			"short of pressure. With isolation valves it closes whole segments, and names the valves to shut.",
		Examples: []cli.Example{
			{Purpose: "Each link, at the start of the run", Command: "criticality net3 --min-pressure 30"},
			{
				Purpose: "Eight hours' repair from the evening peak, on a map",
				Command: "criticality net3 --min-pressure 30 --at 6PM --repair-time 8h --plot outages.png",
			},
			{
				Purpose: "Segments between isolation valves",
				Command: "criticality town.inp --min-pressure 20 --valves valves.csv -o segments.csv",
			},
			{
				Purpose: "The volume lost in a year, at 0.2 breaks a km",
				Command: "criticality town.inp --min-pressure 20 --repair-time 6h --break-rate 0.2",
			},
		},
		Flags: slices.Concat(studyFlags(),
			studyflags.Incidents("outages", "what the outage of each link leaves unserved")),
		Interruptible: true,
		Run:           run,
	}
}

// studyFlags say what is studied.
func studyFlags() []cli.Flag {
	return append([]cli.Flag{
		&cli.Float64Flag{
			Name:        "min-pressure",
			DefaultText: "that of a pressure-driven model",
			Usage:       "serve a customer in full from the pressure `P`",
		},
		&cli.Float64Flag{
			Name:        "zero-flow-pressure",
			DefaultText: "that of a pressure-driven model, or 0",
			Usage:       "serve nothing up to the pressure `P`",
		},
		&cli.StringFlag{
			Name:        "at",
			DefaultText: "0:00",
			Usage:       "begin the outage at `TIME`, such as 18:00 after the start or 6PM by the clock",
		},
		&cli.StringFlag{
			Name:        "repair-time",
			DefaultText: "one instant",
			Usage:       "let the outage last for `TIME`, such as 8h, and sum the volume",
		},
		&cli.StringSliceFlag{
			Name:        "links",
			DefaultText: "every link",
			Usage:       "try only the links `IDS`, with commas between, or their segments",
		},
		&cli.StringFlag{Name: "valves", TakesFile: true,
			Usage: "close the segments between the isolation valves of `FILE`, " +
				"a CSV with the columns link, node and optionally valve"},
		&cli.Float64Flag{
			Name:        "break-rate",
			DefaultText: "none",
			Usage:       "expect `R` breaks a year in each km of pipe, or in US units each mile",
		},
		&cli.StringFlag{Name: "break-rates", TakesFile: true,
			Usage: "read single links' rates from `FILE`, " +
				"a CSV with the columns link and break_rate, or breaks for a number a year"},
	}, cli.SolverFlags()...)
}

func run(c *cli.Context) error {
	if err := studyflags.CheckDisplay(c); err != nil {
		return err
	}
	if c.Bool("merge") {
		outages, net, err := studyflags.MergeIncidents[outage.Outage](c, studyFlags())
		if err != nil {
			return err
		}
		outage.SortWorstFirst(outages.List)
		return conclude(c, outages, net)
	}
	study, err := newStudy(c)
	if err != nil {
		return err
	}
	work, erase, err := studyflags.Work(c, len(study.Cases), "outages")
	if err != nil {
		return err
	}
	failing, err := study.Prepare(c.Context.Context)
	if err != nil {
		return err
	}
	warnOfIntact(c, study.Network, failing)
	outages, err := study.Run(c.Context.Context, work)
	erase()
	if err != nil {
		return err
	}
	return conclude(c, outages, study.Network)
}

type listing = incident.Listing[outage.Outage]

func conclude(c *cli.Context, outages *listing, net *inp.Network) error {
	if err := write(c, outages, net); err != nil {
		return err
	}
	warn(c, outages)
	return plot(c, outages, net)
}
