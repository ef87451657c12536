// Package cmd_test runs the real binaries through the scripts in testdata/script.
package cmd_test

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var binaries, projectRoot string

var wine = flag.String("wine", "", "a folder of launchers for the Windows tools, to test in place of those in bin")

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
	if flag.Parse(); *wine != "" {
		binaries = *wine
		return m.Run(), nil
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
		// [shared] holds when the folder of reference material is at hand, and [wine] when the tools are those for Windows.
		Condition: func(name string) (bool, error) {
			switch name {
			case "shared":
				return os.Getenv("PIPEWRIGHT_SHARED") != "", nil
			case "wine":
				return *wine != "", nil
			}
			return false, fmt.Errorf("unknown condition %q", name)
		},
	})
}
