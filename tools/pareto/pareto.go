// Package pareto is the tool that keeps the non-dominated designs of one or several runs.
package pareto

import (
	"path/filepath"
	"slices"
	"strings"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/render"
	"pipewright/tools/internal/search/front"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/works"
)

// Main runs the tool on the arguments of the process, and exits.
func Main() { cli.Main(newTool()) }

// newTool returns the command.
func newTool() cli.Tool {
	return cli.Tool{
		Name:      "pareto",
		Summary:   "keep the non-dominated designs of one or several runs, or pick one",
		Arguments: "[FILE...]",
		Description: "Reads the designs of optimize or robustness, from several files or joined by cat, and\n" +
			"writes the feasible ones that no other beats in every objective, with their hypervolume.",
		Examples: []cli.Example{
			{Purpose: "The cheapest design that works 95 times in 100",
				Command: "pareto front.ndjson --pick 'robustness>=0.95' | json2inp -o design.inp"},
			{Purpose: "Join the runs of several seeds", Command: "pareto seed-*.ndjson -o front.ndjson"},
			{Purpose: "A picture and a page to explore",
				Command: "pareto front.ndjson --pick knee --plot front.svg --report front.html"},
			{Purpose: "Hand a design to an estimator, a manager and a GIS",
				Command: "pareto plan.ndjson --why --quantities bill.csv --map works.png -o works.geojson"},
		},
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "pick",
				Usage: "keep one design by `RULE`: knee, id=ID, or the cheapest that meets conditions such as\n" +
					"'robustness>=0.95,risk<=0.01'; with 'cost<=X', the best that X buys"},
			&cli.IntFlag{Name: "thin", DefaultText: "all",
				Usage: "keep `N` designs spread along the front, its ends and knee among them"},
			&cli.StringFlag{Name: "objectives", DefaultText: "those that every design has",
				Usage: "compare designs by these `NAMES` only, comma-separated"},
			&cli.StringFlag{Name: "reference", TakesFile: true,
				Usage: "measure the hypervolume against the front in `FILE`, a CSV with a column for each objective"},
			&cli.StringFlag{Name: "plot", TakesFile: true,
				Usage: "draw the front, with the pick marked, in `FILE`: .svg or .png"},
			&cli.StringFlag{Name: "report", TakesFile: true,
				Usage: "write an offline page to `FILE` (.html) that shows each design of the front on the map"},
			&cli.StringFlag{Name: "quantities", TakesFile: true,
				Usage: "write the bill of quantities of the picked design to `FILE` (.csv)"},
			&cli.StringFlag{Name: "map", TakesFile: true,
				Usage: "draw the works of the picked design in `FILE`: .svg or .png"},
			&cli.BoolFlag{Name: "why",
				Usage: "say what fails without each work of the picked design"},
			&cli.BoolFlag{Name: "partial", Usage: "accept a stream of designs that was cut or filtered on purpose"},
			cli.GeoFormatFlag(), cli.CRSFlag(), cli.SeedFlag(), cli.ThreadsFlag(),
		},
		Run: run,
	}
}

// outcome is what the tool found.
type outcome struct {
	*pool
	objectives objectives
	front      []*entry // by the first objective, best first
	picked     *entry   // nil without --pick
	kept       []*entry // what is passed on
	measure    measure
	bill       *works.Bill // of the one design that is kept, if it is wanted
}

func checkFlags(c *cli.Context) error {
	for _, flag := range []string{"plot", "map"} {
		if err := render.CheckName(c.String(flag)); err != nil && c.IsSet(flag) {
			return cli.Usagef("--%s: %v", flag, err)
		}
	}
	showsReasons := c.IsSet("quantities") || c.IsSet("report") ||
		c.Format() == stream.Text || c.Format() == stream.GeoJSON
	switch {
	case c.IsSet("thin") && (c.Int("thin") < 1 || c.IsSet("pick")):
		return cli.Usagef("--thin takes a number of designs from 1, and does not go with --pick")
	case c.IsSet("quantities") && !strings.EqualFold(filepath.Ext(c.String("quantities")), ".csv"):
		return cli.Usagef("--quantities: %s: the name of a bill of quantities ends in .csv", c.String("quantities"))
	case c.Bool("why") && !showsReasons:
		return cli.Usagef("--why goes with --quantities, --report, --format table or GeoJSON")
	}
	return nil
}

func run(c *cli.Context) error {
	rule, err := parseRule(c.String("pick"))
	if err != nil {
		return err
	}
	if err := checkFlags(c); err != nil {
		return err
	}
	pool, err := readPool(c)
	if err != nil {
		return err
	}
	o := &outcome{pool: pool}
	if o.objectives, err = chooseObjectives(c, pool.feasible); err != nil {
		return err
	}
	o.front = o.objectives.nonDominated(pool.feasible)
	if o.measure, err = measureFront(o.objectives, o.front, c.String("reference")); err != nil {
		return err
	}
	if err := nameApart(o.front); err != nil {
		return err
	}
	o.kept = o.front
	switch {
	case c.IsSet("pick"):
		if o.picked, err = rule.pick(o); err != nil {
			return err
		}
		o.kept = []*entry{o.picked}
	case c.IsSet("thin"):
		o.kept = o.thinned(c.Int("thin"))
	}
	if err := nameApart(o.shown()); err != nil {
		return err
	}
	for _, step := range []func(*cli.Context) error{o.price, o.draw, o.handOver, o.write} {
		if err := step(c); err != nil {
			return err
		}
	}
	return nil
}

// knee returns the design of the front with the best balance of objectives.
func (o *outcome) knee() *entry { return o.front[front.Knee(o.objectives.points(o.front))] }

func (o *outcome) thinned(count int) (kept []*entry) {
	points := o.objectives.points(o.front)
	for _, i := range front.Spread(points, count, front.Knee(points), 0, len(points)-1) {
		kept = append(kept, o.front[i])
	}
	return kept
}

// shown returns the front, and the pick too if a condition on another objective took it from behind the front.
func (o *outcome) shown() []*entry {
	if o.picked == nil || slices.Contains(o.front, o.picked) {
		return o.front
	}
	return append(slices.Clone(o.front), o.picked)
}
