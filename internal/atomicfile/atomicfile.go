// Package atomicfile writes a file whole or not at all: a failure, a full disk
// or a kill leaves any earlier file of that name as it was.
package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"sync"
)

// File is a file being written. It takes its name at Commit.
type File struct {
	name   string // as the user gave it
	target string // with links followed; empty when writing straight to a device or pipe
	file   *os.File
}

// unfinished holds the temporary files that DiscardAll has to remove.
var unfinished sync.Map

// Create starts a file. A device or a pipe, such as /dev/stdout, is written directly.
func Create(name string) (*File, error) {
	f := &File{name: name, target: name}
	earlier, err := os.Stat(name)
	if err == nil && !earlier.Mode().IsRegular() {
		f.target = ""
		f.file, err = os.OpenFile(name, os.O_WRONLY, 0)
		return f, f.describe(err)
	}
	if resolved, err := filepath.EvalSymlinks(name); err == nil {
		f.target = resolved
	}
	temporary := filepath.Join(filepath.Dir(f.target), fmt.Sprintf(".%.100s.%016x.partial", filepath.Base(f.target), rand.Uint64()))
	if f.file, err = os.OpenFile(temporary, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return nil, f.describe(err)
	}
	if earlier != nil {
		_ = f.file.Chmod(earlier.Mode().Perm()) // some file systems have no modes
	}
	unfinished.Store(f, nil)
	return f, nil
}

func (f *File) Write(data []byte) (int, error) {
	n, err := f.file.Write(data)
	return n, f.describe(err)
}

// Commit puts the file in place.
func (f *File) Commit() error {
	if f.target == "" {
		return f.describe(f.file.Close())
	}
	defer f.Discard()
	err := f.file.Sync()
	if err == nil {
		err = f.file.Close()
	}
	if err == nil {
		err = os.Rename(f.file.Name(), f.target)
	}
	return f.describe(err)
}

// Discard drops what was written. It does nothing after Commit.
func (f *File) Discard() {
	_ = f.file.Close()
	if _, pending := unfinished.LoadAndDelete(f); pending {
		_ = os.Remove(f.file.Name())
	}
}

// DiscardAll drops every unfinished file, for a process that is about to exit.
func DiscardAll() {
	unfinished.Range(func(f, _ any) bool {
		f.(*File).Discard()
		return true
	})
}

// Write creates the named file from what fill writes.
func Write(name string, fill func(io.Writer) error) error {
	f, err := Create(name)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := fill(f); err != nil {
		return err
	}
	return f.Commit()
}

// describe names the user's file in place of the temporary one.
func (f *File) describe(err error) error {
	if err == nil {
		return nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("cannot write %s: %w", f.name, err)
}
