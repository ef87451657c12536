// Package neatwork reads the files of NeatWork, the village design program of
// Agua para la Vida: a topology (.tpo) and its catalogues of pipes and orifices (.db).
package neatwork

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"pipewright/internal/textfile"
)

const millimetresPerMetre = 1000

// row is the fields of one line. It keeps the first fault found in them.
type row struct {
	file   string
	line   int
	fields []string
	err    error

	decimalComma bool
}

// eachRow visits the lines that are neither blank nor comments, until one has a fault.
func eachRow(file string, data []byte, visit func(*row)) error {
	text, err := textfile.Decode(data)
	if err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	for i, line := range strings.Split(text, "\n") {
		r := row{file: file, line: i + 1}
		r.split(line)
		if len(r.fields) == 0 || strings.HasPrefix(r.fields[0], "!") {
			continue
		}
		visit(&r)
		if r.err != nil {
			return r.err
		}
	}
	return nil
}

// split takes a line as NeatWork writes it or as a spreadsheet saves it. It is not
// quite CSV, since a nominal size ends in a bare quote.
func (r *row) split(line string) {
	separator := ","
	for _, other := range []string{"\t", ";"} {
		if strings.Contains(strings.TrimSpace(line), other) && (other == ";" || !strings.Contains(line, ",\t")) {
			separator = other
		}
	}
	for field := range strings.SplitSeq(line, separator) {
		field = strings.TrimSpace(field)
		if len(field) > 1 && field[0] == '"' && field[len(field)-1] == '"' {
			field = strings.ReplaceAll(field[1:len(field)-1], `""`, `"`)
		}
		r.fields = append(r.fields, strings.Join(strings.Fields(field), " "))
	}
	for len(r.fields) > 0 && r.fields[len(r.fields)-1] == "" {
		r.fields = r.fields[:len(r.fields)-1]
	}
	r.decimalComma = separator == ";"
}

func (r *row) failf(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("%s:%d: %s", r.file, r.line, fmt.Sprintf(format, args...))
	}
}

func (r *row) number(field int, what string) float64 {
	text := r.fields[field]
	if r.decimalComma {
		text = strings.Replace(text, ",", ".", 1)
	}
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
		r.failf("%s %q is not a number", what, r.fields[field])
	}
	return x
}

func (r *row) positive(field int, what string) float64 {
	x := r.number(field, what)
	if x <= 0 {
		r.failf("%s %s must be above zero", what, r.fields[field])
	}
	return x
}

func (r *row) whole(field int, what string, least, most int) int {
	x := r.number(field, what)
	if x != math.Trunc(x) || x < float64(least) || x > float64(most) {
		r.failf("%s %s must be a whole number from %d to %d", what, r.fields[field], least, most)
		return least
	}
	return int(x)
}

// bore reads a diameter in metres, and returns it in millimetres.
func (r *row) bore(field int) float64 {
	const widest = 0.9
	metres := r.positive(field, "diameter")
	if metres > widest {
		r.failf("diameter %s must be in metres", r.fields[field])
	}
	return math.Round(metres*millimetresPerMetre*1e6) / 1e6
}
