package inp_test

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pipewright/inp"
)

func dump(value any) []byte {
	text, _ := json.Marshal(value) // for a message only
	return text
}

func written(t testing.TB, net *inp.Network) []byte {
	t.Helper()
	var text bytes.Buffer
	if err := inp.Write(&text, net); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

// checkSurvivesWriting fails unless net comes back the same from its own file.
func checkSurvivesWriting(t testing.TB, net *inp.Network) {
	t.Helper()
	again := read(t, string(written(t, net)))
	net.Warnings, again.Warnings = nil, nil
	if again.Encoding != net.Encoding { // all that told the code page stood in comments that are not kept
		same(t, "the words, written twice", bytes.Fields(written(t, again)), bytes.Fields(written(t, net)))
		return
	}
	same(t, "the model, written and read again", again, net)
}

func TestModelsSurviveWriting(t *testing.T) {
	files, _ := filepath.Glob("../testdata/*/*.inp")
	if shared := os.Getenv("PIPEWRIGHT_SHARED"); shared != "" {
		public, _ := filepath.Glob(filepath.Join(shared, "epanet/[ln]*/*.inp"))
		files = append(files, public...)
	} else {
		t.Log("PIPEWRIGHT_SHARED is not set: the public models are skipped")
	}
	refused := map[string]string{
		"falling-volume-curve.inp": "must rise with the level",
		"exnet.inp":                "exnet.inp:1750: junction 1610: no link joins it",
	}
	for _, path := range append(files, "testdata/complete.inp") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			net, err := inp.ReadFile(path)
			want, isFaulty := refused[filepath.Base(path)]
			if isFaulty != (err != nil) || isFaulty && !strings.Contains(err.Error(), want) {
				t.Fatalf("got %v, want %q", err, want)
			} else if !isFaulty {
				checkSurvivesWriting(t, net)
			}
		})
	}
}

func TestTextThatLooksLikeSyntaxStaysText(t *testing.T) {
	net := read(t, small)
	net.Title = []string{"[END]", "; not a comment", `"[PIPES]"`, "[draft] two  blanks", "  ; indented ", " [END]"}
	for _, id := range []string{"[END]", "a;b", "two words", "=1+1", `12"`, "*"} {
		net.Nodes[0].ID, net.Links[0].To, net.Links[0].ID, net.Links[0].Tag, net.Nodes[0].Comment = id, id, id, id, id
		net.Controls = []inp.Control{{Action: inp.Action{Link: id}, Node: id, Comment: id}}
		net.Labels = []inp.Label{{Text: id}}
		checkSurvivesWriting(t, net)
	}
}

func TestLineBreaksCannotAddToTheModel(t *testing.T) {
	const injection = "x\n[PIPES]\r\nP9 R J09 1 1 1\r[END]"
	net := read(t, small)
	net.Title, net.Labels = []string{injection}, []inp.Label{{Text: injection}}
	net.Nodes[0].Comment, net.Nodes[0].Tag, net.Nodes[0].Demands[0].Category = injection, injection, injection
	net.Patterns = []inp.Pattern{{ID: "p", Factors: []float64{1}, Comment: injection}}
	net.Options.MapFile = injection
	again := read(t, string(written(t, net)))
	same(t, "links", again.Links, net.Links)
	same(t, "title", again.Title, []string{"x [PIPES] P9 R J09 1 1 1 [END]"})

	for name, damage := range map[string]func(*inp.Network){
		"ID":     func(n *inp.Network) { n.Nodes[0].ID = injection },
		"report": func(n *inp.Network) { n.Report = []string{injection} },
		"extra section": func(n *inp.Network) {
			n.Extra = []inp.Section{
				{Name: "pipes", Lines: []string{"P9 R J09 1 1 1"}},
			}
		},
	} {
		net := read(t, small)
		damage(net)
		var text bytes.Buffer
		if err := inp.Write(&text, net); err == nil || text.Len() > 0 {
			t.Errorf("%s: wrote %d bytes, with error %v", name, text.Len(), err)
		}
	}
}

// EPANET takes what follows the 1,023rd byte of a line for a new line.
func TestLongTitlesAndCommentsAreFoldedForEPANET(t *testing.T) {
	for length := 940; length < 2100; length += 7 {
		text := strings.Repeat("x", length%11) + strings.Repeat("[é] €", length/8)
		net := read(t, small)
		net.Title, net.Links[0].Comment = []string{text, ";...next"}, text
		net.Patterns = []inp.Pattern{
			{ID: "p", Factors: []float64{1}, Comment: text}, {ID: "q", Factors: []float64{1}, Comment: "...next"},
		}
		checkSurvivesWriting(t, net)
		lines := bytes.Split(written(t, net), []byte("\n"))
		if slices.ContainsFunc(lines, func(line []byte) bool { return len(line) > 1022 }) {
			t.Fatalf("a text of %d bytes gives too long a line", len(text))
		}
	}
}

// EPANET reads 1:05 as 3,899 s, and the decimal form as 3,900 s.
func TestControlTimesAreWrittenSoThatEPANETKeepsThem(t *testing.T) {
	net := read(t, small+"[CONTROLS]\nLINK P1 CLOSED AT TIME 1:05\nLINK P1 OPEN AT TIME 2:30")
	same(t, "time", net.Controls[0].Time, 3900)
	same(t, "lines", []string{net.Controls[0].String(), net.Controls[1].String()},
		[]string{"LINK P1 CLOSED AT TIME 1.083334", "LINK P1 OPEN AT TIME 2:30"})
}
