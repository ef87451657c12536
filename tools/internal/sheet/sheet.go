// Package sheet reads small tables as spreadsheets save them and people type
// them: in any encoding, with commas, semicolons or tabs, a title above the
// header, empty rows, decimal commas and currency signs.
package sheet

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"pipewright/internal/textfile"
	"pipewright/tools/internal/builtin"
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

	asked map[string]int // of a header: the column that was found for each name, or -1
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
	// Of the delimiters that give a header, the right one gives the widest.
	var best *Sheet
	var above []Row
	for _, delimiter := range ",;\t|" {
		rows, err := split(text, delimiter)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		if at := findHeader(rows, layout); at >= 0 && (best == nil || rows[at].filled() > best.Header.filled()) {
			best = &Sheet{Name: name, Header: rows[at], Rows: rows[at+1:], delimiter: delimiter}
			above = rows[:at]
		}
	}
	if best == nil {
		return nil, fmt.Errorf("%s:1: no header row; expected columns such as %s", name, layout.Expected)
	}
	if err := best.tidy(); err != nil {
		return nil, err
	}
	best.warnOfNumbersIn(above)
	best.dropTotals(layout.HasIDs)
	best.Header.asked = map[string]int{}
	return best, nil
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

func split(text string, delimiter rune) ([]Row, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = delimiter, -1, true
	reader.TrimLeadingSpace = delimiter != '\t'
	var rows []Row
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return rows, nil
		}
		if err != nil {
			return nil, err
		}
		row := Row{Cells: cells}
		row.Line, _ = reader.FieldPos(0)
		for i, cell := range cells {
			cells[i] = trimCell(cell)
		}
		if row.filled() > 0 {
			rows = append(rows, row)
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

// tidy drops comments and repeated headers, squares the rows, and learns the decimal mark.
func (s *Sheet) tidy() error {
	for s.Header.Cells[len(s.Header.Cells)-1] == "" {
		s.Header.Cells = s.Header.Cells[:len(s.Header.Cells)-1]
	}
	width := len(s.Header.Cells)
	s.Rows = slices.DeleteFunc(s.Rows, func(row Row) bool {
		isComment := strings.HasPrefix(row.Cells[0], "# ") || strings.HasPrefix(row.Cells[0], "#") && row.filled() == 1
		return isComment || slices.Equal(row.Cells[:min(width, len(row.Cells))], s.Header.Cells)
	})
	for i := range s.Rows {
		row := &s.Rows[i]
		if len(row.Cells) > width && (Row{Cells: row.Cells[width:]}).filled() > 0 {
			return s.Errorf(*row, "more values than the header's %d columns; a number with a comma in it needs quotes, or a decimal point", width)
		}
		row.Cells = append(row.Cells, make([]string, max(0, width-len(row.Cells)))...)[:width]
		for _, cell := range row.Cells {
			s.noteDecimalMark(cell)
		}
	}
	return nil
}

// Errorf returns an error that names the file and the row's line.
func (s *Sheet) Errorf(row Row, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", s.Name, row.Line, fmt.Errorf(format, args...))
}
