// Package textfile turns text, as editors and spreadsheets save it, into UTF-8
// with "\n" line ends.
package textfile

import (
	"encoding/binary"
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// padding is what DOS and block devices leave at the end of a file: NUL and Ctrl-Z.
const padding = "\x00\x1a"

// BinaryError reports a NUL inside the text, which no text file has.
type BinaryError struct{ Line int }

func (e *BinaryError) Error() string {
	return fmt.Sprintf("line %d holds a NUL byte: this is not a text file, or it is damaged", e.Line)
}

// Decode returns data as UTF-8 with "\n" line ends. It recognises UTF-16 with
// or without a byte-order mark, reads bytes that are not UTF-8 as Windows-1252,
// and drops byte-order marks and trailing NUL and Ctrl-Z bytes.
//
// A NUL inside the text gives a [*BinaryError] and the lines before it.
func Decode(data []byte) (string, error) { return DecodeString(string(data)) }

// DecodeString is [Decode] for a string. Text that is already clean is not copied.
func DecodeString(text string) (string, error) {
	if order := utf16Order(text); order != nil {
		text = fromUTF16([]byte(text), order)
	} else if !utf8.ValidString(text) {
		text = fromWindows1252(text)
	}
	// Files joined with cat keep a mark at the start of each part.
	text = strings.ReplaceAll(text, "\ufeff", "")
	text = unifyLineEnds(trimPadding(text))
	if at := strings.IndexByte(text, 0); at >= 0 {
		text = text[:strings.LastIndexByte(text[:at], '\n')+1]
		return text, &BinaryError{Line: strings.Count(text, "\n") + 1}
	}
	return text, nil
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
			if r = utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); r != utf8.RuneError {
				data = data[2:]
			}
		}
		out = utf8.AppendRune(out, r)
	}
	return string(out)
}

// fromWindows1252 recodes the bytes that are not UTF-8 and keeps the rest, so
// that a file edited under both encodings reads as its authors saw it.
func fromWindows1252(text string) string {
	var out strings.Builder
	out.Grow(len(text) + len(text)/16)
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r == utf8.RuneError && size == 1 {
			if r = charmap.Windows1252.DecodeByte(text[0]); r == utf8.RuneError {
				r = rune(text[0]) // five bytes have no character; they stay distinct
			}
		}
		out.WriteRune(r)
		text = text[size:]
	}
	return out.String()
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
