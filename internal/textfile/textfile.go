// Package textfile turns text, as editors and spreadsheets save it, into UTF-8
// with "\n" line ends, and back into the code page that it came in.
package textfile

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// padding is what DOS and block devices leave at the end of a file: NUL and Ctrl-Z.
const padding = "\x00\x1a"

// BinaryError reports a NUL inside the text, which no text file has.
type BinaryError struct{ Line int }

func (e *BinaryError) Error() string {
	return fmt.Sprintf("line %d holds a NUL byte: this is not a text file, or it is damaged", e.Line)
}

// Verbatim marks an input whose reader should use [Tidy], and leave its code page alone.
type Verbatim struct{ io.Reader }

// Decode returns data as UTF-8 with "\n" line ends: see [Tidy] and [Recode].
func Decode(data []byte) (string, error) {
	text, damage := Tidy(string(data))
	text, _, err := Recode(text)
	return text, cmp.Or(damage, err)
}

// Tidy returns text with "\n" line ends, and without byte-order marks and trailing NUL and
// Ctrl-Z bytes. UTF-16, with or without a mark, becomes UTF-8. Clean text is not copied.
//
// A NUL inside the text gives a [*BinaryError] and the lines before it.
func Tidy(text string) (_ string, err error) {
	if order := utf16Order(text); order != nil {
		text = fromUTF16([]byte(text), order)
	}
	text = unifyLineEnds(trimPadding(text))
	if at := strings.IndexByte(text, 0); at >= 0 {
		text = text[:strings.LastIndexByte(text[:at], '\n')+1]
		err = &BinaryError{Line: strings.Count(text, "\n") + 1}
	}
	// Files joined with cat keep a mark at the start of each part.
	return strings.ReplaceAll(text, "\ufeff", ""), err
}

// Recode returns text as UTF-8. If any of it is not that already, all of it is read in
// the assumed code page, whose name is returned.
func Recode(text string) (_, codePage string, err error) {
	if utf8.ValidString(text) {
		return text, "", nil
	}
	codePage = cmp.Or(namedCodePage(), Western)
	text, err = fromCodePage(text, codePage)
	return text, codePage, err
}

// trimPadding cuts the text at the first padding byte that only blanks and more padding follow.
func trimPadding(text string) string {
	end := len(strings.TrimRight(text, padding+" \t\r\n"))
	if at := strings.IndexAny(text[end:], padding); at >= 0 {
		return text[:end+at]
	}
	return text
}

// utf16Order returns the byte order of UTF-16 text, and nil for anything else.
// Without a mark, the sign is a zero high byte in nearly all leading characters.
func utf16Order(text string) binary.ByteOrder {
	switch {
	case strings.HasPrefix(text, "\xff\xfe"):
		return binary.LittleEndian
	case strings.HasPrefix(text, "\xfe\xff"):
		return binary.BigEndian
	}
	var little, big, units int
	for i := 0; i+1 < min(len(text), 512); i += 2 {
		switch first, second := text[i], text[i+1]; {
		case first == 0 && second == 0:
			continue
		case second == 0:
			little++
		case first == 0:
			big++
		}
		units++
	}
	switch {
	case units < 2:
		return nil
	case 4*little >= 3*units:
		return binary.LittleEndian
	case 4*big >= 3*units:
		return binary.BigEndian
	}
	return nil
}

func fromUTF16(data []byte, order binary.ByteOrder) string {
	out := make([]byte, 0, len(data)/2)
	for ; len(data) >= 2; data = data[2:] {
		r := rune(order.Uint16(data))
		if utf16.IsSurrogate(r) && len(data) >= 4 {
			r = utf16.DecodeRune(r, rune(order.Uint16(data[2:])))
			if r != utf8.RuneError {
				data = data[2:]
			}
		}
		out = utf8.AppendRune(out, r)
	}
	return string(out)
}

// unifyLineEnds takes CR, CRLF and the CRCRLF of a double conversion each as one line end.
func unifyLineEnds(text string) string {
	if !strings.Contains(text, "\r") {
		return text
	}
	var out strings.Builder
	out.Grow(len(text))
	for {
		line, rest, found := strings.Cut(text, "\r")
		out.WriteString(line)
		if !found {
			return out.String()
		}
		out.WriteByte('\n')
		if text, found = strings.CutPrefix(rest, "\r\n"); !found {
			text = strings.TrimPrefix(rest, "\n")
		}
	}
}
