package inp_test

import (
	"encoding/binary"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"golang.org/x/text/encoding/charmap"

	"pipewright/inp"
)

// small is a sound model, to which a test adds sections. It has 7 lines.
const small = `[JUNCTIONS]
J09 10 1
[RESERVOIRS]
R 50
[PIPES]
P1 R J09 100 12 120

`

func inUTF16(text string, order binary.AppendByteOrder) string {
	var data []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		data = order.AppendUint16(data, unit)
	}
	return string(data)
}

func TestFilesAsPeopleHaveThem(t *testing.T) {
	clean := completeText(t)
	windows := strings.ReplaceAll(clean, "\n", "\r\n")
	ansi, err := charmap.Windows1252.NewEncoder().String(windows)
	if err != nil {
		t.Fatal(err)
	}
	keywords := regexp.MustCompile(`\[[A-EG-Z]\w+\]|\b(OPEN|CLOSED|Open|Closed|CV|LINK|NODE|IF|THEN|ELSE|AND|OR|RULE|PRV|PCV|HEAD|YES|LPS|KPA|D-W|PDA|PM|MASS|FIFO|DISABLED)\b`)
	sections := strings.Split(strings.TrimSuffix(clean, "[END]\n"), "\n[")
	sections[0] = sections[0][1:]
	// Nodes and links are numbered in the order of the file, so their sections keep theirs.
	reordered := slices.Concat(sections[7:], sections[4:7], sections[2:4], sections[:2])
	slices.Reverse(reordered[:len(sections)-7])
	body, extra, _ := strings.Cut(clean[strings.Index(clean, "[JUNCTIONS]"):], "[PATTERNS]")

	want := read(t, clean)
	want.Warnings = nil
	for name, text := range map[string]string{
		"byte-order mark":         "\ufeff" + clean,
		"UTF-16 little-endian":    inUTF16("\ufeff"+windows, binary.LittleEndian),
		"UTF-16 big-endian":       inUTF16("\ufeff"+clean, binary.BigEndian),
		"UTF-16 without a mark":   inUTF16(windows, binary.LittleEndian),
		"UTF-16 with padding":     inUTF16("\ufeff"+windows+"\x1a\x00", binary.LittleEndian),
		"Windows-1252":            ansi,
		"CR LF":                   windows,
		"CR":                      strings.ReplaceAll(clean, "\n", "\r"),
		"CR CR LF":                strings.ReplaceAll(clean, "\n", "\r\r\n"),
		"trailing NUL":            windows + strings.Repeat("\x00", 500),
		"Ctrl-Z and no [END]":     strings.TrimSuffix(clean, "[END]\n") + "\x1a",
		"no last line end":        strings.TrimSuffix(clean, "\n\n[END]\n"),
		"rubbish after [END]":     clean + "\x00\x01\x02 [PIPES]",
		"lower case":              keywords.ReplaceAllStringFunc(clean, strings.ToLower),
		"sections in any order":   "[" + strings.Join(reordered, "\n["),
		"quoted IDs":              regexp.MustCompile(`\b(Lake|Tower|P1|day)\b`).ReplaceAllString(clean, `"$1"`),
		"long lines":              strings.Replace(clean, "J3   11", "J3"+strings.Repeat(" ", 100_000)+"11", 1),
		"tabs":                    strings.Replace(clean, body, regexp.MustCompile(`  +`).ReplaceAllString(body, "\t"), 1),
		"comments after headings": strings.Replace(clean, extra, strings.Replace(extra, "[TIMES]", "  [ TIMES ] ;of the run", 1), 1),
	} {
		t.Run(name, func(t *testing.T) {
			if text == clean {
				t.Fatal("the variant is the clean file")
			}
			got := read(t, text)
			got.Warnings, got.Encoding = nil, ""
			same(t, "model", got, want)
		})
	}
}

