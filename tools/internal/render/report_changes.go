package render

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"pipewright/inp"
	"pipewright/tools/internal/design"
)

// change is one decision, as a row of the report's table and as marks on its map.
type change struct {
	Stage    string  `json:"stage,omitempty"`
	Action   string  `json:"action"`
	Element  string  `json:"element"`
	Diameter float64 `json:"diameter,omitempty"`
	Length   float64 `json:"length,omitempty"`
	Details  string  `json:"details,omitempty"`
	Cost     float64 `json:"cost"`

	Hides  *int    `json:"hides,omitempty"` // position in designMap.Variable
	Shapes []shape `json:"shapes,omitempty"`
	Marker *marker `json:"marker,omitempty"`
}

// rebuilds reports whether a decision takes the place of its link on the map.
func rebuilds(d *design.Decision) bool {
	switch d.Action {
	case design.Size, design.Split: // until then there is no pipe
		return true
	case design.Omit, design.Replace, design.Line:
		return d.Stage == ""
	}
	return false
}

func laysPipe(d *design.Decision) bool {
	switch d.Action {
	case design.Size, design.Replace, design.Duplicate, design.Connect:
		return true
	}
	return false
}

// addChanges returns the positions of a design's changes, adding those that are new.
func (m *designMap) addChanges(decisions []design.Decision) ([]int, error) {
	positions := []int{}
	for i := range decisions {
		d := &decisions[i]
		if d.Action == design.Leave {
			continue
		}
		key, err := json.Marshal(d)
		if err != nil {
			return nil, err
		}
		position, found := m.known[string(key)]
		if !found {
			c, err := m.describe(d)
			if err != nil {
				return nil, fmt.Errorf("%s %s: %w", d.Action, d.Element(), err)
			}
			position = len(m.Changes)
			m.known[string(key)], m.Changes = position, append(m.Changes, c)
		}
		positions = append(positions, position)
	}
	return positions, nil
}

func (m *designMap) describe(d *design.Decision) (change, error) {
	c := change{Stage: d.Stage, Action: string(d.Action), Element: d.Element(), Length: d.Length, Cost: d.Cost, Details: m.details(d)}
	if d.Action != design.Line {
		c.Diameter = d.Diameter
	}
	route, err := m.routeOf(d)
	if route == nil {
		return c, err
	}
	if link, isLink := m.links[d.Link]; isLink {
		if rebuilds(d) {
			c.Hides = new(m.variable[link])
		}
		if laysPipe(d) || d.Action == design.Line || d.Action == design.Split {
			c.Length = cmp.Or(d.Length, m.plan.net.Links[link].Length)
		}
	}
	m.mark(&c, d, route)
	for i := range c.Shapes {
		c.Shapes[i].Dashed = c.Shapes[i].Dashed || d.Stage != ""
	}
	return c, nil
}

// routeOf returns where a decision acts: along a link, between two nodes or at
// one. It is nil for an element that another decision adds.
func (m *designMap) routeOf(d *design.Decision) (route polyline, err error) {
	if link, found := m.links[d.Link]; found {
		return m.plan.links[link], nil
	}
	if d.Link != "" {
		return nil, m.missing("link", d.Link)
	}
	for _, id := range []string{cmp.Or(d.Node, d.From), cmp.Or(d.Node, d.To)} {
		node, found := m.nodes[id]
		if !found {
			return nil, m.missing("node", id)
		}
		route = append(route, m.plan.nodes[node])
	}
	return route, nil
}

// missing returns the error for an ID that the network lacks, unless a decision adds it.
func (m *designMap) missing(kind, id string) error {
	if m.added[id] {
		return nil
	}
	return fmt.Errorf("the network has no %s %q", kind, id)
}

// mark gives a change its lines or its symbol.
func (m *designMap) mark(c *change, d *design.Decision, route polyline) {
	var existing float64
	if link, found := m.links[d.Link]; found {
		existing = m.widths.ofLink(&m.plan.net.Links[link])
	}
	symbol := func(name string) { c.Marker = &marker{At: route.middle().rounded(), Symbol: name} }
	switch d.Action {
	case design.Size, design.Replace, design.Connect:
		c.Shapes = []shape{m.newPipe(route, d.Diameter)}
	case design.Duplicate:
		apart := (existing+m.newPipe(nil, d.Diameter).Width)/2 + 1
		c.Shapes = []shape{m.newPipe(route.beside(apart), d.Diameter)}
	case design.Split:
		var total, laid float64
		for _, s := range d.Segments {
			total += s.Length
		}
		for _, s := range d.Segments {
			c.Shapes = append(c.Shapes, m.newPipe(route.part(laid/total, (laid+s.Length)/total), s.Diameter))
			laid += s.Length
		}
	case design.Line:
		bore := max(existing-2, 1) // a hollow line, which no colour of a size can be taken for
		c.Shapes = []shape{
			{Path: pathOf(route), Width: bore + 3, Colour: vermilion.String()},
			{Path: pathOf(route), Width: bore, Colour: paper.String()},
		}
	case design.Omit:
		c.Shapes = []shape{{Path: pathOf(route), Width: 1, Colour: plainPipe.String(), Dashed: true}}
	case design.Orifice:
		symbol(symbols[valveSymbol].name)
	case design.AddTank:
		symbol(symbols[tankSymbol].name)
	case design.AddPump, design.Station:
		symbol(symbols[pumpSymbol].name)
	}
}

// details says in words what the other columns do not.
func (m *designMap) details(d *design.Decision) string {
	length := func(value float64) string { return quantity(value, m.units.Length) }
	diameter := func(value float64) string { return quantity(value, m.units.Diameter) }
	var parts []string
	switch d.Action {
	case design.Replace, design.Duplicate, design.Line:
		if link, found := m.links[d.Link]; found {
			parts = append(parts, "existing pipe "+diameter(m.plan.net.Links[link].Diameter))
		}
		if d.Action == design.Line {
			parts = append(parts, "new roughness "+number(d.Roughness, 4))
		}
	case design.Connect:
		return "from " + d.From + " to " + d.To
	case design.Orifice:
		return "minor loss " + number(d.MinorLoss, 4)
	case design.AddPump:
		return "in parallel, as " + d.ID
	case design.Schedule:
		for _, speed := range d.Speeds {
			parts = append(parts, number(speed, 3))
		}
		return "speed in steps of " + inp.FormatTime(d.Step) + ": " + strings.Join(parts, " ")
	}
	if t := d.Tank; t != nil {
		parts = append(parts, length(t.Diameter)+" across", "floor at "+length(t.Elevation), "top level "+length(t.MaxLevel))
	}
	for _, s := range d.Segments {
		parts = append(parts, length(s.Length)+" of "+cmp.Or(s.Name, diameter(s.Diameter)))
	}
	for _, h := range d.Heads {
		parts = append(parts, strings.TrimSpace(h.Condition+" lift "+length(h.Head)))
	}
	return strings.Join(parts, ", ")
}
