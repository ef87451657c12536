package toolkit

import (
	"errors"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/internal/epanet"
)

// LinkType is the type of a link, numbered as in EPANET.
type LinkType int

// The types of link.
const (
	CheckValvePipe LinkType = iota
	Pipe
	Pump
	PRV
	PSV
	PBV
	FCV
	TCV
	GPV
	PCV
)

func (t LinkType) known() bool        { return t >= CheckValvePipe && t <= PCV }
func (t LinkType) kind() inp.LinkKind { return inp.LinkKind(max(t, Pipe) - Pipe) }

func (p *Project) checkStructureFree() error {
	switch {
	case p.net == nil:
		return errNoNetwork
	case p.hydraulics.open || p.quality.open:
		return errSolverOpen
	}
	return nil
}

// ownRate returns the reaction rate of a new element, which is zero whatever the global one.
func ownRate(global float64) *float64 {
	if global == 0 {
		return nil
	}
	return new(0.0)
}

// AddNode adds a node and returns its index. A junction goes before the tanks
// and reservoirs, whose indexes grow by one.
func (p *Project) AddNode(id string, kind inp.NodeKind) (int, error) {
	if err := p.checkStructureFree(); err != nil {
		return 0, err
	}
	if err := p.checkNewID(Nodes, id); err != nil {
		return 0, err
	}
	net := p.net
	node, at := inp.Node{ID: id, Kind: kind}, len(net.Nodes)
	switch kind {
	case inp.Junction:
		node.Demands, at = make([]inp.Demand, 1), net.Junctions()
	case inp.Tank:
		squareFoot := math.Sqrt(4/math.Pi) * p.scale.Length
		node.Storage = &inp.Storage{Diameter: squareFoot, MixFraction: 1, Bulk: ownRate(net.Reactions.Bulk)}
	case inp.Reservoir:
	default:
		return 0, errParameter
	}
	p.restructure().insert(Nodes, at)
	net.Nodes = slices.Insert(net.Nodes, at, node)
	p.renumber(Nodes, at+1)
	return at + 1, nil
}

// NodeKind returns the kind of a node.
func (p *Project) NodeKind(node int) (inp.NodeKind, error) {
	n, err := valueAt(p.node(node))
	return n.Kind, err
}

func (p *Project) deleteNode(index int, conditional bool) error {
	net := p.net
	id := net.Nodes[index-1].ID
	attached := func(l inp.Link) bool { return l.From == id || l.To == id }
	switch {
	case net.Options.Quality == inp.Trace && net.Options.TraceNode == id:
		return errIsTraceNode
	case conditional && p.inControls(Nodes, id):
		return errInControl
	case conditional && slices.ContainsFunc(net.Links, attached):
		return errNodeHasLinks
	}
	for i := len(net.Links); i >= 1; i-- {
		if attached(net.Links[i-1]) {
			p.removeLink(i)
		}
	}
	p.dropControls(Nodes, id)
	p.restructure().remove(Nodes, index-1)
	net.Nodes = slices.Delete(net.Nodes, index-1, index)
	p.replaceID(Nodes, id, "")
	p.renumber(Nodes, index)
	return nil
}

func (p *Project) deleteLink(index int, conditional bool) error {
	if conditional && p.inControls(Links, p.net.Links[index-1].ID) {
		return errInControl
	}
	p.removeLink(index)
	return nil
}

func (p *Project) removeLink(index int) {
	l, valid := p.net.Links[index-1], p.model.valid
	id := l.ID
	p.dropControls(Links, id)
	p.restructure().remove(Links, index-1)
	p.net.Links = slices.Delete(p.net.Links, index-1, index)
	p.model.valid = valid && p.hasLink(l.From) && p.hasLink(l.To)
	delete(p.indexes(Links), id)
	p.report.Links.Rename(id, "")
	p.renumber(Links, index)
}

func (p *Project) hasLink(node string) bool {
	for i := range p.net.Links {
		if l := &p.net.Links[i]; l.From == node || l.To == node {
			return true
		}
	}
	return false
}

// newLink returns a link with EPANET's initial values.
func (p *Project) newLink(id string, t LinkType, from, to string) inp.Link {
	const diameter, lengthInFeet = 10, 330
	l := inp.Link{ID: id, Kind: t.kind(), From: from, To: to, Diameter: diameter}
	switch reactions := &p.net.Reactions; l.Kind {
	case inp.Pipe:
		l.CheckValve, l.Length = t == CheckValvePipe, lengthInFeet*p.scale.Length
		l.Roughness = [...]float64{
			inp.HazenWilliams: 130, inp.DarcyWeisbach: 0.5 * p.scale.Length, inp.ChezyManning: 0.01,
		}[p.net.Options.HeadLoss]
		l.Bulk, l.Wall = ownRate(reactions.Bulk), ownRate(math.Abs(reactions.Wall)+math.Abs(reactions.RoughnessCorrelation))
	case inp.Pump:
		l.Diameter, l.Setting, l.Drive = 0, 1, &inp.Drive{}
	default:
		l.Status = inp.Active
	}
	return l
}

