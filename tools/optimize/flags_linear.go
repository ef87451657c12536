package optimize

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/method/backup"
	"pipewright/tools/internal/method/village"
	"pipewright/tools/internal/problem"
)

func villageFlags() []cli.Flag {
	return []cli.Flag{
		&cli.Float64Flag{
			Name:        "target-flow",
			DefaultText: "the problem's",
			Usage:       "design a village for the flow `Q` at each open faucet",
		},
		&cli.Float64Flag{
			Name:        "open-probability",
			DefaultText: "the problem's",
			Usage:       "open each faucet for the share `P` of the peak period",
		},
		&cli.Float64Flag{
			Name:        "protection",
			DefaultText: "the least that leaves no faucet failing",
			Usage:       "give a village's uncertainty set the budget `K`",
		},
		&cli.Float64Flag{
			Name:        "chance",
			DefaultText: "none",
			Usage:       "take that budget from the probability `P` of a shortfall at a faucet",
		},
	}
}

func readVillageFlags(c *cli.Context, spec *problem.Spec) error {
	samples, _ := strconv.ParseFloat(c.String("fresh-samples"), 64) // it is checked with the other options
	spec.FreshSamples = int64(samples)
	flags := []string{"target-flow", "open-probability", "protection", "chance"}
	switch at := slices.IndexFunc(flags, c.IsSet); {
	case at < 0:
		return nil
	case spec.Village == nil:
		return cli.Usagef("--%s is for a village: give a survey (.csv or .tpo), or a problem file with [village]",
			flags[at])
	}
	return cmp.Or(readFaucetFlags(c, spec.Village), readProtectionFlags(c, spec.Village))
}

func readFaucetFlags(c *cli.Context, v *problem.Village) error {
	const mostFlow = 1e6
	if c.IsSet("target-flow") {
		v.TargetFlow = c.Float64("target-flow")
		if !(v.TargetFlow > 0 && v.TargetFlow <= mostFlow) {
			return cli.Usagef("--target-flow %g: give a flow above 0 and up to %g", v.TargetFlow, mostFlow)
		}
	}
	if c.IsSet("open-probability") {
		v.OpenProbability = c.Float64("open-probability")
		if !(v.OpenProbability > 0 && v.OpenProbability <= 1) {
			return cli.Usagef("--open-probability %g: a share is above 0 and at most 1", v.OpenProbability)
		}
	}
	return nil
}

func readProtectionFlags(c *cli.Context, v *problem.Village) error {
	switch budget, chance := c.Float64("protection"), c.Float64("chance"); {
	case !c.IsSet("protection") && !c.IsSet("chance"):
	case c.IsSet("protection") && c.IsSet("chance"):
		return cli.Usagef("give either --protection or --chance, not both")
	case c.IsSet("chance") && !(chance > 0 && chance < 1):
		return cli.Usagef("--chance %g: choose a probability between 0 and 1", chance)
	case c.IsSet("chance"):
		v.Protection, v.Chance = nil, chance
	case !(budget >= 0 && budget <= village.MaxProtection):
		return cli.Usagef("--protection %g: choose from 0 to %g", budget, village.MaxProtection)
	default:
		v.Protection, v.Chance = &budget, 0
	}
	return nil
}

func backupFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{
			Name:        "omega",
			DefaultText: "0, or 0 to 3 for robustness",
			Usage:       "design backup trees for each number of standard deviations in `LIST`",
		},
		&cli.StringFlag{
			Name:        "outage-pressure",
			DefaultText: "the limits",
			Usage:       "design backup trees for each minimum pressure in `LIST`",
		},
		&cli.BoolFlag{Name: "trees-only", Usage: "keep the design of the backup trees, and search no further"},
	}
}

// readBackupFlags lets the name of the method, or one of its flags, stand for an empty [backup] table.
func readBackupFlags(c *cli.Context, spec *problem.Spec) error {
	name := strings.ToLower(cmp.Or(c.String("method"), spec.Search.Method))
	if !strings.HasPrefix(name, "backup") &&
		!slices.ContainsFunc([]string{"omega", "outage-pressure", "trees-only"}, c.IsSet) {
		return nil
	}
	spec.Backup = cmp.Or(spec.Backup, &problem.Backup{})
	if c.IsSet("trees-only") {
		spec.Backup.Refine = new(!c.Bool("trees-only"))
	}
	return cmp.Or(
		readNumbers(c, "omega", backup.MaxOmega, &spec.Backup.Omegas),
		readNumbers(c, "outage-pressure", backup.MaxOutagePressure, &spec.Backup.Pressures),
	)
}

// readNumbers replaces a list by that of a flag, if it is set.
func readNumbers(c *cli.Context, flag string, most float64, numbers *[]float64) error {
	if !c.IsSet(flag) {
		return nil
	}
	*numbers = nil
	for _, text := range list(c.String(flag)) {
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || !(number >= 0 && number <= most) {
			return cli.Usagef("--%s %q: list numbers from 0 to %g, between commas", flag, c.String(flag), most)
		}
		*numbers = append(*numbers, number)
	}
	return nil
}
