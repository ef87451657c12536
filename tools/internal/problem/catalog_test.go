package problem_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/problem/problemtest"
)

func withCatalog(t *testing.T, network, text string) (*problem.Problem, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sizes.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return problemtest.Try(t, network, fmt.Sprintf("[[pipes]]\ncatalog = '%s'\n", path))
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.10g, want %.10g", what, got, want)
	}
}

func TestCatalogueUnitsAreHonoured(t *testing.T) {
	for _, text := range []string{
		"diameter,cost\n609.6,100\n",
		"Diameter (inch),Unit-Cost ($/m)\n24,100\n",
		"\ufeffPrices of 2024\n\nCost (€/ft);Diameter (m)\r\n30,48;0,6096\r\n",
		"diameter [cm],price (per km)\n60.96,100000\n",
	} {
		p, err := withCatalog(t, "two-loop", text)
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		near(t, "the diameter", p.Variables[0].Options[0].Diameter, 609.6, 1e-9)
		near(t, "the cost of 1000 m", p.Variables[0].Options[0].Cost, 100_000, 1e-6)
	}
}

func TestTheUsualNamesOfRoughnessAreRead(t *testing.T) {
	for _, heading := range []string{"Hazen-Williams C", "HW", "roughnes", "C factor", "Roughness (C)"} {
		p, err := withCatalog(t, "two-loop", "diameter,cost,"+heading+"\n609.6,100,90\n")
		if err != nil {
			t.Fatalf("%q: %v", heading, err)
		}
		near(t, "the roughness under "+heading, p.Variables[0].Options[0].Roughness, 90, 0)
	}
}

func TestATotalIsNoSize(t *testing.T) {
	p, err := withCatalog(t, "two-loop", "name,diameter,cost\nA,304.8,50\nB,609.6,100\nTotal,914.4,150\n")
	if err != nil || p.Variables[0].Count != 2 {
		t.Errorf("want two sizes (%v)", err)
	}
}

func TestBadCataloguesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"diameter,cost\n300,5\n300,6\n":      "sizes.csv:3: diameter 300 is on line 2 already",
		"diameter,cost\n300,-5\n":            "sizes.csv:2: cost: -5 is out of range",
		"diameter,cost\n300,high\n":          "sizes.csv:2: ",
		"diameter (cubits),cost\n3,5\n":      `unknown unit "cubits"`,
		"diameter (in),cost\n300,5\n600,9\n": "the diameters do not look like in",
		"diameter,cost\n0,0\n":               "no size with a diameter",
	} {
		if _, err := withCatalog(t, "two-loop", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

// The columns of table 6.8 in Marques (2013). That of the iron is the catalogue's input.
func TestTableOfEmbodiedEnergy(t *testing.T) {
	p := problemtest.Builtin(t, "marques-carbon")
	var newPipe problem.Variable
	for _, v := range p.Variables {
		if v.IsPipe() && p.Base.Links[v.Link].ID == "27" {
			newPipe = v
		}
	}
	for i, row := range [][4]float64{
		{152.4, 44.91, 445.38, 0.48}, {203.2, 49.95, 466.87, 0.59},
		{254, 55.07, 488.37, 0.71}, {304.8, 60.26, 509.87, 0.81},
		{355.6, 65.52, 531.37, 0.87}, {406.4, 70.86, 552.87, 0.96},
		{457.2, 76.27, 574.37, 1.05}, {508, 81.75, 595.87, 1.14},
		{609.6, 92.95, 638.86, 1.32}, {762, 110.30, 703.36, 1.59},
	} {
		aggregate, asphalt := p.Spec.Carbon.Trench(row[0] / 1000)
		near(t, fmt.Sprint("the aggregates of ", row[0]), aggregate, row[1], 0.005)
		near(t, fmt.Sprint("the asphalt of ", row[0]), asphalt, row[2], 0.005)
		near(t, fmt.Sprint("the emissions of ", row[0]),
			newPipe.Options[i].Carbon/p.Base.Links[newPipe.Link].Length, row[3], 0.005)
	}
}
