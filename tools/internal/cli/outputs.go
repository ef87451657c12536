package cli

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"pipewright/internal/atomicfile"
)

// sideFlags name files that a tool writes at the end of its work, beside its output.
var sideFlags = []string{"plot", "report"}

// checkOutputs finds, before any work, a file that cannot be written or that two flags name.
func (c *Context) checkOutputs() error {
	for _, flag := range append([]string{"output"}, sideFlags...) {
		name := c.String(flag)
		if name == "" || name == "-" {
			continue
		}
		for _, other := range c.App.Flags {
			otherFlag := other.Names()[0]
			if _, isText := other.(*StringFlag); isText && otherFlag != flag && c.IsSet(otherFlag) && sameFile(name, c.String(otherFlag)) {
				return Usagef("%s and %s both name the file %s", dashed(flag), dashed(otherFlag), name)
			}
		}
		if err := atomicfile.Check(name); err != nil {
			return err
		}
	}
	return nil
}

// checkReplacement keeps records and tables from taking the place of a model.
func (c *Context) checkReplacement(name string) error {
	if !slices.ContainsFunc(c.App.Flags, func(flag Flag) bool { return flag.Names()[0] == "format" }) {
		return nil // the tool writes a model
	}
	for _, input := range c.inputs {
		if !input.IsRecords() && sameFile(name, input.Name()) {
			return Usagef("-o %s would replace the input with results; choose another name", name)
		}
	}
	if strings.EqualFold(filepath.Ext(name), ".inp") {
		c.Logf("warning: %s will not be an EPANET file; pipe the output to json2inp for that", name)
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
