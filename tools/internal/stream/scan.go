package stream

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
)

var errMalformed = errors.New("malformed JSON")

// Fields calls visit with the name and raw value of each field of the record.
// It skips over values without checking them, so a tool pays only for those it parses.
// An error from visit comes back with the file, line and field named.
func (r Record) Fields(visit func(name, value []byte) error) error {
	rest, ok := cutToken(r.Line, '{')
	for ok {
		rest = skipSpace(rest)
		size := stringLength(rest)
		if size < 0 {
			break
		}
		name := rest[1 : size-1]
		if rest, ok = cutToken(rest[size:], ':'); !ok {
			break
		}
		rest = skipSpace(rest)
		size = valueLength(rest)
		if size <= 0 {
			break
		}
		if err := visit(name, rest[:size]); err != nil {
			return r.Errorf("%s record: field %q: %w", r.Type, name, err)
		}
		rest = skipSpace(rest[size:])
		if string(rest) == "}" {
			return nil
		}
		rest, ok = cutToken(rest, ',')
	}
	return r.Errorf("%s record: %w", r.Type, errMalformed)
}

func skipSpace(text []byte) []byte {
	for len(text) > 0 && text[0] <= ' ' {
		text = text[1:]
	}
	return text
}

func cutToken(text []byte, token byte) ([]byte, bool) {
	text = skipSpace(text)
	if len(text) > 0 && text[0] == token {
		return text[1:], true
	}
	return text, false
}

// stringLength returns the length of the JSON string that opens text, or -1.
func stringLength(text []byte) int {
	if len(text) == 0 || text[0] != '"' {
		return -1
	}
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return -1
}

// valueLength returns the length of the JSON value that opens text, or -1.
func valueLength(text []byte) int {
	if len(text) > 0 && text[0] == '[' {
		// A flat array ends at the first bracket that lies outside its strings.
		if end := bytes.IndexByte(text, ']'); end > 0 {
			inner := text[1:end]
			if bytes.IndexByte(inner, '[') < 0 && bytes.IndexByte(inner, '\\') < 0 &&
				bytes.Count(inner, []byte{'"'})%2 == 0 {
				return end + 1
			}
		}
	}
	depth := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			size := stringLength(text[i:])
			if size < 0 {
				return -1
			}
			i += size - 1
		case '[', '{':
			depth++
		case ']', '}':
			if depth == 0 {
				return i
			}
			depth--
		case ',', ' ', '\t':
			if depth == 0 {
				return i
			}
		}
	}
	return -1
}

// ParseInteger reads a raw value that is a whole number.
func ParseInteger(value []byte) (int64, error) {
	n, err := strconv.ParseInt(string(value), 10, 64)
	if err == nil {
		return n, nil
	}
	if x, rest, ok := cutNumber(value); ok && len(rest) == 0 && x == math.Trunc(x) && math.Abs(x) < 1<<53 {
		return int64(x), nil
	}
	return 0, fmt.Errorf("%.20q is not a whole number", value)
}

// ParseNumbers appends the numbers of a raw JSON array to dst. A null becomes NaN.
func ParseNumbers[T Float](dst []T, value []byte) ([]T, error) {
	rest, ok := cutToken(value, '[')
	if !ok {
		return dst, errors.New("expected an array of numbers")
	}
	if _, empty := cutToken(rest, ']'); empty {
		return dst, nil
	}
	for {
		x, after, ok := cutNumber(skipSpace(rest))
		after = skipSpace(after)
		if !ok || len(after) == 0 || after[0] != ',' && after[0] != ']' {
			return dst, fmt.Errorf("expected a number at %.20q", rest)
		}
		dst = append(dst, T(x))
		if after[0] == ']' {
			return dst, nil
		}
		rest = after[1:]
	}
}

// cutNumber reads the number that opens text. Up to 15 digits and no exponent
// need one exact division; the rest goes to strconv.
func cutNumber(text []byte) (x float64, rest []byte, ok bool) {
	i, sign := 0, 1.0
	if len(text) > 0 && text[0] == '-' {
		i, sign = 1, -1
	}
	first, mantissa := i, int64(0)
	for ; i < len(text) && text[i]-'0' <= 9; i++ {
		mantissa = mantissa*10 + int64(text[i]-'0')
	}
	whole, decimals := i-first, 0
	if i < len(text) && text[i] == '.' {
		for i++; i < len(text) && text[i]-'0' <= 9; i++ {
			mantissa = mantissa*10 + int64(text[i]-'0')
			decimals++
		}
	}
	if whole == 0 {
		rest, ok = bytes.CutPrefix(text, []byte("null"))
		return math.NaN(), rest, ok
	}
	if whole+decimals <= 15 && (i == len(text) || text[i]|0x20 != 'e') {
		return sign * float64(mantissa) / powersOfTen[decimals], text[i:], true
	}
	for i < len(text) && (text[i]-'0' <= 9 || text[i]|0x20 == 'e' || text[i] == '+' || text[i] == '-') {
		i++
	}
	x, err := strconv.ParseFloat(string(text[:i]), 64)
	return x, text[i:], err == nil
}
