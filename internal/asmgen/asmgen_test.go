package asmgen

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// A processor with AVX-512 runs such code without complaint, and one without does not.
func TestAVX2KernelsUseOnlyAVX2(t *testing.T) {
	beyond, files := regexp.MustCompile(`AVX512|\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`), 0
	for _, root := range []string{"..", "../../solver"} {
		err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, "_avx2_amd64.s") {
				return err
			}
			files++
			text, err := os.ReadFile(path)
			if found := beyond.Find(text); found != nil {
				t.Errorf("%s uses %s", path, found)
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if files == 0 {
		t.Error("no assembly")
	}
}
