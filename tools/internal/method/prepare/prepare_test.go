package prepare_test

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pipewright/inp"
	"pipewright/tools/internal/method/prepare"
	"pipewright/tools/internal/problem"
)

const exactModel = "[JUNCTIONS]\nA 80\nB 70\n[RESERVOIRS]\nR 100\n[PIPES]\n1 R A 500 2 150\n" +
	"2 A B 300 2 150\n[TAGS]\nNODE B tap\n[OPTIONS]\nUnits GPM\n"

// Every key of schema 1. These files must open in every later release.
var exactFiles = map[string]string{
	"village": `[[pipes]]
catalog = "pipes.db"
[village]
faucets = ["A"]
faucet_tag = "tap"
open_probability = 0.3
target_flow = 2
critical_flow = 1.2
max_flow = 3
loss = "hazen_williams"
faucet_coefficient = 5e7
orifice_coefficient = 0.6
orifices = [0.1, 0.2]
fit_orifices = "rounded"
stock_length = 20
protection = 2
kappa = 1.5`,
	"village by chance": `[village]
faucets = ["B"]
open_probability = 0.3
target_flow = 2
orifice_catalog = "plates.db"
chance = 0.1`,
	"backup": `[backup]
links = [{ id = "new", from = "R", to = "B", length = 700 }]
add_proposed = true
trusted = [1]
pairs = "all"
pressures = [10, 5]
omegas = [0, 1]
repair = false`,
}

func compileExact(t *testing.T, text string) (*problem.Problem, error) {
	t.Helper()
	folder := t.TempDir()
	for name, content := range map[string]string{
		"pipes.db": `1",26,0.0254,3.048,70.4,1,0.0015`, "plates.db": "0.00254",
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	net, err := inp.Read(strings.NewReader(exactModel), "model.inp")
	if err != nil {
		t.Fatal(err)
	}
	spec, err := problem.Parse(filepath.Join(folder, "p.toml"), []byte(text))
	if err != nil {
		return nil, err
	}
	return prepare.Problem(spec, net)
}

func TestExactTablesSurviveTheRecord(t *testing.T) {
	for name, text := range exactFiles {
		p, err := compileExact(t, text)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		line, _ := json.Marshal(p.Spec)
		spec, err := problem.ParseRecord(line)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		later, err := prepare.Problem(spec, p.Base)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		again, _ := json.Marshal(later.Spec)
		if string(again) != string(line) || !reflect.DeepEqual(later.Base, p.Base) {
			t.Errorf("%s: a later tool sees another problem:\n%s\n%s", name, line, again)
		}
	}
}

func TestNeatWorkCatalogInUSUnits(t *testing.T) {
	p, err := compileExact(t, exactFiles["village"])
	if err != nil {
		t.Fatal(err)
	}
	s := p.Groups[0].Sizes[0]
	if s.Diameter != 1 || math.Abs(s.Cost-0.929) > 1e-3 || math.Abs(s.Rating-100.1) > 0.1 || s.Roughness != 150 {
		t.Errorf("got %+v, want 1 in at 0.929 a foot, rated for 100.1 psi", s)
	}
}

func TestExactTableFaults(t *testing.T) {
	for _, c := range [][4]string{
		{"village", "open_probability = 0.3", "open_probability = 30", "p.toml:6: village.open_probability: 30 is more than 1"},
		{"village", "critical_flow = 1.2", "critical_flow = 2", "p.toml:8: village.critical_flow: 2 must be below the target flow"},
		{"village", `"tap"`, `"taps"`, `p.toml:5: village.faucet_tag: no junction has the tag "taps"`},
		{"village", "kappa = 1.5", "chance = 0.1", "p.toml:17: village.chance: give either protection or chance"},
		{"village", "0.1, 0.2", "0.001", "p.toml:13: village.orifices: a bore is under 0.1 mm"},
		{"backup", `"new"`, `"2"`, `p.toml:2: backup.links.0: the network already has a link "2"`},
		{"backup", ", length = 700", "", "p.toml:2: backup.links.0: the link from R to B has no length"},
		{"backup", "[1]", "[7]", `p.toml:4: backup.trusted: the network has no link "7"`},
		{"backup", `"all"`, `"al"`, `p.toml:5: backup.pairs: unknown way "al"`},
	} {
		_, err := compileExact(t, strings.Replace(exactFiles[c[0]], c[1], c[2], 1))
		if err == nil || !strings.Contains(err.Error(), c[3]) {
			t.Errorf("%s for %s: got %v, want %s", c[2], c[1], err, c[3])
		}
	}
}
