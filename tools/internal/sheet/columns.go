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

// hasName reports whether a header cell has the given name. Spacing does not
// count, so "MinPressure" is "min_pressure".
func hasName(cell, wanted string) bool {
	name, _ := Heading(cell)
	return strings.ReplaceAll(name, "_", "") == strings.ReplaceAll(wanted, "_", "")
}

// Column returns the position of the cell that has the earliest of the names, or -1.
// A sheet's header remembers what it was asked for: see [Sheet.WarnOfIgnoredColumns].
func (r Row) Column(names ...string) int {
	column := -1
	for i := 0; i < len(names) && column < 0; i++ {
		column = slices.IndexFunc(r.Cells, func(cell string) bool { return hasName(cell, names[i]) })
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
		if ignored++; ignored <= most {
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
		} else if hasName(cell, name) {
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
