package inp

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

const (
	noBreakSpace  = "\u00a0"
	byteOrderMark = "\ufeff"
)

// isBlank reports whether c separates fields. A no-break space does not: IDs contain them.
// Nor does an escape, or the colour code that it opens would pass for a heading.
func isBlank(c byte) bool { return c <= ' ' && c != '\x1b' }

func trimBlanks(text string) string {
	for text != "" && isBlank(text[0]) {
		text = text[1:]
	}
	for text != "" && isBlank(text[len(text)-1]) {
		text = text[:len(text)-1]
	}
	return text
}

// splitFields appends the fields of a line to fields, and returns them and the
// place where the comment starts. A field that opens with a double quote runs
// to the next one.
func splitFields(fields []string, line string) (_ []string, end int) {
	for end < len(line) && line[end] != ';' {
		start := end
		switch {
		case isBlank(line[end]):
			end++
		case line[end] == '"':
			start++
			if length := strings.IndexByte(line[start:], '"'); length >= 0 {
				fields, end = append(fields, line[start:start+length]), start+length+1
			} else {
				field, _, _ := strings.Cut(line[start:], ";")
				fields, end = append(fields, trimBlanks(field)), start+len(field)
			}
		default:
			for end < len(line) && !isBlank(line[end]) && line[end] != ';' {
				end++
			}
			fields = append(fields, line[start:end])
		}
	}
	return fields, end
}

// startsWith reports whether word begins with stem in any letter case. EPANET
// knows keywords by their first letters, and files rely on it.
func startsWith(word, stem string) bool {
	return len(word) >= len(stem) && strings.EqualFold(word[:len(stem)], stem)
}

// stemIndex returns the position of the first stem that word starts with, or -1.
func stemIndex(word string, stems ...string) int {
	for i, stem := range stems {
		if stem != "" && startsWith(word, stem) {
			return i
		}
	}
	return -1
}

// parseNumber reads a finite decimal number.
func parseNumber(text string) (float64, bool) {
	if value, ok := parsePlainDecimal(text); ok {
		return value, true
	}
	text = strings.Trim(text, noBreakSpace)
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !finite(value) || strings.ContainsAny(text, "xX_") {
		return 0, false
	}
	return value, true
}

// parsePlainDecimal reads the short numbers that make up nearly all of a file.
// Both the digits and the power of ten are exact, so one division rounds correctly.
func parsePlainDecimal(text string) (float64, bool) {
	if len(text) > 15 {
		return 0, false
	}
	var whole, scale int64
	var digits int
	for i := range len(text) {
		switch c := text[i]; {
		case '0' <= c && c <= '9':
			whole, scale, digits = 10*whole+int64(c-'0'), 10*scale, digits+1
		case c == '.' && scale == 0:
			scale = 1
		default:
			return 0, false
		}
	}
	return float64(whole) / float64(max(scale, 1)), digits > 0
}

// numberError says why text is not a number.
func numberError(text string) error {
	_, asPoint := parseNumber(strings.Replace(text, ",", ".", 1))
	_, ungrouped := parseNumber(strings.ReplaceAll(text, ",", ""))
	_, withHyphen := parseNumber(strings.NewReplacer("−", "-", "–", "-").Replace(text))
	cause := " is not a number"
	switch {
	case asPoint || ungrouped:
		cause += ": a decimal comma and a thousands separator look alike, so write a decimal point and no commas"
	case withHyphen:
		cause += ": its minus sign is a typographic dash"
	case strings.Contains(text, noBreakSpace):
		cause += ": it holds a no-break space, which does not separate fields"
	}
	return errors.New(quoted(text) + cause)
}

func finite(value float64) bool { return math.Abs(value) <= math.MaxFloat64 }

// leadingInteger returns the whole number that an ID starts with, or zero.
func leadingInteger(id string) int64 {
	digits := len(id) - len(strings.TrimLeft(id, "0123456789"))
	value, _ := strconv.ParseInt(id[:digits], 10, 64) // saturates; zero without digits
	return value
}
