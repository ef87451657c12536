package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestOnlyAFinishedFileReplacesTheEarlierOne(t *testing.T) {
	folder := t.TempDir()
	name := filepath.Join(folder, "out")
	write := func(text string, outcome error) error {
		return Write(name, func(w io.Writer) error {
			_, err := io.WriteString(w, text)
			return errors.Join(err, outcome)
		})
	}
	if err := write("first", nil); err != nil {
		t.Fatal(err)
	}
	if err := write("second", io.ErrShortWrite); !errors.Is(err, io.ErrShortWrite) {
		t.Fatalf("got %v", err)
	}
	abandoned, err := Create(name)
	if err != nil {
		t.Fatal(err)
	}
	DiscardAll()
	if abandoned.Commit() == nil {
		t.Error("a discarded file was committed")
	}
	text, _ := os.ReadFile(name)
	if entries, _ := os.ReadDir(folder); string(text) != "first" || len(entries) != 1 {
		t.Errorf("the file holds %q, in a folder of %v", text, entries)
	}
}

func TestALinkIsFollowedToAFileYetToBeMade(t *testing.T) {
	folder := t.TempDir()
	link := filepath.Join(folder, "latest")
	if err := os.Symlink("run-7", link); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	if err := Check(link); err != nil {
		t.Fatal(err)
	}
	if entries, _ := os.ReadDir(folder); len(entries) != 1 {
		t.Errorf("Check left %v", entries)
	}
	err := Write(link, func(w io.Writer) error { _, err := io.WriteString(w, "new"); return err })
	if text, _ := os.ReadFile(filepath.Join(folder, "run-7")); err != nil || string(text) != "new" {
		t.Errorf("the link's file holds %q, after %v", text, err)
	}
}
