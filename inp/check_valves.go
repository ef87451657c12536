package inp

import "fmt"

// valveEnd is the place of one kind of valve at a node.
type valveEnd struct {
	kind       LinkKind
	downstream bool
}

// clashes lists the valve ends that would fix the head or the flow of a node twice.
// EPANET refuses such a pair unless it stands on consecutive lines.
var clashes = [...][2]valveEnd{
	{{PRV, true}, {PRV, true}},
	{{PRV, true}, {PRV, false}},
	{{PRV, true}, {PSV, false}},
	{{PRV, true}, {FCV, false}},
	{{PSV, false}, {PSV, false}},
	{{PSV, false}, {PSV, true}},
	{{PSV, false}, {FCV, true}},
}

type placedEnd struct {
	node string
	valveEnd
}

// valveEnds maps each end seen so far to the ID of its valve.
type valveEnds map[placedEnd]string

func (l *Link) ends() [2]placedEnd {
	return [2]placedEnd{{l.From, valveEnd{l.Kind, false}}, {l.To, valveEnd{l.Kind, true}}}
}

func (k LinkKind) regulates() bool { return k == PRV || k == PSV || k == FCV }

func (v *valveEnds) add(l *Link) {
	if *v == nil {
		*v = valveEnds{}
	}
	for _, end := range l.ends() {
		(*v)[end] = l.ID
	}
}

// ValidateValve checks that valve may join its nodes, beside the links of n that
// have other IDs: a PRV, PSV or FCV must not touch a reservoir or a tank, nor
// regulate a node that another valve regulates. Faults are [Errors].
func (n *Network) ValidateValve(valve *Link) error {
	c := checker{net: n}
	c.clash = func(message string) { c.fail(codeValveAtValve, "", "%s: put a pipe between them", message) }
	for i := range n.Links {
		if other := &n.Links[i]; other.Kind.regulates() && other.ID != valve.ID {
			c.valves.add(other)
		}
	}
	from, to := &Node{}, &Node{}
	for i := range n.Nodes {
		switch n.Nodes[i].ID {
		case valve.From:
			from = &n.Nodes[i]
		case valve.To:
			to = &n.Nodes[i]
		}
	}
	c.about("valve", valve.ID)
	c.checkValveEnds(valve, from, to)
	return c.err()
}

func (c *checker) checkValveEnds(l *Link, from, to *Node) bool {
	if !l.Kind.regulates() {
		return true
	}
	for _, node := range [...]*Node{from, to} {
		if node.Kind != Junction {
			c.fail(codeValveAtTank, node.ID, "a %s cannot join %s %s directly: put a pipe between them",
				l.Kind, node.Kind, quoted(node.ID))
			return false
		}
	}
	if c.clash != nil {
		c.checkClashes(l)
		c.valves.add(l)
	}
	return true
}

func (c *checker) checkClashes(l *Link) {
	for _, end := range l.ends() {
		for _, pair := range clashes {
			for side, mine := range pair {
				theirs := pair[1-side]
				if other, found := c.valves[placedEnd{end.node, theirs}]; found && mine == end.valveEnd {
					c.clash(fmt.Sprintf("this %s and %s %s both regulate node %s",
						l.Kind, theirs.kind, shown(other), quoted(end.node)))
					return
				}
			}
		}
	}
}
