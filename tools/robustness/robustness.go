// Package robustness is the tool that measures how likely a network is to keep its limits.
package robustness

import (
	"fmt"
	"slices"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/study"
	"pipewright/tools/internal/studyflags"
)

// Main runs the tool on the arguments of the process, and exits.
func Main() { cli.Main(newTool()) }

// newTool returns the command.
func newTool() cli.Tool {
	return cli.Tool{
		Name:      "robustness",
		Summary:   "measure how likely a network is to keep its limits",
		Arguments: "[FILE] | --merge [FILE...]",
		Description: "Reports the probability that all limits hold at once, " +
			"the demand-weighted risk, and each node's\n" +
			"failures, pressures and driving inputs. The input is a model with sampling flags, the scenarios of\n" +
			"lhsample, the results of wsolve, or the designs of optimize, which are scored on fresh samples.\n" +
			"Over a period it judges every hydraulic step, and says when the limits fail and which tanks run empty.\n" +
			"With nothing uncertain it is a plain check of the limits.\n" +
			"A sample that does not converge, or cuts a demand off from every source, is a failure.",
		Examples: []cli.Example{
			{
				Purpose: "Demands that deviate by 10%",
				Command: "robustness hanoi -n 10000 --demand normal:0.1 --min-pressure 30",
			},
			{
				Purpose: "The same in steps",
				Command: "lhsample hanoi -n 10000 --demand normal:0.1 | wsolve | robustness --min-pressure 30",
			},
			{
				Purpose: "A hot day on a network with tanks and pumps",
				Command: "robustness net3 --common-demand uniform:1:1.3 --demand-noise normal:0.2 --min-pressure 35",
			},
			{
				Purpose: "Check the limits after growth",
				Command: "robustness town.inp --demand-multiplier 1.25 --min-pressure 30 --require 1",
			},
			{
				Purpose: "Fail a build unless the evening peak is safe",
				Command: "robustness town.inp --at 6PM --demand normal:0.2 --limits limits.csv --require 0.95",
			},
			{
				Purpose: "Score a front on a million fresh samples",
				Command: "robustness front.json -n 1000000 | pareto --pick 'robustness>=0.99'",
			},
			{
				Purpose: "Map where the network fails",
				Command: "robustness hanoi --demand normal:0.1 --min-pressure 30 --plot failures.svg",
			},
			{Purpose: "Join the parts of a study that ran with --shard I/N", Command: "robustness --merge part-*.json"},
		},
		Flags: slices.Concat(studyFlags(), studyflags.Shards("samples"), []cli.Flag{
			&cli.Float64Flag{Name: "require", DefaultText: "none",
				Usage: "exit with status 3 if the robustness is below `P` or a node misses its min_robustness; " +
					"of several designs, one must reach it"},
			&cli.IntFlag{
				Name: "top", Value: 10, Usage: "show the worst `N` nodes, times and tanks in a table, or all for 0",
			},
			&cli.StringFlag{Name: "plot", TakesFile: true,
				Usage: "draw where and when the limits fail, " +
					"or the robustness of several designs against their cost, in `FILE`.svg or .png"},
			cli.SeedFlag(), cli.ThreadsFlag(), cli.GeoFormatFlag(), cli.CRSFlag(),
		}),
		Interruptible: true,
		Run:           run,
	}
}

// studyFlags say what is studied.
func studyFlags() []cli.Flag {
	sampling := studyflags.Sampling(fmt.Sprint(sample.DefaultSamples))
	return slices.Concat(studyflags.Limits(), sampling, cli.SolverFlags(), []cli.Flag{
		&cli.StringFlag{
			Name:      "problem",
			TakesFile: true,
			Usage:     "take the network, limits, uncertainty and loading conditions from the problem `FILE`",
		},
		&cli.StringFlag{
			Name:        "at",
			DefaultText: "every step",
			Usage:       "judge the one `TIME`, such as 18:00 after the start or 6PM by the clock",
		},
		&cli.BoolFlag{Name: "partial", Usage: "accept a stream that was cut on purpose"},
		&cli.BoolFlag{Name: "drivers", DefaultText: "if that takes few solves",
			Usage: "find the inputs that drive each critical node; --drivers=false never does"},
	})
}

