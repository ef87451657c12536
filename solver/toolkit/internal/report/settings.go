package report

import (
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Level is how much of a run's course the report tells.
type Level int

// The levels of the status report.
const (
	NoStatus Level = iota
	Changes        // of tanks and links, at each time
	Trials         // and every trial of the solver
)

// The columns that the tables can have, in their order.
const (
	elevation = iota
	demand
	head
	pressure
	nodeQuality
	length
	diameter
	flow
	velocity
	headLoss
	linkQuality
	state
	setting
	reaction
	friction
	columnCount
)

var columnNames = [columnCount]string{
	"Elevation", "Demand", "Head", "Pressure", "Quality", "Length", "Diameter", "Flow",
	"Velocity", "Headloss", "Quality", "State", "Setting", "Reaction", "F-Factor",
}

type column struct {
	shown        bool
	precision    int
	below, above float64 // a row is left out unless its value lies between
}

// Selection is the nodes or the links that the tables list.
type Selection struct {
	All    bool
	listed bool
	ids    map[string]bool
}

func (s *Selection) any() bool          { return s.All || s.listed }
func (s *Selection) has(id string) bool { return s.All || s.listed && s.ids[id] }

// Rename follows an element to its new ID. An empty one removes it.
func (s *Selection) Rename(from, to string) {
	if s.ids[from] {
		delete(s.ids, from)
		if to != "" {
			s.ids[to] = true
		}
	}
}

// Settings are what the statements of [REPORT] control.
type Settings struct {
	Status                    Level
	Summary, Messages, Energy bool
	Nodes, Links              Selection
	File                      string // for the tables, if not the report itself

	pageSize int
	columns  [columnCount]column
}

// Defaults returns the settings of a file without a [REPORT] section.
func Defaults() Settings {
	s := Settings{Summary: true, Messages: true}
	for i := range s.columns {
		s.columns[i] = column{precision: 2, below: math.Inf(1), above: math.Inf(-1)}
	}
	for _, i := range []int{demand, head, pressure, nodeQuality, flow, velocity, headLoss} {
		s.columns[i].shown = true
	}
	s.columns[friction].precision = 3
	return s
}

// Clone returns a copy that shares nothing. Its maps are built anew, entry by entry.
func (s *Settings) Clone() Settings {
	c := *s
	c.Nodes.ids, c.Links.ids = maps.Collect(maps.All(s.Nodes.ids)), maps.Collect(maps.All(s.Links.ids))
	return c
}

// HideQuality takes the quality column out of the node tables.
func (s *Settings) HideQuality() { s.columns[nodeQuality].shown = false }

// HasTables reports whether the report needs the results of each period.
func (s *Settings) HasTables() bool { return s.Nodes.any() || s.Links.any() }

// StatementError is a fault in a statement, with EPANET's code for it.
type StatementError struct {
	Code  int
	Cause string
}

func (e *StatementError) Error() string { return e.Cause }

func fault(code int, format string, a ...any) *StatementError {
	return &StatementError{code, fmt.Sprintf(format, a...)}
}

func starts(word, keyword string) bool {
	return len(word) >= len(keyword) && strings.EqualFold(word[:len(keyword)], keyword)
}

// wordPattern matches a word, in quotes or not, or a comment.
var wordPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`"[^"]*"|[^\s;]+|;.*`) })

func wordsOf(statement string) (words []string) {
	if !strings.ContainsAny(statement, `";`) {
		return strings.Fields(statement)
	}
	for _, word := range wordPattern().FindAllString(statement, -1) {
		if word[0] != ';' {
			words = append(words, strings.Trim(word, `"`))
		}
	}
	return words
}

// Apply carries out one statement. The functions tell which IDs exist.
func (s *Settings) Apply(statement string, nodes, links func(id string) bool) *StatementError {
	words := wordsOf(statement)
	if len(words) < 2 {
		return fault(201, "a report statement needs a keyword and a value")
	}
	keyword, last := words[0], words[len(words)-1]
	switch {
	case starts(keyword, "PAGE"):
		lines, err := number(last, 0, 255)
		if err == nil {
			s.pageSize = int(lines)
		}
		return err
	case starts(keyword, "STATUS"):
		if i := slices.IndexFunc(levelNames, func(name string) bool { return starts(last, name) }); i >= 0 {
			s.Status = Level(i)
		}
	case starts(keyword, "SUMM"):
		setSwitch(&s.Summary, last)
	case starts(keyword, "MESS"):
		setSwitch(&s.Messages, last)
	case starts(keyword, "ENER"):
		setSwitch(&s.Energy, last)
	case starts(keyword, "NODE"):
		return s.Nodes.choose(words[1:], nodes, 203, "node")
	case starts(keyword, "LINK"):
		return s.Links.choose(words[1:], links, 204, "link")
	case starts(keyword, "FILE"):
		s.File = words[1]
	case starts(keyword, "HEADLOSS"):
		return s.columns[headLoss].apply(words[1:])
	default:
		i := slices.IndexFunc(columnNames[:], func(name string) bool { return starts(keyword, name) })
		if i < 0 {
			return fault(201, "no report keyword %q", keyword)
		}
		return s.columns[i].apply(words[1:])
	}
	return nil
}

