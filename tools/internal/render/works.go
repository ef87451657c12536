package render

import (
	"maps"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/works"
)

// Stroke is a line of a map of works.
type Stroke struct {
	Line   polyline `json:"line,omitempty"`
	Offset float64  `json:"offset,omitempty"` // in pixels to one side, for a parallel pipe
	Width  float64  `json:"width"`
	Colour colour   `json:"colour,omitzero"`
	Dashed bool     `json:"dashed,omitempty"`
	Layer  int      `json:"layer,omitempty"` // higher ones are drawn later
	Label  string   `json:"label,omitempty"` // in the key to the sizes
}

// Marks is the way that a work is drawn.
type Marks struct {
	Strokes []Stroke `json:"strokes"`
	Symbol  string   `json:"symbol,omitempty"` // in the middle of its site
	Legend  string   `json:"legend,omitempty"` // empty for a new pipe, which the key to the sizes explains
}

// worksStyle gives works their marks on a plan, with one colour and width for each size of new pipe.
type worksStyle struct {
	plan         *plan
	nodes, links map[string]int
	widths       pipeWidths
	sizes        classes
	thinnest     float64 // of the new pipes, so that their colours show
}

// newSizes runs from light to dark, and stays clear of the grey of the existing pipes.
var newSizes = ramp{0xb5d62b, 0x4ac16d, 0x1f9e89, 0x31688e, 0x443983, 0x440154}

// areSparse reports whether works are so few among the links that they need to be made to stand out.
func areSparse(works, links int) bool { return 4*works <= links }

func newWorksStyle(p *plan, list []works.Work) *worksStyle {
	s := &worksStyle{plan: p, nodes: p.net.NodeIndex(), links: p.net.LinkIndex(), thinnest: 2.5}
	laid, isNew := map[float64]bool{}, map[string]bool{}
	for i := range list {
		w := &list[i]
		isNew[w.Link] = isNew[w.Link] || w.Form == problem.NewPipe
		for _, pipe := range w.Pipes {
			if w.Form != problem.Lined {
				laid[pipe.Diameter] = true
			}
		}
	}
	if areSparse(len(isNew), len(p.links)) {
		s.thinnest = 4
	}
	sizes := slices.Sorted(maps.Keys(laid))
	diameters := slices.Clone(sizes)
	for i := range p.net.Links {
		if link := &p.net.Links[i]; link.Kind == inp.Pipe && !isNew[link.ID] { // a pipe to be sized has a stand-in
			diameters = append(diameters, link.Diameter)
		}
	}
	s.widths = newPipeWidths(diameters, p.spacing())
	s.widths.narrowest, s.widths.widest = max(s.widths.narrowest, 0.75), max(s.widths.widest, 4)

	const mostColours = 8
	groups := min(len(sizes), mostColours)
	for g := range groups {
		group := sizes[g*len(sizes)/groups : (g+1)*len(sizes)/groups]
		c := class{group[0], newSizes.step(g, groups), number(group[0], 4)}
		if len(group) > 1 {
			c.label += "–" + number(group[len(group)-1], 4)
		}
		s.sizes = append(s.sizes, c)
	}
	return s
}

// route returns the line of a site, which for a node is one point.
func (s *worksStyle) route(at works.Site) polyline {
	switch {
	case at.Link != "":
		return s.plan.links[s.links[at.Link]]
	case at.Node != "":
		return polyline{s.plan.nodes[s.nodes[at.Node]]}
	}
	return polyline{s.plan.nodes[s.nodes[at.From]], s.plan.nodes[s.nodes[at.To]]}
}

// newPipe returns the line of a pipe that a design lays.
func (s *worksStyle) newPipe(route polyline, diameter float64) Stroke {
	size := s.sizes[s.sizes.of(diameter)]
	return Stroke{Line: route, Width: max(s.widths.of(diameter), s.thinnest), Colour: size.colour, Layer: 2}
}

func (s *worksStyle) sizeKey() (key []Stroke) {
	for _, size := range s.sizes {
		stroke := s.newPipe(nil, size.floor)
		stroke.Label = size.label
		key = append(key, stroke)
	}
	return key
}

var plantSymbols = map[problem.Form]int{
	problem.TankWork: tankSymbol, problem.PumpWork: pumpSymbol, problem.ValveWork: valveSymbol,
}

func (s *worksStyle) marks(w *works.Work) Marks {
	route, existing := s.route(w.At), s.widths.of(w.OldDiameter)
	m := Marks{Strokes: []Stroke{}}
	switch {
	case w.Form == problem.Omitted:
		m.Strokes, m.Legend = []Stroke{{Line: route, Width: 1, Colour: plainPipe, Dashed: true}}, "not built"
	case w.Form == problem.Lined: // a hollow line, which no colour of a size can be taken for
		bore := max(existing-2, 1)
		m.Strokes = []Stroke{
			{Line: route, Width: bore + 3, Colour: vermilion},
			{Line: route, Width: bore, Colour: paper, Layer: 1},
		}
		m.Legend = "cleaned and lined"
	case w.Form.IsPipe():
		laid := 0.0
		for _, pipe := range w.Pipes {
			stroke := s.newPipe(route.part(laid/w.Length(), (laid+pipe.Length)/w.Length()), pipe.Diameter)
			if w.Form == problem.Parallel {
				stroke.Offset = (existing+stroke.Width)/2 + 1
			}
			m.Strokes, laid = append(m.Strokes, stroke), laid+pipe.Length
		}
	default:
		symbol, isPlant := plantSymbols[w.Form]
		if !isPlant {
			symbol = otherSymbol
		}
		m.Symbol, m.Legend = symbols[symbol].name, symbols[symbol].name+" works"
		if !isPlant && problem.IsOperation(w.Decision) {
			m.Legend = "new operation"
		}
	}
	return m
}
