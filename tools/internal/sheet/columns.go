package sheet

import (
	"fmt"
	"log"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"pipewright/internal/suggest"
)

// Heading splits a header cell such as "Unit-Cost ($/m)" into its name in
// lower case with underscores, "unit_cost", and its unit, "$/m".
func Heading(cell string) (name, unit string) {
	cell = width.Fold.String(cell) // as East Asian keyboards type brackets
	if open := strings.IndexAny(cell, "(["); open >= 0 {
		cell, unit = cell[:open], strings.Trim(cell[open+1:], ")] ")
	}
	isSeparator := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.Join(strings.FieldsFunc(strings.ToLower(cell), isSeparator), "_"), unit
}

// key is what header cells and names are matched by. Spacing does not count, so "MinPressure" is "min_pressure".
func key(cell string) string {
	name, _ := Heading(cell)
	return strings.ReplaceAll(name, "_", "")
}

// index prepares a header for being asked at every row.
func (r *Row) index() {
	r.asked, r.positions = map[string]int{}, map[string]int{}
	for column, cell := range slices.Backward(r.Cells) {
		r.positions[key(cell)] = column
	}
}

func (r Row) position(name string) int {
	wanted := strings.ReplaceAll(name, "_", "")
	if r.positions == nil {
		return slices.IndexFunc(r.Cells, func(cell string) bool { return key(cell) == wanted })
	}
	if column, found := r.positions[wanted]; found {
		return column
	}
	return -1
}

// Column returns the position of the cell that has the earliest of the names, or -1.
// A sheet's header remembers what it was asked for: see [Sheet.WarnOfIgnoredColumns].
func (r Row) Column(names ...string) int {
	column := -1
	for i := 0; i < len(names) && column < 0; i++ {
		column = r.position(names[i])
	}
	if r.asked != nil {
		for _, name := range names {
			r.asked[name] = column
		}
	}
	return column
}

// WarnOfIgnoredColumns logs each column with values that no call of Header.Column has returned.
// Every reader calls it once it has looked for all of its columns.
func (s *Sheet) WarnOfIgnoredColumns() {
	const most = 20
	read := map[int]bool{}
	for _, column := range s.Header.asked {
		read[column] = true
	}
	ignored := 0
	for column, cell := range s.Header.Cells {
		if read[column] || !slices.ContainsFunc(s.Rows, func(row Row) bool { return row.Cells[column] != "" }) {
			continue
		}
		ignored++
		if ignored <= most {
			s.Warnf(s.Header, "column %d, %q, is ignored%s", column+1, cell, s.whyIgnored(cell))
		}
	}
	if ignored > most {
		s.Warnf(s.Header, "%d more columns are ignored", ignored-most)
	}
}

func (s *Sheet) whyIgnored(cell string) string {
	var missing []string
	for name, column := range s.Header.asked {
		if column < 0 {
			missing = append(missing, name)
		} else if key(cell) == key(name) {
			return fmt.Sprintf(": it doubles column %d, %q", column+1, s.Header.Cells[column])
		}
	}
	name, _ := Heading(cell)
	return suggest.Hint(name, missing)
}

// Warnf logs a warning that names the file and the row's line.
func (s *Sheet) Warnf(row Row, format string, args ...any) {
	log.Printf("warning: %v", s.Errorf(row, format, args...))
}
