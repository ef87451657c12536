// Package runepanet takes the arguments of EPANET's command-line program, and exits as it does.
package runepanet

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"pipewright/internal/epanet"
	"pipewright/solver/toolkit"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/stream"
)

// statusFailed is EPANET's exit status for every error.
const statusFailed = 100

const arguments = "INPUT.inp REPORT.rpt [OUTPUT.out]"

var manual = cli.Tool{
	Name:      "runepanet",
	Summary:   "run a network and write EPANET's report and binary output file",
	Arguments: arguments,
	NoOutput:  true,
	Description: "Solves the hydraulics and water quality of INPUT over its duration. REPORT gets what its " +
		"[REPORT] section asks for, and OUTPUT every result in EPANET's binary layout. " +
		"As with EPANET, the exit status is 0 for a run with or without warnings, and 100 for an error.",
	Examples: []cli.Example{
		{Purpose: "Write the report", Command: "runepanet town.inp town.rpt"},
		{
			Purpose: "Also write the binary output file, for WNTR or another reader",
			Command: "runepanet town.inp town.rpt town.out",
		},
	},
	Run: func(*cli.Context) error { return cli.Usagef("expected %s, and no flags", arguments) },
}

// Main runs the program and returns its exit status.
func Main(args []string) int {
	switch {
	case len(args) > 0 && isFlag(args[0]):
		return manual.Execute(context.Background(), args, os.Stdin, os.Stdout, os.Stderr)
	case len(args) < 2:
		fmt.Printf("\nUsage:\n runepanet %s\n", arguments)
		return 0 // as EPANET does
	}
	fmt.Printf("Pipewright %s, in place of EPANET %s\n", cli.Version(), epanet.Release)
	var project toolkit.Project
	progress := progressOn(os.Stdout)
	warning, err := project.Run(args[0], args[1], append(args, "")[2], progress)
	if progress != nil {
		fmt.Printf("\r%*s\r", progressWidth, "")
	}
	switch {
	case err != nil:
		fmt.Printf("The run failed. %v.\n", toolkit.CodeOf(err))
		explain(os.Stderr, err)
		return statusFailed
	case warning != 0:
		fmt.Println("The run is complete, with warnings that the report lists.")
	default:
		fmt.Println("The run is complete.")
	}
	return 0
}

// isFlag leaves to EPANET's rules a file whose name starts with a dash.
func isFlag(arg string) bool {
	if !strings.HasPrefix(arg, "-") {
		return false
	}
	_, err := os.Stat(arg)
	return err != nil
}

// explain prints the causes that an error has beyond its code.
func explain(w io.Writer, err error) {
	causes := strings.TrimPrefix(strings.TrimPrefix(err.Error(), toolkit.CodeOf(err).Error()), ": ")
	for line := range strings.Lines(stream.Printable(causes)) {
		fmt.Fprintln(w, "runepanet:", strings.TrimSuffix(line, "\n"))
	}
}

const progressWidth = 48

// progressOn shows a few messages a second on a terminal. Elsewhere it is nil.
func progressOn(out *os.File) func(string) {
	if !cli.IsTerminal(out) {
		return nil
	}
	var last time.Time
	return func(message string) {
		if now := time.Now(); now.Sub(last) > 100*time.Millisecond {
			last = now
			fmt.Fprintf(out, "\r%-*s", progressWidth, message)
		}
	}
}
