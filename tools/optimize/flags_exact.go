package optimize

import (
	"cmp"
	"strconv"
	"strings"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/method/backup"
	"pipewright/tools/internal/method/village"
	"pipewright/tools/internal/problem"
)

func villageFlags() []cli.Flag {
	return []cli.Flag{
		&cli.Float64Flag{Name: "protection", DefaultText: "the least that leaves no faucet failing", Usage: "give a village's uncertainty set the budget `K`"},
		&cli.Float64Flag{Name: "chance", DefaultText: "none", Usage: "take that budget from the probability `P` of a shortfall at a faucet"},
	}
}

func readVillageFlags(c *cli.Context, spec *problem.Spec) error {
	samples, _ := strconv.ParseFloat(c.String("fresh-samples"), 64) // it is checked with the other options
	spec.FreshSamples = int64(samples)
	budget, chance := c.Float64("protection"), c.Float64("chance")
	switch v := spec.Village; {
	case !c.IsSet("protection") && !c.IsSet("chance"):
	case v == nil:
		return cli.Usagef("--protection and --chance are for a village: give a .tpo file, or a problem file with a [village] table")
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
		&cli.StringFlag{Name: "omega", DefaultText: "0, or 0 to 3 for robustness", Usage: "design backup trees for each number of standard deviations in `LIST`"},
		&cli.StringFlag{Name: "outage-pressure", DefaultText: "the limits", Usage: "design backup trees for each minimum pressure in `LIST`"},
	}
}

// readBackupFlags lets the name of the method, or one of its flags, stand for an empty [backup] table.
func readBackupFlags(c *cli.Context, spec *problem.Spec) error {
	name := strings.ToLower(cmp.Or(c.String("method"), spec.Search.Method))
	if !strings.HasPrefix(name, "backup") && !c.IsSet("omega") && !c.IsSet("outage-pressure") {
		return nil
	}
	spec.Backup = cmp.Or(spec.Backup, &problem.Backup{})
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
