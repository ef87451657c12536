package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	ucli "github.com/urfave/cli/v2"
	"golang.org/x/term"

	"pipewright/internal/atomicfile"
	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/stream"
)

// Context is one run of a tool. Flag values, Args and the context.Context come from the embedded parser.
type Context struct {
	*ucli.Context
	Stdin          io.Reader
	Stdout, Stderr io.Writer

	help       func() error
	signals    *interrupts
	inputs     []*stream.Reader
	output     *stream.Writer
	compressor io.Closer
	file       *atomicfile.File
}

// Logf prints a message on standard error, after the tool's name.
func (c *Context) Logf(format string, args ...any) {
	fmt.Fprintf(c.Stderr, "%s: %s\n", c.App.Name, stream.Printable(fmt.Sprintf(format, args...)))
}

// IsTerminal reports whether one of the standard streams is a terminal.
func IsTerminal(standardStream any) bool {
	file, ok := standardStream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// Input opens the one file named on the command line, or standard input.
func (c *Context) Input() (*stream.Reader, error) {
	if c.NArg() > 1 {
		return nil, Usagef("expected one file, got %d: %s", c.NArg(), strings.Join(c.Args().Slice(), " "))
	}
	return c.Open(c.InputNames()[0])
}

// InputNames returns the files named on the command line, or "" alone for standard input.
func (c *Context) InputNames() []string {
	if c.NArg() == 0 {
		return []string{""}
	}
	return c.Args().Slice()
}

var errEmpty = errors.New("the input is empty")

// Open opens a file, a built-in network, or standard input for "-" and "".
// For "" on a terminal it shows the help rather than wait. The end of the run closes the reader.
func (c *Context) Open(name string) (*stream.Reader, error) {
	if name == "" && IsTerminal(c.Stdin) {
		return nil, errors.Join(c.help(), Usagef("no input: name a file or pipe one in"))
	}
	if strings.EqualFold(filepath.Ext(name), ".toml") {
		return nil, Usagef("%s is a problem file, which optimize and robustness --problem read", name)
	}
	source := io.NopCloser(c.Stdin)
	if name == "" || name == "-" {
		name = "stdin"
		c.signals.awaiting.Store(!IsTerminal(c.Stdin))
		defer c.signals.awaiting.Store(false)
	} else {
		var err error
		name = builtin.Networks.Resolve(name)
		if source, err = builtin.Open(name); err != nil {
			return nil, err
		}
	}
	reader, err := stream.NewReader(source, name)
	if err != nil {
		return nil, err
	}
	c.inputs = append(c.inputs, reader)
	if c.Bool("partial") {
		reader.AllowCut()
	}
	if reader.IsEmpty() {
		return nil, fmt.Errorf("%s: %w", name, errEmpty)
	}
	return reader, nil
}

// Output returns the writer on standard output or the file of -o. The end of
// the run flushes it, and keeps the file unless the run failed. Call it before
// long work, so that a bad path is found at once.
func (c *Context) Output() (*stream.Writer, error) {
	if c.output != nil {
		return c.output, nil
	}
	if err := cmp.Or(c.checkOutputs(), c.checkStandardOutput()); err != nil {
		return nil, err
	}
	destination := c.Stdout
	if slices.ContainsFunc(sideFlags, c.IsSet) {
		destination = outlastingWriter{destination}
	}
	if name := c.outputName(); name != "" {
		file, err := atomicfile.Create(name)
		if err != nil {
			return nil, err
		}
		c.file, destination = file, file
		switch strings.ToLower(filepath.Ext(name)) {
		case ".gz":
			zipper := gzip.NewWriter(file)
			c.compressor, destination = zipper, zipper
		case ".zst", ".zstd":
			encoder, err := zstd.NewWriter(file)
			if err != nil {
				return nil, err
			}
			c.compressor, destination = encoder, encoder
		}
	}
	c.output = stream.NewWriter(destination)
	c.signals.working.Store(true)
	return c.output, nil
}

func (c *Context) outputName() string {
	if name := c.String("output"); name != "-" {
		return name
	}
	return ""
}

// Format returns the choice of --format. Without one it is CSV or GeoJSON for a file
// named so, a table on a terminal and NDJSON elsewhere.
func (c *Context) Format() stream.Format {
	switch extension := c.outputExtension(); {
	case c.IsSet("format"):
		return stream.Format(strings.ToLower(c.String("format")))
	case extension == ".csv":
		return stream.CSV
	case extension == ".geojson":
		return stream.GeoJSON
	case c.outputName() == "" && IsTerminal(c.Stdout):
		return stream.Text
	}
	return stream.NDJSON
}

// finish closes the inputs, and completes or discards the output according to the run's outcome.
func (c *Context) finish(outcome error) error {
	for _, input := range c.inputs {
		_ = input.Close() // nothing is lost when a read-only file fails to close
	}
	if c.file != nil {
		defer c.file.Discard()
	}
	if c.output == nil {
		return outcome
	}
	err := c.output.Flush()
	if status := statusOf(outcome); status == statusFailed || status == statusUsage {
		return outcome
	}
	if err == nil && c.compressor != nil {
		err = c.compressor.Close()
	}
	if err == nil && c.file != nil {
		err = c.file.Commit()
	}
	if err != nil && !isClosedPipe(err) {
		return err
	}
	return outcome
}
