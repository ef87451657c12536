// Package builtin opens the user's files, and in place of a file the
// benchmarks that are embedded in the binaries, by a bare name such as "hanoi".
package builtin

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"pipewright/internal/atomicfile"
	"pipewright/testdata"
)

// root opens the path of an embedded file. Such a path joins like any other,
// so an embedded problem finds its network relative to itself.
const root = "<builtin>/"

// Kind is a family of embedded files.
type Kind struct{ folder, extension string }

// The families.
var (
	Networks = Kind{"networks", ".inp"}
	Catalogs = Kind{"catalogs", ".csv"}
	Limits   = Kind{"limits", ".csv"}
	Problems = Kind{"problems", ".toml"}
)

// Names lists the embedded files of this kind.
func (k Kind) Names() []string {
	entries, _ := testdata.Files.ReadDir(k.folder)
	var names []string
	for _, entry := range entries {
		if name, ok := strings.CutSuffix(entry.Name(), k.extension); ok {
			names = append(names, name)
		}
	}
	return names
}

// Resolve returns the path to give to Open: name itself, unless no such file
// exists and an embedded one is called so.
func (k Kind) Resolve(name string) string {
	if info, err := os.Stat(name); (err != nil || info.IsDir()) && slices.Contains(k.Names(), name) {
		return root + path.Join(k.folder, name+k.extension)
	}
	return name
}

// Open opens a file on disk or a path from Resolve. No output of the run can replace it afterwards.
func Open(name string) (io.ReadCloser, error) {
	var file fs.File
	var err error
	if inside, ok := strings.CutPrefix(filepath.ToSlash(name), root); ok {
		file, err = testdata.Files.Open(inside)
	} else {
		file, err = os.Open(name)
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("%s: %w%s", name, pathError.Err, hint(name))
	}
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, errors.Join(fmt.Errorf("%s: is a folder, not a file", name), file.Close())
	}
	atomicfile.NoteInput(file)
	return file, nil
}

// maxSmallFile bounds catalogues, limits and problem files.
const maxSmallFile = 256 << 20

// ReadFile returns the contents of a catalogue, limits or problem file.
func ReadFile(name string) ([]byte, error) {
	file, err := Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, maxSmallFile+1))
	if len(data) > maxSmallFile {
		return nil, fmt.Errorf("%s: the file is larger than the limit of %d MB", name, maxSmallFile>>20)
	}
	return data, err
}

func hint(name string) string {
	bare := strings.ToLower(strings.TrimSuffix(name, filepath.Ext(name)))
	if bare != name && slices.Contains(Networks.Names(), bare) {
		return fmt.Sprintf(" (the built-in one is called %q)", bare)
	}
	return ""
}