func run(c *cli.Context) error {
	if p := c.Float64("require"); p < 0 || p > 1 {
		return cli.Usagef("--require %g: a probability is from 0 to 1", p)
	}
	if err := studyflags.CheckDisplay(c); err != nil {
		return err
	}
	if c.Bool("merge") {
		return merge(c)
	}
	j, err := newJob(c)
	if err != nil {
		return err
	}
	if err := j.checkGeoJSON(); err != nil {
		return err
	}
	if _, err := c.Output(); err != nil {
		return err
	}
	switch {
	case j.isVillage():
		return j.studyVillage()
	case j.isAudit():
		return j.auditConditions()
	case !j.holdsSamples() && len(j.designs) > 0:
		return j.scoreDesigns()
	}
	reports, err := j.assess(j.onlyDesign())
	if err != nil {
		return err
	}
	return conclude(c, reports)
}

// conclude writes the reports of one network and holds them to --require.
func conclude(c *cli.Context, reports []*study.Report) error {
	out, err := c.Output()
	if err != nil {
		return err
	}
	switch c.Format() {
	case stream.NDJSON:
		err = writeRecords(out, reports)
	case stream.GeoJSON:
		err = writeGeoJSON(c, reports)
	default:
		err = writeTables(out, reports, c.Format(), c.Int("top"))
	}
	if err != nil {
		return err
	}
	warn(c, reports)
	worst := weakest(reports)
	if err := plotFailures(c, worst); err != nil {
		return err
	}
	return require(c, reports)
}

var errUnconfirmed = cli.Unmetf("the study was interrupted, so the required robustness is not confirmed")

// require holds the reports of one network to --require, and then each node to its min_robustness.
func require(c *cli.Context, reports []*study.Report) error {
	if !c.IsSet("require") {
		return nil
	}
	if worst := weakest(reports); worst.Robustness < c.Float64("require") {
		return cli.Unmetf("the robustness%s is %.6g, below the required %g",
			describe(worst), worst.Robustness, c.Float64("require"))
	}
	for _, r := range reports {
		if r.Interrupted {
			return errUnconfirmed
		}
		if unmet := r.Unmet(); len(unmet) > 0 {
			return cli.Unmetf("node %q%s misses its min_robustness", unmet[0].ID, describe(r))
		}
	}
	return nil
}

func writeRecords(out *stream.Writer, reports []*study.Report) error {
	for _, report := range reports {
		if err := out.Record(study.ReportType, report); err != nil {
			return err
		}
	}
	return nil
}

// weakest returns the report of the least robust state.
func weakest(reports []*study.Report) *study.Report {
	worst := reports[0]
	for _, report := range reports {
		if report.Robustness < worst.Robustness {
			worst = report
		}
	}
	return worst
}

// warn tells of failures that are not a matter of limits.
func warn(c *cli.Context, reports []*study.Report) {
	for _, r := range reports {
		if r.Interrupted {
			c.Logf("interrupted: the figures%s are partial, of %d of %d samples",
				describe(r), r.Samples, r.Study.Samples)
		}
		if r.Study.From != r.Study.To && !r.Study.EveryStep {
			c.Logf("only the report times were judged: the input holds nothing of the steps between them")
		}
		if r.Unconverged > 0 {
			c.Logf("%d of %d samples%s did not converge, and count as failures", r.Unconverged, r.Samples, describe(r))
		}
		if r.CutOff > 0 {
			c.Logf("%d of %d samples%s cut a demand off from every source, and count as failures",
				r.CutOff, r.Samples, describe(r))
		}
		if r.Undelivered != nil && *r.Undelivered > r.Failures {
			c.Logf("%d of %d samples%s leave some demand undelivered: "+
				"the minimum pressure is below the model's required pressure",
				*r.Undelivered, r.Samples, describe(r))
		}
		for _, node := range r.Unmet() {
			if r.Shard.Count == 0 {
				c.Logf("node %q%s has a robustness of %.4g, below its min_robustness of %g",
					node.ID, describe(r), 1-node.FailureProbability, node.MinRobustness)
			}
		}
	}
}

// describe names the design and the state of a report for a message, or is empty.
func describe(r *study.Report) (text string) {
	for _, part := range [][2]string{
		{" of design %q", r.Design}, {" in condition %q", r.Condition}, {" at stage %q", r.Stage},
	} {
		if part[1] != "" {
			text += fmt.Sprintf(part[0], part[1])
		}
	}
	return text
}
