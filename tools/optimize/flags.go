package optimize

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/studyflags"
)

// problemFlags are shorthand for the keys of a problem file.
func problemFlags() []cli.Flag {
	return slices.Concat([]cli.Flag{
		&cli.StringFlag{Name: "problem", TakesFile: true,
			Usage: "read the problem from the TOML `FILE`, or take a built-in one: " + strings.Join(builtin.Problems.Names(), ", ")},
		&cli.StringFlag{Name: "catalog", TakesFile: true, Usage: "buy pipes from `FILE`, a CSV of diameter and cost; units in its header are honoured"},
		&cli.StringFlag{Name: "action", DefaultText: "size", Usage: "do `ACTION` to each pipe: size, or duplicate or replace, which include doing nothing"},
		&cli.StringFlag{Name: "pipes", DefaultText: "all, or those with a token diameter", Usage: "decide only the pipes in the list `ID,ID`"},
		&cli.StringFlag{Name: "objectives", DefaultText: "cost", Usage: "optimise the `LIST` from " + strings.Join(problem.ObjectiveNames(), ", ")},
		&cli.Float64Flag{Name: "target-robustness", DefaultText: "none", Usage: "require all limits to hold at once with probability `P`"},
		&cli.Float64Flag{Name: "node-robustness", DefaultText: "none", Usage: "require each node to keep its limits with probability `P`"},
		&cli.Float64Flag{Name: "max-risk", DefaultText: "none", Usage: "allow a demand-weighted risk of at most `R`"},
		&cli.StringFlag{Name: "at", DefaultText: "the whole period", Usage: "design for the one `TIME`, such as 18:00"},
	}, studyflags.Limits(), studyflags.Sampling(fmt.Sprint(evaluate.DefaultSamples, " for each candidate")), cli.SolverFlags())
}

func runFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "evaluations", DefaultText: "by the size of the problem", Usage: "stop after scoring `N` candidates"},
		&cli.StringFlag{Name: "time", DefaultText: "none", Usage: "finish in `TIME`, such as 30s or 10m; the result then depends on the machine"},
		&cli.IntFlag{Name: "population", DefaultText: "by the size of the problem", Usage: "keep `N` designs in a genetic search"},
		&cli.StringSliceFlag{Name: "start", TakesFile: true, Usage: "start from the designs in `FILE`, or from an edited .inp file; may be repeated"},
		&cli.BoolFlag{Name: "partial", Usage: "accept a stream of designs that was cut on purpose"},
		&cli.StringFlag{Name: "checkpoint", TakesFile: true, Usage: "save the search to `FILE` as it goes, and resume from it if it exists"},
		&cli.StringFlag{Name: "fresh-samples", DefaultText: "up to 100000, by the size of the problem", Usage: "score each design found on `N` fresh samples"},
		&cli.StringFlag{Name: "plot", TakesFile: true, Usage: "draw the pumps, tank levels and tariff of the first design to `FILE`, .svg or .png"},
		&cli.BoolFlag{Name: "quiet", Aliases: []string{"q"}, Usage: "show no progress"},
		cli.SeedFlag(), cli.ThreadsFlag(), cli.FormatFlag(),
	}
}

// readFlags puts the flags that are set into a problem.
func readFlags(c *cli.Context, spec *problem.Spec) error {
	if err := errors.Join(spec.Limits.Load(spec.ReadFile), spec.Uncertainty.Load(spec.ReadFile)); err != nil {
		return err
	}
	steps := []func(*cli.Context, *problem.Spec) error{
		readPipeFlags, readGoalFlags, readTimeFlags,
		func(c *cli.Context, spec *problem.Spec) error { return studyflags.ReadLimits(c, &spec.Limits) },
		func(c *cli.Context, spec *problem.Spec) error { return studyflags.ReadSampling(c, &spec.Uncertainty) },
		readVillageFlags, readBackupFlags, readTreatmentFlags,
	}
	for _, step := range steps {
		if err := step(c, spec); err != nil {
			return err
		}
	}
	sampled := []problem.Objective{problem.Robustness, problem.Risk, problem.FuzzyRobustness}
	asked := slices.ContainsFunc([]string{"target-robustness", "node-robustness", "max-risk"}, c.IsSet) ||
		c.IsSet("objectives") && slices.ContainsFunc(spec.Objectives, func(o problem.Objective) bool { return slices.Contains(sampled, o) })
	if asked && spec.Uncertainty.IsZero() && spec.ExactMethod() == "" {
		return cli.Usagef("robustness and risk need something uncertain, such as --demand normal:0.1")
	}
	return nil
}

func list(text string) []string {
	items := strings.Split(text, ",")
	for i := range items {
		items[i] = strings.TrimSpace(items[i])
	}
	return items
}

