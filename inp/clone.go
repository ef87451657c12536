package inp

import "slices"

// Clone returns a copy that shares no memory that can be changed with n.
func (n *Network) Clone() *Network {
	c := *n
	c.Title = slices.Clone(n.Title)
	c.Report = slices.Clone(n.Report)
	c.Backdrop = slices.Clone(n.Backdrop)
	c.Labels = slices.Clone(n.Labels)
	c.Warnings = slices.Clone(n.Warnings)
	c.Nodes = cloneEach(n.Nodes, (*Node).detach)
	c.Links = cloneEach(n.Links, (*Link).detach)
	c.Rules = cloneEach(n.Rules, (*Rule).detach)
	c.Controls = cloneEach(n.Controls, func(c *Control) { c.Action.detach() })
	c.Patterns = cloneEach(n.Patterns, func(p *Pattern) { p.Factors = slices.Clone(p.Factors) })
	c.Curves = cloneEach(n.Curves, func(c *Curve) { c.Points = slices.Clone(c.Points) })
	c.Extra = cloneEach(n.Extra, func(s *Section) { s.Lines = slices.Clone(s.Lines) })
	return &c
}

func (n *Node) detach() {
	n.Demands = slices.Clone(n.Demands)
	n.Source, n.Position = clonePointer(n.Source), clonePointer(n.Position)
	n.Storage = clonePointer(n.Storage)
	if n.Storage != nil {
		n.Storage.Bulk = clonePointer(n.Storage.Bulk)
	}
}

func (l *Link) detach() {
	l.Bulk, l.Wall, l.Drive = clonePointer(l.Bulk), clonePointer(l.Wall), clonePointer(l.Drive)
	l.Vertices = slices.Clone(l.Vertices)
}

func (r *Rule) detach() {
	r.Premises = slices.Clone(r.Premises)
	r.Then, r.Else = cloneEach(r.Then, (*Action).detach), cloneEach(r.Else, (*Action).detach)
}

func (a *Action) detach() { a.Setting = clonePointer(a.Setting) }

func cloneEach[T any](items []T, detach func(*T)) []T {
	items = slices.Clone(items)
	for i := range items {
		detach(&items[i])
	}
	return items
}

func clonePointer[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}
