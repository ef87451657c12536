package inp

import (
	"fmt"
	"strings"

	"pipewright/internal/suggest"
)

const (
	mostWarnings = 20
	// mostRangeWork bounds the elements that rows with a range of IDs visit in all.
	mostRangeWork = 200_000_000
)

func (p *parser) warn(code int, format string, args ...any) {
	warning := p.at
	warning.Code, warning.Message = code, fmt.Sprintf(format, args...)
	p.warnings.add(mostWarnings, warning)
}

// field returns field i of the current line, or "" past its end.
func (p *parser) field(i int) string {
	if i < len(p.fields) {
		return p.fields[i]
	}
	return ""
}

// reference returns field i as an ID, where "*" holds the place of none.
func (p *parser) reference(i int) string {
	if id := p.field(i); id != "*" {
		return id
	}
	return ""
}

func (p *parser) last() int { return len(p.fields) - 1 }

// need reports whether the line has count fields, and fails with its form if not.
func (p *parser) need(count int, form string) bool {
	if len(p.fields) >= count {
		return true
	}
	var hint string
	switch {
	case strings.Contains(p.statement, ","):
		hint = " (spaces or tabs separate fields, commas do not)"
	case len(p.fields) == 1 && strings.Contains(p.comment, ";"):
		hint = " (spaces or tabs separate fields; a semicolon starts a comment)"
	case strings.Contains(p.statement, noBreakSpace):
		hint = " (a no-break space does not separate fields)"
	}
	p.fail(codeSyntax, "", "too few fields: expected %s%s", form, hint)
	return false
}

// number reads field i. An absent or faulty field gives fallback.
func (p *parser) number(i int, what string, fallback float64) float64 {
	if i >= len(p.fields) {
		return fallback
	}
	value, ok := parseNumber(p.fields[i])
	if !ok {
		p.fail(codeNumber, p.fields[i], "%s %v", what, numberError(p.fields[i]))
		return fallback
	}
	return value
}

func (p *parser) isNumber(i int) bool {
	_, ok := parseNumber(p.field(i))
	return ok
}

// choice returns the position of the word that field i starts with, or fails
// and returns -1. A word in mixed case may be cut to its capitals: "EFFIciency".
func (p *parser) choice(i, code int, what string, words ...string) int {
	for at, word := range words {
		if word != "" && startsWith(p.field(i), stemOf(word)) {
			return at
		}
	}
	p.failChoice(i, code, what, words)
	return -1
}

func (p *parser) failChoice(i, code int, what string, words []string) {
	var options []string
	for _, word := range words {
		if word != "" {
			options = append(options, strings.ToUpper(word))
		}
	}
	hint := suggest.Hint(p.field(i), options)
	if hint == "" && len(options) <= 12 {
		hint = ": expected " + strings.Join(options[:len(options)-1], ", ") + " or " + options[len(options)-1]
	}
	p.fail(code, p.field(i), "unknown %s %s%s", what, quoted(p.field(i)), hint)
}

func stemOf(word string) string {
	if stem := strings.TrimRight(word, "abcdefghijklmnopqrstuvwxyz"); stem != "" && 'A' <= word[0] {
		return stem
	}
	return word
}

// seconds reads the time in field i, whose unit may follow.
func (p *parser) seconds(i, code int) (float64, bool) {
	seconds, irregular, err := parseSeconds(p.field(i), p.field(i+1))
	if err != nil {
		p.fail(code, p.field(i), "%v", err)
	} else if irregular {
		p.warn(code, "%s is read as %s", quoted(p.field(i)+" "+p.field(i+1)), FormatTime(int64(seconds)))
	}
	return seconds, err == nil
}

// node returns the node that field i names, or fails and returns nil.
func (p *parser) node(i int) *Node {
	node := p.needNode(p.field(i), codeNoNode)
	if node != nil && p.at.Element == "" {
		p.about(node.Kind.String(), node.ID)
	}
	return node
}

// link returns the link that field i names, or nil. It fails unless the link's own line has.
func (p *parser) link(i, code int) *Link {
	if p.wasDropped(p.field(i)) {
		return nil
	}
	link := p.needLink(p.field(i), code)
	if link != nil && p.at.Element == "" {
		p.about(link.Kind.element(), link.ID)
	}
	return link
}

func (p *parser) wasDropped(id string) bool {
	return p.droppedLinks[id] && !p.links.has(id)
}

// idRange returns a test for the IDs from field i to field i+1, to be applied
// to count elements. Bounds that start with digits compare as numbers.
func (p *parser) idRange(i, count int) func(id string) bool {
	p.rangeWork += count
	if p.rangeWork > mostRangeWork {
		p.fail(codeSyntax, "", "too many rows with a range of IDs for a model of this size: give one ID a row")
		return nil
	}
	first, last := p.field(i), p.field(i+1)
	if low, high := leadingInteger(first), leadingInteger(last); low > 0 && high > 0 {
		return func(id string) bool { n := leadingInteger(id); return low <= n && n <= high }
	}
	return func(id string) bool { return first <= id && id <= last }
}

// nodeRange calls apply for each node in the range that starts at field i.
func (p *parser) nodeRange(i int, apply func(*Node)) {
	applyToRange(p, i, p.net.Nodes, func(n *Node) string { return n.ID }, apply)
}

// linkRange calls apply for each link in the range that starts at field i.
func (p *parser) linkRange(i int, apply func(*Link)) {
	applyToRange(p, i, p.net.Links, func(l *Link) string { return l.ID }, apply)
}

func applyToRange[T any](p *parser, field int, elements []T, id func(*T) string, apply func(*T)) {
	within, found := p.idRange(field, len(elements)), false
	if within == nil {
		return
	}
	for i := range elements {
		if within(id(&elements[i])) {
			apply(&elements[i])
			found = true
		}
	}
	if !found {
		p.warn(codeSyntax, "no ID lies in the range from %s to %s", quoted(p.field(field)), quoted(p.field(field+1)))
	}
}

// define enters the current line's ID into an index, unless it is unusable or taken.
func (p *parser) define(ids *index, lines *[]int32) bool {
	id := p.fields[0]
	if !p.checkID(id) {
		return false
	}
	if !ids.add(id) {
		p.fail(codeDuplicate, id, "line %d has this ID already", lineOf(id, ids, *lines))
		return false
	}
	*lines = append(*lines, int32(p.at.Line))
	return true
}
