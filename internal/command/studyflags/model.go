package studyflags

import (
	"io"
	"os"

	"pipewright/internal/builtin"
	"pipewright/internal/cli"
	"pipewright/internal/modelio"
	"pipewright/internal/problem"
	"pipewright/internal/stream"
)

// Source is the model that a tool studies.
type Source struct {
	Model *modelio.Model
	Rest  *stream.Reader // left at the first record after the model
	Spec  *problem.Spec  // of --problem, or nil
}

// Open reads --problem and the model: the named file, or else what is piped in, or else the problem's own network.
func Open(c *cli.Context) (s *Source, err error) {
	s = &Source{}
	if c.IsSet("problem") {
		if s.Spec, err = problem.Load(c.String("problem")); err != nil {
			return nil, err
		}
	}
	if c.NArg() == 0 && s.Spec != nil && s.Spec.Network != "" && !isPiped(c.Stdin) {
		s.Rest, err = c.Open(s.Spec.Path(s.Spec.Network, builtin.Networks))
	} else {
		s.Rest, err = c.Input()
	}
	if err != nil {
		return nil, err
	}
	s.Model, err = modelio.Load(s.Rest, c.Logf)
	return s, err
}

// TakeProblem reads a problem record, unless Spec is already known.
func (s *Source) TakeProblem(record stream.Record) (err error) {
	if s.Spec != nil {
		return nil
	}
	if s.Spec, err = problem.ParseRecord(record.Line); err != nil {
		return record.Errorf("%w", err)
	}
	s.Spec.Uncertainty.Samples = 0 // a search's few are no verdict
	return nil
}

// isPiped reports whether standard input is a pipe or a file, as opposed to a terminal or nothing.
func isPiped(stdin io.Reader) bool {
	file, ok := stdin.(*os.File)
	if !ok {
		return stdin != nil
	}
	info, err := file.Stat()
	return err == nil && (info.Mode()&os.ModeNamedPipe != 0 || info.Mode().IsRegular() && info.Size() > 0)
}
