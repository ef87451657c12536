package render

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/modelio"
)

// designMap is the map of the report: the network once, and each change once
// however many designs make it.
type designMap struct {
	Width    float64  `json:"width"`
	Height   float64  `json:"height"`
	Scale    float64  `json:"scale"` // length of a pixel, or zero
	Unit     string   `json:"unit"`  // of length
	Fixed    []shape  `json:"fixed"` // the links that no design rebuilds, merged by width
	Variable []shape  `json:"variable"`
	Symbols  []glyph  `json:"symbols"`
	Markers  []marker `json:"markers"`
	Sizes    []shape  `json:"sizes"` // the key to the colours and widths
	Changes  []change `json:"changes"`

	plan         *plan
	units        modelio.Units
	nodes, links map[string]int
	variable     map[int]int     // from position in the network to position in Variable
	known        map[string]int  // from a decision as JSON to its position in Changes
	added        map[string]bool // IDs of the elements that decisions add
	widths       pipeWidths
	sizes        classes
}

// shape is a line of the map.
type shape struct {
	Path   string  `json:"path,omitempty"`
	Width  float64 `json:"width"`
	Colour string  `json:"colour,omitempty"`
	Dashed bool    `json:"dashed,omitempty"`
	Label  string  `json:"label,omitempty"`
}

// glyph is a symbol as the page draws it.
type glyph struct {
	Name   string `json:"name"`
	Path   string `json:"path"`
	Inside string `json:"inside"`
}

// marker is a symbol, a name or both at a place, which keeps its size when the map is zoomed.
type marker struct {
	At     [2]float64 `json:"at"`
	Symbol string     `json:"symbol,omitempty"`
	Label  string     `json:"label,omitempty"`
}

// newSizes runs from light to dark, and stays clear of the grey of the existing pipes.
var newSizes = ramp{0xb5d62b, 0x4ac16d, 0x1f9e89, 0x31688e, 0x443983, 0x440154}

func newDesignMap(net *inp.Network, designs []design.Design) (*designMap, error) {
	p, err := newPlan(net)
	if err != nil {
		return nil, err
	}
	const width, padding = 720, 30
	m := &designMap{
		Width: width, Height: float64(int(clamp(p.heightAt(width), 480, 640))), Variable: []shape{}, Changes: []change{}, Sizes: []shape{},
		plan: p, units: modelio.UnitsOf(&net.Options), nodes: net.NodeIndex(), links: net.LinkIndex(),
		variable: map[int]int{}, known: map[string]int{}, added: map[string]bool{},
	}
	p.fit(box{max: point{m.Width, m.Height}}.grown(-padding))
	m.Scale, m.Unit = p.scale(), m.units.Length
	m.surveyDecisions(designs)
	m.addLinks()
	m.addMarkers()
	return m, nil
}

// surveyDecisions finds the links that some design rebuilds, and gives the new diameters their widths and colours.
func (m *designMap) surveyDecisions(designs []design.Design) {
	laid, sized := map[float64]bool{}, map[int]bool{}
	for _, d := range designs {
		for i := range d.Decisions {
			decision := &d.Decisions[i]
			if link, found := m.links[decision.Link]; found && rebuilds(decision) {
				m.variable[link] = 0
				sized[link] = sized[link] || decision.Action == design.Size || decision.Action == design.Split
			}
			if decision.ID != "" {
				m.added[decision.ID] = true
			}
			if laysPipe(decision) {
				laid[decision.Diameter] = true
			}
			for _, segment := range decision.Segments {
				laid[segment.Diameter] = true
			}
		}
	}
	sizes := slices.Sorted(maps.Keys(laid))
	existing := slices.Clone(sizes)
	for i := range m.plan.net.Links {
		if link := &m.plan.net.Links[i]; link.Kind == inp.Pipe && !sized[i] { // a pipe to be sized has a stand-in diameter
			existing = append(existing, link.Diameter)
		}
	}
	m.widths = newPipeWidths(existing, m.plan.spacing())
	m.widths.narrowest, m.widths.widest = max(m.widths.narrowest, 1), max(m.widths.widest, 5)

	const mostColours = 8
	groups := min(len(sizes), mostColours)
	for g := range groups {
		group := sizes[g*len(sizes)/groups : (g+1)*len(sizes)/groups]
		c := class{group[0], newSizes.step(g, groups), number(group[0], 4)}
		if len(group) > 1 {
			c.label += "–" + number(group[len(group)-1], 4)
		}
		m.sizes = append(m.sizes, c)
		m.Sizes = append(m.Sizes, shape{Width: m.newPipe(nil, group[0]).Width, Colour: c.colour.String(), Label: c.label})
	}
}

// appendPath appends the path data of a line, rounded to the given decimals.
func appendPath(data []byte, l polyline, decimals int) []byte {
	scale := math.Pow10(decimals)
	for i, p := range l {
		data = append(data, "M "[min(i, 1)])
		data = strconv.AppendFloat(data, math.Round(p.x*scale)/scale, 'f', -1, 64)
		data = strconv.AppendFloat(append(data, ' '), math.Round(p.y*scale)/scale, 'f', -1, 64)
	}
	return data
}

func pathOf(route polyline) string { return string(appendPath(nil, route, 2)) }

// newPipe returns the line of a pipe that a design lays, which is never too thin to show its colour.
func (m *designMap) newPipe(route polyline, diameter float64) shape {
	return shape{Path: pathOf(route), Width: max(m.widths.of(diameter), 1.75), Colour: m.sizes[m.sizes.of(diameter)].colour.String()}
}

func (m *designMap) addLinks() {
	byWidth := map[float64][]byte{}
	for i, route := range m.plan.links {
		width := m.widths.ofLink(&m.plan.net.Links[i])
		if _, isVariable := m.variable[i]; isVariable {
			m.variable[i] = len(m.Variable)
			m.Variable = append(m.Variable, shape{Path: pathOf(route), Width: width})
		} else {
			byWidth[width] = appendPath(byWidth[width], route, 2)
		}
	}
	m.Fixed = []shape{}
	for _, width := range slices.Sorted(maps.Keys(byWidth)) {
		m.Fixed = append(m.Fixed, shape{Path: string(byWidth[width]), Width: width})
	}
}

func (m *designMap) addMarkers() {
	m.Markers = []marker{}
	if len(m.plan.nodes) <= labelledUpTo {
		for i, at := range m.plan.nodes {
			m.Markers = append(m.Markers, marker{At: at.rounded(), Label: m.plan.net.Nodes[i].ID})
		}
	}
	for s, places := range m.plan.symbolPlaces() {
		m.Symbols = append(m.Symbols, glyph{symbols[s].name, pathOf(symbols[s].outline) + "z", symbols[s].inside.String()})
		for _, at := range places {
			m.Markers = append(m.Markers, marker{At: at.rounded(), Symbol: symbols[s].name})
		}
	}
}

// criticalNode returns the place of a design's lowest pressure, if its record names one.
func (m *designMap) criticalNode(d *design.Design) *marker {
	var id string
	d.Get("critical_node", &id)
	if node, found := m.nodes[id]; found {
		return &marker{At: m.plan.nodes[node].rounded(), Label: id}
	}
	return nil
}
