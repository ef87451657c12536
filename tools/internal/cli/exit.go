package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
	"syscall"

	ucli "github.com/urfave/cli/v2"

	"pipewright/internal/atomicfile"
	"pipewright/internal/suggest"
	"pipewright/tools/internal/stream"
)

// Exit statuses other than 0.
const (
	statusFailed = 1
	statusUsage  = 2
	statusUnmet  = 3

	statusSignalled = 128 // plus the number of the signal
)

type statusError struct {
	status int
	error
}

// Usagef returns an error for a wrong command line, which exits with status 2.
func Usagef(format string, args ...any) error {
	return statusError{statusUsage, fmt.Errorf(format, args...)}
}

// Unmetf returns an error for a run that finished but found no feasible design
// or missed a threshold. Its output is kept, and it exits with status 3.
func Unmetf(format string, args ...any) error {
	return statusError{statusUnmet, fmt.Errorf(format, args...)}
}

func statusOf(err error) int {
	if err == nil {
		return 0
	}
	if withStatus, ok := errors.AsType[statusError](err); ok {
		return withStatus.status
	}
	if errors.Is(err, atomicfile.ErrReplacesInput) {
		return statusUsage
	}
	return statusFailed
}

// report prints err, a line of it at a time, and returns the exit status.
func report(stderr io.Writer, tool string, err error) int {
	if err == nil || isClosedPipe(err) {
		return 0
	}
	for line := range strings.Lines(stream.Printable(err.Error())) {
		fmt.Fprintf(stderr, "%s: %s\n", tool, strings.TrimRight(line, "\n"))
	}
	status := statusOf(err)
	if status == statusUsage {
		fmt.Fprintf(stderr, "Try '%s --help'.\n", tool)
	}
	return status
}

// isClosedPipe reports whether the next tool stopped reading, as head does.
func isClosedPipe(err error) bool {
	const windowsBrokenPipe, windowsNoData, windowsNotConnected = 109, 232, 233
	code, _ := errors.AsType[syscall.Errno](err)
	return code == syscall.EPIPE ||
		os.PathSeparator == '\\' && (code == windowsBrokenPipe || code == windowsNoData || code == windowsNotConnected)
}

func unknownFlag(name string, flags []Flag) error {
	var known []string
	for _, flag := range flags {
		known = append(known, flag.Names()...)
	}
	if closest := suggest.Closest(name, known); len(closest) > 1 {
		return Usagef("unknown flag %s (did you mean %s?)", dashed(name), dashed(closest))
	}
	return Usagef("unknown flag %s", dashed(name))
}

// flagValueError rewords the flag package's `invalid value "x" for flag -n: parse error`.
func flagValueError(err error, flags []Flag) error {
	parts := regexp.MustCompile(`value (".*") for (?:flag )?-([\w-]+): (.*)`).FindStringSubmatch(err.Error())
	switch {
	case parts == nil:
		return Usagef("%w", err)
	case parts[3] == "parse error":
		return Usagef("%s: cannot read the value %s%s", dashed(parts[2]), parts[1], expectedOf(parts[2], flags))
	}
	return Usagef("%s %s: %s", dashed(parts[2]), parts[1], parts[3])
}

// expectedOf returns a clause that says what kind of value the named flag takes.
func expectedOf(name string, flags []Flag) string {
	switch flags[slices.IndexFunc(flags, func(flag Flag) bool { return slices.Contains(flag.Names(), name) })].(type) {
	case *Float64Flag:
		return "; give a plain number such as 0.5, with a decimal point and no unit"
	case *IntFlag:
		return "; give a whole number"
	case *ucli.Uint64Flag:
		return "; give a whole number from 0"
	}
	return ""
}
