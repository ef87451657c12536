// Package stream reads and writes what the tools pipe to one another: one JSON
// object a line, each with a type. It also lays out the same data as CSV and tables.
package stream

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// MaxLine is the longest record, in bytes. A result for a million nodes takes about 100 MB.
const MaxLine = 512 << 20

const bufferSize = 256 << 10

// Record is one line of a stream. Line is valid until the next call of [Reader.Next].
type Record struct {
	Type   string
	Line   []byte // without its line ending
	Source string // name of the file
	Number int    // of the line, from 1
}

// Place returns the record's file and line.
func (r Record) Place() string { return fmt.Sprintf("%s:%d", r.Source, r.Number) }

// Errorf returns an error that names the record's file and line.
func (r Record) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s: %w", r.Place(), fmt.Errorf(format, args...))
}

// pointZero matches a string, to pass over it, or the ".0" with which Python and R write a whole number.
var pointZero = regexp.MustCompile(`("(?:[^"\\]|\\.)*")|\.0([\s,\]}])`)

// Decode unmarshals the record into v, ignoring fields that v lacks. An integer may be written as 3.0.
func (r Record) Decode(v any) error {
	err := json.Unmarshal(r.Line, v)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && strings.HasSuffix(mismatch.Value, ".0") {
		err = json.Unmarshal(pointZero.ReplaceAll(r.Line, []byte("$1$2")), v)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return r.Errorf("%s record: field %q cannot be a JSON %s", r.Type, mismatch.Field, mismatch.Value)
	}
	if err != nil {
		return r.Errorf("%s record: %w", r.Type, err)
	}
	return nil
}

// Clone returns a record that stays valid while the reader moves on.
func (r Record) Clone() Record {
	r.Line = bytes.Clone(r.Line)
	return r
}

// Reader reads an input that is either records or text, and either plain, gzip or zstd.
type Reader struct {
	name      string
	in        *bufio.Reader
	closers   []func() error
	isRecords bool
	maxLine   int

	current  Record
	unread   bool
	sequence sequence
	long     []byte // holds a line that outgrew the buffer
}

// NewReader looks at the first bytes of in to learn what it holds. Errors carry name.
// Close closes in as well, if it can be closed.
func NewReader(in io.Reader, name string) (*Reader, error) {
	r := &Reader{name: name, maxLine: MaxLine, current: Record{Source: name}}
	if closer, ok := in.(io.Closer); ok {
		r.closers = append(r.closers, closer.Close)
	}
	r.in = bufio.NewReaderSize(in, bufferSize)
	err := r.decompress()
	if err == nil {
		err = r.refuseForeign()
	}
	if err == nil {
		err = r.detectRecords()
	}
	if err == nil && !r.isRecords {
		err = r.refuseTextBeforeRecords()
	}
	if err != nil {
		return nil, errors.Join(r.readError(err), r.Close())
	}
	return r, nil
}

// Name returns the name given to NewReader.
func (r *Reader) Name() string { return r.name }

// IsRecords reports whether the input is NDJSON. If not, read it through Text.
func (r *Reader) IsRecords() bool { return r.isRecords }

// IsEmpty reports whether nothing is left to read.
func (r *Reader) IsEmpty() bool {
	_, err := r.in.Peek(1)
	return !r.unread && err != nil
}

// Text returns the decompressed bytes of an input that is not records.
func (r *Reader) Text() io.Reader { return r.in }

// Next returns the next record, or io.EOF after the last. Text has no records.
// A stream that ends before the records that it announces gives another error.
func (r *Reader) Next() (Record, error) {
	if r.unread {
		r.unread = false
		return r.current, nil
	}
	for r.isRecords {
		line, err := r.readLine()
		if errors.Is(err, io.EOF) && len(line) == 0 {
			return Record{}, cmp.Or(r.sequence.end(), err)
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return Record{}, err
		}
		r.current.Number++
		r.current.Line = bytes.TrimSpace(line)
		if len(r.current.Line) == 0 {
			continue
		}
		if err != nil && bytes.Contains(r.current.Line, []byte("}\r{")) {
			return Record{}, r.current.Errorf(
				"the records are parted by carriage returns alone; tr '\\r' '\\n' mends that")
		}
		if err != nil && !json.Valid(r.current.Line) {
			return Record{}, r.current.Errorf("the stream ends in the middle of a record")
		}
		if err := r.readType(); err != nil {
			return Record{}, r.current.Errorf("%w", err)
		}
		return r.current, r.sequence.add(r.current)
	}
	return Record{}, io.EOF
}

// Unread makes the next call of Next return the latest record again.
func (r *Reader) Unread() { r.unread = true }

// Each calls visit with every remaining record, and stops at the first error.
func (r *Reader) Each(visit func(Record) error) error {
	for {
		record, err := r.Next()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err == nil {
			err = visit(record)
		}
		if err != nil {
			return err
		}
	}
}

// Close releases the input.
func (r *Reader) Close() error {
	var err error
	for i := len(r.closers) - 1; i >= 0; i-- {
		err = errors.Join(err, r.closers[i]())
	}
	r.closers = nil
	return err
}

func (r *Reader) readLine() ([]byte, error) {
	line, err := r.in.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		r.long = append(r.long[:0], line...)
		for errors.Is(err, bufio.ErrBufferFull) {
			line, err = r.in.ReadSlice('\n')
			if len(r.long)+len(line) > r.maxLine {
				return nil, fmt.Errorf("%s:%d: the line is longer than the limit of %d MB",
					r.name, r.current.Number+1, r.maxLine>>20)
			}
			r.long = append(r.long, line...)
		}
		line = r.long
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, r.readError(err)
	}
	return line, err
}

func (r *Reader) readError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%s: the compressed data ends early", r.name)
	}
	return fmt.Errorf("%s: %w", r.name, err)
}

// readType sets the current record's type, without allocating when it repeats.
func (r *Reader) readType() error {
	line := r.current.Line
	if string(line) == "{" {
		return errors.New("the record is spread over several lines; jq -c keeps it on one")
	}
	if line[0] != '{' || line[len(line)-1] != '}' {
		return errors.New("expected one whole JSON object on the line")
	}
	if rest, ok := bytes.CutPrefix(line, []byte(`{"type":"`)); ok {
		if end := bytes.IndexAny(rest, `"\`); end > 0 && rest[end] == '"' {
			if string(rest[:end]) != r.current.Type {
				r.current.Type = string(rest[:end])
			}
			return nil
		}
	}
	var typed struct {
		Type any `json:"type"`
	}
	if err := json.Unmarshal(line, &typed); err != nil {
		return err
	}
	r.current.Type, _ = typed.Type.(string)
	if r.current.Type == "" {
		return errors.New(`the record has no "type"`)
	}
	return nil
}
