package modelio

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"pipewright/internal/suggest"
	"pipewright/tools/internal/stream"
)

// presence says when a field is written, and whether it may be absent.
type presence uint8

const (
	sparse   presence = iota // written unless zero
	always                   // written always; absent, it keeps its default
	required                 // written always; absent, it is an error
)

// codec writes a JSON object or reads one, field by field. The layout of each
// record is one function that serves both directions.
type codec struct {
	reading bool
	out     []byte

	fields   []field  // of the object being read
	known    []string // the names that its layout has asked for
	faults   []string
	spelling *misspelling
	inner    *codec // reads the objects within
}

type field struct {
	name, value []byte
	taken       bool
}

func (c *codec) failf(format string, args ...any) {
	c.faults = append(c.faults, fmt.Sprintf(format, args...))
}

// open makes the codec read the fields of a JSON object.
func (c *codec) open(record stream.Record) error {
	c.reading, c.fields, c.known, c.faults = true, c.fields[:0], c.known[:0], nil
	return record.Fields(func(name, value []byte) error {
		c.fields = append(c.fields, field{name: name, value: value})
		return nil
	})
}

// take returns the value of a field, or nil if it is absent or null.
func (c *codec) take(name string, p presence) (value []byte) {
	c.known = append(c.known, name)
	for i := range c.fields {
		if f := &c.fields[i]; string(f.name) == name {
			f.taken, value = true, f.value
		}
	}
	if string(value) == "null" {
		value = nil
	}
	if value == nil && p == required {
		c.failf("field %q is missing", name)
	}
	return value
}

// unknown returns the fields that were not taken, ready to be appended to an object.
func (c *codec) unknown() (fields []byte) {
	for _, f := range c.fields {
		if !f.taken {
			fields = fmt.Appendf(fields, `,"%s":%s`, f.name, f.value)
		}
	}
	return fields
}

// key starts a field and reports whether its value is to be written.
func (c *codec) key(name string, p presence, isZero bool) bool {
	if p == sparse && isZero {
		return false
	}
	if c.out[len(c.out)-1] != '{' {
		c.out = append(c.out, ',')
	}
	c.out = append(append(append(c.out, '"'), name...), '"', ':')
	return true
}

func (c *codec) mismatch(name, want string, value []byte) {
	c.failf("field %q must be %s, not %.60s", name, want, stream.Printable(string(value)))
}

// isPlain reports whether text stands in a JSON string as it is.
func isPlain[T string | []byte](text T) bool {
	for i := range len(text) {
		if c := text[i]; c < ' ' || c > '~' || c == '"' || c == '\\' {
			return false
		}
	}
	return true
}

func appendText(out []byte, text string) []byte {
	if isPlain(text) {
		return append(append(append(out, '"'), text...), '"')
	}
	quoted, _ := json.Marshal(text) // a string cannot fail
	return append(out, quoted...)
}

// text also takes a number, since spreadsheets and scripts turn IDs into those.
func (c *codec) text(name string, target *string, p presence) {
	if !c.reading {
		if c.key(name, p, *target == "") {
			c.out = appendText(c.out, *target)
		}
		return
	}
	switch value := c.take(name, p); {
	case value == nil:
	case len(value) > 1 && value[0] == '"' && isPlain(value[1:len(value)-1]):
		*target = string(value[1 : len(value)-1])
	case len(bytes.Trim(value, "0123456789")) == 0:
		*target = string(value)
	case json.Unmarshal(value, target) != nil:
		c.mismatch(name, "a string", value)
	}
}

func (c *codec) appendNumber(value float64) {
	format := byte('f')
	if size := math.Abs(value); !(size <= math.MaxFloat64) {
		c.failf("%v is not a finite number", value)
	} else if size != 0 && (size < 1e-6 || size >= 1e21) {
		format = 'e'
	}
	c.out = strconv.AppendFloat(c.out, value, format, -1, 64)
}

// number reports whether the field is there.
func (c *codec) number(name string, target *float64, p presence) bool {
	if !c.reading {
		present := c.key(name, p, *target == 0)
		if present {
			c.appendNumber(*target)
		}
		return present
	}
	value := c.take(name, p)
	if value == nil {
		return false
	}
	number, err := strconv.ParseFloat(string(value), 64)
	if err != nil || !(math.Abs(number) <= math.MaxFloat64) {
		c.mismatch(name, "a number", value)
		return false
	}
	*target = number
	return true
}

func (c *codec) optional(name string, target **float64) {
	var value float64
	switch {
	case !c.reading && *target != nil:
		c.number(name, *target, always)
	case c.reading && c.number(name, &value, sparse):
		*target = new(value)
	}
}

func whole[T int | int64](c *codec, name string, target *T, p presence) {
	value := float64(*target)
	if !c.number(name, &value, p) || !c.reading {
		return
	}
	if value != math.Trunc(value) || math.Abs(value) > 1<<53 {
		c.failf("field %q must be a whole number, not %g", name, value)
		return
	}
	*target = T(value)
}

func (c *codec) flag(name string, target *bool, p presence) {
	if !c.reading {
		if c.key(name, p, !*target) {
			c.out = strconv.AppendBool(c.out, *target)
		}
	} else if value := c.take(name, p); value != nil {
		*target = string(value) == "true"
		if !*target && string(value) != "false" {
			c.mismatch(name, "true or false", value)
		}
	}
}

type enumeration interface {
	~uint8
	String() string
}

// choice is a field that holds the name of one of the values from first to last.
func choice[T enumeration](c *codec, name string, target *T, first, last T, p presence) {
	var word string
	if !c.reading && (p != sparse || *target != 0) {
		word = (*target).String()
	}
	c.text(name, &word, p)
	if !c.reading || word == "" && c.take(name, sparse) == nil {
		return
	}
	for value := first; value <= last; value++ {
		if strings.EqualFold(word, value.String()) {
			*target = value
			return
		}
	}
	var names []string
	for value := first; value <= last; value++ {
		names = append(names, value.String())
	}
	c.failf("field %q is %.60q, not one of %s%s", name, word, strings.Join(names, ", "), suggest.Hint(word, names))
}
