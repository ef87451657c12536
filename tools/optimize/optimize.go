// Package optimize is the tool that finds the designs of a problem.
//
// Flags and problem files fill in the same [problem.Spec]. A method from the
// table in methods.go finds vectors, and each is then built into the network,
// solved afresh and scored on samples that the method never saw.
package optimize

import (
	"errors"
	"slices"
	"strings"
	"time"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/search"
)

// Main runs the tool on the arguments of the process, and exits.
func Main() { cli.Main(newTool()) }

// newTool returns the command.
func newTool() cli.Tool {
	return cli.Tool{
		Name:      "optimize",
		Summary:   "find the least-cost design of a network, or a front of designs",
		Arguments: "[FILE | PROBLEM]",
		Description: "One objective gives one design, and several give a front. FILE is a model, a problem file (.toml), the name\n" +
			"of a built-in problem, or the output of an earlier run, whose designs the search then starts from.\n" +
			"Flags override the problem file. Every design is confirmed by a solve of its own, and its robustness comes\n" +
			"from samples that the search never saw. Ctrl-C writes the best designs found.\n\n" + describeMethods(),
		Examples: []cli.Example{
			{Purpose: "Size every pipe at least cost", Command: "optimize town.inp --catalog sizes.csv --min-pressure 30"},
			{Purpose: "A built-in problem, with demands met 9 times in 10", Command: "optimize new-york --demand normal:0.1 --target-robustness 0.9"},
			{Purpose: "Trade cost against robustness, and write one design",
				Command: "optimize hanoi --objectives cost,robustness | pareto --pick 'robustness>=0.95' | json2inp > design.inp"},
			{Purpose: "Schedule pumps, and draw the day", Command: "optimize --problem pumping.toml --plot day.svg | json2inp > scheduled.inp"},
			{Purpose: "A long run that survives a kill", Command: "optimize --problem town.toml --time 2h --checkpoint town.ckpt -o front.json"},
			{Purpose: "Search on from the joined front of earlier runs", Command: "pareto run-*.json | optimize --seed 9"},
		},
		Flags:         slices.Concat(problemFlags(), methodFlags(), runFlags()),
		Interruptible: true,
		Run:           run,
	}
}

// job is one run of the tool.
type job struct {
	*cli.Context
	model   *modelio.Model
	problem *problem.Problem
	starts  []start
	method  method
	options search.Options

	began, deadline time.Time // the latter is zero without a time limit
}

func run(c *cli.Context) error {
	j := &job{Context: c, began: time.Now()}
	for _, step := range []func() error{j.readProblem, j.chooseMethod, j.checkProblem, j.checkPlot, j.readOptions} {
		if err := step(); err != nil {
			return err
		}
	}
	if _, err := c.Output(); err != nil {
		return err
	}
	erase := j.showProgress()
	ctx, cancel := j.limitTime()
	defer cancel()
	outcome, err := j.method.optimise(ctx, j.problem, j.options)
	erase()
	if err != nil && !errors.Is(err, ctx.Err()) {
		return err
	}
	for _, note := range outcome.Notes {
		c.Logf("%s", note)
	}
	if len(outcome.Vectors)+len(outcome.Designs) == 0 && ctx.Err() != nil && !j.method.direct {
		c.Logf("the search was stopped before it had scored a design, so its starting designs are checked")
		outcome.Vectors, outcome.Unproved = append(j.options.Start, j.problem.InitialGuess()), true
	}
	j.problem = j.problem.With(outcome.Baselines)
	found, err := j.score(&outcome)
	switch {
	case err != nil:
		return err
	case len(found) == 0 && j.interrupted():
		return errors.New("interrupted before any design was found")
	case len(found) == 0:
		return cli.Unmetf("no design was found")
	}
	if err := j.write(&outcome, found); err != nil {
		return err
	}
	if err := j.plotOperation(found); err != nil {
		return err
	}
	return j.conclude(found)
}

func (j *job) interrupted() bool { return j.Err() != nil }

// conclude says which limits fail if no design is feasible.
func (j *job) conclude(found []*scored) error {
	const listed = 5
	if j.interrupted() {
		j.Logf("interrupted: these are the best designs found so far")
	}
	if slices.ContainsFunc(found, func(s *scored) bool { return s.Feasible }) {
		return nil
	}
	lines := []string{"no feasible design was found"}
	if report := found[0].report; report != nil && report.Feasible() {
		lines[0] += ": the nearest one may meet the targets, but " + counted(report.Chance.Samples, "fresh sample") +
			" cannot show that; give more --time or --fresh-samples"
	} else if report != nil {
		lines[0] += "; in the nearest one"
		for _, violation := range report.Violations[:min(listed, len(report.Violations))] {
			lines = append(lines, "  "+violation.Describe(j.problem))
		}
		if more := len(report.Violations) - listed; more > 0 {
			lines = append(lines, "  and "+counted(int64(more), "more limit")+" broken")
		}
	}
	return cli.Unmetf("%s", strings.Join(lines, "\n"))
}

// minimand turns the value of an objective into one to minimise, and back.
func minimand(objective problem.Objective, value float64) float64 {
	if design.Maximised(string(objective)) {
		return 0 - value
	}
	return value
}
