package inp

import (
	"bytes"
	"strings"
	"testing"

	"pipewright/internal/modelsize"
)

// Reading a whole gigabyte would slow the tests, so the count starts just short of it.
func TestSizeLimit(t *testing.T) {
	size, piece := textSize{bytes: modelsize.MaxFileBytes - 100}, bytes.Repeat([]byte(";\n"), 50)
	if fault := size.add(piece); fault != nil {
		t.Fatalf("at the limit: %v", fault)
	}
	if fault := size.add(piece); fault == nil || !strings.Contains(fault.Message, "larger than the limit of 1 GiB") {
		t.Errorf("past the limit: %v", fault)
	}
}
