//go:build !linux

package scratch

import (
	"errors"
	"os"
)

// Only Linux can create a file without a name and name it later.

func createBeside(string) *os.File { return nil }

func link(*os.File, string) error { return errors.ErrUnsupported }
