package inp

import (
	"strings"

	"pipewright/internal/suggest"
)

// phase orders the sections so that elements exist before lines refer to them.
// Within a phase, the order of the file holds.
type phase uint8

const (
	tablePhase phase = iota
	junctionPhase
	storagePhase
	optionPhase
	linkPhase
	detailPhase
)

type section struct {
	name  string
	phase phase
	read  func(*parser)
}

var sections = []section{
	{"TITLE", tablePhase, (*parser).readTitle},
	{"PATTERNS", tablePhase, (*parser).readPattern},
	{"CURVES", tablePhase, (*parser).readCurve},
	{"JUNCTIONS", junctionPhase, (*parser).readJunction},
	{"RESERVOIRS", storagePhase, (*parser).readStorage},
	{"TANKS", storagePhase, (*parser).readStorage},
	{"OPTIONS", optionPhase, (*parser).readOption},
	{"TIMES", optionPhase, (*parser).readTime},
	{"PIPES", linkPhase, (*parser).readPipe},
	{"PUMPS", linkPhase, (*parser).readPump},
	{"VALVES", linkPhase, (*parser).readValve},
	{"DEMANDS", detailPhase, (*parser).readDemand},
	{"EMITTERS", detailPhase, (*parser).readEmitter},
	{"LEAKAGE", detailPhase, (*parser).readLeakage},
	{"STATUS", detailPhase, (*parser).readStatus},
	{"CONTROLS", detailPhase, (*parser).readControl},
	{"RULES", detailPhase, (*parser).readClause},
	{"ENERGY", detailPhase, (*parser).readEnergy},
	{"QUALITY", detailPhase, (*parser).readInitialQuality},
	{"SOURCES", detailPhase, (*parser).readSource},
	{"REACTIONS", detailPhase, (*parser).readReaction},
	{"MIXING", detailPhase, (*parser).readMixing},
	{"REPORT", detailPhase, (*parser).readReport},
	{"TAGS", detailPhase, (*parser).readTag},
	{"COORDINATES", detailPhase, (*parser).readPosition},
	{"VERTICES", detailPhase, (*parser).readVertex},
	{"LABELS", detailPhase, (*parser).readLabel},
	{"BACKDROP", detailPhase, (*parser).readBackdrop},
}

// findSection returns the section with this name or an old short form of it, or nil.
func findSection(name string) *section {
	if strings.EqualFold(name, "COORDS") {
		name = "COORD"
	}
	for i := range sections {
		if len(name) >= 4 && startsWith(sections[i].name, name) {
			return &sections[i]
		}
	}
	return nil
}

// block is the text under one heading.
type block struct {
	section *section // nil if EPANET does not define it
	name    string
	line    int // of the heading
	body    string
	rows    int // lines that are neither blank nor comment
}

// splitSections returns the blocks of the sections that EPANET defines and
// whether it met [END]. Other sections go to Extra, even after [END].
func (p *parser) splitSections(text string) (blocks []block, ended bool) {
	var current block
	var start, offset, number int
	closeBlock := func(end int) {
		current.body = text[start:end]
		p.at.Line = current.line
		switch {
		case strings.EqualFold(current.name, "END"):
			ended = true
		case current.line == 0:
			if current.rows > 0 && end < len(text) {
				p.warn(codeSyntax, "text before the first section is ignored")
			}
		case current.section == nil:
			p.keepUnknown(current, ended)
		case ended && current.rows > 0:
			p.warn(codeSyntax, "[%s] follows [END] and is ignored", current.name)
		case !ended:
			if !strings.EqualFold(current.name, current.section.name) {
				p.warn(codeUnknownSection, "[%s] is read as [%s]", current.name, current.section.name)
			}
			blocks = append(blocks, current)
		}
	}
	for line := range strings.Lines(text) {
		number++
		offset += len(line)
		switch trimmed := trimBlanks(line); {
		case trimmed == "" || trimmed[0] == ';':
		case trimmed[0] == '[' && isHeading(trimmed, current.section):
			closeBlock(offset - len(line))
			name, _ := headingName(trimmed)
			current, start = block{section: findSection(name), name: name, line: number}, offset
		default:
			current.rows++
		}
	}
	closeBlock(len(text))
	if current.line == 0 && current.rows > 0 {
		p.at.Line = 0
		p.fail(codeSyntax, "", "no section such as [JUNCTIONS]: this is not an EPANET input file")
	}
	return blocks, ended
}

func headingName(line string) (name, rest string) {
	line, _, _ = strings.Cut(line[1:], ";")
	name, rest, _ = strings.Cut(line, "]")
	return trimBlanks(name), trimBlanks(rest)
}

// isHeading tells a heading from a title such as "[draft] North zone".
func isHeading(line string, within *section) bool {
	name, rest := headingName(line)
	return within == nil || within.name != "TITLE" || rest == "" || findSection(name) != nil
}

func (p *parser) keepUnknown(b block, afterEnd bool) {
	kept := Section{Name: b.name}
	if body := strings.Trim(b.body, "\n"); trimBlanks(body) != "" {
		kept.Lines = strings.Split(body, "\n")
	}
	p.net.Extra = append(p.net.Extra, kept)
	// EPANET accepts [ROUGHNESS] and ignores it.
	if afterEnd || strings.EqualFold(b.name, "ROUGHNESS") {
		return
	}
	p.warn(codeUnknownSection, "section [%s] is kept, but has no effect%s", shown(b.name),
		suggest.HintOf(b.name, func(yield func(string) bool) {
			for i := 0; i < len(sections) && yield(sections[i].name); i++ {
			}
		}))
}
