package toolkit

import (
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

const reportSections = `[TIMES]
REPORT TIMESTEP 6
[REPORT]
PAGESIZE 55
STATUS YES
ENERGY YES
NODES ALL
LINKS 9 v1 v3 21 10
SETTING YES
STATE YES
F-FACTOR YES
REACTION YES
PRESSURE PRECISION 1
PRESSURE ABOVE 1
`

// The layout of testdata/town.rpt is that of EPANET 2.3.5, line for line.
func TestReportLayout(t *testing.T) {
	want := string(must(os.ReadFile("testdata/town.rpt")))
	t.Chdir(filepath.Dir(townWith(t, reportSections)))
	var p Project
	check(t, failure(p.Run("town.inp", "town.rpt", "", nil)))
	varying := regexp.MustCompile(`\w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}|Segments: +\d+`)
	got := varying.ReplaceAllString(string(must(os.ReadFile("town.rpt"))), "")
	wantLines := strings.Split(varying.ReplaceAllString(want, ""), "\n")
	gotLines := strings.Split(got, "\n")
	for i := range max(len(gotLines), len(wantLines)) {
		if i >= min(len(gotLines), len(wantLines)) || gotLines[i] != wantLines[i] {
			t.Fatalf("the report differs at line %d:\n%s", i+1, got)
		}
	}
}

func TestOutputFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "town.out")
	var p Project
	check(t, failure(p.Run(town, os.DevNull, path, nil)))
	together := must(os.ReadFile(path))
	check(t, p.Open(town, os.DevNull, path))
	last := solved(t, &p)
	check(t, p.Close())

	const nodes, tanks, links, pumps, periods = 13, 3, 14, 1, 13
	const prologue, period = 884 + 36*nodes + 52*links + 8*tanks, 16*nodes + 32*links
	for _, data := range [][]byte{together, must(os.ReadFile(path))} {
		if want := prologue + 28*pumps + 4 + periods*period + 28; len(data) != want {
			t.Fatalf("%d bytes, want %d", len(data), want)
		}
		word := func(at int) uint32 { return binary.NativeEndian.Uint32(data[at:]) }
		for at, want := range map[int]uint32{
			0: 516114521, 4: 20012, 8: nodes, 12: tanks, 16: links,
			36: 5, len(data) - 12: periods, len(data) - 4: 516114521,
		} {
			if word(at) != want {
				t.Errorf("byte %d: %d, want %d", at, word(at), want)
			}
		}
		if id := string(data[884:][:32]); id != "10"+strings.Repeat("\x00", 30) {
			t.Errorf("the first ID is %q", id)
		}
		var stored []float64
		for _, column := range [][2]int{{nodes, nodes}, {3 * nodes, nodes + links}} { // heads, then qualities and flows
			for i := range column[1] {
				stored = append(stored, float64(math.Float32frombits(word(len(data)-28-period+4*(column[0]+i)))))
			}
		}
		wantNear(t, "the last period and the getters", stored, last, 1e-4)
	}
}

func TestUnfinishedRunLeavesTheEarlierOutput(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "town.out")
	var p Project
	check(t, os.WriteFile(path, []byte("earlier"), 0o666), p.Open(town, os.DevNull, path))
	check(t, failure(p.SolveH()), p.OpenQ(), p.InitQ(true), failure(p.RunQ()), p.Close())
	data, entries := must(os.ReadFile(path)), must(os.ReadDir(folder))
	if string(data) != "earlier" || len(entries) != 1 {
		t.Errorf("the folder holds %v, and the file %d bytes", entries, len(data))
	}
}

func TestFaultsOfTheInputAreReportedWithTheirLines(t *testing.T) {
	t.Chdir(t.TempDir())
	text := "[JUNCTIONS]\nJ1 0 1\n[RESERVOIRS]\nR 9\n[PIPES]\nP1 R J1 9 9 99\nP2 R J2 9 9 99\n[REPORT]\nLINKS P3\n"
	check(t, os.WriteFile("bad.inp", []byte(text), 0o666))
	var p Project
	if err := p.Open("bad.inp", "bad.rpt", ""); CodeOf(err) != errInput ||
		CodeOf(failure(p.Count(Nodes))) != errNoNetwork {
		t.Fatalf("got %v, want code 200 and no network", err)
	}
	check(t, p.CopyReport("copy.rpt"))
	report := string(must(os.ReadFile("copy.rpt")))
	for _, want := range []string{
		"Error 203: bad.inp:7: pipe P2", "P2 R J2 9 9 99", `Error 204: bad.inp:9: no link "P3"`, "Error 200:",
	} {
		if !strings.Contains(report, want) {
			t.Errorf("no %q in\n%s", want, report)
		}
	}
	if err := p.OpenDamaged("bad.inp", "bad.rpt", ""); CodeOf(err) != errInput {
		t.Fatalf("got %v, want code 200", err)
	}
	check(t, failure(p.SolveH()), p.ClearReport(), p.WriteLine("mended"), p.Close())
	if report := string(must(os.ReadFile("bad.rpt"))); strings.Contains(report, "Error") ||
		!strings.HasSuffix(report, "mended") {
		t.Errorf("the cleared report is\n%s", report)
	}
}

