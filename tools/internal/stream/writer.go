package stream

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
)

// Writer buffers records or text. After a failed write every later one fails too.
type Writer struct {
	*bufio.Writer
	encoded bytes.Buffer
}

// NewWriter returns a Writer on out. Call Flush when done.
func NewWriter(out io.Writer) *Writer {
	return &Writer{Writer: bufio.NewWriterSize(out, bufferSize)}
}

// Record writes fields, a struct or map without a "type" of its own, as a record of the given type.
func (w *Writer) Record(recordType string, fields any) error {
	w.encoded.Reset()
	encoder := json.NewEncoder(&w.encoded)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(fields); err != nil {
		return fmt.Errorf("writing a %s record: %w", recordType, err)
	}
	rest, isObject := bytes.CutPrefix(w.encoded.Bytes(), []byte("{"))
	if !isObject {
		return fmt.Errorf("writing a %s record: %T is not an object", recordType, fields)
	}
	w.WriteString(`{"type":"` + recordType + `"`)
	if rest[0] != '}' {
		w.WriteByte(',')
	}
	_, err := w.Write(rest)
	return err
}

// Pass writes a record as it was read.
func (w *Writer) Pass(record Record) error {
	w.Write(record.Line)
	return w.WriteByte('\n')
}
