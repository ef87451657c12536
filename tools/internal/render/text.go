package render

import (
	"math"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// style is the look of a piece of text.
type style struct {
	size   float64
	colour colour
	anchor anchor
	bold   bool
	upward bool // turned a quarter to the left
	halo   bool // ringed in white, to be read over lines
}

// anchor is the place of a text's point along it, in halves of its width.
type anchor uint8

const (
	atStart anchor = iota
	atMiddle
	atEnd
)

var (
	labelStyle   = style{size: 12, colour: ink}
	captionStyle = style{size: 12, colour: ink, bold: true}
)

func (s style) anchored(a anchor) style {
	s.anchor = a
	return s
}

// Liberation Sans has the widths of Arial and Helvetica, so a label that fits in
// a PNG also fits in whichever of the three draws the SVG.
const fontFamily = "Arial,Helvetica,'Liberation Sans',sans-serif"

var (
	regularFont = sync.OnceValue(func() *sfnt.Font { return embeddedFont(liberationsansregular.TTF) })
	boldFont    = sync.OnceValue(func() *sfnt.Font { return embeddedFont(liberationsansbold.TTF) })
)

func embeddedFont(data []byte) *sfnt.Font {
	parsed, err := sfnt.Parse(data)
	if err != nil {
		panic(err) // the fonts are part of the binary
	}
	return parsed
}

func (s style) font() *sfnt.Font {
	if s.bold {
		return boldFont()
	}
	return regularFont()
}

// emSize is the size at which glyphs are measured and outlined.
const emSize = fixed.Int26_6(256 << 6)

// glyph returns the glyph of r, which is a box if the font lacks it, and its width.
func (s style) glyph(buffer *sfnt.Buffer, r rune) (sfnt.GlyphIndex, float64) {
	index, err := s.font().GlyphIndex(buffer, r)
	if err != nil || index == 0 {
		return 0, s.size
	}
	advance, _ := s.font().GlyphAdvance(buffer, index, emSize, font.HintingNone) // the index is the font's own
	return index, s.size * float64(advance) / float64(emSize)
}

func (s style) width(text string) (sum float64) {
	var buffer sfnt.Buffer
	for _, r := range text {
		_, width := s.glyph(&buffer, r)
		sum += width
	}
	return sum
}

// fit returns text, cut short with an ellipsis if it is wider than room.
func (s style) fit(text string, room float64) string {
	var buffer sfnt.Buffer
	var used float64
	cut := 0
	for i, r := range text {
		if used+s.size <= room {
			cut = i
		}
		_, width := s.glyph(&buffer, r)
		if used += width; used > room {
			return text[:cut] + "…"
		}
	}
	return text
}

// printable replaces what XML forbids and no font shows.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t':
			return ' '
		case unicode.IsControl(r), r == 0xfffe, r == 0xffff:
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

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

// quantity writes a value and its unit.
func quantity(value float64, unit string) string {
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