func TestABadReportStatementNamesItsLineInAnyEncoding(t *testing.T) {
	const text = "[JUNCTIONS]\nJ10 0\n[REPORT]\nNODES J10\nNODES J1 ; absent\n"
	path := filepath.Join(t.TempDir(), "bad.inp")
	for name, data := range map[string]string{
		"plain":  text,
		"CR":     strings.ReplaceAll(text, "\n", "\r"),
		"UTF-16": "\xfe\xff\x00" + strings.Join(strings.Split(text, ""), "\x00"),
	} {
		var p Project
		check(t, os.WriteFile(path, []byte(data), 0o666))
		err := p.Open(path, os.DevNull, "")
		if err == nil || !strings.Contains(err.Error(), `bad.inp:5: no node "J1"`) {
			t.Errorf("%s: got %v", name, err)
		}
		check(t, p.Close())
	}
}

func TestReportSettingsSurviveSaving(t *testing.T) {
	p, path := open(t, townWith(t, reportSections)), filepath.Join(t.TempDir(), "saved.inp")
	check(t, p.SetID(Links, prv, "reducer"), p.SetReport(`FILE "my tables.txt" ; apart`), p.SaveInput(path))
	got := strings.Join(open(t, path).report.Statements(), "\n")
	if got != strings.Join(p.report.Statements(), "\n") ||
		!strings.Contains(got, "LINKS reducer") || !strings.Contains(got, `"my tables.txt"`) {
		t.Errorf("the saved settings are\n%s", got)
	}
}

func TestFullDiskIsAnError(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("this system has no /dev/full")
	}
	var p Project
	for want, paths := range map[Code][2]string{
		errWriteResults: {os.DevNull, "/dev/full"}, errWriteReport: {"/dev/full", ""},
	} {
		if _, err := p.Run(town, paths[0], paths[1], nil); CodeOf(err) != want {
			t.Errorf("got %v, want code %d", err, int(want))
		}
	}
}

func TestTrialsReachTheCallback(t *testing.T) {
	p, report := open(t, town), ""
	p.SetReportCallback(func(line string) { report += line + "\n" })
	check(t, p.SetOption(StatusReport, 2), edits["new rule"](p), failure(p.SolveH()))
	for _, want := range []string{
		"   0:00:00: Balancing the network:", "Trial  1: relative flow change = 0.672",
		"maximum  head error  = 0.0000 for Link",
		"   5:06:00: Pipe 12 changed by rule 2", "   3:00:00: PRV v1 changed by timer control",
	} {
		if !strings.Contains(report, want) {
			t.Errorf("no %q in\n%s", want, report)
		}
	}
}

func TestSaveHWritesTablesWithoutQuality(t *testing.T) {
	p, path := open(t, town), filepath.Join(t.TempDir(), "tables.txt")
	check(t, p.SetReport("NODES 9"), p.SetReport(`FILE "`+path+`"`), failure(p.SolveH()), p.SaveH(), p.Report())
	rows := regexp.MustCompile(`\n  9 .* 30\.00 +-?0\.00 +1\.00  Reservoir`).FindAllString(string(must(os.ReadFile(path))), -1)
	if len(rows) != 13 {
		t.Fatalf("%d rows for 13 periods", len(rows))
	}
	if quality := must(p.NodeValue(2, NodeQuality)); quality != 0 {
		t.Errorf("quality %g has reached node 2", quality)
	}
}

func TestLoadPattern(t *testing.T) {
	p, path := open(t, town), filepath.Join(t.TempDir(), "night.pat")
	check(t, os.WriteFile(path, []byte("\ufeffNight use\r\n-----\r\n0.5 ; at midnight\r\n\r\n1.5\r\n"), 0o666),
		p.LoadPattern(path, "night"))
	wantNear(t, "factors", must(p.Pattern(must(p.Index(Patterns, "night")))), []float64{0.5, 1.5}, 0)
	check(t, os.WriteFile(path, []byte("1\n0,5\n"), 0o666))
	if err := p.LoadPattern(path, "night"); CodeOf(err) != errNumber || !strings.Contains(err.Error(), "night.pat:2:") {
		t.Errorf("a decimal comma gives %v", err)
	}
}
