package inp

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"pipewright/internal/modelsize"
)

// readAll reads to the end, but stops as soon as the text is past a limit.
func readAll(r io.Reader, name string) (string, error) {
	var pieces []string
	var size textSize
	for buffer := make([]byte, 64<<10); ; {
		n, err := r.Read(buffer)
		if fault := size.add(buffer[:n]); fault != nil {
			fault.File = name
			return "", Errors{fault}
		}
		pieces = append(pieces, string(buffer[:n]))
		if errors.Is(err, io.EOF) {
			return strings.Join(pieces, ""), nil
		} else if errors.Is(err, io.ErrUnexpectedEOF) {
			return "", fmt.Errorf("%s: the compressed data ends early", name)
		} else if err != nil {
			return "", fmt.Errorf("%s: %w", name, err)
		}
	}
}

// textSize measures a text, whatever its line ends, piece by piece.
type textSize struct {
	bytes, returns, newlines int
	openLine                 int // bytes since the last line end
}

// add takes a piece that is shorter than the longest line, and returns the limit that it passes, if any.
func (s *textSize) add(piece []byte) *Error {
	firstEnd := bytes.IndexAny(piece, "\r\n")
	if firstEnd < 0 {
		s.openLine += len(piece)
	}
	if s.openLine+max(firstEnd, 0) > modelsize.MaxLineBytes {
		return &Error{
			Line: s.lines() + 1, Code: codeLongLine,
			Message: fmt.Sprintf("the line is longer than the limit of %d MiB", modelsize.MaxLineBytes>>20),
		}
	}
	if firstEnd >= 0 {
		s.openLine = len(piece) - 1 - bytes.LastIndexAny(piece, "\r\n")
	}
	s.bytes += len(piece)
	s.returns += bytes.Count(piece, []byte{'\r'})
	s.newlines += bytes.Count(piece, []byte{'\n'})
	switch {
	case s.bytes > modelsize.MaxFileBytes:
		return &Error{
			Code:    codeInput,
			Message: fmt.Sprintf("the file is larger than the limit of %d GiB", modelsize.MaxFileBytes>>30),
		}
	case s.lines() > modelsize.MaxLines:
		return &Error{
			Code:    codeInput,
			Message: fmt.Sprintf("the file is longer than the limit of %d million lines", modelsize.MaxLines/1_000_000),
		}
	}
	return nil
}

func (s *textSize) lines() int { return max(s.returns, s.newlines) }
