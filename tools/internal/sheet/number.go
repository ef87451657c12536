package sheet

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

var currencyCodes = []string{"USD", "EUR", "GBP", "CHF", "CAD", "AUD", "INR", "BRL", "US", "R"}

// Number reads a cell as a finite number. Where a mark could separate either
// decimals or thousands, the sheet's other numbers decide, or else it is an error.
func (s *Sheet) Number(row Row, column int) (float64, error) {
	cell, heading := row.Cells[column], s.Header.Cells[column]
	if cell == "" {
		return 0, s.Errorf(row, "%s: the cell is empty", heading)
	}
	text := bareNumber(cell)
	withPoint, pointFits := parseWithMark(text, ".", ",")
	withComma, commaFits := parseWithMark(text, ",", ".")
	switch {
	case !pointFits && !commaFits:
		return 0, s.Errorf(row, "%s: %q is not a number", heading, cell)
	case !commaFits || pointFits && withPoint == withComma:
		return withPoint, nil
	case !pointFits:
		return withComma, nil
	case s.delimiter == ',' && strings.Contains(text, ".") && !s.usesComma, s.usesPoint && !s.usesComma:
		return withPoint, nil
	case s.usesComma && !s.usesPoint:
		return withComma, nil
	}
	return 0, s.Errorf(row,
		"%s: %q is ambiguous: it could be %v or %v; write it without a thousands mark, or with one more decimal",
		heading, cell, min(withPoint, withComma), max(withPoint, withComma))
}

func (s *Sheet) noteDecimalMark(cell string) {
	text := bareNumber(cell)
	_, pointFits := parseWithMark(text, ".", ",")
	_, commaFits := parseWithMark(text, ",", ".")
	s.usesPoint = s.usesPoint || pointFits && !commaFits
	s.usesComma = s.usesComma || commaFits && !pointFits
}

// bareNumber strips currency, and writes signs and grouping spaces one way.
func bareNumber(cell string) string {
	text := strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Sc, r):
			return -1
		case unicode.IsSpace(r) || r == '\'' || r == '’':
			return ' '
		case r == '−' || r == '–':
			return '-'
		}
		return r
	}, width.Fold.String(cell)))
	for _, code := range currencyCodes {
		text = strings.TrimSuffix(strings.TrimPrefix(text, code), code)
	}
	return strings.TrimSpace(text)
}

// parseWithMark reads text with the given decimal mark. Thousands, if marked, must come in threes.
func parseWithMark(text, decimal, thousands string) (float64, bool) {
	whole, fraction, hasFraction := strings.Cut(text, decimal)
	if groups := strings.Split(strings.ReplaceAll(whole, " ", thousands), thousands); len(groups) > 1 {
		first := strings.TrimLeft(groups[0], "+-")
		if first == "" || len(first) > 3 || first[0] == '0' {
			return 0, false
		}
		for _, group := range groups[1:] {
			if len(group) != 3 || strings.Trim(group, "0123456789") != "" {
				return 0, false
			}
		}
		whole = strings.Join(groups, "")
	}
	if hasFraction {
		whole += "." + fraction
	}
	x, err := strconv.ParseFloat(whole, 64)
	return x, err == nil && strings.Trim(whole, "0123456789+-.eE") == ""
}
