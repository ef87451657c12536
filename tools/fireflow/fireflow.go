// Package fireflow is the tool that finds the flow available for a fire at each junction.
package fireflow

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/fire"
	"pipewright/tools/internal/incident"
	"pipewright/tools/internal/studyflags"
)

// Main runs the tool on the arguments of the process, and exits.
func Main() { cli.Main(newTool()) }

func newTool() cli.Tool {
	return cli.Tool{
		Name:      "fireflow",
		Summary:   "find the flow that is available for a fire at each junction",
		Arguments: "[FILE] | --merge [FILE...]",
		Description: "Finds the greatest flow that each hydrant can give, " +
			"on top of the demands at one time, while it and\n" +
			"every customer keep the residual pressure. It names the node or pipe that limits each, and compares\n" +
			"the flow with the one that is needed. Under uncertainty it gives the flow available with a probability.",
		Examples: []cli.Example{
			{Purpose: "Every junction, at 20 psi", Command: "fireflow net3 --min-pressure 20"},
			{
				Purpose: "Two hydrants at the evening peak",
				Command: "fireflow net3 --min-pressure 20 --nodes 15,143 --at 6PM --max-velocity 10",
			},
			{
				Purpose: "Fail a build unless each hydrant has its flow",
				Command: "fireflow town.inp --min-pressure 14 --needed hydrants.csv --require",
			},
			{
				Purpose: "The flow that is there 19 times in 20",
				Command: "fireflow net3 --min-pressure 20 --demand normal:0.2 --probability 0.95",
			},
			{
				Purpose: "Map it, and hand it to a GIS",
				Command: "fireflow town.inp --min-pressure 14 --plot fire.png -o fire.geojson --crs EPSG:27700",
			},
		},
		Flags: slices.Concat(studyFlags(), studyflags.Incidents("hydrants", "the available flows"), []cli.Flag{
			&cli.BoolFlag{Name: "require", Usage: "exit with status 3 if a hydrant lacks its needed flow"},
			cli.SeedFlag(),
		}),
		Interruptible: true,
		Run:           run,
	}
}

// studyFlags say what is studied.
func studyFlags() []cli.Flag {
	return slices.Concat([]cli.Flag{
		&cli.Float64Flag{
			Name:        "min-pressure",
			DefaultText: "none",
			Usage:       "keep the residual pressure `P` at the hydrant and at every customer",
		},
		&cli.Float64Flag{
			Name: "max-velocity", DefaultText: "none", Usage: "allow at most the velocity `V` in every pipe",
		},
		&cli.StringFlag{Name: "limits", TakesFile: true,
			Usage: "read single nodes' limits from `FILE`, " +
				"a CSV with the columns node and any of min_pressure, min_head, exempt"},
		&cli.StringSliceFlag{
			Name: "exempt-tag", Usage: "free the customers that have `TAG` in [TAGS] from --min-pressure",
		},
		&cli.BoolFlag{
			Name: "skip-deficient", Usage: "free the customers and pipes that break the limits even without a fire",
		},
		&cli.StringFlag{
			Name:        "at",
			DefaultText: "0:00",
			Usage:       "light the fire at `TIME`, such as 18:00 after the start or 6PM by the clock",
		},
		&cli.StringSliceFlag{
			Name: "nodes", DefaultText: "every junction", Usage: "try only the junctions `IDS`, with commas between",
		},
		&cli.StringFlag{Name: "needed", TakesFile: true,
			Usage: "compare with the needed `FLOW`, or try the hydrants of the CSV file FLOW, " +
				"with the columns node and needed"},
		&cli.Float64Flag{Name: "max-flow", DefaultText: "none", Usage: "look no further than the flow `Q`"},
		&cli.Float64Flag{
			Name:  "probability",
			Value: 0.95,
			Usage: "under uncertainty, give the flow that is available with the probability `P`",
		},
	}, studyflags.Sampling("200, or more above a probability of 0.95"), cli.SolverFlags())
}

func run(c *cli.Context) error {
	if err := studyflags.CheckDisplay(c); err != nil {
		return err
	}
	if c.Bool("merge") {
		flows, net, err := studyflags.MergeIncidents[fire.Flow](c, studyFlags())
		if err != nil {
			return err
		}
		return conclude(c, flows, net)
	}
	study, err := newStudy(c)
	if err != nil {
		return err
	}
	work, erase, err := studyflags.Work(c, len(study.Hydrants), "hydrants")
	if err != nil {
		return err
	}
	deficient, err := study.Prepare()
	if err != nil {
		return err
	}
	warnOfDeficient(c, study, deficient)
	flows, err := study.Run(c.Context.Context, work)
	erase()
	if err != nil {
		return err
	}
	return conclude(c, flows, study.Network)
}

type listing = incident.Listing[fire.Flow]

// conclude writes the flows and holds them to --require.
func conclude(c *cli.Context, flows *listing, net *inp.Network) error {
	lacking, compared := countLacking(flows.List)
	if c.Bool("require") && compared == 0 && !flows.Partial {
		return errNothingNeeded
	}
	if err := write(c, flows, net); err != nil {
		return err
	}
	warn(c, flows)
	if err := plot(c, flows, net); err != nil || !c.Bool("require") {
		return err
	}
	switch {
	case lacking > 0:
		return cli.Unmetf("%d of %d hydrants lack their needed flow", lacking, compared)
	case flows.Partial:
		return cli.Unmetf("the study was interrupted, so the needed flows are not confirmed")
	}
	return nil
}

var errNothingNeeded = cli.Usagef("--require has nothing to judge: no hydrant has a needed flow; give --needed")

func countLacking(flows []fire.Flow) (lacking, compared int) {
	for i := range flows {
		if flows[i].Needed > 0 {
			compared++
		}
		if flows[i].Lacks() > 0 {
			lacking++
		}
	}
	return lacking, compared
}
