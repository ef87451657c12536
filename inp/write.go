package inp

import (
	"bufio"
	"io"
	"strings"

	"pipewright/internal/textfile"
)

// Write writes the model as an input file. Reading it back gives the same model,
// with its elements in the same order, as far as the format can hold it: a closed
// pump loses its speed, and a junction without a demand gains one of zero.
//
// The model need not be complete or valid, but text that would change the structure
// of the file, such as an ID with a line break, is refused as [Errors] before
// anything is written.
//
// Sections that EPANET does not define go after [END], where it does not look.
func Write(w io.Writer, n *Network) error {
	if err := checkWritable(n); err != nil {
		return err
	}
	if n.Encoding == "" {
		return writeUTF8(w, n)
	}
	var text strings.Builder
	_ = writeUTF8(&text, n) // a builder does not fail
	encoded, err := textfile.Encode(text.String(), n.Encoding)
	if err == nil {
		_, err = io.WriteString(w, encoded)
	}
	return err
}

func writeUTF8(w io.Writer, n *Network) error {
	out := &writer{net: n, table: table{out: bufio.NewWriterSize(w, 64<<10)}}
	for _, part := range []func(){
		out.title, out.nodes, out.links, out.tags, out.demands, out.emitters, out.leakage, out.statuses,
		out.patterns, out.curves, out.controls, out.rules, out.energy,
		out.initialQuality, out.sources, out.reactions, out.mixing,
		out.times, out.report, out.options, out.drawing, out.end,
	} {
		part()
	}
	return out.out.Flush()
}

type writer struct {
	table
	net *Network
}

func checkWritable(n *Network) error {
	c := checker{net: n}
	for i := range n.Nodes {
		c.about(n.Nodes[i].Kind.String(), n.Nodes[i].ID)
		c.checkID(c.at.ID)
	}
	for i := range n.Links {
		c.about(n.Links[i].Kind.element(), n.Links[i].ID)
		c.checkID(c.at.ID)
	}
	for _, pattern := range n.Patterns {
		c.about("pattern", pattern.ID)
		c.checkTableID(pattern.ID)
	}
	for _, curve := range n.Curves {
		c.about("curve", curve.ID)
		c.checkTableID(curve.ID)
	}
	c.checkStatements("REPORT", n.Report)
	c.checkStatements("BACKDROP", n.Backdrop)
	for _, extra := range n.Extra {
		c.about("section", extra.Name)
		name := trimBlanks(extra.Name)
		if strings.ContainsAny(name, "];\r\n\x00") || findSection(name) != nil || strings.EqualFold(name, "END") {
			c.fail(codeUnknownSection, name, "an extra section cannot have this name")
		}
		for _, line := range extra.Lines {
			c.checkLine(line, strings.HasPrefix(trimBlanks(line), "["))
		}
	}
	return c.err()
}

func (c *checker) checkStatements(section string, lines []string) {
	c.about("section", section)
	for _, line := range lines {
		c.checkLine(line, looksLikeHeading(line))
	}
}

func (c *checker) checkLine(line string, isHeading bool) {
	if isHeading || strings.ContainsAny(line, "\r\n\x00") {
		c.fail(codeSyntax, "", "%s must be one line, and not a heading", quoted(line))
	}
}

// looksLikeHeading reports whether EPANET, which sees through a quote, would start a section at line.
func looksLikeHeading(line string) bool {
	return strings.HasPrefix(strings.TrimPrefix(trimBlanks(line), `"`), "[")
}

// needsGuard reports whether a line of the title would not be read as it
// stands. Such a line is written after a no-break space.
func needsGuard(line string) bool {
	line = strings.TrimLeft(line, noBreakSpace)
	return looksLikeHeading(line) || strings.HasPrefix(trimBlanks(line), ";")
}

func (w *writer) title() {
	w.section("TITLE", "")
	w.flushHeading()
	for _, title := range w.net.Title {
		if line := oneLine(title); needsGuard(line) {
			w.folded(noBreakSpace + line)
		} else if trimBlanks(line) != "" {
			w.folded(line)
		}
	}
}

func (w *writer) report() { w.statements("REPORT", w.net.Report) }

func (w *writer) statements(section string, lines []string) {
	w.section(section, "")
	for _, line := range lines {
		w.verbatim(line)
	}
}

func (w *writer) tags() {
	w.section("TAGS", "")
	for i := range w.net.Nodes {
		if node := &w.net.Nodes[i]; node.Tag != "" {
			w.word("NODE").id(node.ID).id(node.Tag).done("")
		}
	}
	for i := range w.net.Links {
		if link := &w.net.Links[i]; link.Tag != "" {
			w.word("LINK").id(link.ID).id(link.Tag).done("")
		}
	}
}

func (w *writer) drawing() {
	w.section("COORDINATES", "Node X Y")
	for i := range w.net.Nodes {
		if node := &w.net.Nodes[i]; node.Position != nil {
			w.id(node.ID).numbers(node.Position.X, node.Position.Y).done("")
		}
	}
	w.section("VERTICES", "Link X Y")
	for i := range w.net.Links {
		for _, vertex := range w.net.Links[i].Vertices {
			w.id(w.net.Links[i].ID).numbers(vertex.X, vertex.Y).done("")
		}
	}
	w.section("LABELS", "X Y Text Anchor")
	for _, label := range w.net.Labels {
		text := oneLine(label.Text)
		if label.Anchor != "" || strings.Contains(text, ";") {
			text = strings.ReplaceAll(text, `"`, "'")
		}
		w.numbers(label.At.X, label.At.Y).word(`"` + text + `"`).optional(label.Anchor).done("")
	}
	w.statements("BACKDROP", w.net.Backdrop)
}

func (w *writer) end() {
	w.section("END", "")
	w.flushHeading()
	for _, extra := range w.net.Extra {
		w.section(extra.Name, "")
		w.flushHeading()
		for _, line := range extra.Lines {
			w.verbatim(line)
		}
	}
}
