// Package cli gives every tool the same behaviour on the command line: flags,
// help, input, output, signals and exit status.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"syscall"

	ucli "github.com/urfave/cli/v2"

	"pipewright/internal/atomicfile"
)

// The kinds of flag, so that a command needs this package alone.
type (
	Flag            = ucli.Flag
	BoolFlag        = ucli.BoolFlag
	IntFlag         = ucli.IntFlag
	Float64Flag     = ucli.Float64Flag
	StringFlag      = ucli.StringFlag
	StringSliceFlag = ucli.StringSliceFlag
)

// Tool describes one binary.
type Tool struct {
	Name        string
	Summary     string // one line, lower case, no full stop
	Arguments   string // "[FILE]" if empty
	Description string
	Examples    []Example
	Flags       []Flag // -o is added to these
	// Interruptible makes the first Ctrl-C after [Context.Output] cancel the Context, so that Run
	// can write what it has. Otherwise Ctrl-C ends the process and discards unfinished files.
	Interruptible bool
	NoOutput      bool // leaves out -o, for a tool that names its files otherwise
	Run           func(*Context) error
}

// Example is a command that --help and the man page show.
type Example struct{ Purpose, Command string }

// The library would answer --help with a page of its own, which has no examples.
func init() { ucli.HelpFlag = nil }

// Main runs the tool on the process's arguments and exits.
func Main(tool Tool) {
	ctx, signals := context.Background(), &interrupts{atPrompt: IsTerminal(os.Stderr)}
	if tool.Interruptible {
		ctx, signals.cancel = context.WithCancel(ctx)
	}
	signals.watch()
	os.Exit(tool.execute(ctx, signals, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// Execute runs the tool and returns its exit status.
func (t Tool) Execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	return t.execute(ctx, new(interrupts), args, stdin, stdout, stderr)
}

func (t Tool) execute(
	ctx context.Context, signals *interrupts, args []string, stdin io.Reader, stdout, stderr io.Writer,
) int {
	logTo(stderr, t.Name)
	defer atomicfile.GuardInputs()()
	if file, isFile := stdin.(*os.File); isFile {
		atomicfile.NoteInput(file)
	}
	app := t.app(signals, stdin, stdout, stderr)
	args, err := flagsFirst(args, app.Flags)
	if err == nil {
		err = app.RunContext(ctx, append([]string{t.Name}, args...))
	}
	if signals.deferred.Load() && errors.Is(err, errEmpty) {
		return statusSignalled + int(syscall.SIGINT) // the tool upstream had nothing to hand on
	}
	return report(stderr, t.Name, err)
}

func (t Tool) app(signals *interrupts, stdin io.Reader, stdout, stderr io.Writer) *ucli.App {
	if t.Arguments == "" {
		t.Arguments = "[FILE]"
	}
	app := &ucli.App{
		Name:                      t.Name,
		Usage:                     t.Summary,
		UsageText:                 t.Name + " [flags] " + t.Arguments,
		Description:               t.Description,
		Flags:                     append(append([]Flag{}, t.Flags...), ownFlags(!t.NoOutput)...),
		HideHelp:                  true,
		DisableSliceFlagSeparator: true,
		Writer:                    stdout,
		ErrWriter:                 stderr,
		ExitErrHandler:            func(*ucli.Context, error) {},
	}
	app.OnUsageError = func(_ *ucli.Context, err error, _ bool) error { return flagValueError(err, app.Flags) }
	for _, flag := range app.Flags {
		if whole, ok := flag.(*IntFlag); ok {
			whole.Base = 10 // or the 010 of seq -w would be eight
		}
	}
	app.Action = func(parsed *ucli.Context) error {
		switch {
		case parsed.Bool("help"):
			return t.writeHelp(stdout, app)
		case parsed.Bool("version"):
			_, err := fmt.Fprintln(stdout, t.Name, Version())
			return err
		case parsed.Bool("man"):
			return t.writeManPage(stdout, app)
		case parsed.IsSet("completion"):
			return writeCompletion(stdout, app, parsed.String("completion"))
		}
		c := &Context{Context: parsed, Stdin: stdin, Stdout: stdout, Stderr: stderr, signals: signals}
		c.help = func() error { return t.writeHelp(stderr, app) }
		err := cmp.Or(c.checkFlags(), c.assumeCodePage(), c.checkGeoJSON(), c.checkOutputs(), c.checkExtension())
		if err != nil {
			return err
		}
		return c.finish(t.Run(c))
	}
	return app
}

// flagsFirst moves the file names behind the flags, where the parser expects them.
func flagsFirst(args []string, flags []Flag) ([]string, error) {
	takesValue := map[string]bool{}
	for _, flag := range flags {
		for _, name := range flag.Names() {
			takesValue[name] = flag.(ucli.DocGenerationFlag).TakesValue()
		}
	}
	isLongFlag := func(arg string) bool {
		name, isLong := strings.CutPrefix(arg, "--")
		_, known := takesValue[name]
		return isLong && known
	}
	var options, files []string
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			files = append(files, args[i+1:]...)
			break
		}
		if len(arg) < 2 || arg[0] != '-' {
			files = append(files, arg)
			continue
		}
		name, value, hasValue := strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
		needsValue, known := takesValue[name]
		if !known {
			return nil, unknownFlag(name, flags)
		}
		options = append(options, arg)
		if needsValue && !hasValue && i+1 < len(args) && !isLongFlag(args[i+1]) {
			i++
			value, options = args[i], append(options, args[i])
		}
		if needsValue && value == "" { // as from a shell variable that is not set
			return nil, Usagef("%s needs a value", dashed(name))
		}
	}
	return append(append(options, "--"), files...), nil
}

func dashed(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}
