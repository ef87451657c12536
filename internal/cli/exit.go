package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"strings"
	"syscall"

	"pipewright/internal/atomicfile"
	"pipewright/internal/stream"
	"pipewright/internal/suggest"
)

// Exit statuses other than 0.
const (
	statusFailed = 1
	statusUsage  = 2
	statusUnmet  = 3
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
	const windowsBrokenPipe, windowsNoData = syscall.Errno(109), syscall.Errno(232)
	return errors.Is(err, syscall.EPIPE) ||
		os.PathSeparator == '\\' && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData))
}

// watchSignals handles Ctrl-C and termination for the life of the process.
func watchSignals(tool Tool) context.Context {
	// A closed pipe then shows as a write error, and unfinished files are cleaned up.
	signal.Ignore(syscall.SIGPIPE)
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		received := <-signals
		if tool.Interruptible {
			cancel()
			received = <-signals
		}
		atomicfile.DiscardAll()
		os.Exit(128 + int(received.(syscall.Signal)))
	}()
	return ctx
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
func flagValueError(err error) error {
	parts := regexp.MustCompile(`value (".*") for (?:flag )?-([\w-]+): (.*)`).FindStringSubmatch(err.Error())
	switch {
	case parts == nil:
		return Usagef("%w", err)
	case parts[3] == "parse error":
		return Usagef("%s: cannot read the value %s", dashed(parts[2]), parts[1])
	}
	return Usagef("%s %s: %s", dashed(parts[2]), parts[1], parts[3])
}
