package inp_test

import (
	"errors"
	"io"
	"math"
	"strings"
	"testing"
	"testing/iotest"

	"pipewright/inp"
	"pipewright/internal/modelsize"
)

func faultsOf(t *testing.T, r io.Reader) inp.Errors {
	t.Helper()
	net, err := inp.Read(r, "town.inp")
	faults, ok := errors.AsType[inp.Errors](err)
	if !ok || net != nil {
		t.Fatalf("got a network or another kind of error: %v", err)
	}
	return faults
}

func TestEachMistakeGivesOneMessage(t *testing.T) {
	const tank = "[PIPES]\nP2 T J09 1 1 1\n[TANKS]\n"
	for _, c := range [][2]string{
		{"[PIPES]\nP17 R J9 100 12 120", `9: pipe P17: no node "J9" (did you mean "J09"?)`},
		{"[PIPES]\nP2 R J09\u00a0 100 12 120", `9: pipe P2: no node "J09\u00a0" (did you mean "J09"?)`},
		{"[PIPES]\nP2 R J09 100,5 12 120", `9: pipe P2: length "100,5" is not a number: a decimal comma`},
		{"[PIPES]\nP2,R,J09,100,12,120", `(spaces or tabs separate fields, commas do not)`},
		{"[PIPES]\nP2;R;J09;100;12;120", `(spaces or tabs separate fields; a semicolon starts a comment)`},
		{"[PIPES]\nP2 R J09 100 0 120", `9: pipe P2: diameter must be above zero, not 0`},
		{"[PIPES]\nP2 R J09 NaN 12 120", `9: pipe P2: length "NaN" is not a number`},
		{"[PIPES]\nP2 R J09 1e999 12 120", `9: pipe P2: length "1e999" is not a number`},
		{"[PIPES]\nP1 R J09 100 12 120", `9: pipe P1: line 6 has this ID already`},
		{"[PIPES]\nP2 R R 100 12 120", `9: pipe P2: it starts and ends at node "R"`},
		{"[PIPES]\nP2 R J09 100 12 120 0 Shut", `9: pipe P2: unknown status "Shut": expected OPEN, CLOSED or CV`},
		{"[PIPES]\nP2 R X 1 1 1\n[STATUS]\nP2 CLOSED\n[CONTROLS]\nLINK P2 OPEN AT TIME 1", `9: pipe P2: no node "X"`},
		{"[PIPES]\nP2 R J09 1 1 1 0 CV\n[CONTROLS]\nLINK P2 OPEN AT TIME 1", `11: control: P2 has a check valve`},
		{"[PATTERNS]\n\x1b[31mday 1", `9: pattern "\x1b[31mday": an ID cannot hold control characters`},
		{"[JUNCTIONS]\nJ2 10", `9: junction J2: no link joins it to the network`},
		{"[DEMANDS]\nJ09 −4", `9: junction J09: demand "−4" is not a number: its minus sign is a typographic dash`},
		{"[DEMANDS]\nJ09 4 weekdy\n[PATTERNS]\nweekday 1", `9: junction J09: no pattern "weekdy" (did you mean "weekday"?)`},
		{tank + "T 10 9 0 5 20", `11: tank T: initial level 9 must lie from minimum level 0 to maximum level 5`},
		{tank + "T 10 1 0 5 20 0 v\n[CURVES]\nv 0 90\nv 5 40", `11: tank T: volume curve "v" must rise with the level, but falls from 90 to 40`},
		{"[PUMPS]\nU R J09 SPEED 1", `9: pump U: it needs a HEAD curve or a POWER`},
		{"[PUMPS]\nU R J09 HEAD c\n[CURVES]\nc 0 10\nc 5 20", `9: pump U: head curve "c": the head must fall as the flow rises`},
		{"[CURVES]\nc 5 10\nc 2 20", `9: curve c: x must rise from point to point, but 2 follows 5`},
		{"[VALVES]\nV R J09 12 PRV 30", `9: valve V: a PRV cannot join reservoir "R" directly`},
		{"[RULES]\nRULE r\nTHEN PIPE P1 STATUS IS OPEN", `10: rule r: THEN is out of place`},
		{"[RULES]\nRULE r\nIF NODE J09 FLOW > 1\nTHEN PIPE P1 STATUS IS OPEN", `10: rule r: a rule cannot test the flow of a junction`},
		{"[OPTIONS]\nUnits LPZ", `9: unknown flow unit "LPZ" (did you mean "LPM"?)`},
		{"[OPTIONS]\nTrails 40", `9: unknown option "Trails" (did you mean "TRIALS"?)`},
		{"[OPTIONS]\nQuality Trace Lake", `9: no node "Lake"`},
		{"[OPTIONS]\nMinimum Pressure 20\nRequired Pressure 10", `10: required pressure 10 must be at least 0.1 above minimum pressure 20`},
		{"[TIMES]\nDuration 1,5", `9: "1,5" is not a number: a decimal comma`},
		{"[TIMES]\nDuration 2 weeks", `9: "2 weeks" is not a time`},
		{"[TAGS]\nNODE \x00 x\n[END]", `9: a NUL byte: this is not a text file, or it is damaged`},
	} {
		faults := faultsOf(t, strings.NewReader(small+c[0]))
		if len(faults) != 1 || !strings.Contains(faults.Error(), c[1]) {
			t.Errorf("%q:\n got %v\nwant %s", c[0], faults, c[1])
		}
	}
}

