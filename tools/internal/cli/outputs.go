package cli

import (
	"io"
	"os"
	"path/filepath"
	"slices"

	"pipewright/internal/atomicfile"
)

// sideFlags name files that a tool writes at the end of its work, beside its output.
var sideFlags = []string{"plot", "report", "quantities", "map"}

// checkOutputs finds a file that cannot be written, that has been read, or that two flags name.
// It runs at the start, and again when the inputs are open, both before any long work.
func (c *Context) checkOutputs() error {
	for _, flag := range append([]string{"output"}, sideFlags...) {
		name := c.String(flag)
		if name == "" || name == "-" {
			continue
		}
		if slices.ContainsFunc(c.Args().Slice(), func(input string) bool { return sameFile(name, input) }) {
			return Usagef("%s %s would replace the input; choose another name", dashed(flag), name)
		}
		for _, other := range c.App.Flags {
			otherFlag := other.Names()[0]
			_, isText := other.(*StringFlag)
			if isText && otherFlag != flag && c.IsSet(otherFlag) && sameFile(name, c.String(otherFlag)) {
				return Usagef("%s and %s both name the file %s", dashed(flag), dashed(otherFlag), name)
			}
		}
		if err := atomicfile.Check(name); err != nil {
			return err
		}
	}
	return nil
}

// checkStandardOutput refuses a shell's >> onto an input, which would be read without end.
func (c *Context) checkStandardOutput() error {
	if file, isFile := c.Stdout.(*os.File); isFile && c.outputName() == "" {
		if info, err := file.Stat(); err == nil && atomicfile.IsInput(info) {
			return Usagef("standard output leads to an input of this run; choose another file")
		}
	}
	return nil
}

// sameFile reports whether two names lead to one regular file, or are one name of a file to come.
func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	if err != nil {
		return filepath.Ext(a) != "" && filepath.Clean(a) == filepath.Clean(b) // without an ending it may be any word
	}
	second, err := os.Stat(b)
	return err == nil && first.Mode().IsRegular() && os.SameFile(first, second)
}

// outlastingWriter drops what its reader no longer takes, so that a run goes on to write its side files.
type outlastingWriter struct{ io.Writer }

func (w outlastingWriter) Write(data []byte) (int, error) {
	n, err := w.Writer.Write(data)
	if isClosedPipe(err) {
		return len(data), nil
	}
	return n, err
}
