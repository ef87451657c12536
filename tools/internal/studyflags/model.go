package studyflags

import (
	"bufio"
	"cmp"
	"io"
	"os"
	"path/filepath"
	"strings"

	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/method/village"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
)

// Source is the model that a tool studies.
type Source struct {
	Model *modelio.Model
	Rest  *stream.Reader // left at the first record after the model
	Spec  *problem.Spec  // of --problem, or nil

	context *cli.Context
}

// Open reads --problem and the model: the named file, or else what is piped in, or else the problem's own network.
func Open(c *cli.Context) (s *Source, err error) {
	s = &Source{context: c}
	if c.IsSet("problem") {
		if s.Spec, err = problem.Load(c.String("problem")); err != nil {
			return nil, err
		}
	}
	s.preferFlags()
	name := c.InputNames()[0]
	switch {
	case c.NArg() > 1:
		_, err = c.Input() // which says what is wrong
		return nil, err
	case strings.EqualFold(filepath.Ext(name), ".toml"):
		return nil, cli.Usagef("%s is a problem file: give it as --problem %[1]s", name)
	case name == "" && s.Spec != nil && s.Spec.Network != "" && !hasPipedInput(c):
		name = s.Spec.Path(s.Spec.Network, builtin.Networks)
	}
	return s, s.readModel(c, name)
}

// preferFlags lets --demand-multiplier override the problem's own.
func (s *Source) preferFlags() {
	if c := s.context; s.Spec != nil && c.IsSet("demand-multiplier") {
		s.Spec.DemandMultiplier = c.Float64("demand-multiplier")
	}
}

func (s *Source) readModel(c *cli.Context, name string) error {
	spec := cmp.Or(s.Spec, &problem.Spec{})
	net, err := village.ReadSurvey(spec, name)
	switch {
	case err != nil:
		return err
	case net != nil:
		s.Spec, s.Model = spec, &modelio.Model{Net: net}
		s.Rest, err = stream.NewReader(io.NopCloser(strings.NewReader("")), name)
		return err
	}
	if s.Rest, err = c.Open(name); err != nil {
		return err
	}
	s.Model, err = modelio.Load(s.Rest, c.Logf)
	return err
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
	s.preferFlags()
	return nil
}

// hasPipedInput reports whether standard input holds anything. It waits for the first byte of a pipe.
// An empty one is usual under make and cron, but may also be a tool that failed, hence the message.
func hasPipedInput(c *cli.Context) bool {
	if file, isFile := c.Stdin.(*os.File); isFile {
		if info, err := file.Stat(); err != nil || info.Mode()&os.ModeNamedPipe == 0 && !info.Mode().IsRegular() {
			return false
		}
	}
	if c.Stdin == nil {
		return false
	}
	buffered := bufio.NewReader(c.Stdin)
	if _, err := buffered.Peek(1); err != nil {
		c.Logf("nothing is piped in, so this is the problem's own network")
		return false
	}
	c.Stdin = buffered
	return true
}
