package cli

import (
	"io"
	"log"

	"pipewright/tools/internal/stream"
)

// logTo sends the standard logger to a tool's standard error. Readers use it to name what
// they ignore, however deep in a run they are called.
func logTo(stderr io.Writer, tool string) {
	log.SetFlags(0)
	log.SetPrefix(tool + ": ")
	log.SetOutput(&messageWriter{stderr, map[string]bool{}})
}

// messageWriter writes each message once, since a run may read a file many times.
type messageWriter struct {
	out  io.Writer
	said map[string]bool
}

func (w *messageWriter) Write(message []byte) (int, error) {
	if w.said[string(message)] {
		return len(message), nil
	}
	w.said[string(message)] = true
	_, err := io.WriteString(w.out, stream.Printable(string(message)))
	return len(message), err
}
