package problem_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/problem/problemtest"
)

const reinforced = `
[[pipes]]
actions = ["replace", "duplicate"]
sizes = [{ diameter = 100, cost = 1 }, { diameter = 200, cost = 2 }, { diameter = 300, cost = 3 }]
`

func summarise(decisions []design.Decision) string {
	var words []string
	for i := range decisions {
		d := &decisions[i]
		words = append(words, fmt.Sprint(d.Action, " ", d.Element(), " ", problem.Choice(d)))
	}
	return strings.Join(words, "; ")
}

func TestAnEditedModelIsAStart(t *testing.T) {
	p := problemtest.Compile(t, line, reinforced)
	edited := strings.Replace(line, "1 R A 1000 200", "1 R A 1000 290", 1) +
		"[PIPES]\nbeside B A 500 100 100\nacross R B 900 100 100\n"
	x, ignored, rounded, err := p.VectorOf(problemtest.Network(t, edited))
	if err != nil {
		t.Fatal(err)
	}
	if got := summarise(p.Decisions(x)); got != "replace 1 300; duplicate 2 100" {
		t.Errorf("the start is %q", got)
	}
	if !slices.Equal(ignored, []string{"across"}) || !slices.Equal(rounded, []string{"1"}) {
		t.Errorf("ignored %v and rounded %v", ignored, rounded)
	}
	if _, _, _, err := p.VectorOf(problemtest.Network(t, strings.Replace(line, "LPS", "GPM", 1))); err == nil {
		t.Error("a model in other units is taken")
	}
}

func TestNoSmallerDropsTheSmallerReplacements(t *testing.T) {
	for _, o := range problemtest.Compile(t, line, reinforced+"no_smaller = true").Variables[0].Options {
		if o.Diameter < 200 {
			t.Errorf("%s to %g is on offer", o.Action, o.Diameter)
		}
	}
}

func TestAPipeThatIsBuiltIsOpen(t *testing.T) {
	closed := line + "[PIPES]\n3 R B 900 100 100 0 Closed\n"
	p := problemtest.Compile(t, closed, "[[pipes]]\nids = [3]\nsizes = [{ diameter = 200, cost = 2 }]")
	net, err := p.Model(p.Decisions([]int{0}), "", "")
	if err != nil || problem.IsClosedForGood(net, &net.Links[2]) {
		t.Errorf("the pipe is still closed (%v)", err)
	}
}

func TestLimitsRelaxToTodaysPressures(t *testing.T) {
	path := filepath.Join(t.TempDir(), "today.inp")
	if err := os.WriteFile(path, []byte(line), 0o600); err != nil {
		t.Fatal(err)
	}
	// By Hazen-Williams, A has 41.9 m today and B 40.0 m. Growth must not lower what they are held to.
	const text = "network = '%s'\ndemand_multiplier = 2\n[limits]\nmin_pressure = 41\n" +
		"no_worse_than_today = true\ntoday_allowance = 0.5"
	p := problemtest.Compile(t, line, fmt.Sprintf(text, path))
	loaded, err := p.LoadCase(nil, &p.States[0])
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the minimum at A", loaded.Limits.MinHead[0], 41, 0)
	near(t, "the minimum at B", loaded.Limits.MinHead[1], 39.5, 0.05)
}
