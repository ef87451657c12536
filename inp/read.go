package inp

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode/utf8"

	"pipewright/internal/modelsize"
	"pipewright/internal/textfile"
)

// ReadFile is [Read] on the named file.
func ReadFile(path string) (*Network, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // only read
	return Read(file, path)
}

// Read reads an input file and validates the model. The name is for messages.
// Faults of the file come all at once as [Errors], with a nil network.
func Read(r io.Reader, name string) (*Network, error) {
	p, err := parse(r, name)
	if err != nil {
		return nil, err
	}
	p.checkWholeModel()
	if err := p.finish(); err != nil {
		return nil, err
	}
	return p.net, nil
}

// Parse reads an input file whose model may be unfinished. It finds the faults
// of single lines, but not those of the whole, such as a junction without a
// link. With [Errors] it still returns all that it could read, less the links,
// controls and rules that refer to missing elements.
func Parse(r io.Reader, name string) (*Network, error) {
	p, err := parse(r, name)
	if err != nil {
		return nil, err
	}
	err = p.finish()
	return p.net, err
}

// parser holds the state of reading one file.
type parser struct {
	checker
	warnings faultList

	fields      []string // of the current line
	statement   string   // the current line less its comment
	comment     string
	lineComment string // the comment that stood alone on the line before

	nodeLines, linkLines, curveLines []int32
	droppedLinks                     map[string]bool // so that one mistake gives one message

	longPatterns     map[string]int // how many multipliers to allocate, by ID
	demands          []Demand       // blocks from which nodes take their single values
	positions        []Point
	listed           []bool // by node: [DEMANDS] has replaced the demand of [JUNCTIONS]
	multiplierLine   int
	pressureLimitsAt Error
	rangeWork        int
	rule             ruleState
}

func parse(r io.Reader, name string) (*parser, error) {
	raw, err := readAll(r, name)
	if err != nil {
		return nil, err
	}
	text, damage := textfile.Tidy(raw)
	p := &parser{checker: checker{net: New(), at: Error{File: name}}}
	if _, verbatim := r.(textfile.Verbatim); !verbatim {
		if text, p.net.Encoding, err = textfile.Recode(text); err != nil {
			return nil, encodingRefusal(name, err)
		}
	}
	p.clash = func(message string) { p.warn(codeValveAtValve, "%s, which EPANET may refuse", message) }
	blocks, ended := p.splitSections(text)
	if binary, ok := errors.AsType[*textfile.BinaryError](damage); ok && !ended {
		return nil, refusal(name, binary.Line, codeSyntax, "a NUL byte: this is not a text file, or it is damaged")
	}
	if err := p.reserve(blocks); err != nil {
		return nil, err
	}
	slices.SortStableFunc(blocks, func(a, b block) int { return cmp.Compare(a.section.phase, b.section.phase) })
	for _, b := range blocks {
		p.readBlock(b)
	}
	p.endRule()
	p.settlePressureLimits()
	return p, nil
}

func refusal(file string, line, code int, format string, args ...any) Errors {
	return Errors{{File: file, Line: line, Code: code, Message: fmt.Sprintf(format, args...)}}
}

func encodingRefusal(file string, err error) error {
	if foreign, ok := errors.AsType[*textfile.EncodingError](err); ok {
		return refusal(file, foreign.Line, codeSyntax, "this line is not in %s", foreign.CodePage)
	}
	return err
}

