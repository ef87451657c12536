package stream

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
)

// AppendCSVText appends text as a CSV field. Text that a spreadsheet would run
// as a formula gets a leading apostrophe.
func AppendCSVText(dst []byte, text string) []byte {
	if trimmed := strings.TrimLeft(text, " \t\r\n"); trimmed != "" && strings.IndexByte("=+-@", trimmed[0]) >= 0 {
		if _, rest, ok := cutNumber([]byte(text)); !ok || len(rest) > 0 {
			text = "'" + text
		}
	}
	if !strings.ContainsAny(text, ",;\"\t\r\n") {
		return append(dst, text...)
	}
	return append(append(append(dst, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

func (t *Table) writeCSV(out io.Writer) error {
	var text []byte
	for _, name := range t.Header {
		text = append(AppendCSVText(text, name), ',')
	}
	text[len(text)-1] = '\n'
	for _, row := range t.Rows {
		for i := range t.Header {
			if i < len(row) {
				text = appendCSVCell(text, row[i])
			}
			text = append(text, ',')
		}
		text[len(text)-1] = '\n'
	}
	_, err := out.Write(text)
	return err
}

func appendCSVCell(dst []byte, cell any) []byte {
	switch cell := cell.(type) {
	case nil:
		return dst
	case Fixed:
		return appendCSVCell(dst, cell.Value)
	case float64:
		if math.IsNaN(cell) || math.IsInf(cell, 0) {
			return dst
		}
		return strconv.AppendFloat(dst, cell, 'g', 12, 64)
	}
	return AppendCSVText(dst, fmt.Sprint(cell))
}
