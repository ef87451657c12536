package stream

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// maxWindow bounds the memory that a zstd frame may ask for; it is the zstd program's own default.
const maxWindow = 128 << 20

func (r *Reader) startsWith(magic string) bool {
	head, _ := r.in.Peek(len(magic)) // a failed read shows again in detectRecords
	return string(head) == magic
}

// startsWithZstd also knows a skippable frame, which pzstd writes before each frame of data.
func (r *Reader) startsWithZstd() bool {
	head, _ := r.in.Peek(4)
	return string(head) == "\x28\xb5\x2f\xfd" ||
		len(head) == 4 && head[0]&0xf0 == 0x50 && string(head[1:]) == "\x2a\x4d\x18"
}

func (r *Reader) decompress() error {
	switch {
	case r.startsWith("\x1f\x8b"):
		unzipped, err := gzip.NewReader(r.in)
		if err != nil {
			return err
		}
		r.in = bufio.NewReaderSize(unzipped, bufferSize)
	case r.startsWithZstd():
		decoder, err := zstd.NewReader(r.in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		if err != nil {
			return err
		}
		r.closers = append(r.closers, decoder.IOReadCloser().Close)
		r.in = bufio.NewReaderSize(decoder, bufferSize)
	}
	return nil
}

// detectRecords takes an input for records when its first visible character is a brace.
// Records behind a byte-order mark, as PowerShell redirects them, are decoded.
func (r *Reader) detectRecords() error {
	const invisible = " \t\r\n\x00\xef\xbb\xbf\xfe\xff"
	for size := 1; size <= bufferSize; size++ {
		head, err := r.in.Peek(size)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		if last := head[size-1]; bytes.IndexByte([]byte(invisible), last) < 0 {
			r.isRecords = last == '{'
			break
		}
	}
	if r.isRecords && (r.startsWith("\xef") || r.startsWith("\xfe") || r.startsWith("\xff")) {
		r.in = bufio.NewReaderSize(transform.NewReader(r.in, unicode.BOMOverride(transform.Nop)), bufferSize)
	}
	return nil
}
