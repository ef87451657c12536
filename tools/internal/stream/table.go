package stream

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/tw"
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
	alignment := make([]tw.Align, len(t.Header))
	for i := range alignment {
		alignment[i] = tw.AlignLeft
	}
	rows := make([][]string, len(t.Rows))
	for i, row := range t.Rows {
		for j, cell := range row {
			text, isNumber := display(cell)
			if isNumber {
				alignment[j] = tw.AlignRight
			}
			rows[i] = append(rows[i], text)
		}
	}
	header := make([]string, len(t.Header))
	for i, name := range t.Header {
		header[i] = Printable(name)
	}
	// The library drops write errors, so it draws into memory.
	var drawn strings.Builder
	table := tablewriter.NewTable(&drawn,
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithHeaderAutoWrap(tw.WrapNone),
		tablewriter.WithRowAutoWrap(tw.WrapNone),
		tablewriter.WithAlignment(alignment),
		tablewriter.WithRendition(tw.Rendition{
			Borders:  tw.BorderNone,
			Symbols:  tw.NewSymbols(tw.StyleASCII),
			Settings: tw.Settings{Separators: tw.Separators{BetweenColumns: tw.Off}},
		}))
	table.Header(header)
	if err := table.Bulk(rows); err != nil {
		return err
	}
	if err := table.Render(); err != nil {
		return err
	}
	for line := range strings.Lines(drawn.String()) {
		if _, err := fmt.Fprintln(out, strings.TrimRight(line, " \n")); err != nil {
			return err
		}
	}
	return nil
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
