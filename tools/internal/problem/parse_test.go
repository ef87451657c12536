package problem_test

import (
	"encoding/json"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pipewright/tools/internal/builtin"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/problem/problemtest"
)

const sized = "[[pipes]]\ncatalog = \"two-loop\"\n"

func TestFaultsNameTheLineAndTheCause(t *testing.T) {
	const stage = "[[stages]]\nname = \"now\"\nyears = 10\n"
	for text, want := range map[string]string{
		"objective = []":                                               `test.toml:1: unknown key "objective" (did you mean "objectives"?)`,
		sized + "catalogue = \"x\"":                                    `test.toml:3: unknown key "catalogue" in pipes (did you mean "catalog"?)`,
		"title =\u00a0'a'":                                             `replace the non-breaking space`,
		"min_pressure = 30":                                            `it belongs in conditions or limits`,
		sized + "objectives = [\"cost\"]":                              `it belongs above the first table`,
		"schema = 2\nnovelty = 1":                                      `test.toml:1: schema: 2 is newer than this release`,
		"objectives = \"cost\"":                                        `test.toml:1: objectives: expected a list`,
		"objectives = [\"robustnes\"]":                                 `did you mean "robustness"`,
		"objectives = [\"risk\"]":                                      `need something uncertain`,
		"objectives = [\"pressure_violation\"]":                        `no loading condition has one`,
		"[limits]\nmin_pressure = 30,5":                                `test.toml:2: `,
		"[economics]\ndiscount_rate = 4":                               `test.toml:2: economics.discount_rate: 4 is more than 1`,
		"[penalties]\npressure = nan":                                  `test.toml:2: penalties.pressure: NaN is not a usable number`,
		sized + "ids = [1, 99]":                                        `test.toml:3: pipes.ids: the network has no link "99"`,
		sized + "ids = [1]\n" + sized + "ids = [1]":                    `test.toml:6: pipes.ids: pipe "1" is listed twice`,
		sized + "actions = [\"line\"]":                                 `lining needs lined_roughness`,
		sized + "when = \"later\"":                                     `the problem has no later stages`,
		"[[conditions]]\nname = \"a\"\nfire = { 1 = 5 }":               `test.toml:3: conditions.fire: node "1" is a reservoir`,
		"[[conditions]]\nname = \"a\"\nprobability = 0.5":              `add up to 0.5, not 1`,
		"[[conditions]]\nname = \"a\"\npressure_driven = true":         `needs a desired_pressure`,
		"[[conditions]]\nname = \"a\"\nhours = 24":                     `set years in [economics]`,
		stage + "[[stages]]\nname = \"b\"\nafter = \"nov\"\nyears = 5": `test.toml:6: stages.after: `,
		stage + "open = [\"north\"]":                                   `no area "north"`,
		"[[stations]]\nreservoir = 1\nmax_head = 5\ncost = \"2*V\"":    `test.toml:4: stations.cost: `,
		"[[pipes]]\nsizes = [{ diameter = 0.3, cost = 1 }, { diameter = 0.6, cost = 2 }]":     `the diameters do not look like mm`,
		"[[pipes]]\nsizes = [{ diameter = 12, cost = 1 }, { diameter = 24, cost = 2 }]":       `the diameters do not look like mm`,
		"[carbon]\n[[pipes]]\nsizes = [{ diameter = 600, cost = 1 }]":                         `needs a carbon or weight`,
		"\n" + strings.Repeat("a.", 70_000) + "a = 1":                                         `test.toml:2: keys or brackets nest more deeply than the limit of 32`,
		"a = " + strings.Repeat("[", 70_000):                                                  `test.toml:1: keys or brackets nest`,
		"[limits]\nno_worse_than_today = true":                                                `test.toml:2: limits.no_worse_than_today: name today's model`,
		"[limits]\ntoday_allowance = 1":                                                       `needs no_worse_than_today`,
		"[limits]\ntank_end = 'initial'":                                                      `apply to nothing`,
		"[planning]\nregret = 1":                                                              `need a tree of stages`,
		"[[conditions]]\nname = \"a\"\nmin_pressure = 30\ndesired_pressure = 20":              `must rise in that order`,
		"[[conditions]]\nname = \"a\"\nprobability = 0.5\n[[conditions]]\nname = \"a\"\n":     `test.toml:5: conditions.name: each condition needs a name`,
		"[[tanks]]\nsites = [2]\nvolumes = [9]\nelevations = [1]\nriser_length = 1\ncost = 1": `must be above min_level`,
	} {
		if _, err := problemtest.Try(t, "two-loop", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", text, err, want)
		}
	}
}

