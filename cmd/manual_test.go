package cmd_test

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	shellBlock = regexp.MustCompile("(?ms)^```sh\n(.*?)^```")
	localLink  = regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	heading    = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInSlug  = regexp.MustCompile(`[^\pL\d_ -]`)
	conflict   = regexp.MustCompile(`(?m)^(<{7}|>{7}) `)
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
		name, text := filepath.Base(page), readPage(t, page)
		if conflict.MatchString(text) {
			t.Errorf("%s holds the markers of a merge conflict", name)
		}
		for _, link := range localLink.FindAllStringSubmatch(text, -1) {
			target, anchor := filepath.Join(filepath.Dir(page), cmp.Or(link[1], name)), link[2]
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", name, err)
			} else if anchor != "" && !slices.Contains(anchorsOf(readPage(t, target)), anchor) {
				t.Errorf("%s: %s has no heading #%s", name, filepath.Base(target), anchor)
			}
		}
	}
}

// anchorsOf returns the names by which links reach the headings of a page.
func anchorsOf(text string) (anchors []string) {
	for _, match := range heading.FindAllStringSubmatch(shellBlock.ReplaceAllString(text, ""), -1) {
		words := notInSlug.ReplaceAllString(strings.ToLower(match[1]), "")
		anchors = append(anchors, strings.ReplaceAll(words, " ", "-"))
	}
	return anchors
}
