package inp_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"pipewright/inp"
)

// FuzzRead holds the reader to this: any bytes give either a list of faults or
// a valid model, and that model is the same after it is written and read again.
func FuzzRead(f *testing.F) {
	seeds, _ := filepath.Glob("../testdata/[bc]*/*.inp")
	own, _ := filepath.Glob("testdata/*.inp")
	for _, path := range append(seeds, own...) {
		text, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		net, err := inp.Read(bytes.NewReader(text), "fuzz.inp")
		if err != nil {
			if faults, ok := errors.AsType[inp.Errors](err); !ok || len(faults) == 0 {
				t.Fatalf("a refusal without faults: %#v", err)
			}
			return
		}
		if err := net.Validate(); err != nil {
			t.Fatalf("Read accepts what Validate refuses: %v", err)
		}
		checkSurvivesWriting(t, net)
	})
}
