package optimize

import (
	"cmp"
	"strings"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/problem"
)

func treatmentFlags() []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{
			Name:        "min-age",
			DefaultText: "20",
			Usage:       "in rccga and rnsga2, report only designs that survive `N` generations",
		},
		&cli.Float64Flag{Name: "significance", DefaultText: "0.05",
			Usage: "in integration and key-margins, " +
				"count an input that causes the share `S` of a critical node's variance"},
	}
}

func readTreatmentFlags(c *cli.Context, spec *problem.Spec) error {
	const oldest = 10_000
	t := &spec.Treatment
	if c.IsSet("min-age") {
		t.MinAge = c.Int("min-age")
		if t.MinAge < 1 || t.MinAge > oldest {
			return cli.Usagef("--min-age %d: choose from 1 to %d", t.MinAge, oldest)
		}
	}
	if c.IsSet("significance") {
		t.Significance = c.Float64("significance")
		if t.Significance <= 0 || t.Significance > 1 {
			return cli.Usagef("--significance %g: a share is above 0 and at most 1", t.Significance)
		}
	}
	// For the two methods that age their designs, -n is the samples of one generation.
	name := strings.ToLower(cmp.Or(c.String("method"), spec.Search.Method))
	if c.IsSet("samples") && (strings.HasPrefix(name, "rcc") || strings.HasPrefix(name, "rnsga")) {
		t.Samples = spec.Uncertainty.Samples
	}
	return nil
}