var levelNames = []string{"NO", "YES", "FULL"}

// setSwitch reports whether word is YES or NO. Any other leaves the switch alone.
func setSwitch(on *bool, word string) bool {
	known := starts(word, "YES") || starts(word, "NO")
	if known {
		*on = starts(word, "YES")
	}
	return known
}

func number(word string, least, most float64) (float64, *StatementError) {
	x, err := strconv.ParseFloat(word, 64)
	if err != nil || math.IsNaN(x) {
		return 0, fault(202, "%q is not a number", word)
	}
	if x < least || x > most {
		return 0, fault(213, "%s is not between %g and %g", word, least, most)
	}
	return x, nil
}

func (s *Selection) choose(ids []string, exists func(string) bool, code int, kind string) *StatementError {
	last := ids[len(ids)-1]
	for _, keyword := range []string{"NONE", "ALL"} {
		if strings.EqualFold(last, keyword) || starts(last, keyword) && !exists(last) {
			s.All, s.listed = keyword == "ALL", false
			return nil
		}
	}
	for _, id := range ids {
		if !exists(id) {
			return fault(code, "no %s %q", kind, id)
		}
	}
	if s.ids == nil {
		s.ids = map[string]bool{}
	}
	for _, id := range ids {
		s.ids[id] = true
	}
	s.All, s.listed = false, true
	return nil
}

func (c *column) apply(words []string) *StatementError {
	if setSwitch(&c.shown, words[0]) {
		return nil
	}
	if len(words) < 2 {
		return fault(201, "expected YES, NO, or BELOW, ABOVE or PRECISION and a number")
	}
	x, err := number(words[1], math.Inf(-1), math.Inf(1))
	switch {
	case err != nil:
		return err
	case starts(words[0], "BELOW"):
		c.below = x
	case starts(words[0], "ABOVE"):
		c.above = x
	case starts(words[0], "PREC"):
		c.shown, c.precision = true, int(math.Round(min(max(x, 0), 17)))
	default:
		return fault(213, "expected BELOW, ABOVE or PRECISION, not %q", words[0])
	}
	return nil
}

// Statements returns a [REPORT] section that gives these settings.
func (s *Settings) Statements() []string {
	answer := map[bool]string{false: "NO", true: "YES"}
	lines := []string{
		"PAGESIZE " + strconv.Itoa(s.pageSize), "STATUS " + levelNames[s.Status],
		"SUMMARY " + answer[s.Summary], "ENERGY " + answer[s.Energy], "MESSAGES " + answer[s.Messages],
	}
	if s.File != "" {
		lines = append(lines, "FILE "+quoted(s.File))
	}
	lines = append(lines, s.Nodes.statements("NODES")...)
	lines = append(lines, s.Links.statements("LINKS")...)
	defaults := Defaults()
	for i, c := range s.columns {
		name := columnNames[i]
		if c.precision != defaults.columns[i].precision || c.shown && !defaults.columns[i].shown {
			lines = append(lines, fmt.Sprintf("%s PRECISION %d", name, c.precision))
		}
		if !c.shown && (defaults.columns[i].shown || c.precision != defaults.columns[i].precision) {
			lines = append(lines, name+" NO")
		}
		if !math.IsInf(c.below, 0) {
			lines = append(lines, fmt.Sprintf("%s BELOW %v", name, c.below))
		}
		if !math.IsInf(c.above, 0) {
			lines = append(lines, fmt.Sprintf("%s ABOVE %v", name, c.above))
		}
	}
	return lines
}

func (s *Selection) statements(keyword string) (lines []string) {
	if s.All {
		return []string{keyword + " ALL"}
	}
	if s.listed {
		for _, id := range slices.Sorted(maps.Keys(s.ids)) {
			lines = append(lines, keyword+" "+quoted(id))
		}
	}
	return lines
}

func quoted(word string) string {
	if strings.ContainsAny(word, " \t;") {
		return `"` + word + `"`
	}
	return word
}
