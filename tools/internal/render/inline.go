package render

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/works"
)

// Layout is a network laid out for a page that draws the map itself. It is meant to be written as JSON.
type Layout struct {
	Width   float64           `json:"width"`
	Height  float64           `json:"height"`
	Scale   float64           `json:"scale"` // the length of pipe in a unit of the map, or zero
	Caveat  string            `json:"caveat"`
	Sizes   []Stroke          `json:"sizes"` // the key to the new pipes
	Symbols map[string]symbol `json:"symbols"`

	style *worksStyle
}

// Outline is the shape of a node, a link or the site of a work, in a [Layout].
type Outline struct {
	Line   polyline `json:"line"` // one point for a node
	Width  float64  `json:"width,omitempty"`
	Symbol string   `json:"symbol,omitempty"`
}

// NewLayout takes the works of all the designs that the page shows, so that a size has one colour in all.
func NewLayout(net *inp.Network, list []works.Work) (*Layout, error) {
	p, err := newPlan(net)
	if err != nil {
		return nil, err
	}
	const width, padding = 720, 30
	l := &Layout{Width: width, Height: math.Floor(clamp(p.heightAt(width), 480, 720)), Symbols: map[string]symbol{}}
	p.fit(box{max: point{l.Width, l.Height}}.grown(-padding))
	l.style = newWorksStyle(p, list)
	l.Scale, l.Caveat, l.Sizes = p.scale(), p.caveat(), append([]Stroke{}, l.style.sizeKey()...)
	for _, s := range symbols {
		l.Symbols[s.name] = s
	}
	return l, nil
}

// Outlines returns those of the network's nodes, and then of its links.
func (l *Layout) Outlines() (outlines []Outline) {
	p := l.style.plan
	for i, at := range p.nodes {
		outlines = append(outlines, Outline{Line: polyline{at}})
		if kind := p.net.Nodes[i].Kind; kind != inp.Junction {
			outlines[i].Symbol = kind.String()
		}
	}
	showsValves := len(p.symbolPlaces()[valveSymbol]) > 0
	for i, route := range p.links {
		link := &p.net.Links[i]
		outline := Outline{Line: route, Width: l.style.widths.ofLink(link)}
		switch {
		case link.Kind == inp.Pump:
			outline.Symbol = symbols[pumpSymbol].name
		case link.Kind.IsValve() && showsValves:
			outline.Symbol = symbols[valveSymbol].name
		}
		outlines = append(outlines, outline)
	}
	return outlines
}

// Site returns the outline of the site of a work.
func (l *Layout) Site(at works.Site) Outline { return Outline{Line: l.style.route(at)} }

// Marks returns those of one of the works that the layout was made for.
func (l *Layout) Marks(w *works.Work) Marks { return l.style.marks(w) }

// MarshalJSON writes [x,y], to a hundredth of a pixel.
func (p point) MarshalJSON() ([]byte, error) {
	return fmt.Appendf(nil, "[%g,%g]", math.Round(100*p.x)/100, math.Round(100*p.y)/100), nil
}

// MarshalText writes a colour as CSS does.
func (c colour) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// MarshalJSON writes what a page needs to draw a symbol.
func (s symbol) MarshalJSON() ([]byte, error) {
	return json.Marshal(map[string]any{"outline": s.outline, "inside": s.inside})
}

// InlineChart is a front as the content of an svg element.
type InlineChart struct {
	Title         string
	Width, Height float64
	Shapes        string
	Places        []polyline // by design: a point on each chart that shows it
	HasIntervals  bool
}

// Inline draws the front at a width in pixels, without a heading, a legend or the pick.
func (f Front) Inline(width float64) (*InlineChart, error) {
	criteria, err := f.criteria()
	if err != nil {
		return nil, err
	}
	charts, bottom := f.tradeOffs(criteria, 10, width-margin)
	chart := &InlineChart{
		Title: frontTitle(criteria), Width: width, Height: math.Ceil(bottom), HasIntervals: hasIntervals(charts),
		Places: slices.Repeat([]polyline{{}}, len(f.Designs)),
	}
	chart.Shapes = svgShapes(width, chart.Height, func(c canvas) {
		for i := range charts {
			f.drawTradeOff(c, &charts[i])
		}
	})
	for i := range charts {
		for d, at := range charts[i].places {
			if charts[i].shows(d) {
				chart.Places[d] = append(chart.Places[d], at)
			}
		}
	}
	return chart, nil
}

// Fact is a figure of a design, as it is shown.
type Fact struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	Text  string  `json:"text"`
	Note  string  `json:"note,omitempty"`
}

// Facts lists a design's objectives, and the other measures that its record has.
func (f Front) Facts(d *design.Design) []Fact {
	criteria, _ := f.criteria() // without them the other measures are still of use
	for _, name := range append(measure.Names(), "min_pressure") {
		if !slices.ContainsFunc(criteria, func(m criterion) bool { return m.objective == name }) {
			criteria = append(criteria, criterionOf(name, f.Network))
		}
	}
	facts := []Fact{}
	for _, m := range criteria {
		value := m.of(d)
		if math.IsNaN(value) && d.Get(m.objective, &value) {
			value *= m.factor
		}
		if !drawable(value) {
			continue
		}
		fact := Fact{Name: capitalised(m.name), Value: value, Text: m.text(value)}
		var node string
		if low, high, found := m.interval(d); found {
			fact.Note = "95% interval " + number(low, 4) + " to " + number(high, 4)
		} else if m.objective == "min_pressure" && d.Get("critical_node", &node) {
			fact.Note = "at node " + node
		}
		facts = append(facts, fact)
	}
	return facts
}