func TestAllErrorsComeAtOnceInTheOrderOfTheFile(t *testing.T) {
	const text = "[OPTIONS]\nTrials many\n[PIPES]\nP1 R K 1 1 1\nP2 R J -1 1 1\n" +
		"[JUNCTIONS]\nJ high\nLone 1\n[RESERVOIRS]\nR 5 none"
	var lines, codes []int
	for _, fault := range faultsOf(t, strings.NewReader(text)) {
		lines, codes = append(lines, fault.Line), append(codes, fault.Code)
	}
	same(t, "lines", lines, []int{2, 4, 5, 7, 8, 10})
	same(t, "EPANET's codes", codes, []int{202, 203, 202, 202, 233, 205})
}

func TestAFloodOfErrorsIsCut(t *testing.T) {
	faults := faultsOf(t, strings.NewReader(small+"[DEMANDS]\n"+strings.Repeat("Nowhere 1\n", 1500)))
	same(t, "the last of the faults", faults[1000:].Error(), "town.inp: and 500 more errors")
}

func TestOtherFilesAreRefused(t *testing.T) {
	faults := faultsOf(t, strings.NewReader("diameter,cost\n100,25\n"))
	if !strings.Contains(faults.Error(), "this is not an EPANET input file") {
		t.Error(faults)
	}
}

// endless repeats a text for ever.
type endless string

func (e endless) Read(buffer []byte) (int, error) { return copy(buffer, e), nil }

func TestLimitsStopAnEndlessInput(t *testing.T) {
	for unit, want := range map[string]string{
		"x":  "town.inp:8: the line is longer than the limit of 16 MiB",
		"\n": "town.inp: the file is longer than the limit of 50 million lines",
	} {
		faults := faultsOf(t, io.MultiReader(strings.NewReader(small), endless(strings.Repeat(unit, 1<<16))))
		same(t, "refusal", faults.Error(), want)
	}
	faults := faultsOf(t, strings.NewReader("[JUNCTIONS]\n"+strings.Repeat("j\n", modelsize.MaxElements+1)))
	same(t, "refusal", faults.Error(), "town.inp: 10000001 nodes and 0 links: the limit is 10000000 of each")
}

func TestAFailedReadIsNoShorterModel(t *testing.T) {
	_, err := inp.Read(io.MultiReader(strings.NewReader(small), iotest.ErrReader(io.ErrUnexpectedEOF)), "town.inp.gz")
	if err == nil || err.Error() != "town.inp.gz: the compressed data ends early" {
		t.Errorf("got %v", err)
	}
}

func TestParseKeepsAnUnfinishedModel(t *testing.T) {
	net, err := inp.Parse(strings.NewReader("[JUNCTIONS]\nA 1\nB 2\n[PIPES]\nP A C 1 1 1"), "draft.inp")
	if err == nil || len(net.Nodes) != 2 || len(net.Links) != 0 {
		t.Errorf("got %d nodes, %d links and %v", len(net.Nodes), len(net.Links), err)
	}
}

func TestValidateFindsWhatAProgramBreaks(t *testing.T) {
	for want, damage := range map[string]func(*inp.Network){
		"pipe P1: length must be a finite number":      func(n *inp.Network) { n.Links[0].Length = math.NaN() },
		"junction J1: this ID is used twice":           func(n *inp.Network) { n.Nodes[1].ID = "J1" },
		"junctions must come before":                   func(n *inp.Network) { n.Nodes[0], n.Nodes[10] = n.Nodes[10], n.Nodes[0] },
		"a tank, and only a tank, has levels":          func(n *inp.Network) { n.Nodes[12].Storage = nil },
		"pump Lift: a pump needs a Drive":              func(n *inp.Network) { n.Links[6].Drive = nil },
		"options: unknown flow unit 99":                func(n *inp.Network) { n.Options.FlowUnits = 99 },
		"times: duration must lie from 0 s":            func(n *inp.Network) { n.Times.Duration = -1 },
		`rule night: no link "Bost" (did you mean "Bo`: func(n *inp.Network) { n.Rules[0].Then[0].Link = "Bost" },
	} {
		net := read(t, completeText(t))
		damage(net)
		if err := net.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
