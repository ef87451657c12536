package textfile

import (
	"fmt"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
)

// Western is the code page that is assumed unless another is set. Every byte has a character
// in it, so text in any code page goes back to its own bytes.
const Western = "windows-1252"

// UTF8 is the name that [CodePage] gives to UTF-8.
const UTF8 = "utf-8"

var assumed atomic.Value // a string

// CodePage returns the usual name of a code page, given any of its names.
func CodePage(name string) (string, error) {
	page, err := htmlindex.Get(name)
	if err != nil {
		page, err = htmlindex.Get(windowsPages[strings.TrimPrefix(strings.ToLower(name), "cp")])
	}
	usual, _ := htmlindex.Name(page)
	if err != nil || strings.HasPrefix(usual, "utf-16") || usual == "replacement" || usual == "iso-2022-jp" {
		return "", fmt.Errorf("%.40q is no code page that an input file can have, "+
			"such as windows-1251, gbk or shift_jis",
			name)
	}
	return usual, nil
}

// windowsPages has the numbers that Windows users know and the web's standard lacks.
var windowsPages = map[string]string{
	"874": "windows-874", "932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5",
}

// Assume sets, for the whole process as a locale would, the code page of text that is not Unicode.
// The name must come from [CodePage]. An empty one returns to the default.
func Assume(codePage string) { assumed.Store(codePage) }

func namedCodePage() string {
	name, _ := assumed.Load().(string)
	return name
}

// IsGuess reports whether a code page that [Recode] has returned was taken for want of a named one.
func IsGuess(codePage string) bool { return codePage != "" && namedCodePage() == "" }

// EncodingError reports bytes that have no character in a code page, or would not come back from it.
type EncodingError struct {
	Line     int
	CodePage string
}

func (e *EncodingError) Error() string {
	return fmt.Sprintf("line %d is not in %s", e.Line, e.CodePage)
}

func fromCodePage(text, codePage string) (string, error) {
	var out strings.Builder
	out.Grow(len(text) + len(text)/16)
	if codePage == Western {
		for i := range len(text) {
			out.WriteRune(westernRune(text[i]))
		}
		return out.String(), nil
	}
	page, err := htmlindex.Get(codePage)
	if err != nil {
		return "", err
	}
	decoder, encoder, number := page.NewDecoder(), page.NewEncoder(), 0
	for line := range strings.Lines(text) {
		number++
		decoded, _ := decoder.String(line) // a failure does not come back as the line either
		if again, _ := encoder.String(decoded); again != line {
			return "", &EncodingError{number, codePage}
		}
		out.WriteString(decoded)
	}
	return out.String(), nil
}

// westernRune gives the five bytes that Windows-1252 leaves out the control characters of their numbers.
func westernRune(b byte) rune {
	if r := charmap.Windows1252.DecodeByte(b); r != utf8.RuneError {
		return r
	}
	return rune(b)
}

// Encode returns text in a code page. A character that the page lacks stays in UTF-8,
// so that names which differ still do.
func Encode(text, codePage string) (string, error) {
	page, err := htmlindex.Get(codePage)
	if err != nil {
		return "", fmt.Errorf("unknown code page %.40q", codePage)
	}
	var out strings.Builder
	out.Grow(len(text))
	for encoder := page.NewEncoder(); text != ""; {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case size == 1:
			out.WriteByte(text[0])
		case page == encoding.Encoding(charmap.Windows1252) && r == westernRune(byte(r)):
			out.WriteByte(byte(r))
		default:
			encoded, err := encoder.String(text[:size])
			if err != nil {
				encoded = text[:size]
			}
			out.WriteString(encoded)
		}
		text = text[size:]
	}
	return out.String(), nil
}
