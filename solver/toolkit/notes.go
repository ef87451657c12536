package toolkit

import (
	"strings"

	"pipewright/internal/epanet"
)

// note returns the comment or the tag of an element.
func (p *Project) note(kind Object, index int, tag bool) (*string, error) {
	switch {
	case p.net == nil:
		return nil, errNoNetwork
	case kind > Curves || tag && kind > Links || p.exists(kind, index) != nil:
		return nil, errParameter
	case tag && kind == Nodes:
		return &p.net.Nodes[index-1].Tag, nil
	case tag:
		return &p.net.Links[index-1].Tag, nil
	}
	_, comment := p.identity(kind, index)
	return comment, nil
}

// Comment returns the comment of a node, link, pattern or curve.
func (p *Project) Comment(kind Object, index int) (string, error) {
	return valueAt(p.note(kind, index, false))
}

// SetComment sets the comment of a node, link, pattern or curve.
func (p *Project) SetComment(kind Object, index int, comment string) error {
	text, err := p.note(kind, index, false)
	if err == nil {
		*text = oneLine(comment)
	}
	return err
}

// Tag returns the tag of a node or link.
func (p *Project) Tag(kind Object, index int) (string, error) {
	return valueAt(p.note(kind, index, true))
}

// SetTag sets the tag of a node or link.
func (p *Project) SetTag(kind Object, index int, tag string) error {
	text, err := p.note(kind, index, true)
	if err == nil {
		*text = oneLine(tag)
	}
	return err
}

// Title returns the first three lines of the title.
func (p *Project) Title() ([3]string, error) {
	if p.net == nil {
		return [3]string{}, errNoNetwork
	}
	return epanet.Title(p.net), nil
}

// SetTitle replaces the title.
func (p *Project) SetTitle(lines [3]string) error {
	if p.net == nil {
		return errNoNetwork
	}
	p.net.Title = []string{oneLine(lines[0]), oneLine(lines[1]), oneLine(lines[2])}
	p.report.Title = p.net.Title[0]
	return nil
}

// oneLine keeps a text from breaking the line of the input file that it is saved on.
var oneLine = strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ").Replace
