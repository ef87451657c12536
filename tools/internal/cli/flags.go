package cli

import (
	"math"
	"runtime"
	"slices"
	"strings"

	ucli "github.com/urfave/cli/v2"

	"pipewright/internal/textfile"
	"pipewright/tools/internal/stream"
)

// maxThreads keeps a typing error from exhausting memory.
const maxThreads = 4096

// ownFlags are the flags of every tool.
func ownFlags(withOutput bool) (flags []Flag) {
	if withOutput {
		flags = append(flags, &StringFlag{Name: "output", Aliases: []string{"o"}, TakesFile: true,
			Usage: "write to `FILE`, whole or not at all; .gz and .zst are compressed"})
		flags = append(flags, &StringFlag{Name: "encoding", DefaultText: textfile.Western,
			Usage: "the code page `NAME` of files that are not Unicode, such as windows-1251, gbk or shift_jis"})
	}
	return append(flags,
		&BoolFlag{Name: "help", Aliases: []string{"h"}, Usage: "show this help"},
		&BoolFlag{Name: "version", Usage: "show the version"},
		&BoolFlag{Name: "man", Usage: "write the man page"},
		&StringFlag{Name: "completion", Usage: "write the completion script for `SHELL`: bash, zsh or fish"},
	)
}

// FormatFlag is read by [Context.Format].
func FormatFlag() Flag {
	return &StringFlag{Name: "format", DefaultText: "table on a terminal, else ndjson",
		Usage: "write `FORMAT`: ndjson, csv or table"}
}

// ThreadsFlag is read by [Context.Threads].
func ThreadsFlag() Flag {
	return &IntFlag{
		Name: "threads", DefaultText: "every core", Usage: "work on `N` threads; results do not depend on it",
	}
}

// Threads returns the number of threads to use, at least 1.
func (c *Context) Threads() int {
	if threads := c.Int("threads"); threads > 0 {
		return threads
	}
	return runtime.GOMAXPROCS(0)
}

// SeedFlag is read by [Context.Seed].
func SeedFlag() Flag {
	return &ucli.Uint64Flag{Name: "seed", Value: 1, Base: 10, Usage: "start the random numbers from `N`"}
}

// Seed returns the seed of the random numbers.
func (c *Context) Seed() uint64 { return c.Uint64("seed") }

// CodePage returns the usual name of --encoding, or "" without that flag.
func (c *Context) CodePage() (string, error) {
	if !c.IsSet("encoding") {
		return "", nil
	}
	name, err := textfile.CodePage(c.String("encoding"))
	if err != nil {
		return "", Usagef("--encoding: %w", err)
	}
	return name, nil
}

// assumeCodePage makes --encoding hold for every file of the run.
func (c *Context) assumeCodePage() error {
	name, err := c.CodePage()
	textfile.Assume(name)
	return err
}

// checkFlags refuses values that no tool can use.
func (c *Context) checkFlags() error {
	for _, flag := range c.App.Flags {
		name := flag.Names()[0]
		if _, isFloat := flag.(*Float64Flag); isFloat {
			if x := c.Float64(name); math.IsNaN(x) || math.IsInf(x, 0) {
				return Usagef("%s needs a finite number", dashed(name))
			}
		}
	}
	formats := []stream.Format{stream.NDJSON, stream.CSV, stream.Text, stream.GeoJSON}
	format := c.String("format")
	if c.IsSet("format") && !slices.Contains(formats, stream.Format(strings.ToLower(format))) {
		if c.hasFlag("crs") {
			return Usagef("--format %q: choose ndjson, csv, table or geojson", format)
		}
		return Usagef("--format %q: choose ndjson, csv or table", format)
	}
	if threads := c.Int("threads"); threads < 0 || threads > maxThreads {
		return Usagef("--threads %d: choose from 1 to %d, or 0 for every core", threads, maxThreads)
	}
	return nil
}
