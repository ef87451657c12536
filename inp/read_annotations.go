package inp

import "strings"

// The sections of this file do not change results. Editors leave stale rows in
// them, so a faulty row is a warning.

func (p *parser) readTitle() {
	line := p.at.Text
	if rest, guarded := strings.CutPrefix(line, noBreakSpace); guarded && needsGuard(rest) {
		line = rest
	}
	p.net.Title = append(p.net.Title, line)
}

func (p *parser) readReport()   { p.keepStatement(&p.net.Report) }
func (p *parser) readBackdrop() { p.keepStatement(&p.net.Backdrop) }

func (p *parser) keepStatement(statements *[]string) {
	if statement := trimBlanks(p.statement); looksLikeHeading(statement) {
		p.ignore("it looks like a heading")
	} else {
		*statements = append(*statements, statement)
	}
}

func (p *parser) ignore(cause string) {
	p.warn(codeSyntax, "this line of [%s] is ignored: %s", p.at.Section, cause)
}

// annotated returns the position of the element that field i names, or warns.
func (p *parser) annotated(i int, ids *index, what string) (int, bool) {
	at, found := ids.find(p.field(i))
	if !found && !p.droppedLinks[p.field(i)] {
		p.ignore("no " + what + " " + quoted(p.field(i)))
	}
	return at, found
}

// point reads fields i and i+1, or warns.
func (p *parser) point(i int) (Point, bool) {
	x, isX := parseNumber(p.field(i))
	y, isY := parseNumber(p.field(i + 1))
	switch {
	case len(p.fields) < i+2:
		p.ignore("it lacks x or y")
	case !isX:
		p.ignore(numberError(p.fields[i]).Error())
	case !isY:
		p.ignore(numberError(p.fields[i+1]).Error())
	}
	return Point{x, y}, isX && isY
}

func (p *parser) readPosition() {
	at, found := p.annotated(0, p.nodes, "node")
	if !found {
		return
	}
	if point, ok := p.point(1); ok {
		if len(p.positions) == cap(p.positions) {
			p.positions = make([]Point, 0, len(p.net.Nodes))
		}
		p.positions = append(p.positions, point)
		p.net.Nodes[at].Position = &p.positions[len(p.positions)-1]
	}
}

func (p *parser) readVertex() {
	at, found := p.annotated(0, p.links, "link")
	if !found {
		return
	}
	if point, ok := p.point(1); ok {
		p.net.Links[at].Vertices = append(p.net.Links[at].Vertices, point)
	}
}

func (p *parser) readTag() {
	switch subject := stemIndex(p.fields[0], "NODE", "LINK"); {
	case subject < 0 || len(p.fields) < 3:
		p.ignore("expected NODE or LINK, an ID and a tag")
	case subject == 0:
		if at, found := p.annotated(1, p.nodes, "node"); found {
			p.net.Nodes[at].Tag = p.fields[2]
		}
	default:
		if at, found := p.annotated(1, p.links, "link"); found {
			p.net.Links[at].Tag = p.fields[2]
		}
	}
}

func (p *parser) readLabel() {
	at, ok := p.point(0)
	if !ok {
		return
	}
	label := Label{At: at, Text: p.field(2), Anchor: p.field(3)}
	first, last := strings.IndexByte(p.statement, '"'), strings.LastIndexByte(p.statement, '"')
	switch {
	case len(p.fields) == 4 && p.nodes.has(label.Anchor):
	case first < last: // the text may hold quotes itself, as in "12" main"
		label.Text, label.Anchor = p.statement[first+1:last], trimBlanks(p.statement[last+1:])
	case len(p.fields) > 3:
		label.Text, label.Anchor = strings.Join(p.fields[2:], " "), ""
	}
	if !p.nodes.has(label.Anchor) {
		label.Anchor = ""
	}
	p.net.Labels = append(p.net.Labels, label)
}
