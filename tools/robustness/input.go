package robustness

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/method/prepare"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/studyflags"
)

// job is what the flags and the opening of the input ask for.
type job struct {
	*cli.Context
	source *studyflags.Source
	in     *stream.Reader // left at the first scenario or result
	model  *modelio.Model

	spec    *problem.Spec    // of --problem or the problem record, or else empty; flags override it
	problem *problem.Problem // nil unless there is such a file or record
	inputs  *sample.Inputs   // nil if the stream does not say what it sampled
	shard   sample.Shard
	at      *int64

	designs []*design.Design
	others  []stream.Record // to pass on with the designs
	header  *sample.Header  // of a stream that holds samples
	columns *stream.Record  // of a stream that holds results
}

// ctx ends at the first Ctrl-C.
func (j *job) ctx() context.Context { return j.Context.Context.Context }

func newJob(c *cli.Context) (j *job, err error) {
	j = &job{Context: c}
	if j.shard, err = studyflags.ReadShard(c); err != nil {
		return nil, err
	}
	if j.source, err = studyflags.Open(c); err != nil {
		return nil, err
	}
	j.in, j.model = j.source.Rest, j.source.Model
	if err := c.Override(j.model.Net); err != nil {
		return nil, err
	}
	for _, step := range []func() error{j.readOpening, j.checkFlags, j.compile} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return j, nil
}

// readOpening reads the records between the model and the first scenario or result.
func (j *job) readOpening() error {
	var announced design.Count
	for j.columns == nil {
		record, err := j.in.Next()
		if errors.Is(err, io.EOF) {
			return j.checkEnd(&announced)
		}
		if err != nil {
			return err
		}
		switch {
		case record.Type == sample.ScenarioType && j.header != nil:
			j.in.Unread()
			return nil
		case record.Type == sample.ScenarioType:
			return record.Errorf("a scenario comes before the sampling record")
		case record.Type == "result":
			return record.Errorf("a result comes before the columns record")
		case record.Type == "network", record.Type == sample.HeaderType && j.header != nil:
			return record.Errorf("a %s record opens a second study; join runs with pareto, and shards with --merge",
				record.Type)
		}
		if err := cmp.Or(j.take(record), announced.Add(record)); err != nil {
			return err
		}
	}
	return nil
}

// checkEnd refuses a stream without scenarios that was cut short before its designs, or among them.
func (j *job) checkEnd(announced *design.Count) error {
	if j.header != nil || j.Bool("partial") {
		return nil
	}
	if err := announced.Check(); err != nil {
		return err
	}
	if len(j.designs) == 0 &&
		slices.ContainsFunc(j.others, func(r stream.Record) bool { return r.Type == problem.Type }) {
		return fmt.Errorf("%s: the stream ends early: neither designs nor samples follow its problem; "+
			"to judge the network as it is, pass --partial", j.in.Name())
	}
	return nil
}

func (j *job) take(record stream.Record) (err error) {
	switch record.Type {
	case sample.HeaderType:
		j.header, err = sample.ParseHeader(record)
	case "columns":
		j.columns = new(record.Clone())
	case design.Type:
		j.designs = append(j.designs, new(design.Design))
		err = record.Decode(j.designs[len(j.designs)-1])
	case "robustness": // of an earlier scoring
	case problem.Type:
		j.others, err = append(j.others, record.Clone()), j.source.TakeProblem(record)
	default:
		j.others = append(j.others, record.Clone())
	}
	return err
}

// holdsSamples reports whether the stream has scenarios or results of its own.
func (j *job) holdsSamples() bool { return j.header != nil || j.columns != nil }

// checkFlags refuses flags that this input would leave without effect.
func (j *job) checkFlags() error {
	if name := studyflags.SetFlag(j.Context, append(studyflags.Sampling(""), cli.SeedFlag())); name != "" &&
		j.holdsSamples() {
		return cli.Usagef("--%s has no effect, since the input is already sampled or solved; give it to lhsample", name)
	}
	if name := studyflags.SetFlag(j.Context, cli.SolverFlags()); name != "" && j.columns != nil {
		return cli.Usagef("--%s has no effect, since the input is already solved; give it to wsolve", name)
	}
	switch {
	case j.header != nil && j.header.Shard.Count > 0 && j.shard.Count > 0 && j.shard != j.header.Shard:
		return cli.Usagef("--shard %s, but the input is shard %s", j.shard, j.header.Shard)
	case len(j.designs) > 1 && (j.holdsSamples() || j.shard.Count > 0):
		return cli.Usagef("the input holds %d designs, but scenarios, results and shards are for one: "+
			"choose it with pareto --pick", len(j.designs))
	case j.IsSet("require") && (j.shard.Count > 0 || j.header != nil && j.header.Shard.Count > 0):
		return cli.Usagef("--require is for the whole study: give it to --merge")
	case !j.IsSet("at"):
		return nil
	}
	at, err := j.Elapsed("at", j.model.Net.Times)
	j.at = &at
	return err
}

// compile settles the limits and the uncertainty.
func (j *job) compile() (err error) {
	hasProblem := j.source.Spec != nil
	j.spec = cmp.Or(j.source.Spec, &problem.Spec{})
	spec, net := j.spec, j.model.Net
	if err := errors.Join(spec.Limits.Load(spec.ReadFile), spec.Uncertainty.Load(spec.ReadFile)); err != nil {
		return err
	}
	if err := studyflags.ReadLimits(j.Context, &spec.Limits); err != nil {
		return err
	}
	if err := studyflags.ReadSampling(j.Context, &spec.Uncertainty); err != nil {
		return err
	}
	if hasProblem {
		if j.problem, err = prepare.Problem(spec, net); err != nil {
			return err
		}
		net = j.problem.Base
	}
	if spec.Limits.IsZero() && !net.Options.PressureDriven && !hasProblem {
		return cli.Usagef("there are no limits: give --min-pressure, --max-pressure, --max-velocity or --limits")
	}
	switch {
	case j.header != nil:
		if j.inputs, err = j.header.Inputs(net); err != nil {
			return fmt.Errorf("%s: sampling record: %w", j.in.Name(), err)
		}
	case j.holdsSamples():
	case hasProblem:
		j.inputs = j.problem.Inputs
	case spec.Uncertainty.IsZero():
		j.inputs, err = spec.Uncertainty.Compile(net)
	default:
		j.inputs, err = studyflags.Inputs(&spec.Uncertainty, net)
	}
	if err != nil || j.holdsSamples() {
		return err
	}
	if len(j.inputs.List) == 0 && !j.isAudit() && !j.isVillage() {
		j.Logf("nothing is uncertain, so this is a plain check of the limits; " +
			"for a probability, give --demand or --roughness")
	}
	studyflags.WarnOfIdle(j.Context, j.inputs)
	return nil
}

// onlyDesign returns the design of a stream that has one, or an empty one.
func (j *job) onlyDesign() *design.Design {
	if len(j.designs) == 1 {
		return j.designs[0]
	}
	return &design.Design{}
}
