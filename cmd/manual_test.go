package cmd_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	shellBlock = regexp.MustCompile("(?ms)^```sh\n(.*?)^```")
	localLink  = regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`)
)

func readPage(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// The shell blocks of a page run in order, in one empty folder. Those that call
// make would run the tests again, so make only says what it would do.
func TestManualCommands(t *testing.T) {
	for _, page := range []string{"README.md", "docs/tutorial.md"} {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			blocks := shellBlock.FindAllStringSubmatch(readPage(t, filepath.Join(projectRoot, page)), -1)
			if len(blocks) == 0 {
				t.Fatal("the page has no commands")
			}
			folder := t.TempDir()
			for _, block := range blocks {
				shell := exec.Command("bash", "-euo", "pipefail",
					"-c", `make() { command make -n -C "$PROJECT" "$@"; }`+"\n"+block[1])
				shell.Dir = folder
				shell.Env = append(os.Environ(), "PROJECT="+projectRoot,
					"PATH="+binaries+string(os.PathListSeparator)+os.Getenv("PATH"))
				if output, err := shell.CombinedOutput(); err != nil {
					t.Fatalf("%s%v\n%s", block[1], err, output[max(0, len(output)-2000):])
				}
			}
		})
	}
}

func TestManualLinks(t *testing.T) {
	readme := filepath.Join(projectRoot, "README.md")
	pages, err := filepath.Glob(filepath.Join(projectRoot, "docs", "*.md"))
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range pages {
		if name := "docs/" + filepath.Base(page); !strings.Contains(readPage(t, readme), "("+name+")") {
			t.Errorf("the README does not list %s", name)
		}
	}
	for _, page := range append(pages, readme) {
		for _, link := range localLink.FindAllStringSubmatch(readPage(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
				t.Errorf("%s: %v", filepath.Base(page), err)
			}
		}
	}
}
