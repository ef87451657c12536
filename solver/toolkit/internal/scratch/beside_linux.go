package scratch

import (
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"

	"golang.org/x/sys/unix"
)

// createBeside returns a file without a name in the folder of path. It is nil if
// the file system has no such files, or if path is a device, a pipe or a link.
func createBeside(path string) *os.File {
	earlier, err := os.Lstat(path)
	if err == nil && !earlier.Mode().IsRegular() || err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	fd, err := unix.Open(filepath.Dir(path), unix.O_TMPFILE|unix.O_RDWR|unix.O_CLOEXEC, 0o666)
	if err != nil {
		return nil
	}
	file := os.NewFile(uintptr(fd), path)
	if earlier != nil {
		_ = file.Chmod(earlier.Mode().Perm()) // some file systems have no modes
	}
	return file
}

// link gives a file of createBeside its name.
func link(file *os.File, path string) error {
	source := fmt.Sprintf("/proc/self/fd/%d", file.Fd())
	err := unix.Linkat(unix.AT_FDCWD, source, unix.AT_FDCWD, path, unix.AT_SYMLINK_FOLLOW)
	if !errors.Is(err, fs.ErrExist) {
		return err
	}
	// Linking cannot replace a file, so the two change places under a passing name.
	passing := filepath.Join(filepath.Dir(path), fmt.Sprintf(".%016x.partial", rand.Uint64()))
	if err := unix.Linkat(unix.AT_FDCWD, source, unix.AT_FDCWD, passing, unix.AT_SYMLINK_FOLLOW); err != nil {
		return err
	}
	defer os.Remove(passing) //nolint:errcheck // it is gone if it was renamed
	// Renaming over a file makes ext4 write the new one to disk at once, which an exchange does not.
	if unix.Renameat2(unix.AT_FDCWD, passing, unix.AT_FDCWD, path, unix.RENAME_EXCHANGE) == nil {
		return nil
	}
	return os.Rename(passing, path)
}
