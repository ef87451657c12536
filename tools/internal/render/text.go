package render

import (
	"sort"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// style is the look of a piece of text.
type style struct {
	size   float64
	colour colour
	anchor text.XAlignment
	bold   bool
}

var (
	labelStyle   = style{size: 12, colour: ink}
	captionStyle = style{size: 12, colour: ink, bold: true}
	noteStyle    = style{size: 12, colour: muted}
)

func (s style) anchored(anchor text.XAlignment) style {
	s.anchor = anchor
	return s
}

// face returns Liberation Sans, which has the widths of Arial and Helvetica. So a
// label that fits in a PNG also fits in whichever of the three draws the SVG.
func (s style) face() font.Face {
	sans := font.Font{Typeface: "Liberation", Variant: "Sans"}
	if s.bold {
		sans.Weight = xfont.WeightBold
	}
	return font.DefaultCache.Lookup(sans, vg.Length(s.size))
}

// applyTo gives the text of a plot this font and colour.
func (s style) applyTo(target *text.Style) {
	target.Font, target.Color, target.Handler = s.face().Font, s.colour, plot.DefaultTextHandler
}

func hasGlyph(face font.Face, r rune) bool {
	index, err := face.Face.GlyphIndex(nil, r)
	return err == nil && index != 0
}

// width allows a full square for a letter that the font lacks, as those of East Asia take in an SVG.
func (s style) width(line string) float64 {
	face := s.face()
	return float64(face.Width(replaceMissing(face, line, '—')))
}

func replaceMissing(face font.Face, line string, replacement rune) string {
	return strings.Map(func(r rune) rune {
		if hasGlyph(face, r) {
			return r
		}
		return replacement
	}, line)
}

// fit returns a printable line, cut short with an ellipsis if it is wider than room.
func (s style) fit(line string, room float64) string {
	line = printable(line)
	if s.width(line) <= room {
		return line
	}
	letters := []rune(line)
	kept := sort.Search(len(letters), func(n int) bool { return s.width(string(letters[:n+1])+"…") > room })
	return string(letters[:kept]) + "…"
}

// printable replaces what XML forbids and no font shows.
func printable(line string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t':
			return ' '
		case unicode.IsControl(r), r == 0xfffe, r == 0xffff:
			return unicode.ReplacementChar
		}
		return r
	}, line)
}
