package inp

import (
	"iter"

	"pipewright/internal/idindex"
)

// index finds the position of an element by its ID.
type index struct {
	ids   *idindex.Index
	idAt  func(position int) string
	count int
	next  int // after the last one found: sections tend to list elements in one order
}

// newIndex returns an empty index for up to size elements of a list, which may still grow.
func newIndex[T any](list *[]T, size int, id func(*T) string) *index {
	idAt := func(position int) string { return id(&(*list)[position]) }
	return &index{ids: idindex.New(size, idAt), idAt: idAt}
}

// add enters the ID of the next position, unless it is taken. The element must be in the list before the next call.
func (x *index) add(id string) bool {
	added := x.ids.Add(id, x.count)
	if added {
		x.count++
	}
	return added
}

func (x *index) find(id string) (position int, found bool) {
	position = x.next
	if position >= x.count || x.idAt(position) != id {
		if position, found = x.ids.Find(id); !found {
			return 0, false
		}
	}
	x.next = position + 1
	return position, true
}

func (x *index) has(id string) bool {
	_, found := x.find(id)
	return found
}

func (x *index) all() iter.Seq[string] {
	return func(yield func(string) bool) {
		for position := 0; position < x.count && yield(x.idAt(position)); position++ {
		}
	}
}

// makeIndexes starts the indexes of the checker's network, for up to so many elements.
func (c *checker) makeIndexes(nodes, links, patterns, curves int) {
	c.nodes = newIndex(&c.net.Nodes, nodes, func(n *Node) string { return n.ID })
	c.links = newIndex(&c.net.Links, links, func(l *Link) string { return l.ID })
	c.patterns = newIndex(&c.net.Patterns, patterns, func(p *Pattern) string { return p.ID })
	c.curves = newIndex(&c.net.Curves, curves, func(c *Curve) string { return c.ID })
	c.linked = make([]bool, nodes)
}

// indexElements indexes a whole network, and checks its IDs.
func (c *checker) indexElements() {
	n := c.net
	c.makeIndexes(len(n.Nodes), len(n.Links), len(n.Patterns), len(n.Curves))
	c.enterAll(c.nodes, len(n.Nodes), func(i int) string { return n.Nodes[i].Kind.String() })
	c.enterAll(c.links, len(n.Links), func(i int) string { return n.Links[i].Kind.element() })
	c.enterAll(c.patterns, len(n.Patterns), func(int) string { return "pattern" })
	c.enterAll(c.curves, len(n.Curves), func(int) string { return "curve" })
}

func (c *checker) enterAll(x *index, count int, element func(position int) string) {
	for position := range count {
		c.about(element(position), x.idAt(position))
		c.checkID(c.at.ID)
		if !x.add(c.at.ID) {
			c.fail(codeDuplicate, c.at.ID, "this ID is used twice")
			x.count++
		}
	}
}
