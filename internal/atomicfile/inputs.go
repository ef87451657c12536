package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"
)

// ErrReplacesInput is the cause of a refusal to write a file that the process reads.
var ErrReplacesInput = errors.New("it would replace an input of this run; choose another name")

// inputs holds the identities of the files that no output may replace, while they are guarded.
var inputs struct {
	sync.Mutex
	guarded bool
	files   []fs.FileInfo
}

// GuardInputs makes [NoteInput] take effect until the returned function is called. A tool does so
// for its run. A library does not, since its host may well mean to save what it has opened.
func GuardInputs() (release func()) {
	set := func(guarded bool) {
		inputs.Lock()
		defer inputs.Unlock()
		inputs.guarded, inputs.files = guarded, nil
	}
	set(true)
	return func() { set(false) }
}

// NoteInput keeps Create and Commit from replacing an open file, by any of its names.
func NoteInput(file fs.File) {
	inputs.Lock()
	defer inputs.Unlock()
	if info, err := file.Stat(); inputs.guarded && err == nil && info.Mode().IsRegular() {
		inputs.files = append(inputs.files, info)
	}
}

// IsInput reports whether a file is one that NoteInput has seen.
func IsInput(info fs.FileInfo) bool {
	inputs.Lock()
	defer inputs.Unlock()
	for _, input := range inputs.files {
		if os.SameFile(info, input) {
			return true
		}
	}
	return false
}

func refuseInput(name string) error {
	if info, err := os.Stat(name); err == nil && IsInput(info) {
		return fmt.Errorf("cannot write %s: %w", name, ErrReplacesInput)
	}
	return nil
}