func TestAFileFromWindowsReadsAsTheCleanOne(t *testing.T) {
	clean := sized + "[limits]\nmin_pressure = 30\n"
	utf16 := []byte{0xff, 0xfe}
	for _, b := range []byte(strings.ReplaceAll(clean, "\n", "\r\n")) {
		utf16 = append(utf16, b, 0)
	}
	want := recordOf(t, problemtest.Compile(t, "two-loop", clean))
	for _, text := range []string{string(utf16), "\ufeff" + clean, strings.ReplaceAll(clean, "limits", "Limits")} {
		if got := recordOf(t, problemtest.Compile(t, "two-loop", text)); got != want {
			t.Errorf("%q gives %s, want %s", text, got, want)
		}
	}
}

func recordOf(t *testing.T, p *problem.Problem) string {
	t.Helper()
	line, err := json.Marshal(p.Spec)
	if err != nil {
		t.Fatal(err)
	}
	return string(line)
}

func everyKey(t *testing.T) string {
	t.Helper()
	text, err := os.ReadFile("testdata/schema-1.toml")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestSchemaOneStillOpens(t *testing.T) {
	p := problemtest.Compile(t, "anytown", everyKey(t))
	// 14 city pipes and 2 new ones; 2 tanks; in each stage, added pumps, 4 steps and a fire head;
	// the other station in every state.
	if want := 14 + 2 + 2*4 + 2*(1+4+1) + len(p.States); len(p.Variables) != want {
		t.Errorf("%d variables, want %d", len(p.Variables), want)
	}
}

func TestTheRecordCarriesTheWholeProblem(t *testing.T) {
	problems := []*problem.Problem{
		problemtest.Compile(t, "anytown", everyKey(t)), problemtest.Compile(t, problemtest.Pumped, problemtest.Plant),
	}
	for _, name := range builtin.Problems.Names() {
		if spec, err := problem.Load(name); err != nil || spec.ExactMethod() == "" {
			problems = append(problems, problemtest.Builtin(t, name))
		}
	}
	for _, p := range problems {
		spec, err := problem.ParseRecord([]byte(recordOf(t, p)))
		if err != nil {
			t.Fatal(err)
		}
		again, err := problem.Compile(spec, p.Base)
		if err != nil {
			t.Fatalf("%s: %v", p.Spec.Title, err)
		}
		if recordOf(t, again) != recordOf(t, p) || !reflect.DeepEqual(again.Variables, p.Variables) ||
			len(again.States) != len(p.States) {
			t.Errorf("%s differs after its record", p.Spec.Title)
		}
	}
}

func TestTheReferenceListsEveryKey(t *testing.T) {
	page, err := os.ReadFile("../../../docs/problem-files.md")
	if err != nil {
		t.Fatal(err)
	}
	var visit func(reflect.Type)
	visit = func(typ reflect.Type) {
		for typ.Kind() == reflect.Pointer || typ.Kind() == reflect.Slice || typ.Kind() == reflect.Map {
			typ = typ.Elem()
		}
		if typ.Kind() != reflect.Struct {
			return
		}
		for _, field := range reflect.VisibleFields(typ) {
			key := field.Tag.Get("toml")
			if key == "" || key == "-" {
				continue
			}
			if !strings.Contains(string(page), "`"+key+"`") && !strings.Contains(string(page), "["+key+"]") {
				t.Errorf("docs/problem-files.md lacks the key %q of %s", key, typ.Name())
			}
			if !slices.Contains([]string{"treatment", "village", "backup"}, key) { // these have pages of their own
				visit(field.Type)
			}
		}
	}
	visit(reflect.TypeFor[problem.Spec]())
}

func FuzzParse(f *testing.F) {
	f.Add(sized + "[[conditions]]\nname = \"a\"\nfire = { 2 = 5 }\n[[stages]]\nname = \"now\"\nyears = 1\n")
	f.Fuzz(func(t *testing.T, text string) {
		spec, err := problem.Parse("test.toml", []byte(text))
		if (spec == nil) == (err == nil) || err != nil && !strings.HasPrefix(err.Error(), "test.toml") {
			t.Errorf("spec %v with error %v", spec, err)
		}
	})
}
