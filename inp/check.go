package inp

import (
	"fmt"
	"strconv"
	"strings"

	"pipewright/internal/suggest"
)

const (
	mostFaults = 1000
	// mostHintWork bounds the IDs that are searched for suggestions in all.
	mostHintWork = 3_000_000
)

// checker collects the faults of a model. The parser calls its checks line by
// line, and Validate element by element.
type checker struct {
	net                            *Network
	nodes, links, patterns, curves *index
	linked                         []bool // by node: a link names it
	valves                         valveEnds
	clash                          func(message string) // if set, is told of two valves that regulate one node

	at       Error             // the place that faults are given
	relocate func(*Error) bool // if set, completes a fault or rejects it
	faults   faultList
	hintWork int
}

// Validate returns the faults that keep the model from being solved, as [Errors], or nil.
func (n *Network) Validate() error {
	c := checker{net: n}
	c.indexElements()
	for i := range n.Nodes {
		node := &n.Nodes[i]
		c.about(node.Kind.String(), node.ID)
		c.checkNode(node)
		if i > 0 && node.Kind == Junction && n.Nodes[i-1].Kind != Junction {
			c.fail(codeSyntax, "", "junctions must come before reservoirs and tanks")
		}
	}
	for i := range n.Links {
		c.about(n.Links[i].Kind.element(), n.Links[i].ID)
		c.checkLink(&n.Links[i])
	}
	c.checkTables()
	c.checkLogic()
	c.checkSettings()
	c.checkModel()
	return c.err()
}

func (c *checker) about(element, id string) { c.at.Element, c.at.ID = element, id }

func (c *checker) fail(code int, token, format string, args ...any) {
	fault := c.at
	fault.Code, fault.Token = code, token
	if c.relocate != nil && !c.relocate(&fault) {
		return
	}
	if c.faults.count < mostFaults {
		fault.Message = fmt.Sprintf(format, args...)
	}
	c.faults.add(mostFaults, fault)
}

func (c *checker) err() error {
	if c.faults.count == 0 {
		return nil
	}
	return c.faults.all(c.at.File, "errors")
}

// idFault returns why no input file can hold an ID, or "".
func idFault(id string) string {
	if id == "" {
		return "the ID is empty"
	}
	var quotes, special bool
	for i := range len(id) {
		switch c := id[i]; {
		case c < ' ':
			return "an ID cannot hold control characters"
		case c == byteOrderMark[0] && strings.HasPrefix(id[i:], byteOrderMark):
			return "an ID cannot hold a byte-order mark"
		case c == '"':
			quotes = true
		case c == ' ' || c == ';':
			special = true
		}
	}
	if quotes && (special || id[0] == '"' || id[0] == '[') {
		return "an ID that must be written in double quotes cannot hold one"
	}
	return ""
}

func (c *checker) checkID(id string) bool {
	fault := idFault(id)
	if fault != "" {
		c.fail(codeID, id, "%s", fault)
	}
	return fault == ""
}

func (c *checker) checkTableID(id string) bool {
	if id == "*" {
		c.fail(codeID, id, `"*" stands for none and cannot be an ID`)
		return false
	}
	return c.checkID(id)
}

// find looks an ID up, and fails with the nearest known one if it is missing.
func (c *checker) find(ids *index, id string, code int, what string) (int, bool) {
	at, found := ids.find(id)
	if found {
		return at, true
	}
	var hint string
	if c.hintWork < mostHintWork {
		c.hintWork += ids.count
		hint = suggest.HintOf(id, ids.all())
	}
	c.fail(code, id, "no %s %s%s", what, quoted(id), hint)
	return 0, false
}

func (c *checker) needNode(id string, code int) *Node {
	if at, found := c.find(c.nodes, id, code, "node"); found {
		return &c.net.Nodes[at]
	}
	return nil
}

// needEnd is needNode for the end of a link.
func (c *checker) needEnd(id string) *Node {
	at, found := c.find(c.nodes, id, codeNoNode, "node")
	if !found {
		return nil
	}
	c.linked[at] = true
	return &c.net.Nodes[at]
}

func (c *checker) needLink(id string, code int) *Link {
	if at, found := c.find(c.links, id, code, "link"); found {
		return &c.net.Links[at]
	}
	return nil
}

// needPattern reports whether id is empty or names a pattern.
func (c *checker) needPattern(id string) bool {
	if id == "" {
		return true
	}
	_, found := c.find(c.patterns, id, codeNoPattern, "pattern")
	return found
}

// needCurve reports whether id is empty or names a curve.
func (c *checker) needCurve(id string) bool {
	if id == "" {
		return true
	}
	_, found := c.find(c.curves, id, codeNoCurve, "curve")
	return found
}

func (c *checker) require(ok bool, code int, what string, value float64, rule string) bool {
	if ok = ok && finite(value); !ok {
		text := strconv.FormatFloat(value, 'g', -1, 64)
		if !finite(value) {
			rule = "be a finite number"
		}
		c.fail(code, text, "%s must %s, not %s", what, rule, text)
	}
	return ok
}

func (c *checker) isFinite(what string, value float64) bool {
	return c.require(true, codeNumber, what, value, "")
}

func (c *checker) positive(code int, what string, value float64) bool {
	return c.require(value > 0, code, what, value, "be above zero")
}

func (c *checker) notNegative(code int, what string, value float64) bool {
	return c.require(value >= 0, code, what, value, "be zero or more")
}

func (c *checker) optional(what string, value *float64) {
	if value != nil {
		c.isFinite(what, *value)
	}
}

func (c *checker) checkPoint(what string, point Point) {
	c.isFinite(what, point.X)
	c.isFinite(what, point.Y)
}

// known reports whether value is one of the constants of its type.
func known[T ~uint8](c *checker, what string, value T, names []string) bool {
	if int(value) >= len(names) {
		c.fail(codeOption, "", "unknown %s %d: expected one of %s", what, uint8(value), strings.Join(names, ", "))
	}
	return int(value) < len(names)
}
