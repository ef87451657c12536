package stream

import (
	"bytes"
	"errors"
	"fmt"
)

// foreignStarts are the first bytes of what is taken for an input by mistake.
var foreignStarts = []struct{ magic, advice string }{
	{"\xfd7zXZ", "this is xz data; pipe it through xz -d, or compress with gzip or zstd"},
	{"BZh91AY", "this is bzip2 data; pipe it through bzip2 -d, or compress with gzip or zstd"},
	{"PK\x03\x04", "this is a zip archive or a workbook; unpack the .inp file first"},
	{"\x1f\x8b", "the data is compressed twice; decompress it once"},
	{"\x28\xb5\x2f\xfd", "the data is compressed twice; decompress it once"},
	{`[{"`, "this is a JSON array; jq -c '.[]' turns it into one record a line"},
	{"[\n  {", "this is a JSON array; jq -c '.[]' turns it into one record a line"},
}

// refuseForeign names a format that is neither records nor a model.
func (r *Reader) refuseForeign() error {
	for _, start := range foreignStarts {
		if r.startsWith(start.magic) {
			return errors.New(start.advice)
		}
	}
	return nil
}

// refuseTextBeforeRecords names a line that hides a stream, such as a message that 2>&1 has mixed in.
func (r *Reader) refuseTextBeforeRecords() error {
	head, _ := r.in.Peek(4096) // a failed read shows again
	text, _, found := bytes.Cut(head, []byte("\n{\"type\":"))
	if !found || bytes.ContainsRune(text, '[') {
		return nil // what follows a section's heading may be any text
	}
	first, _, _ := bytes.Cut(bytes.TrimSpace(text), []byte("\n"))
	return fmt.Errorf("records follow text that is none, %.60q; keep messages and comments out of a stream",
		bytes.TrimSpace(first))
}
