package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func run(t *testing.T, outcome error, args ...string) (status int, stdout, stderr string) {
	tool := Tool{Name: "demo", Flags: []Flag{ThreadsFlag(), FormatFlag(), &Float64Flag{Name: "level"}}}
	tool.Run = func(c *Context) error {
		out, err := c.Output()
		if err != nil {
			return err
		}
		fmt.Fprint(out, c.InputNames(), c.Float64("level"), " ", c.Format())
		return outcome
	}
	var out, messages strings.Builder
	status = tool.Execute(t.Context(), args, strings.NewReader(""), &out, &messages)
	return status, out.String(), messages.String()
}

func TestFlagsGoAnywhere(t *testing.T) {
	status, stdout, stderr := run(t, nil, "a.inp", "--level", "-3", "-", "--format=csv", "--", "--b")
	if want := "[a.inp - --b] -3 csv"; status != 0 || stdout != want {
		t.Errorf("got %d, %q, %q; want %q", status, stdout, stderr, want)
	}
}

func TestWrongUsage(t *testing.T) {
	for args, want := range map[string]string{
		"--thread 2":      "unknown flag --thread (did you mean --threads?)",
		"--threads":       "--threads needs a value",
		"--threads x":     `--threads: cannot read the value "x"; give a whole number`,
		"--level 30m":     `--level: cannot read the value "30m"; give a plain number such as 0.5, with a decimal point and no unit`,
		"--output=":       "--output needs a value",
		"-o --format csv": "-o needs a value",
		"--level NaN":     "--level needs a finite number",
		"--format xml":    `--format "xml": choose ndjson, csv or table`,
	} {
		status, _, stderr := run(t, nil, strings.Fields(args)...)
		if status != 2 || !strings.HasPrefix(stderr, "demo: "+want+"\n") {
			t.Errorf("%s: got %d, %q", args, status, stderr)
		}
	}
}

func TestOutputFileFollowsTheOutcome(t *testing.T) {
	for want, outcome := range map[int]error{0: nil, 1: errors.New("broken"), 3: Unmetf("missed")} {
		name := filepath.Join(t.TempDir(), "out.csv")
		status, _, _ := run(t, outcome, "-o", name)
		text, _ := os.ReadFile(name)
		if kept := string(text) == "[] 0 csv"; status != want || kept != (want != 1) {
			t.Errorf("%v: status %d, file %q", outcome, status, text)
		}
	}
}

func TestParseSeconds(t *testing.T) {
	for text, want := range map[string]int64{
		"0": 0, "1.5": 5400, "1:05": 3900, "0:00:30": 30, "90s": 90, "30m": 1800, "7D": 604800,
	} {
		if got, err := ParseSeconds(text); err != nil || got != want {
			t.Errorf("%s: got %d, %v; want %d", text, got, err, want)
		}
	}
	for _, text := range []string{"", "-1", "inf", "3 weeks", "1:2:3:4", "1e30"} {
		if got, err := ParseSeconds(text); err == nil {
			t.Errorf("%q was read as %d", text, got)
		}
	}
}

func TestHelpHasExamples(t *testing.T) {
	for _, flag := range []string{"--help", "-h"} {
		status, stdout, _ := run(t, errors.New("ran"), flag)
		if status != 0 || !strings.Contains(stdout, "\nExamples:\n") {
			t.Errorf("%s: got %d, %q", flag, status, stdout)
		}
	}
}

func TestWhatCtrlCMeans(t *testing.T) {
	for name, c := range map[string]struct{ interruptible, atPrompt, awaiting, working, goesOn bool }{
		"a search at work":              {interruptible: true, working: true, goesOn: true},
		"a search without its input":    {interruptible: true, atPrompt: true, awaiting: true},
		"a filter behind a search":      {atPrompt: true, awaiting: true, goesOn: true},
		"a filter that a script stops":  {awaiting: true},
		"a filter whose input has come": {atPrompt: true, working: true},
	} {
		ctx, signals := t.Context(), &interrupts{atPrompt: c.atPrompt}
		if c.interruptible {
			ctx, signals.cancel = context.WithCancel(ctx)
		}
		signals.awaiting.Store(c.awaiting)
		signals.working.Store(c.working)
		goesOn, cancelled := signals.absorb(), ctx.Err() != nil
		if goesOn != c.goesOn || cancelled != (c.goesOn && c.interruptible) {
			t.Errorf("%s: goes on %v, cancelled %v", name, goesOn, cancelled)
		}
	}
}

func TestACopyOfCtrlCIsNoSecondOne(t *testing.T) {
	for within, want := range map[time.Duration]os.Signal{time.Hour: syscall.SIGTERM, 0: os.Interrupt} {
		signals := make(chan os.Signal, 2)
		signals <- os.Interrupt
		signals <- syscall.SIGTERM
		if got := nextAfterEchoes(signals, within); got != want {
			t.Errorf("within %v: the run ends by %v, want %v", within, got, want)
		}
	}
}
