// Package scratch keeps results where no other process can meet them, until they are whole.
package scratch

import (
	"io"
	"os"

	"pipewright/internal/atomicfile"
)

// memoryLimit is the size from which contents move to disk.
const memoryLimit = 4 << 20

// File is storage with random access and no name. The zero value is empty. It lives
// in memory while it is small, and then in the system's temporary folder.
type File struct {
	memory   []byte
	disk     *os.File
	size     int64
	noDisk   bool   // the temporary folder cannot be written
	leftover string // the name of disk, where an open file cannot be removed

	target string // the name that Publish gives it
	beside bool   // disk is in the folder of target, and can be given that name
}

// For returns an empty file that [File.Publish] gives the name path, unless that is empty.
func For(path string) (*File, error) {
	f := &File{target: path}
	if path == "" {
		return f, nil
	}
	if f.disk = createBeside(path); f.disk != nil {
		f.beside = true
		return f, nil
	}
	probe, err := atomicfile.Create(path) // so that a bad path is found before the run
	if err != nil {
		return nil, err
	}
	probe.Discard()
	return f, nil
}

// Open returns an existing file, for reading.
func Open(path string) (*File, error) {
	disk, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	f := &File{disk: disk}
	if f.size, err = disk.Seek(0, io.SeekEnd); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Is reports whether a path leads to this very file.
func (f *File) Is(path string) bool {
	if f.disk == nil {
		return false
	}
	own, err := f.disk.Stat()
	named, nameErr := os.Stat(path)
	return err == nil && nameErr == nil && os.SameFile(own, named)
}

// Size returns the length of the contents.
func (f *File) Size() int64 { return f.size }

// WriteAt implements [io.WriterAt].
func (f *File) WriteAt(data []byte, offset int64) (int, error) {
	f.size = max(f.size, offset+int64(len(data)))
	if f.disk == nil && !f.noDisk && f.size > memoryLimit {
		f.noDisk = !f.spill()
	}
	if f.disk != nil {
		return f.disk.WriteAt(data, offset)
	}
	if int(f.size) > cap(f.memory) {
		f.memory = append(make([]byte, 0, 2*f.size), f.memory...)
	}
	f.memory = f.memory[:f.size]
	return copy(f.memory[offset:], data), nil
}

func (f *File) spill() bool {
	disk, err := os.CreateTemp("", "pipewright-*")
	if err != nil {
		return false
	}
	f.disk = disk
	if os.Remove(disk.Name()) != nil {
		f.leftover = disk.Name()
	}
	if _, err := disk.WriteAt(f.memory, 0); err != nil {
		f.closeDisk() // the contents stay in memory
		return false
	}
	f.memory = nil
	return true
}

// ReadAt implements [io.ReaderAt].
func (f *File) ReadAt(data []byte, offset int64) (int, error) {
	if f.disk != nil {
		return f.disk.ReadAt(data, offset)
	}
	n := copy(data, f.memory[min(offset, int64(len(f.memory))):])
	if n < len(data) {
		return n, io.EOF
	}
	return n, nil
}

// WriteTo copies the contents to w.
func (f *File) WriteTo(w io.Writer) (int64, error) {
	return io.Copy(w, io.NewSectionReader(f, 0, f.size))
}

// Publish puts the file in place of any earlier one of its name, if it has one. It can still be read.
func (f *File) Publish() error {
	if f.target == "" || f.beside && link(f.disk, f.target) == nil {
		return nil
	}
	return atomicfile.Write(f.target, func(w io.Writer) error {
		_, err := f.WriteTo(w)
		return err
	})
}

// Close drops the contents, unless they have been published.
func (f *File) Close() {
	f.memory, f.size = nil, 0
	f.closeDisk()
}

func (f *File) closeDisk() {
	if f.disk == nil {
		return
	}
	_ = f.disk.Close() // each write has been checked
	if f.leftover != "" {
		_ = os.Remove(f.leftover)
	}
	f.disk, f.leftover = nil, ""
}
