package sheet

import (
	"math"
	"slices"
	"strings"
)

// summaryLabels are what spreadsheets call a row of totals, as Heading writes them.
var summaryLabels = []string{
	"total", "totals", "subtotal", "sub_total", "grand_total", "sum", "average", "mean",
	"totale", "totaal", "totales", "suma", "soma", "somme", "summe", "gesamt", "ergebnis", "итого", "合计", "总计",
}

// dropTotals skips the rows that sum up others, with a note. A label tells such a row. If rows
// go by IDs, which may be any word, or if the label is missing, its numbers must add up as well.
func (s *Sheet) dropTotals(hasIDs bool) {
	sums := make([]float64, len(s.Header.Cells))
	kept := s.Rows[:0]
	for i, row := range s.Rows {
		labelled := slices.ContainsFunc(row.Cells, isSummaryLabel)
		unlabelled := i == len(s.Rows)-1 && len(kept) > 0 && row.Cells[0] == "" && kept[len(kept)-1].Cells[0] != ""
		if labelled && !hasIDs || (labelled || unlabelled) && len(kept) > 1 && s.addsUp(row, sums) {
			s.Warnf(row, "this row sums up others, and is skipped")
			continue
		}
		kept = append(kept, row)
		for column, cell := range row.Cells {
			value, _ := s.looseNumber(cell)
			sums[column] += value
		}
	}
	s.Rows = kept
}

func isSummaryLabel(cell string) bool {
	if cell == "" || cell[0] <= '9' {
		return false // most cells are numbers
	}
	name, _ := Heading(cell)
	return slices.Contains(summaryLabels, name) || strings.HasPrefix(name, "total_")
}

// addsUp reports whether a row has numbers, and each is the sum of its column to within rounding.
func (s *Sheet) addsUp(row Row, sums []float64) (found bool) {
	for column, cell := range row.Cells {
		if value, isNumber := s.looseNumber(cell); isNumber {
			if math.Abs(value-sums[column]) > 1e-3*math.Abs(value) {
				return false
			}
			found = true
		}
	}
	return found
}

// looseNumber reads a cell by the sheet's usual decimal mark, and gives zero for text.
func (s *Sheet) looseNumber(cell string) (float64, bool) {
	decimal, thousands := ".", ","
	if s.usesComma && !s.usesPoint {
		decimal, thousands = thousands, decimal
	}
	if value, ok := parseWithMark(bareNumber(cell), decimal, thousands); ok {
		return value, true
	}
	return 0, false
}
