package inp_test

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"testing"

	"pipewright/inp"
)

// modelFiles returns the models of testdata, and those of the shared folder if it is named.
func modelFiles(t testing.TB) []string {
	files, _ := filepath.Glob("../testdata/*/*.inp")
	if shared := os.Getenv("PIPEWRIGHT_SHARED"); shared != "" {
		more, _ := filepath.Glob(filepath.Join(shared, "*/*/*.inp"))
		files = append(files, more...)
	} else {
		t.Log("PIPEWRIGHT_SHARED is not set: the public models are skipped")
	}
	if len(files) == 0 {
		t.Fatal("no models found")
	}
	return files
}

func written(t testing.TB, net *inp.Network) []byte {
	t.Helper()
	var text bytes.Buffer
	if err := inp.Write(&text, net); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func TestModelsSurviveWriting(t *testing.T) {
	for _, path := range modelFiles(t) {
		if name := filepath.Base(path); name == "falling-volume-curve.inp" || name == "exnet.inp" { // rightly refused
			continue
		}
		net, err := inp.ReadFile(path)
		if err != nil {
			t.Error(err)
			continue
		}
		if err := net.Validate(); err != nil {
			t.Errorf("%s: %v", path, err)
		}
		again, err := inp.Read(bytes.NewReader(written(t, net)), "written "+path)
		if net.Warnings = nil; err != nil || !reflect.DeepEqual(net, again) {
			t.Errorf("%s changes when written and read again: %v", path, err)
		}
	}
}
