package cli

import (
	"fmt"
	"io"
	"runtime/debug"
	"strings"

	ucli "github.com/urfave/cli/v2"
)

// version is set by the linker in a release.
var version string

// Version returns the release that this binary belongs to.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

const exitStatuses = "0 done, 1 bad input or a failed run, 2 wrong usage, 3 no feasible design or a threshold missed."

// describe returns a flag as it is typed, and what it does.
func describe(flag Flag) (typed, meaning string) {
	typed, meaning, _ = strings.Cut(flag.String(), "\t")
	typed, _, _ = strings.Cut(typed, " [ ") // the library repeats a flag that can be repeated
	for _, noDefault := range []string{" (default: false)", " (default: 0)", " (default: 0s)"} {
		meaning = strings.TrimSuffix(meaning, noDefault)
	}
	return typed, meaning
}

func (t Tool) writeHelp(out io.Writer, app *ucli.App) error {
	const width, column = 100, 30
	var text strings.Builder
	fmt.Fprintf(&text, "%s: %s\n\nUsage: %s\n", t.Name, t.Summary, app.UsageText)
	if t.Description != "" {
		fmt.Fprintf(&text, "\n%s\n", strings.TrimSpace(t.Description))
	}
	text.WriteString("\nExamples:\n")
	for _, example := range t.Examples {
		fmt.Fprintf(&text, "  # %s\n  %s\n", example.Purpose, example.Command)
	}
	text.WriteString("\nFlags:\n")
	for _, flag := range app.Flags {
		typed, meaning := describe(flag)
		line := fmt.Sprintf("  %-*s ", column-4, typed)
		for word := range strings.FieldsSeq(meaning) {
			if len(line)+len(word) >= width {
				text.WriteString(line + "\n")
				line = strings.Repeat(" ", column-1)
			}
			line += " " + word
		}
		text.WriteString(line + "\n")
	}
	_, err := fmt.Fprintf(out, "%s\nExit status:\n  %s\n", text.String(), exitStatuses)
	return err
}

func (t Tool) writeManPage(out io.Writer, app *ucli.App) error {
	escaper := strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "\n\n", "\n.PP\n\\&", "\n", "\n\\&")
	roff := func(text string) string { return `\&` + escaper.Replace(strings.TrimSpace(text)) }
	var page strings.Builder
	fmt.Fprintf(&page, ".TH %s 1 \"\" \"Pipewright %s\" \"Pipewright manual\"\n", strings.ToUpper(t.Name), Version())
	fmt.Fprintf(&page, ".SH NAME\n%s \\- %s\n.SH SYNOPSIS\n%s\n", t.Name, roff(t.Summary), roff(app.UsageText))
	fmt.Fprintf(&page, ".SH DESCRIPTION\n%s\n.SH OPTIONS\n", roff(t.Description))
	for _, flag := range app.Flags {
		typed, meaning := describe(flag)
		fmt.Fprintf(&page, ".TP\n\\fB%s\\fR\n%s\n", roff(typed), roff(meaning))
	}
	page.WriteString(".SH EXAMPLES\n")
	for _, example := range t.Examples {
		fmt.Fprintf(&page, ".PP\n%s:\n.IP\n.EX\n%s\n.EE\n", roff(example.Purpose), roff(example.Command))
	}
	_, err := fmt.Fprintf(out, "%s.SH EXIT STATUS\n%s\n", page.String(), exitStatuses)
	return err
}

// writeCompletion writes a script that completes the flags, and file names elsewhere.
func writeCompletion(out io.Writer, app *ucli.App, shell string) error {
	var names []string
	for _, flag := range app.Flags {
		names = append(names, dashed(flag.Names()[0]))
	}
	var script string
	var err error
	switch flags := strings.Join(names, " "); shell {
	case "bash":
		script = fmt.Sprintf(`_%[1]s() {
  local word=${COMP_WORDS[COMP_CWORD]}
  COMPREPLY=()
  if [[ $word == -* ]]; then COMPREPLY=($(compgen -W '%[2]s' -- "$word")); fi
}
complete -o default -F _%[1]s %[1]s
`, app.Name, flags)
	case "zsh":
		script = fmt.Sprintf("#compdef %s\nif [[ $PREFIX == -* ]]; then compadd -- %s; else _files; fi\n",
			app.Name, flags)
	case "fish":
		if script, err = app.ToFishCompletion(); err != nil {
			return err
		}
	default:
		return Usagef("--completion %q: choose bash, zsh or fish", shell)
	}
	_, err = io.WriteString(out, script)
	return err
}
