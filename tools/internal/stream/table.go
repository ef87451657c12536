package stream

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Format is a way to lay out a tool's output.
type Format string

// The formats.
const (
	NDJSON  Format = "ndjson"
	CSV     Format = "csv"
	Text    Format = "table"
	GeoJSON Format = "geojson"
)

// Table is a grid that can be written for a person or as CSV.
// A cell is a string, a bool, an integer, a float64, a Fixed, or nil for none.
type Table struct {
	Header []string
	Rows   [][]any
}

// Fixed is a number that a person sees to so many decimals, with thousands grouped. CSV keeps its digits.
type Fixed struct {
	Value    float64
	Decimals int
}

// Add appends a row.
func (t *Table) Add(cells ...any) { t.Rows = append(t.Rows, cells) }

// Write writes the table as CSV, or for any other format in aligned columns.
func (t *Table) Write(out io.Writer, format Format) error {
	if format == CSV {
		return t.writeCSV(out)
	}
	header := make([]any, len(t.Header))
	for i, name := range t.Header {
		header[i] = name
	}
	// Cells are formatted twice, so that a long table is never held as text.
	columns := make([]column, len(header))
	for _, row := range append([][]any{header}, t.Rows...) {
		for i, cell := range row {
			text, isNumber := display(cell)
			columns[i].width = max(columns[i].width, displayWidth(text))
			columns[i].holdsNumbers = columns[i].holdsNumbers || isNumber
		}
	}
	line := appendRow(nil, columns, header)
	for _, c := range columns {
		line = append(line, strings.Repeat("-", c.width+2)...)
	}
	_, err := out.Write(append(line, '\n'))
	for i := 0; i < len(t.Rows) && err == nil; i++ {
		line = appendRow(line[:0], columns, t.Rows[i])
		_, err = out.Write(line)
	}
	return err
}

type column struct {
	width        int
	holdsNumbers bool // which are set to the right
}

func appendRow(line []byte, columns []column, cells []any) []byte {
	for i, cell := range cells {
		text, _ := display(cell)
		before, after := 0, columns[i].width-displayWidth(text)
		if columns[i].holdsNumbers {
			before, after = after, before
		}
		line = append(line, strings.Repeat(" ", before+1)...)
		line = append(line, text...)
		line = append(line, strings.Repeat(" ", after+1)...)
	}
	return append(bytes.TrimRight(line, " "), '\n')
}

// displayWidth counts the places that text takes on a terminal.
func displayWidth(text string) (places int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			places += 2
		case r < utf8.RuneSelf || !unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
			places++
		}
	}
	return places
}

func display(cell any) (text string, isNumber bool) {
	switch cell := cell.(type) {
	case nil:
		return "", false
	case Fixed:
		return cell.String(), true
	case float64:
		return strconv.FormatFloat(cell, 'g', 6, 64), true
	case int, int64, uint64:
		return fmt.Sprint(cell), true
	case bool:
		if cell {
			return "yes", false
		}
		return "no", false
	}
	return Printable(fmt.Sprint(cell)), false
}

// String returns the number as a table shows it, such as 6,081,128.00.
func (f Fixed) String() string {
	if math.IsNaN(f.Value) || math.IsInf(f.Value, 0) {
		return "-"
	}
	text := strconv.FormatFloat(math.Abs(f.Value), 'f', f.Decimals, 64)
	whole, _, _ := strings.Cut(text, ".")
	for at := len(whole) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	if f.Value < 0 && strings.Trim(text, "0.") != "" {
		return "-" + text
	}
	return text
}

// Printable replaces control characters, so that text from a file cannot steer a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
