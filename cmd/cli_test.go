// Package cmd_test runs the real binaries through the scripts in testdata/script.
package cmd_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var binaries, projectRoot string

func TestMain(m *testing.M) {
	status, err := runWithBinaries(m)
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		status = 1
	}
	os.Exit(status)
}

func runWithBinaries(m *testing.M) (status int, err error) {
	if projectRoot, err = filepath.Abs(".."); err != nil {
		return 0, err
	}
	// A lasting folder lets the Go tool skip linking what has not changed.
	binaries = filepath.Join(projectRoot, "bin")
	if output, err := exec.Command("make", "-C", projectRoot, "build").CombinedOutput(); err != nil {
		return 0, fmt.Errorf("make build: %w\n%s", err, output)
	}
	return m.Run(), nil
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", binaries+string(os.PathListSeparator)+env.Getenv("PATH"))
			env.Setenv("DATA", filepath.Join(projectRoot, "testdata"))
			env.Setenv("PIPEWRIGHT_SHARED", os.Getenv("PIPEWRIGHT_SHARED"))
			return nil
		},
		// [shared] holds when the folder of reference material is at hand.
		Condition: func(name string) (bool, error) {
			if name != "shared" {
				return false, fmt.Errorf("unknown condition %q", name)
			}
			return os.Getenv("PIPEWRIGHT_SHARED") != "", nil
		},
	})
}
