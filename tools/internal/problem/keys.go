package problem

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"

	"pipewright/internal/suggest"
	"pipewright/tools/internal/measure"
)

// source says where a Spec came from. It is zero for one made of flags.
type source struct {
	file  string
	lines map[string]int  // by key, such as "pipes.0.ids"
	flags map[string]bool // the files that flags have named
}

var listPosition = regexp.MustCompile(`^(\w+)\.\d+`)

// Errorf returns an error about a key, such as "pipes.0.ids", that names the
// file and the line of that key or of the nearest table around it.
func (s *Spec) Errorf(key, format string, args ...any) error {
	err := fmt.Errorf(format, args...)
	if s.source.file == "" {
		return err
	}
	for at := strings.ToLower(key); at != ""; at = at[:max(0, strings.LastIndex(at, "."))] {
		if line, found := s.source.lines[at]; found {
			return fmt.Errorf("%s:%d: %s: %w", s.source.file, line, listPosition.ReplaceAllString(key, "$1"), err)
		}
	}
	return fmt.Errorf("%s: %w", s.source.file, err)
}

// maxNesting bounds the parts of a key, and the brackets and braces within one another.
// The decoder's work grows with the square of either.
const maxNesting = 32

// tooDeep returns the line on which a text first nests too deeply, or zero. It skips strings and comments.
func tooDeep(text string) (line int) {
	depth, dots := 0, 0
	for _, span := range tomlTokens.FindAllStringIndex(text, -1) {
		switch text[span[0]] {
		case '.':
			dots++
		case '[', '{':
			depth, dots = depth+1, 0
		case ']', '}':
			depth, dots = max(depth-1, 0), 0
		case ',', '=', '\n':
			dots = 0
		}
		if depth > maxNesting || dots >= maxNesting {
			return 1 + strings.Count(text[:span[0]], "\n")
		}
	}
	return 0
}

var tomlTokens = regexp.MustCompile(
	`(?s)"""(?:\\.|[^\\])*?"{3,5}|'''.*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#[^\n]*|[][{}.,=\n]`)

// keyLines finds the line of each key, as far as the text is valid TOML.
func keyLines(text string) map[string]int {
	lines, counts := map[string]int{}, map[string]int{}
	var parser unstable.Parser
	parser.Reset([]byte(text))
	table, line, scanned := "", 1, 0
	for parser.NextExpression() {
		expression := parser.Expression()
		key := ""
		if expression.Kind == unstable.KeyValue {
			key = table
		}
		for parts := expression.Key(); parts.Next(); {
			offset := int(parts.Node().Raw.Offset)
			line, scanned = line+strings.Count(text[scanned:offset], "\n"), offset
			key = join(key, strings.ToLower(string(parts.Node().Data)))
			if expression.Kind == unstable.ArrayTable && parts.IsLast() {
				counts[key]++
			}
			if _, seen := lines[key]; !seen {
				lines[key] = line
			}
			if count := counts[key]; count > 0 {
				key = join(key, strconv.Itoa(count-1))
			}
		}
		lines[key] = line
		if expression.Kind != unstable.KeyValue {
			table = key
		}
	}
	return lines
}

func join(table, key string) string { return strings.TrimPrefix(table+"."+key, ".") }

// keysOf returns the keys that a table of the given type accepts.
func keysOf(t reflect.Type) map[string]reflect.Type {
	keys := map[string]reflect.Type{}
	for _, field := range reflect.VisibleFields(t) {
		if key := keyOf(field); key != "" {
			keys[key] = field.Type
		}
	}
	return keys
}

func keyOf(field reflect.StructField) string {
	key, _, _ := strings.Cut(field.Tag.Get("toml"), ",")
	return strings.TrimPrefix(key, "-")
}

