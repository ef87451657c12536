package problem

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"pipewright/internal/textfile"
	"pipewright/tools/internal/builtin"
)

// Load reads a problem file, or the built-in problem of that name.
func Load(name string) (*Spec, error) {
	name = builtin.Problems.Resolve(name)
	data, err := builtin.ReadFile(name)
	if err != nil {
		return nil, err
	}
	return Parse(name, data)
}

// Parse reads the text of a problem file. The files that it names are found relative to name.
func Parse(name string, data []byte) (*Spec, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if line := tooDeep(text); line > 0 {
		return nil, fmt.Errorf("%s:%d: keys or brackets nest more deeply than the limit of %d", name, line, maxNesting)
	}
	spec := &Spec{source: source{file: name, lines: keyLines(text)}}
	err = toml.NewDecoder(strings.NewReader(text)).DisallowUnknownFields().Decode(spec)
	if spec.Schema > Schema {
		return nil, spec.Errorf("schema", "%d is newer than this release, which reads %d", spec.Schema, Schema)
	}
	if err != nil {
		return nil, explain(name, text, err)
	}
	if err := cmp.Or(spec.takeConstraints(), spec.checkNumbers(reflect.ValueOf(*spec), "", "")); err != nil {
		return nil, err
	}
	return spec, nil
}

// Path returns the file that a name in the problem stands for: the one beside
// the problem file, or else the built-in one of that kind.
func (s *Spec) Path(name string, kind builtin.Kind) string {
	if name == "" || filepath.IsAbs(name) || s.source.flags[name] {
		return name
	}
	path := filepath.Join(filepath.Dir(s.source.file), filepath.FromSlash(strings.ReplaceAll(name, `\`, "/")))
	if file, err := builtin.Open(path); err == nil {
		_ = file.Close() // it was only probed
	} else if embedded := kind.Resolve(name); embedded != name {
		return embedded
	}
	return path
}

// FromFlag returns the name to put in a Spec for a file that the command line
// gives, which is not relative to the problem file.
func (s *Spec) FromFlag(name string, kind builtin.Kind) string {
	if s.source.flags == nil {
		s.source.flags = map[string]bool{}
	}
	name = kind.Resolve(name)
	s.source.flags[name] = true
	return name
}

// ReadFile reads a file that the problem names.
func (s *Spec) ReadFile(name string) ([]byte, error) {
	return builtin.ReadFile(s.Path(name, builtin.Limits))
}

// explain rewords the errors of the TOML decoder.
func explain(name, text string, err error) error {
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		var all []error
		for _, e := range unknown.Errors {
			line, _ := e.Position()
			all = append(all, fmt.Errorf("%s:%d: %s", name, line, unknownKey(e.Key())))
		}
		return errors.Join(all...)
	}
	syntax, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return fmt.Errorf("%s: %w", name, err)
	}
	line, _ := syntax.Position()
	message := strings.TrimPrefix(syntax.Error(), "toml: ")
	if parts := wrongType.FindStringSubmatch(message); parts != nil {
		message = fmt.Sprintf("%s: expected %s", strings.Join(syntax.Key(), "."), describeType(parts[1]))
	}
	if lines := strings.Split(text, "\n"); line >= 1 && line <= len(lines) {
		message += syntaxHint(lines[line-1])
	}
	return fmt.Errorf("%s:%d: %s", name, line, message)
}

var wrongType = regexp.MustCompile(`^cannot decode TOML .*(?:of type|into) (\S+)$`)

func describeType(goType string) string {
	switch goType = strings.TrimPrefix(goType, "*"); {
	case strings.HasPrefix(goType, "["):
		return "a list in square brackets"
	case strings.HasPrefix(goType, "float"):
		return "a number"
	case strings.Contains(goType, "int") && !strings.Contains(goType, "."):
		return "a whole number"
	case goType == "bool":
		return "true or false"
	case goType == "string", goType == "problem.Text", goType == "problem.Objective":
		return "text in quotes"
	}
	return "a table"
}

// syntaxHint names the usual slip on a line that is not TOML.
func syntaxHint(line string) string {
	for _, slip := range [][2]string{
		{`=\s*-?\d+,\d`, "write a decimal point, not a comma"},
		{`"[^"]*\\[^"]*"`, "write a path with / or in single quotes"},
		{`\x{a0}`, "replace the non-breaking space with a plain one"},
		{`[“”‘’]`, "use straight quotes"},
		{`=\s*[\d.]+\s*%`, "write a share as a number from 0 to 1"},
	} {
		if regexp.MustCompile(slip[0]).MatchString(line) {
			return " (" + slip[1] + ")"
		}
	}
	return ""
}
