// Package sheet reads small tables as spreadsheets save them and people type
// them: in any encoding, with commas, semicolons or tabs, a title above the
// header, empty rows, decimal commas and currency signs.
package sheet

import (
	"encoding/csv"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"

	"pipewright/internal/textfile"
	"pipewright/tools/internal/builtin"
)

// The limits of a sheet, which keep it within a few hundred megabytes.
const (
	maxTitleRows = 1000
	maxRows      = 2_000_000
	maxCells     = 16_000_000
	maxLineBytes = 1 << 20
)

// Sheet is a table below its header.
type Sheet struct {
	Name   string
	Header Row
	Rows   []Row // not empty ones, each at least as wide as the header

	delimiter rune
	// Which decimal marks the sheet's unambiguous numbers use.
	usesPoint, usesComma bool
}

// Row is the trimmed cells of one line.
type Row struct {
	Line  int
	Cells []string

	// Of a sheet's header.
	positions map[string]int // the first column of each key
	asked     map[string]int // the column that was found for each name, or -1
}

// Layout tells the reader how to recognise the header.
type Layout struct {
	IsHeader func(Row) bool
	Expected string // for the message when no row is the header, such as "diameter,cost"
	HasIDs   bool   // rows go by the IDs of elements, of which one might be "Total"
}

// ReadFile reads the sheet in a file, or at a path of package builtin.
func ReadFile(name string, layout Layout) (*Sheet, error) {
	data, err := builtin.ReadFile(name)
	if err != nil {
		return nil, err
	}
	return Read(name, data, layout)
}

// Read takes the first row that the layout accepts for the header, and skips what is above it.
// It logs the rows of totals that it skips too, and rows of numbers above the header.
func Read(name string, data []byte, layout Layout) (*Sheet, error) {
	if strings.HasPrefix(string(data), "PK\x03\x04") || strings.HasPrefix(string(data), "\xd0\xcf\x11\xe0") {
		return nil, fmt.Errorf("%s: this is a workbook; save the sheet as CSV", name)
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	number := 0
	for line := range strings.Lines(text) {
		number++
		if len(line) > maxLineBytes {
			return nil, fmt.Errorf("%s:%d: the line is longer than the limit of %d MB", name, number, maxLineBytes>>20)
		}
	}
	s, above := locate(text, layout)
	if s == nil {
		return nil, fmt.Errorf("%s:1: no header row; expected columns such as %s", name, layout.Expected)
	}
	s.Name = name
	if err := s.readRows(text); err != nil {
		return nil, err
	}
	s.warnOfNumbersIn(above)
	s.dropTotals(layout.HasIDs)
	s.Header.index()
	return s, nil
}

// locate returns a sheet without rows, or nil, and the rows above its header.
// Of the delimiters that give a header, the right one gives the widest.
func locate(text string, layout Layout) (best *Sheet, above []Row) {
	for _, delimiter := range ",;\t|" {
		var rows []Row
		for row := range split(text, delimiter) {
			rows = append(rows, row)
			if len(rows) == maxTitleRows || row.filled() > 1 && layout.IsHeader(row) {
				break
			}
		}
		if at := findHeader(rows, layout); at >= 0 && (best == nil || rows[at].filled() > best.Header.filled()) {
			best, above = &Sheet{Header: rows[at], delimiter: delimiter}, rows[:at]
		}
	}
	return best, above
}

// warnOfNumbersIn names the first of the rows above the header that holds values rather than a title.
func (s *Sheet) warnOfNumbersIn(above []Row) {
	isNumber := func(cell string) bool { _, ok := s.looseNumber(cell); return ok }
	for _, row := range above {
		if row.filled() > 1 && slices.ContainsFunc(row.Cells, isNumber) {
			s.Warnf(row, "this row is ignored, like all above the header on line %d", s.Header.Line)
			return
		}
	}
}

// findHeader prefers a row of several cells to a title that happens to name a column.
func findHeader(rows []Row, layout Layout) int {
	if at := slices.IndexFunc(rows, func(row Row) bool { return row.filled() > 1 && layout.IsHeader(row) }); at >= 0 {
		return at
	}
	return slices.IndexFunc(rows, layout.IsHeader)
}

// split yields the rows that are not empty. With lazy quotes, any text has rows.
func split(text string, delimiter rune) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		reader := csv.NewReader(strings.NewReader(text))
		reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = delimiter, -1, true
		reader.TrimLeadingSpace = delimiter != '\t'
		for cells, err := reader.Read(); err == nil; cells, err = reader.Read() {
			row := Row{Cells: cells}
			row.Line, _ = reader.FieldPos(0)
			for i, cell := range cells {
				cells[i] = trimCell(cell)
			}
			if row.filled() > 0 && !yield(row) {
				return
			}
		}
	}
}

// trimCell drops invisible padding, and the marks that keep a cell as text in a spreadsheet.
func trimCell(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	if len(cell) > 1 && cell[0] == '\'' && strings.IndexByte("=+-@", cell[1]) >= 0 {
		return cell[1:]
	}
	if len(cell) > 2 && strings.HasPrefix(cell, `="`) && strings.HasSuffix(cell, `"`) {
		return cell[2 : len(cell)-1]
	}
	return cell
}

func (r Row) filled() int {
	count := 0
	for _, cell := range r.Cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// readRows takes the rows below the header, less comments and repeated headers. It gives
// each the header's width, and learns the decimal mark.
func (s *Sheet) readRows(text string) error {
	for s.Header.Cells[len(s.Header.Cells)-1] == "" {
		s.Header.Cells = s.Header.Cells[:len(s.Header.Cells)-1]
	}
	width := len(s.Header.Cells)
	for row := range split(text, s.delimiter) {
		inside := min(width, len(row.Cells))
		switch {
		case row.Line <= s.Header.Line || row.isComment() || slices.Equal(row.Cells[:inside], s.Header.Cells):
			continue
		case (Row{Cells: row.Cells[inside:]}).filled() > 0:
			const advice = "a number with a comma in it needs quotes, or a decimal point"
			return s.Errorf(row, "more values than the header's %d columns; %s", width, advice)
		case len(s.Rows) == maxRows || (len(s.Rows)+1)*width > maxCells:
			return s.Errorf(row, "the sheet is past the limit of %d rows or %d cells", maxRows, maxCells)
		}
		for _, cell := range row.Cells[:inside] {
			s.noteDecimalMark(cell)
		}
		if len(row.Cells) != width {
			cells := make([]string, width)
			copy(cells, row.Cells)
			row.Cells = cells
		}
		s.Rows = append(s.Rows, row)
	}
	return nil
}

func (r Row) isComment() bool {
	return strings.HasPrefix(r.Cells[0], "# ") || strings.HasPrefix(r.Cells[0], "#") && r.filled() == 1
}

// Errorf returns an error that names the file and the row's line.
func (s *Sheet) Errorf(row Row, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", s.Name, row.Line, fmt.Errorf(format, args...))
}
