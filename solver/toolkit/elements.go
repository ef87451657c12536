package toolkit

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/internal/textfile"
	"pipewright/solver/internal/hydraulic"
)

// Object is a kind of element.
type Object int

// The kinds of element.
const (
	Nodes Object = iota
	Links
	Patterns
	Curves
	Controls
	Rules
)

// missing is the error for an element of each kind that does not exist.
var missing = [...]Code{errNoNode, errNoLink, errNoPattern, errNoCurve, errNoControl, errNoRule}

// Count returns the number of elements of one kind.
func (p *Project) Count(kind Object) (int, error) {
	net := p.net
	if net == nil {
		return 0, errNoNetwork
	}
	switch kind {
	case Nodes:
		return len(net.Nodes), nil
	case Links:
		return len(net.Links), nil
	case Patterns:
		return len(net.Patterns), nil
	case Curves:
		return len(net.Curves), nil
	case Controls:
		return len(net.Controls), nil
	case Rules:
		return len(net.Rules), nil
	}
	return 0, errParameter
}

// Junctions returns the number of junctions. They are the first of the nodes.
func (p *Project) Junctions() (int, error) {
	if p.net == nil {
		return 0, errNoNetwork
	}
	return p.net.Junctions(), nil
}

// exists returns the error for an index that names no element.
func (p *Project) exists(kind Object, index int) error {
	count, err := p.Count(kind)
	if err == nil && (index < 1 || index > count) {
		return missing[kind]
	}
	return err
}

// identity returns the ID and comment of an element that exists. A control has no ID.
func (p *Project) identity(kind Object, index int) (id, comment *string) {
	switch net, i := p.net, index-1; kind {
	case Nodes:
		return &net.Nodes[i].ID, &net.Nodes[i].Comment
	case Links:
		return &net.Links[i].ID, &net.Links[i].Comment
	case Patterns:
		return &net.Patterns[i].ID, &net.Patterns[i].Comment
	case Curves:
		return &net.Curves[i].ID, &net.Curves[i].Comment
	case Rules:
		return &net.Rules[i].ID, &net.Rules[i].Comment
	}
	return nil, nil
}

// indexes returns the index of each ID of the nodes, links, patterns or curves.
func (p *Project) indexes(kind Object) map[string]int {
	if p.ids[kind] == nil {
		count, _ := p.Count(kind)
		p.ids[kind] = make(map[string]int, count)
		p.renumber(kind, 1)
	}
	return p.ids[kind]
}

// renumber records the indexes of the elements from first on, after they have moved.
func (p *Project) renumber(kind Object, first int) {
	ids := p.indexes(kind)
	count, _ := p.Count(kind)
	for index := first; index <= count; index++ {
		id, _ := p.identity(kind, index)
		ids[*id] = index
	}
}

// find returns the index of an ID, or 0. An ID too long for a C buffer is also
// known by the part that fits, as long as no other shares that part.
func (p *Project) find(kind Object, id string) int {
	index := p.indexes(kind)[id]
	if index == 0 {
		index = p.indexes(kind)[inOtherEncoding(id)]
	}
	if index != 0 || len(id) <= epanet.MaxID-utf8.UTFMax {
		return index
	}
	for long, i := range p.ids[kind] {
		if epanet.Clip(long, epanet.MaxID) == id {
			if index != 0 {
				return 0
			}
			index = i
		}
	}
	return index
}

// inOtherEncoding turns UTF-8 into Windows-1252, and the reverse. A caller may spell an ID in either.
func inOtherEncoding(id string) string {
	other, codePage, _ := textfile.Recode(id)
	if codePage == "" {
		other, _ = textfile.Encode(id, textfile.Western)
	}
	return other
}

// Index returns the index of the node, link, pattern or curve with an ID.
func (p *Project) Index(kind Object, id string) (int, error) {
	if p.net == nil {
		return 0, errNoNetwork
	}
	if kind < Nodes || kind > Curves {
		return 0, errParameter
	}
	if index := p.find(kind, id); index != 0 {
		return index, nil
	}
	return 0, missing[kind]
}

