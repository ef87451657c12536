//go:build unix

package atomicfile

import (
	"os"
	"syscall"
)

// hold marks a file as in use until it is closed or the process dies, and reports whether it could.
func hold(file *os.File) bool {
	return syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == nil
}

func removeUnlessHeld(name string) {
	file, err := os.OpenFile(name, os.O_RDWR|syscall.O_NONBLOCK, 0)
	if err != nil {
		return
	}
	if hold(file) {
		_ = os.Remove(name)
	}
	_ = file.Close()
}
