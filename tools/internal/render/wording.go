package render

import (
	"math"
	"strconv"
	"strings"
	"unicode"
)

// fixedNumber writes a value with grouped thousands and the given decimals.
func fixedNumber(value float64, decimals int) string {
	if math.Abs(value) >= 1e15 || decimals > 9 {
		return strconv.FormatFloat(value, 'g', 6, 64)
	}
	digits := strconv.FormatFloat(math.Abs(value), 'f', decimals, 64)
	for at := strings.IndexByte(digits+".", '.') - 3; at > 0; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	if value < 0 && strings.Trim(digits, "0.") != "" {
		return "−" + digits
	}
	return digits
}

// number writes a value to the given significant digits, but with its whole part in full.
func number(value float64, digits int) string {
	if value == 0 || !finite(value) {
		return strconv.FormatFloat(math.Abs(value), 'g', -1, 64)
	}
	text := fixedNumber(value, max(0, digits-1-int(math.Floor(math.Log10(math.Abs(value))))))
	if strings.Contains(text, ".") && !strings.Contains(text, "e") {
		return strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}

// Quantity writes a value and its unit.
func Quantity(value float64, unit string) string {
	if unit == "%" {
		return number(value, 4) + unit
	}
	return number(value, 4) + " " + unit
}

// withUnit writes a quantity as an axis or a legend names it: "Pressure (m)".
func withUnit(quantity, unit string) string {
	if unit == "" {
		return capitalised(quantity)
	}
	return capitalised(quantity) + " (" + unit + ")"
}

func capitalised(text string) string {
	if text == "" || text[0] > unicode.MaxASCII {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

// counted writes "1 pipe" or "1,200 pipes".
func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fixedNumber(float64(count), 0) + " " + noun
}

// listed writes "a, b and c".
func listed(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}
