// Package studyflags holds the flags for uncertainty and limits that lhsample,
// robustness and optimize share. Flags that are set override a problem file.
package studyflags

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
)

// Sampling returns the flags that ReadSampling reads. The help gives samples as the default of -n.
func Sampling(samples string) []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "samples", Aliases: []string{"n"}, DefaultText: samples, Usage: "draw `N` samples"},
		&cli.StringFlag{Name: "demand",
			Usage: "multiply each demand by a draw from `DIST`: normal:0.1 and lognormal:0.1 " +
				"(deviation 10%), uniform:0.1 and triangular:0.1 (±10%), or bernoulli:0.2 (open or shut)"},
		&cli.StringFlag{
			Name:  "common-demand",
			Usage: "multiply all demands by one more draw from `DIST`, the same for all, as on a hot day",
		},
		&cli.StringFlag{
			Name:  "demand-noise",
			Usage: "multiply each demand by a new draw from `DIST`, normal or lognormal, in each pattern step",
		},
		&cli.Float64Flag{
			Name: "autocorrelation", Usage: "correlate the noise of one pattern step with that of the next by `R`",
		},
		&cli.StringFlag{Name: "roughness", Usage: "multiply each pipe's roughness by a draw from `DIST`"},
		&cli.StringFlag{Name: "distributions", TakesFile: true,
			Usage: "read single elements' distributions from `FILE`, " +
				"a CSV with the columns id and demand or roughness"},
		&cli.StringFlag{Name: "correlation", TakesFile: true,
			Usage: "correlate every pair of demands by the coefficient `R`, or by the matrix in the CSV file R"},
		&cli.StringFlag{
			Name:        "sampling",
			DefaultText: sample.LatinHypercube,
			Usage:       "draw by `METHOD`: lhs (Latin hypercube) or mc (Monte Carlo)",
		},
	}
}

// SetFlag returns the name of the first of the flags that the user set, or "".
func SetFlag(c *cli.Context, flags []cli.Flag) string {
	for _, flag := range flags {
		if name := flag.Names()[0]; c.IsSet(name) {
			return name
		}
	}
	return ""
}

// ReadSampling puts the flags that are set into spec, which is empty or loaded, and loads their files.
func ReadSampling(c *cli.Context, spec *sample.Spec) error {
	if c.IsSet("samples") {
		n, err := strconv.ParseFloat(c.String("samples"), 64)
		if err != nil || n != math.Trunc(n) || n < 1 || n > sample.MaxSamples {
			return cli.Usagef("-n %q: give a whole number from 1 to %g", c.String("samples"), sample.MaxSamples)
		}
		spec.Samples = int64(n)
	}
	for name, field := range map[string]*string{
		"demand": &spec.Demand, "roughness": &spec.Roughness, "distributions": &spec.File, "sampling": &spec.Sampling,
		"common-demand": &spec.CommonDemand, "demand-noise": &spec.DemandNoise,
	} {
		if c.IsSet(name) {
			*field = c.String(name)
		}
	}
	if c.IsSet("autocorrelation") {
		spec.Autocorrelation = c.Float64("autocorrelation")
	}
	if c.IsSet("distributions") {
		spec.Nodes, spec.Pipes = nil, nil
	}
	if c.IsSet("correlation") {
		text := c.String("correlation")
		spec.Correlation, spec.CorrelationFile, spec.Matrix = 0, "", nil
		if r, err := strconv.ParseFloat(text, 64); err == nil {
			spec.Correlation = r
		} else if strings.Trim(text, "0123456789,.+-%") == "" {
			return cli.Usagef("--correlation %q: give a number such as 0.5, or a file", text)
		} else {
			spec.CorrelationFile = text
		}
	}
	if err := spec.Check(); err != nil {
		return cli.Usagef("%w", err)
	}
	return spec.Load(builtin.ReadFile)
}

// Inputs compiles a spec in which something must be uncertain.
func Inputs(spec *sample.Spec, net *inp.Network) (*sample.Inputs, error) {
	if spec.IsZero() {
		return nil, cli.Usagef("nothing is uncertain: give --demand, " +
			"--roughness or --distributions, as in --demand normal:0.1")
	}
	inputs, err := spec.Compile(net)
	if err == nil && len(inputs.List) == 0 {
		err = errors.New("nothing is uncertain: no junction with a demand and no pipe has a distribution")
	}
	return inputs, err
}

// WarnOfIdle names each distribution that applies to nothing.
func WarnOfIdle(c *cli.Context, inputs *sample.Inputs) {
	for _, remark := range inputs.Idle() {
		c.Logf("warning: %s", remark)
	}
}

// Limits returns the flags that ReadLimits reads.
func Limits() []cli.Flag {
	return []cli.Flag{
		&cli.Float64Flag{
			Name:        "min-pressure",
			DefaultText: "none",
			Usage:       "require at least the pressure `P` at every junction with a demand or an emitter",
		},
		&cli.Float64Flag{
			Name:        "max-pressure",
			DefaultText: "none",
			Usage:       "allow at most the pressure `P` at every junction with a demand or an emitter",
		},
		&cli.Float64Flag{
			Name: "max-velocity", DefaultText: "none", Usage: "allow at most the velocity `V` in every pipe",
		},
		&cli.StringFlag{Name: "limits", TakesFile: true,
			Usage: "read single nodes' limits from `FILE`, a CSV with the columns node and any of min_pressure, " +
				"max_pressure, min_head, min_robustness, exempt"},
		&cli.StringSliceFlag{
			Name:  "exempt-tag",
			Usage: "free the nodes that have `TAG` in [TAGS] from --min-pressure and --max-pressure",
		},
	}
}

// ReadLimits puts the flags that are set into spec, which is empty or loaded, and loads their file.
func ReadLimits(c *cli.Context, spec *limits.Spec) error {
	for name, field := range map[string]**float64{
		"min-pressure": &spec.MinPressure, "max-pressure": &spec.MaxPressure, "max-velocity": &spec.MaxVelocity,
	} {
		if c.IsSet(name) {
			*field = new(c.Float64(name))
		}
	}
	if c.IsSet("exempt-tag") {
		spec.ExemptTags = c.StringSlice("exempt-tag")
	}
	if c.IsSet("limits") {
		spec.File, spec.Nodes = builtin.Limits.Resolve(c.String("limits")), nil
	}
	if err := spec.Check(); err != nil {
		return cli.Usagef("%w", err)
	}
	return spec.Load(builtin.ReadFile)
}

// Shards returns --shard, which ReadShard reads, and --merge, for a study of some parts, such as "samples".
func Shards(parts string) []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Name: "shard", Usage: "do only part `I/N` of the " + parts + ", counted from 0"},
		&cli.BoolFlag{Name: "merge", Usage: "join the outputs of all the shards, named as files or piped in"},
	}
}

// ReadShard returns the shard of --shard, or the whole.
func ReadShard(c *cli.Context) (sample.Shard, error) {
	if !c.IsSet("shard") {
		return sample.Shard{}, nil
	}
	shard, err := sample.ParseShard(c.String("shard"))
	if err != nil {
		return shard, cli.Usagef("--shard: %w", err)
	}
	return shard, nil
}

// CheckMerge refuses the flags that describe a study, since under --merge the shards do that.
func CheckMerge(c *cli.Context, flags []cli.Flag) error {
	if name := SetFlag(c, slices.Concat(flags, Shards("")[:1], []cli.Flag{cli.SeedFlag()})); name != "" {
		return cli.Usagef("--%s has no effect with --merge: the shards say what was studied", name)
	}
	return nil
}