func TestOldPumps(t *testing.T) {
	net := read(t, small+"[PUMPS]\nA R J09 25\nB R J09 200 1500\nC R J09 300 250 1000 100 2000 2500")
	same(t, "a power", net.Links[1].Drive.Power, 25)
	same(t, "curves", []string{net.Links[2].Curve, net.Links[3].Curve}, []string{"B", "C"})
	same(t, "a design point", net.Curves[0].Points, []inp.Point{{X: 1500, Y: 200}})
	same(t, "three points", net.Curves[1].Points, []inp.Point{{X: 0, Y: 300}, {X: 1000, Y: 250}, {X: 2000, Y: 100}})
}

func TestLongIDsAndRows(t *testing.T) {
	id := strings.Repeat("North-zone-", 30)
	net := read(t, strings.ReplaceAll(small, "J09", id)+"[PATTERNS]\nweek"+strings.Repeat(" 1.25", 2016))
	same(t, "ID", net.Links[0].To, id)
	same(t, "multipliers", net.Patterns[0].Factors, slices.Repeat([]float64{1.25}, 2016))
	net = read(t, small+"[PATTERNS]\n"+strings.Repeat("a"+strings.Repeat(" 2", 5000)+"\nb 3\n", 110))
	same(t, "a pattern of a megabyte", net.Patterns[0].Factors, slices.Repeat([]float64{2}, 550_000))
}

func TestRangesOfIDs(t *testing.T) {
	net := read(t, small+"[PIPES]\n2 R J09 1 1 1\n10 R J09 1 1 1\n11 R J09 1 1 1\n[STATUS]\n2 10 CLOSED")
	var closed []string
	for _, link := range net.Links {
		if link.Status == inp.Closed {
			closed = append(closed, link.ID)
		}
	}
	same(t, "closed links", closed, []string{"2", "10"})
}

func TestIrregularLinesAreReadWithAWarning(t *testing.T) {
	for extra, want := range map[string]string{
		"[TIMES]\nStart ClockTime 18 PM":       `town.inp:9: "18 PM" is read as 18:00`,
		"[COORDS]\nR 1 2":                      `town.inp:8: [COORDS] is read as [COORDINATES]`,
		"[COORDINATES]\nGone 1 2":              `town.inp:9: this line of [COORDINATES] is ignored: no node "Gone"`,
		"[CONTRLS]\nLINK P1 OPEN AT TIME 1":    `town.inp:8: section [CONTRLS] is kept, but has no effect (did you mean "CONTROLS"?)`,
		"[END]\n[PIPES]\nP2 R J09 100 12 120":  `town.inp:9: [PIPES] follows [END] and is ignored`,
		"[PIPES]\nP2 R J09":                    `town.inp:9: pipe P2: fields are missing: read as length 330, diameter 10 and roughness 130`,
		"[TANKS]\nT 30 5 0 10 0":               `town.inp:9: tank T: with no diameter and no volume curve it is a reservoir at head 35`,
		"[DEMANDS]\nR 4":                       `town.inp:9: reservoir R: [DEMANDS] applies to junctions only; the line is ignored`,
		"[RULES]\nRULE r\nIF SYSTEM TIME > 1":  `town.inp:9: rule r: it has no THEN and does nothing`,
		"[PUMPS]\nU R J09 POWER 5 SPEED 1 0.2": `town.inp:9: pump U: "0.2" is no keyword with a value and is ignored`,
	} {
		same(t, extra, read(t, small+extra).Warnings.Error(), want)
	}
}

func TestTheNameAndUnitsOfAChemical(t *testing.T) {
	for line, want := range map[string][2]string{
		"Chemical Chlorine ug/L": {"Chlorine", "ug/L"},
		"Chemical Chlorine":      {"Chlorine", "mg/L"},
		"Chemical ug/L":          {"Chemical", "ug/L"},
		"Chemical Tracer ppm":    {"Tracer", "ppm"},
		"Chemical Chemical NTU":  {"Chemical", "NTU"},
		"Chlorine ug/L":          {"Chlorine", "ug/L"},
	} {
		net := read(t, small+"[OPTIONS]\nQuality "+line)
		same(t, line, [2]string{net.Options.ChemicalName, net.Options.ChemicalUnits}, want)
		checkSurvivesWriting(t, net)
	}
}
