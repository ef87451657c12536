package optimize

import (
	"cmp"
	"strings"

	"pipewright/internal/cli"
	"pipewright/internal/problem"
	"pipewright/internal/uncertainty"
)

func init() {
	methods = append(methods,
		method{name: "margins", summary: "a safety margin on every uncertain input, found by bisection", optimise: uncertainty.Margins(optimiseByDefault, false)},
		method{name: "key-margins", summary: "the same on the significant inputs only", optimise: uncertainty.Margins(optimiseByDefault, true)},
		method{name: "integration", summary: "each head's mean and deviation by quadrature, in place of samples", optimise: uncertainty.Integration(optimiseByDefault)},
		method{name: "rccga", summary: "a genetic algorithm that averages a few samples over each design's age", optimise: uncertainty.RCCGA(optimiseByDefault)},
		method{name: "rnsga2", summary: "NSGA-II that does the same, for a front", optimise: uncertainty.RNSGA2(optimiseByDefault)},
	)
	flagSets = append(flagSets, flagSet{flags: treatmentFlags, read: readTreatmentFlags})
}

func treatmentFlags() []cli.Flag {
	return []cli.Flag{
		&cli.IntFlag{Name: "min-age", DefaultText: "20", Usage: "in rccga and rnsga2, report only designs that survive `N` generations"},
		&cli.Float64Flag{Name: "significance", DefaultText: "0.05",
			Usage: "in integration and key-margins, count an input that causes the share `S` of a critical node's variance"},
	}
}

func readTreatmentFlags(c *cli.Context, spec *problem.Spec) error {
	const oldest = 10_000
	t := &spec.Treatment
	if c.IsSet("min-age") {
		if t.MinAge = c.Int("min-age"); t.MinAge < 1 || t.MinAge > oldest {
			return cli.Usagef("--min-age %d: choose from 1 to %d", t.MinAge, oldest)
		}
	}
	if c.IsSet("significance") {
		if t.Significance = c.Float64("significance"); t.Significance <= 0 || t.Significance > 1 {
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
