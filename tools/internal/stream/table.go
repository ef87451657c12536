package stream

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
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

// DropEmptyColumns removes the columns in which no row has a value, and returns the table.
func (t *Table) DropEmptyColumns() *Table {
	for column := len(t.Header) - 1; column >= 0; column-- {
		if slices.ContainsFunc(t.Rows, func(row []any) bool { return row[column] != nil && row[column] != "" }) {
			continue
		}
		t.Header = slices.Delete(t.Header, column, column+1)
		for i := range t.Rows {
			t.Rows[i] = slices.Delete(t.Rows[i], column, column+1)
		}
	}
	return t
}

// Write writes the table as CSV, or for any other format in aligned columns.
func (t *Table) Write(out io.Writer, format Format) error {
	if format == CSV {
		return t.writeCSV(out)
	}
	cells := len(t.Header) * (1 + len(t.Rows))
	g := grid{columns: make([]column, len(t.Header)), text: make([]byte, 0, 8*cells), ends: make([]int, 1, 1+cells)}
	for i, name := range t.Header {
		g.add(i, name)
	}
	for _, row := range t.Rows {
		for i := range t.Header {
			if i < len(row) {
				g.add(i, row[i])
			} else {
				g.add(i, nil)
			}
		}
	}
	line := g.appendRow(make([]byte, 0, 256), 0)
	for _, c := range g.columns {
		line = appendRepeated(line, '-', c.width+2)
	}
	_, err := out.Write(append(line, '\n'))
	for row := 1; row <= len(t.Rows) && err == nil; row++ {
		line = g.appendRow(line[:0], row)
		_, err = out.Write(line)
	}
	return err
}

// WriteWorst writes for a person, after an empty line, the top rows of a table that has the worst first, or
// all for 0. It says how many of what there are besides. A table without rows is left out.
func (t *Table) WriteWorst(out io.Writer, top int, what string) error {
	if len(t.Rows) == 0 {
		return nil
	}
	fmt.Fprintln(out)
	if top == 0 || top >= len(t.Rows) {
		return t.Write(out, Text)
	}
	err := (&Table{t.Header, t.Rows[:top]}).Write(out, Text)
	fmt.Fprintf(out, "The worst %d of %d %s; --top 0 shows all.\n", top, len(t.Rows), what)
	return err
}

// grid holds the text of a table's cells, row after row.
type grid struct {
	columns []column
	text    []byte
	ends    []int // of each cell in text, after a first zero
}

type column struct {
	width        int
	holdsNumbers bool // which are set to the right
}

func (g *grid) add(column int, cell any) {
	c, start := &g.columns[column], len(g.text)
	text, isNumber := appendDisplay(g.text, cell)
	g.text, g.ends = text, append(g.ends, len(text))
	c.width = max(c.width, displayWidth(text[start:]))
	c.holdsNumbers = c.holdsNumbers || isNumber
}

func (g *grid) appendRow(line []byte, row int) []byte {
	ends := g.ends[row*len(g.columns):]
	for i, c := range g.columns {
		text := g.text[ends[i]:ends[i+1]]
		before, after := 0, c.width-displayWidth(text)
		if c.holdsNumbers {
			before, after = after, before
		}
		line = append(appendRepeated(line, ' ', before+1), text...)
		line = appendRepeated(line, ' ', after+1)
	}
	return append(bytes.TrimRight(line, " "), '\n')
}

func appendRepeated(line []byte, c byte, count int) []byte {
	for range count {
		line = append(line, c)
	}
	return line
}

// displayWidth counts the places that text takes on a terminal.
func displayWidth(text []byte) (places int) {
	for _, r := range string(text) {
		if r < utf8.RuneSelf {
			places++
		} else if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
			places += 2
		} else if !unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
			places++
		}
	}
	return places
}

func appendDisplay(text []byte, cell any) (_ []byte, isNumber bool) {
	switch cell := cell.(type) {
	case nil:
		return text, false
	case string:
		return append(text, Printable(cell)...), false
	case Fixed:
		return cell.append(text), true
	case float64:
		return strconv.AppendFloat(text, cell, 'g', 6, 64), true
	case int, int64, uint64:
		return fmt.Append(text, cell), true
	case bool:
		if cell {
			return append(text, "yes"...), false
		}
		return append(text, "no"...), false
	}
	return append(text, Printable(fmt.Sprint(cell))...), false
}

// String returns the number as a table shows it, such as 6,081,128.00.
func (f Fixed) String() string { return string(f.append(nil)) }

func (f Fixed) append(text []byte) []byte {
	if math.IsNaN(f.Value) || math.IsInf(f.Value, 0) {
		return append(text, '-')
	}
	var space [32]byte
	digits := strconv.AppendFloat(space[:0], math.Abs(f.Value), 'f', f.Decimals, 64)
	if f.Value < 0 && bytes.ContainsAny(digits, "123456789") {
		text = append(text, '-')
	}
	whole, _, _ := bytes.Cut(digits, []byte{'.'})
	for i, digit := range whole {
		if i > 0 && (len(whole)-i)%3 == 0 {
			text = append(text, ',')
		}
		text = append(text, digit)
	}
	return append(text, digits[len(whole):]...)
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