func readPipeFlags(c *cli.Context, spec *problem.Spec) error {
	at := slices.IndexFunc([]string{"catalog", "action", "pipes"}, c.IsSet)
	switch {
	case at < 0:
		return nil
	case len(spec.Pipes) > 1:
		return cli.Usagef("--catalog, --action and --pipes are for one group of pipes, and the problem has %d", len(spec.Pipes))
	case len(spec.Pipes) == 0 && c.String("catalog") == "":
		return cli.Usagef("give the pipe sizes with --catalog FILE")
	case len(spec.Pipes) == 0:
		spec.Pipes = make([]problem.PipeGroup, 1)
	}
	group := &spec.Pipes[0]
	if c.IsSet("catalog") {
		group.File, group.Sizes = spec.FromFlag(c.String("catalog"), builtin.Catalogs), nil
	}
	if c.IsSet("action") {
		group.Actions = list(c.String("action"))
		for _, name := range group.Actions {
			if _, err := problem.ParseAction(name); err != nil {
				return cli.Usagef("--action: %w", err)
			}
		}
	}
	if c.IsSet("pipes") {
		group.IDs, group.Tag = nil, ""
		for _, id := range list(c.String("pipes")) {
			group.IDs = append(group.IDs, problem.Text(id))
		}
	}
	return nil
}

func readGoalFlags(c *cli.Context, spec *problem.Spec) error {
	if c.IsSet("objectives") {
		spec.Objectives = nil
		for _, name := range list(c.String("objectives")) {
			objective, err := problem.ParseObjective(name)
			if err != nil {
				return cli.Usagef("--objectives: %w", err)
			}
			if !slices.Contains(spec.Objectives, objective) {
				spec.Objectives = append(spec.Objectives, objective)
			}
		}
	}
	bounds := &spec.Constraints
	if c.IsSet("max-risk") {
		bounds.MaxRisk = new(0.0)
	}
	fields := []*float64{&bounds.Robustness, &bounds.NodeRobustness, bounds.MaxRisk}
	for i, name := range []string{"target-robustness", "node-robustness", "max-risk"} {
		if p := c.Float64(name); p < 0 || p > 1 {
			return cli.Usagef("--%s %g: a probability is from 0 to 1", name, p)
		} else if c.IsSet(name) {
			*fields[i] = p
		}
	}
	return nil
}

// readTimeFlags lets --at and --duration replace the time of every loading condition.
func readTimeFlags(c *cli.Context, spec *problem.Spec) error {
	if c.IsSet("duration") {
		for i := range spec.Conditions {
			spec.Conditions[i].Duration = ""
		}
	}
	if !c.IsSet("at") {
		return nil
	}
	at, err := c.Seconds("at")
	spec.SolveAt(at)
	return err
}

// readOptions settles the budget, the starting designs and the rest of how the method runs.
func (j *job) readOptions() (err error) {
	const mostEvaluations, largestPopulation = 1e15, 100_000
	spec, o := j.problem.Spec, &j.options
	o.Seed, o.Threads, o.Checkpoint = j.Seed(), j.Threads(), j.String("checkpoint")
	if o.Population = j.Int("population"); j.IsSet("population") && (o.Population < 4 || o.Population > largestPopulation) {
		return cli.Usagef("--population %d: choose from 4 to %d", o.Population, largestPopulation)
	}
	if _, err := j.count("fresh-samples", sample.MaxSamples); err != nil {
		return err
	}
	if o.Evaluations, err = j.count("evaluations", mostEvaluations); err != nil {
		return err
	}
	switch {
	case j.IsSet("time"):
		if o.Time, err = parseTime(j.String("time")); err != nil {
			return cli.Usagef("--time: %w", err)
		}
	case j.IsSet("evaluations"): // either flag replaces the file's whole budget
	case spec.Search.Time != "":
		if o.Time, err = parseTime(string(spec.Search.Time)); err != nil {
			return spec.Errorf("search.time", "%w", err)
		}
		fallthrough
	default:
		o.Evaluations = spec.Search.Evaluations
	}
	if o.Checkpoint != "" {
		o.Identity = fmt.Sprint(evaluate.Identity(j.problem), j.method.name, o.Seed, o.Evaluations, o.Time)
	}
	return j.readStarts()
}

// count reads a flag that holds a whole number, perhaps written as 1e6. It is zero if the flag is not set.
func (j *job) count(flag string, most float64) (int64, error) {
	if !j.IsSet(flag) {
		return 0, nil
	}
	n, err := strconv.ParseFloat(j.String(flag), 64)
	if err != nil || n != math.Trunc(n) || n < 1 || n > most {
		return 0, cli.Usagef("--%s %q: give a whole number from 1 to %g", flag, j.String(flag), most)
	}
	return int64(n), nil
}

// parseTime reads a length of real time. A bare number is seconds.
func parseTime(text string) (time.Duration, error) {
	limit, err := time.ParseDuration(text)
	if err != nil {
		limit, err = time.ParseDuration(text + "s")
	}
	if err != nil || limit <= 0 {
		return 0, fmt.Errorf("%q is not a time such as 30s, 10m or 2h", text)
	}
	return limit, nil
}