// unknownKey describes the first part of a path that a Spec does not have.
func unknownKey(path []string) string {
	t := reflect.TypeFor[Spec]()
	for i := 0; i < len(path); i++ {
		for ; t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice || t.Kind() == reflect.Map; t = t.Elem() {
			if t.Kind() == reflect.Map {
				i++ // any name will do
			}
		}
		if t.Kind() != reflect.Struct || i >= len(path) {
			break
		}
		keys := keysOf(t)
		t = keys[strings.ToLower(path[i])]
		if t != nil {
			continue
		}
		message := fmt.Sprintf("unknown key %q", path[i])
		if i > 0 {
			message += " in " + strings.Join(path[:i], ".")
		}
		if hint := suggest.HintOf(path[i], maps.Keys(keys)); hint != "" {
			return message + hint
		}
		return message + whereKeyBelongs(path[i], slices.Sorted(maps.Keys(keys)))
	}
	return fmt.Sprintf("unknown key %q", strings.Join(path, "."))
}

// whereKeyBelongs points to the table that has a key, or else lists the keys allowed here.
func whereKeyBelongs(key string, allowed []string) string {
	top := keysOf(reflect.TypeFor[Spec]())
	if top[key] != nil {
		return " (it belongs above the first table)"
	}
	var homes []string
	for _, name := range slices.Sorted(maps.Keys(top)) {
		t := top[name]
		if t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice {
			t = t.Elem()
		}
		isConstraint := name == "constraints" && slices.Contains(constraintKeys(), key)
		if isConstraint || t.Kind() == reflect.Struct && keysOf(t)[key] != nil {
			homes = append(homes, name)
		}
	}
	if homes != nil {
		return " (it belongs in " + strings.Join(homes, " or ") + ")"
	}
	return " (the keys are " + strings.Join(allowed, ", ") + ")"
}

// taggedPackages state the ranges of their keys in tags.
var taggedPackages = []string{reflect.TypeFor[Spec]().PkgPath(), reflect.TypeFor[measure.Table]().PkgPath()}

// checkNumbers refuses the numbers under value that are not finite or that their field's tag rules out.
func (s *Spec) checkNumbers(value reflect.Value, key string, tag reflect.StructTag) error {
	var err error
	check := func(part reflect.Value, key string, tag reflect.StructTag) {
		if err == nil {
			err = s.checkNumbers(part, key, tag)
		}
	}
	switch value.Kind() {
	case reflect.Float64:
		return s.checkNumber(value.Float(), key, tag)
	case reflect.Int, reflect.Int64:
		return s.checkNumber(float64(value.Int()), key, tag)
	case reflect.Pointer:
		check(value.Elem(), key, tag)
	case reflect.Slice, reflect.Array:
		for i, item := range value.Seq2() {
			if item.Kind() == reflect.Struct {
				check(item, join(key, fmt.Sprint(i)), tag)
			} else {
				check(item, key, tag)
			}
		}
	case reflect.Map:
		for name, item := range value.Seq2() {
			check(item, join(key, name.String()), tag)
		}
	case reflect.Struct:
		for field, item := range value.Fields() {
			if !slices.Contains(taggedPackages, value.Type().PkgPath()) {
				field.Tag += ` signed:""` // other packages know their own ranges
			}
			if field.Anonymous || keyOf(field) != "" {
				check(item, strings.TrimSuffix(join(key, keyOf(field)), "."), field.Tag)
			}
		}
	}
	return err
}

func (s *Spec) checkNumber(number float64, key string, tag reflect.StructTag) error {
	const largest = 1e30 // far from overflow, even when squared and summed
	_, signed := tag.Lookup("signed")
	most, err := strconv.ParseFloat(tag.Get("max"), 64)
	switch {
	case !(math.Abs(number) < largest):
		return s.Errorf(key, "%g is not a usable number", number)
	case number < 0 && !signed:
		return s.Errorf(key, "%g is negative", number)
	case err == nil && number > most:
		return s.Errorf(key, "%g is more than %g", number, most)
	}
	return nil
}
