// Package atomicfile writes a file whole or not at all: a failure, a full disk
// or a kill leaves any earlier file of that name as it was.
package atomicfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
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
	if err := refuseInput(name); err != nil {
		return nil, err
	}
	f := &File{name: name, target: followLinks(name)}
	earlier, err := os.Stat(name)
	if err == nil && isStream(name, earlier) {
		f.target = ""
		f.file, err = os.OpenFile(name, os.O_WRONLY|os.O_APPEND, 0)
		return f, f.describe(err)
	}
	removeStale(f.target)
	if f.file, err = os.OpenFile(partialName(f.target), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return nil, f.describe(err)
	}
	hold(f.file) // where that fails, no other run can hold the file and take it for stale
	if earlier != nil {
		_ = f.file.Chmod(earlier.Mode().Perm()) // some file systems have no modes
	}
	unfinished.Store(f, nil)
	return f, nil
}

// isStream reports whether a name stands for something open, which a rename cannot or must not replace.
func isStream(name string, info fs.FileInfo) bool {
	isDescriptor := name == "/dev/stdout" || name == "/dev/stderr" || strings.HasPrefix(name, "/dev/fd/")
	return isDescriptor || !info.Mode().IsRegular()
}

// followLinks returns the file that a name leads to, even if it is yet to be made.
func followLinks(name string) string {
	const longestChain = 40
	for range longestChain {
		next, err := os.Readlink(name)
		if err != nil {
			break
		}
		if folder, err := filepath.EvalSymlinks(filepath.Dir(name)); err == nil && !filepath.IsAbs(next) {
			next = filepath.Join(folder, next)
		}
		name = next
	}
	return name
}

// Check returns the error that Create would, and leaves the named file as it is.
func Check(name string) error {
	if info, err := os.Stat(name); err == nil && isStream(name, info) && !info.IsDir() {
		return nil // opening a named pipe would wait for its reader, and closing it would end that
	}
	f, err := Create(name)
	if err == nil {
		f.Discard()
	}
	return err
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
	if err := refuseInput(f.name); err != nil {
		return err
	}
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
