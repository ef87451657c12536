package cmd_test

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// layers lists the packages from the top. One may import its own layer and those below.
var layers = []*regexp.Regexp{
	regexp.MustCompile(`^(cmd|benchmarks|toolkit)(/|$)`),
	regexp.MustCompile(`^tools/\w+$`),
	nil, // what prepares and presents the work of a tool: all that is not named here
	regexp.MustCompile(`^tools/internal/method/`),
	regexp.MustCompile(`^tools/internal/evaluate$`),
	regexp.MustCompile(`^tools/internal/problem(/|$)`),
	regexp.MustCompile(`^tools/internal/(study|search|incident|fire|outage)(/|$)`),
	regexp.MustCompile(`^tools/internal/(design|measure|limits|sample)$`),
	regexp.MustCompile(`^tools/internal/(cli|modelio|geojson|stream|sheet|builtin)$`),
	regexp.MustCompile(`^testdata$`),
	regexp.MustCompile(`^solver/toolkit(/|$)`),
	regexp.MustCompile(`^solver(/batch)?$`),
	regexp.MustCompile(`^solver/internal/`),
	regexp.MustCompile(`^internal/(epanet|netgen)(/|$)`),
	regexp.MustCompile(`^inp$`),
	regexp.MustCompile(`^internal/`),
}

func layerOf(path string) int {
	if i := slices.IndexFunc(layers, func(l *regexp.Regexp) bool { return l != nil && l.MatchString(path) }); i >= 0 {
		return i
	}
	return slices.Index(layers, nil)
}

func TestImportsRunOneWay(t *testing.T) {
	list := exec.Command("go", "list", "-f", `{{.Name}} {{.ImportPath}} {{join .Imports " "}}`, "./...")
	list.Dir = projectRoot
	output, err := list.Output()
	if err != nil {
		t.Fatal(err)
	}
	var public []string
	for line := range strings.Lines(string(output)) {
		fields := strings.Fields(line)
		name, path := fields[0], strings.TrimPrefix(fields[1], "pipewright/")
		if name == "main" {
			continue
		}
		if !regexp.MustCompile(`^(cmd|tools|testdata)|internal/`).MatchString(path) {
			public = append(public, path)
		}
		for _, imported := range fields[2:] {
			if imported, ours := strings.CutPrefix(imported, "pipewright/"); ours && layerOf(imported) < layerOf(path) {
				t.Errorf("%s imports %s, which lies above it", path, imported)
			}
		}
	}
	if want := []string{"inp", "solver", "solver/batch", "solver/toolkit", "toolkit"}; !slices.Equal(public, want) {
		t.Errorf("the public packages are %v, want %v", public, want)
	}
}
