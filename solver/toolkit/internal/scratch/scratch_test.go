package scratch

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestPublishedContents(t *testing.T) {
	want := bytes.Repeat([]byte("0123456789abcdef"), memoryLimit/16+1000)
	for _, way := range []string{"new", "replacing", "through a link", "without a temporary folder"} {
		t.Run(way, func(t *testing.T) {
			folder, temporary := t.TempDir(), t.TempDir()
			target, name, entries := filepath.Join(folder, "a"), filepath.Join(folder, "a"), 1
			if t.Setenv("TMPDIR", temporary); way == "without a temporary folder" {
				t.Setenv("TMPDIR", filepath.Join(temporary, "absent"))
			}
			if way != "new" {
				check(t, os.WriteFile(target, []byte("earlier"), 0o666))
			}
			if way != "new" && way != "replacing" {
				name, entries = filepath.Join(folder, "b"), 2
				check(t, os.Symlink(target, name))
			}
			f, err := For(name)
			check(t, err)
			defer f.Close()
			_, err = io.Copy(io.NewOffsetWriter(f, 0), io.LimitReader(bytes.NewReader(want), int64(len(want))))
			check(t, err)
			if got, _ := os.ReadFile(target); len(got) > len("earlier") {
				t.Error("the contents show before they are published")
			}
			check(t, f.Publish())
			if got, _ := os.ReadFile(target); !bytes.Equal(got, want) {
				t.Errorf("%d bytes were published, want %d", len(got), len(want))
			}
			inFolder, _ := os.ReadDir(folder)
			if inTemporary, _ := os.ReadDir(temporary); len(inFolder) != entries || len(inTemporary) != 0 {
				t.Errorf("files are left over: %v %v", inFolder, inTemporary)
			}
		})
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