// checkEnds returns the error for a link that may not join its nodes.
func (p *Project) checkEnds(l *inp.Link) error {
	if l.From == l.To {
		return errSameEnds
	}
	if !l.Kind.IsValve() {
		return nil
	}
	if fault, ok := errors.AsType[*inp.Error](p.net.ValidateValve(l)); ok {
		return Code(fault.Code).because(fault)
	}
	return nil
}

func (p *Project) appendLink(l inp.Link) int {
	valid := p.model.valid
	p.restructure().insert(Links, len(p.net.Links))
	p.model.valid = valid && l.Kind == inp.Pipe // which needs nothing more
	p.net.Links = append(p.net.Links, l)
	p.renumber(Links, len(p.net.Links))
	return len(p.net.Links)
}

// AddLink adds a link between the nodes with two IDs, and returns its index.
func (p *Project) AddLink(id string, t LinkType, fromID, toID string) (int, error) {
	if err := p.checkStructureFree(); err != nil {
		return 0, err
	}
	if err := p.checkNewID(Links, id); err != nil {
		return 0, err
	}
	if !t.known() {
		return 0, errParameter
	}
	from, _ := p.resolve(Nodes, fromID)
	to, _ := p.resolve(Nodes, toID)
	if from == "" || to == "" {
		return 0, errNoNode
	}
	l := p.newLink(id, t, from, to)
	if err := p.checkEnds(&l); err != nil {
		return 0, err
	}
	return p.appendLink(l), nil
}

// LinkType returns the type of a link.
func (p *Project) LinkType(link int) (LinkType, error) {
	l, err := p.link(link)
	if err != nil {
		return -1, err
	}
	return LinkType(epanet.LinkCode(l)), nil
}

// SetLinkType changes the type of a link and returns its index. Unless it is
// and stays a pipe, the link is deleted as by Delete and added anew, at the end.
func (p *Project) SetLinkType(link int, t LinkType, conditional bool) (int, error) {
	if err := p.checkStructureFree(); err != nil {
		return link, err
	}
	if !t.known() {
		return link, errParameter
	}
	old, err := p.LinkType(link)
	if err != nil || old == t {
		return link, err
	}
	l := &p.net.Links[link-1]
	if conditional && p.inControls(Links, l.ID) {
		return link, errInControl
	}
	if old <= Pipe && t <= Pipe {
		p.restructure()
		if l.CheckValve = t == CheckValvePipe; l.CheckValve {
			l.Status = inp.Open
			p.dropControls(Links, l.ID)
		}
		return link, nil
	}
	fresh := p.newLink(l.ID, t, l.From, l.To)
	if err := p.checkEnds(&fresh); err != nil {
		return link, err
	}
	p.removeLink(link)
	return p.appendLink(fresh), nil
}

// setValveType changes the type of a valve in place. Its setting keeps its number.
func (p *Project) setValveType(l *inp.Link, t LinkType) error {
	switch err := p.checkStructureFree(); {
	case err != nil:
		return err
	case !l.Kind.IsValve():
		return errNotValve
	case t < PRV || t > PCV:
		return errOptionValue
	case t.kind() == l.Kind:
		return nil
	}
	valve := *l
	valve.Kind, valve.Curve = t.kind(), ""
	switch t {
	case GPV:
		valve.Setting = 0
	case PCV:
		valve.Setting = min(valve.Setting, 100)
	}
	if err := p.checkEnds(&valve); err != nil {
		return err
	}
	p.restructure()
	*l = valve
	return nil
}

// LinkNodes returns the indexes of the nodes at which a link starts and ends.
func (p *Project) LinkNodes(link int) (from, to int, err error) {
	l, err := p.link(link)
	if err != nil {
		return 0, 0, err
	}
	return p.indexes(Nodes)[l.From], p.indexes(Nodes)[l.To], nil
}

// SetLinkNodes moves the ends of a link.
func (p *Project) SetLinkNodes(link, from, to int) (err error) {
	if err := p.checkStructureFree(); err != nil {
		return err
	}
	moved, err := valueAt(p.link(link))
	if err != nil {
		return err
	}
	if moved.From, err = p.ID(Nodes, from); err != nil {
		return err
	}
	if moved.To, err = p.ID(Nodes, to); err != nil {
		return err
	}
	if err := p.checkEnds(&moved); err != nil {
		return err
	}
	p.restructure()
	p.net.Links[link-1] = moved
	return nil
}
