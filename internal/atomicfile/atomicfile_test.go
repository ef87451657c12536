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

func TestAKilledRunsFileIsClearedAndALiveOneIsKept(t *testing.T) {
	folder := t.TempDir()
	name := filepath.Join(folder, "out")
	stale, other := partialName(name), partialName(name+".2")
	if err := errors.Join(os.WriteFile(stale, nil, 0o666), os.WriteFile(other, nil, 0o666)); err != nil {
		t.Fatal(err)
	}
	live, err := Create(name)
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(Check(name), live.Commit()); err != nil {
		t.Fatal(err)
	}
	if entries, _ := os.ReadDir(folder); len(entries) != 2 || entries[0].Name() != filepath.Base(other) {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestAFileThatIsReadWhileItIsWrittenStays(t *testing.T) {
	defer GuardInputs()()
	name := filepath.Join(t.TempDir(), "model")
	if err := os.WriteFile(name, []byte("kept"), 0o666); err != nil {
		t.Fatal(err)
	}
	output, createErr := Create(name)
	input, openErr := os.Open(name)
	if err := errors.Join(createErr, openErr); err != nil {
		t.Fatal(err)
	}
	NoteInput(input)
	err := errors.Join(input.Close(), output.Commit())
	if text, _ := os.ReadFile(name); !errors.Is(err, ErrReplacesInput) || string(text) != "kept" {
		t.Errorf("the file holds %q, after %v", text, err)
	}
}