// ID returns the ID of a node, link, pattern, curve or rule.
func (p *Project) ID(kind Object, index int) (string, error) {
	if err := p.exists(kind, index); err != nil {
		return "", err
	}
	if id, _ := p.identity(kind, index); id != nil {
		return *id, nil
	}
	return "", errParameter
}

// optionalID is ID for a reference, where index 0 means none.
func (p *Project) optionalID(kind Object, index int) (string, error) {
	if index == 0 && p.net != nil {
		return "", nil
	}
	return p.ID(kind, index)
}

// resolve returns the full form of an ID that may be empty.
func (p *Project) resolve(kind Object, id string) (string, error) {
	if id == "" {
		return "", nil
	}
	return p.ID(kind, p.find(kind, id))
}

// checkNewID refuses an ID that is in use, or that an input file could not hold.
func (p *Project) checkNewID(kind Object, id string) error {
	switch {
	case p.net == nil:
		return errNoNetwork
	case id == "" || len(id) > epanet.MaxID || id[0] == '"' || strings.ContainsAny(id, " ;") || strings.ContainsFunc(id, unicode.IsControl):
		return errBadID
	case p.indexes(kind)[id] != 0:
		return errDuplicateID
	}
	return nil
}

// SetID renames a node, link, pattern or curve, and every mention of it.
func (p *Project) SetID(kind Object, index int, id string) error {
	old, err := p.ID(kind, index)
	switch {
	case kind == Curves && err == errNoCurve: //nolint:errorlint // ID returns bare codes
		return errNoPattern // as EPANET does
	case err != nil:
		return err
	case kind == Rules:
		return errParameter
	case id == old && kind >= Patterns:
		return nil
	}
	if err := p.checkNewID(kind, id); err != nil {
		return err
	}
	own, _ := p.identity(kind, index)
	*own = id
	p.ids[kind][id] = index
	p.replaceID(kind, old, id)
	return nil
}

// replaceID retires an ID in favour of another, or of none.
func (p *Project) replaceID(kind Object, old, id string) {
	delete(p.indexes(kind), old)
	for mention := range mentions(p.net, kind) {
		if *mention == old {
			*mention = id
		}
	}
	switch kind {
	case Nodes:
		p.report.Nodes.Rename(old, id)
	case Links:
		p.report.Links.Rename(old, id)
	}
	p.edited()
}

// Delete removes an element. A node takes its links with it, and both take the
// controls and rules that name them; if conditional is set, any such dependent
// is an error instead. Uses of a deleted pattern or curve are cleared.
func (p *Project) Delete(kind Object, index int, conditional bool) error {
	if kind <= Curves {
		if err := p.checkStructureFree(); err != nil {
			return err
		}
	}
	if err := p.exists(kind, index); err != nil {
		if kind == Curves {
			return errNoPattern // as EPANET does
		}
		return err
	}
	net := p.net
	id, _ := p.ID(kind, index)
	switch kind {
	case Nodes:
		return p.deleteNode(index, conditional)
	case Links:
		return p.deleteLink(index, conditional)
	case Patterns:
		net.Patterns = slices.Delete(net.Patterns, index-1, index)
	case Curves:
		net.Curves = slices.Delete(net.Curves, index-1, index)
	case Controls:
		net.Controls = slices.Delete(net.Controls, index-1, index)
	case Rules:
		net.Rules = slices.Delete(net.Rules, index-1, index)
	}
	if kind <= Curves {
		p.replaceID(kind, id, "")
		p.renumber(kind, index)
	}
	p.adjusted(hydraulic.Logic)
	return nil
}

func valueAt[T any](place *T, err error) (value T, _ error) {
	if err != nil {
		return value, err
	}
	return *place, nil
}

func (p *Project) node(index int) (*inp.Node, error) {
	if p.net == nil {
		return nil, errNoNetwork
	}
	if index < 1 || index > len(p.net.Nodes) {
		return nil, errNoNode
	}
	return &p.net.Nodes[index-1], nil
}

func (p *Project) link(index int) (*inp.Link, error) {
	if p.net == nil {
		return nil, errNoNetwork
	}
	if index < 1 || index > len(p.net.Links) {
		return nil, errNoLink
	}
	return &p.net.Links[index-1], nil
}