// reserve allocates the nodes and links once, for as many as there are rows.
func (p *parser) reserve(blocks []block) error {
	var nodes, links, tables int
	p.longPatterns = map[string]int{}
	for _, b := range blocks {
		switch b.section.phase {
		case junctionPhase, storagePhase:
			nodes += b.rows
		case linkPhase:
			links += b.rows
		}
		if b.section.phase == tablePhase || b.section.name == "PUMPS" { // a pump of the old form brings its curve
			tables += b.rows
		}
		if b.section.name == "PATTERNS" && len(b.body) > 1<<20 {
			p.measureLongPatterns(b.body)
		}
	}
	if max(nodes, links) > modelsize.MaxElements {
		return refusal(p.at.File, 0, codeInput, "%d nodes and %d links: the limit is %d of each",
			nodes, links, modelsize.MaxElements)
	}
	p.net.Nodes, p.nodeLines = slices.Grow(p.net.Nodes, nodes), make([]int32, 0, nodes)
	p.net.Links, p.linkLines = slices.Grow(p.net.Links, links), make([]int32, 0, links)
	p.demands, p.listed = make([]Demand, 0, nodes), make([]bool, nodes)
	p.makeIndexes(nodes, links, tables, tables)
	p.droppedLinks = map[string]bool{}
	return nil
}

// readBlock hands each line that has fields to the reader of its section.
func (p *parser) readBlock(b block) {
	p.at.Section, p.at.Line, p.lineComment = b.section.name, b.line, ""
	for rest, lines := b.body, 1; rest != ""; {
		var line string
		p.at.Line += lines
		line, rest, lines = cutLine(rest)
		if p.setLine(line) {
			b.section.read(p)
			p.lineComment = ""
		} else if p.comment != "" && !isColumnHeading(p.comment) {
			p.lineComment = p.comment
		}
	}
}

// cutLine returns the first line of text, the rest, and the number of lines taken:
// more than one where Write has folded a line that is too long for EPANET.
func cutLine(text string) (line, rest string, lines int) {
	line, rest, _ = strings.Cut(text, "\n")
	if len(line) <= longestLine-utf8.UTFMax || !strings.HasPrefix(rest, foldMark) {
		return line, rest, 1
	}
	parts := []string{line}
	for len(line) > longestLine-utf8.UTFMax && strings.HasPrefix(rest, foldMark) {
		line, rest, _ = strings.Cut(rest, "\n")
		parts = append(parts, line[len(foldMark):])
	}
	return strings.Join(parts, ""), rest, len(parts)
}

// isColumnHeading recognises the comments that head the tables of most files.
func isColumnHeading(comment string) bool {
	return startsWith(comment, "ID ") || startsWith(comment, "ID\t") || strings.Trim(comment, "-=. \t") == ""
}

// setLine makes line the current one and reports whether it has fields.
func (p *parser) setLine(line string) bool {
	var end int
	p.fields, end = splitFields(p.fields[:0], line)
	p.statement, p.comment = line[:end], trimBlanks(line[min(end+1, len(line)):])
	p.at.Text = line
	p.about("", "")
	return len(p.fields) > 0
}

// checkWholeModel adds the faults of the whole to those of single lines, each
// at the line of its element, unless that line has failed already.
func (p *parser) checkWholeModel() {
	failed := map[[2]string]bool{}
	for _, e := range p.faults.list {
		failed[[2]string{e.Element, e.ID}] = true
	}
	p.at = Error{File: p.at.File}
	p.relocate = func(e *Error) bool {
		switch e.Element {
		case "junction", "reservoir", "tank":
			e.Line = lineOf(e.ID, p.nodes, p.nodeLines)
		case "pipe", "pump", "valve":
			e.Line = lineOf(e.ID, p.links, p.linkLines)
		case "curve":
			e.Line = lineOf(e.ID, p.curves, p.curveLines)
		}
		return e.Element == "" || !failed[[2]string{e.Element, e.ID}]
	}
	p.checkModel()
}

func lineOf(id string, ids *index, lines []int32) int {
	position, _ := ids.find(id)
	return int(lines[position])
}

// finish puts warnings and faults in the order of their lines.
func (p *parser) finish() error {
	byLine := func(a, b *Error) int { return cmp.Compare(uint(a.Line-1), uint(b.Line-1)) } // no line goes last
	slices.SortStableFunc(p.warnings.list, byLine)
	slices.SortStableFunc(p.faults.list, byLine)
	p.net.Warnings = p.warnings.all(p.at.File, "warnings")
	return p.err()
}
