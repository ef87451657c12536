package optimize

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/method/prepare"
	"pipewright/tools/internal/method/village"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/studyflags"
)

// start is an earlier design, with the place it was read from.
type start struct {
	design.Design
	record stream.Record
}

// readProblem reads the model, the problem and the flags, and compiles them.
func (j *job) readProblem() error {
	source, err := j.open()
	if err != nil {
		return err
	}
	if j.NArg() == 0 && !j.IsSet("problem") || j.Args().First() == "-" {
		j.began = time.Now() // the wait for an earlier tool of a pipeline does not count
	}
	if source.Rest != nil {
		err = j.readDesigns(source.Rest, func(record stream.Record) (err error) {
			if source.Spec == nil {
				if source.Spec, err = problem.ParseRecord(record.Line); err != nil {
					return record.Errorf("%w", err)
				}
			}
			return nil
		})
	}
	if err != nil {
		return err
	}
	spec := cmp.Or(source.Spec, &problem.Spec{})
	if err := cmp.Or(j.Override(source.Model.Net), readFlags(j.Context, spec)); err != nil {
		return err
	}
	j.model = source.Model
	j.problem, err = prepare.Problem(spec, j.model.Net)
	for _, remark := range spec.Remarks {
		j.Logf("%s", remark)
	}
	return err
}

// open takes the argument for a problem if it names one, and else for a model.
func (j *job) open() (*studyflags.Source, error) {
	name := j.Args().First()
	isProblem := strings.EqualFold(filepath.Ext(name), ".toml")
	if builtin.Problems.Resolve(name) != name && !j.IsSet("problem") {
		// Where a network has the same name, a catalogue says that the user states the problem.
		isProblem = !j.IsSet("catalog") || !slices.Contains(builtin.Networks.Names(), name)
	}
	switch {
	case j.NArg() == 0 && j.IsSet("problem"):
		return j.openProblem(j.String("problem"))
	case !isProblem || j.NArg() > 1:
		return studyflags.Open(j.Context)
	case j.IsSet("problem"):
		return nil, cli.Usagef("%s and --problem %s are two problems", name, j.String("problem"))
	}
	return j.openProblem(name)
}

// openProblem reads a problem and its own network. Standard input is read only if it names none.
func (j *job) openProblem(name string) (*studyflags.Source, error) {
	spec, err := problem.Load(name)
	if err != nil {
		return nil, err
	}
	if spec.Network == "" && j.NArg() == 0 {
		source, err := studyflags.Open(j.Context)
		if err != nil {
			err = fmt.Errorf("%s names no network, so that is read from standard input: %w", name, err)
		}
		return source, err
	}
	if spec.Network == "" {
		return nil, fmt.Errorf("%s: the problem names no network: "+
			"add network = \"FILE.inp\", or run optimize FILE.inp --problem %[1]s", name)
	}
	source, path := &studyflags.Source{Spec: spec}, spec.Path(spec.Network, builtin.Networks)
	if net, err := village.ReadSurvey(spec, path); net != nil || err != nil {
		source.Model = &modelio.Model{Net: net}
		return source, err
	}
	if source.Rest, err = j.Open(path); err != nil {
		return nil, spec.Errorf("network", "%w", err)
	}
	source.Model, err = modelio.Load(source.Rest, j.Logf)
	return source, err
}

// readDesigns adds the designs in the rest of a stream to the starts, and shows its problem records to takeProblem.
func (j *job) readDesigns(in *stream.Reader, takeProblem func(stream.Record) error) error {
	var count design.Count
	err := in.Each(func(record stream.Record) error {
		switch record.Type {
		case problem.Type:
			return takeProblem(record)
		case design.Type:
			j.starts = append(j.starts, start{record: stream.Record{Source: record.Source, Number: record.Number}})
			if err := record.Decode(&j.starts[len(j.starts)-1].Design); err != nil {
				return err
			}
		}
		return count.Add(record)
	})
	if err != nil || j.Bool("partial") {
		return err
	}
	return count.Check()
}

// readStarts turns the designs of the input and of --start into vectors of the problem.
func (j *job) readStarts() error {
	for _, name := range j.StringSlice("start") {
		in, err := j.Open(name)
		if err != nil {
			return err
		}
		if !in.IsRecords() {
			if err := j.startFromModel(in); err != nil {
				return err
			}
			continue
		}
		before := len(j.starts)
		if err := j.readDesigns(in, func(stream.Record) error { return nil }); err != nil {
			return err
		}
		if len(j.starts) == before {
			return fmt.Errorf("%s: there is no design to start from: "+
				"give the output of optimize or pareto, or an edited .inp file", in.Name())
		}
	}
	if j.method.direct && len(j.starts)+len(j.options.Start) > 0 {
		j.options.Start = nil
		j.Logf("the %s method does not start from earlier designs", j.method.name)
		return nil
	}
	for _, s := range j.starts {
		x, err := j.problem.Vector(s.Decisions)
		if err != nil {
			return s.record.Errorf("cannot start from design %s: %w", s.ID, err)
		}
		j.options.Start = append(j.options.Start, x)
	}
	return nil
}

// startFromModel adds the start that is nearest to an edited copy of the network.
func (j *job) startFromModel(in *stream.Reader) error {
	edited, err := modelio.Read(in)
	if err != nil {
		return err
	}
	x, ignored, rounded, err := j.problem.VectorOf(edited)
	if err != nil {
		return fmt.Errorf("%s: cannot start from this model: %w", in.Name(), err)
	}
	if ignored != nil {
		j.Logf("%s: the start leaves out the edits of %s", in.Name(), problem.ListIDs(ignored))
	}
	if rounded != nil {
		j.Logf("%s: the start takes the nearest choice for %s", in.Name(), problem.ListIDs(rounded))
	}
	j.options.Start = append(j.options.Start, x)
	return nil
}
