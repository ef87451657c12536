package render

import "pipewright/inp"

// symbol is the mark of a reservoir, tank, pump or valve.
type symbol struct {
	name    string
	outline polyline // closed, about the origin, with a radius of about 1
	inside  colour
}

var symbols = [...]symbol{
	{"reservoir", polyline{{-1.2, -0.75}, {1.2, -0.75}, {0.65, 0.75}, {-0.65, 0.75}, {-1.2, -0.75}}, ink},
	{"tank", polyline{{-0.8, -0.8}, {0.8, -0.8}, {0.8, 0.8}, {-0.8, 0.8}, {-0.8, -0.8}}, paper},
	{"pump", polyline{{0, -1}, {0.95, 0.7}, {-0.95, 0.7}, {0, -1}}, paper},
	{"valve", polyline{{-0.9, -0.6}, {0.9, 0.6}, {0.9, -0.6}, {-0.9, 0.6}, {-0.9, -0.6}}, paper},
	{"other", polyline{{0, -1}, {0.8, 0}, {0, 1}, {-0.8, 0}, {0, -1}}, paper},
}

// Positions in symbols.
const (
	reservoirSymbol = iota
	tankSymbol
	pumpSymbol
	valveSymbol
	otherSymbol // of a work that is none of these
)

// symbolPlaces returns where each symbol stands on the plan.
func (p *plan) symbolPlaces() (places [len(symbols)][]point) {
	for i, at := range p.nodes {
		switch p.net.Nodes[i].Kind {
		case inp.Reservoir:
			places[reservoirSymbol] = append(places[reservoirSymbol], at)
		case inp.Tank:
			places[tankSymbol] = append(places[tankSymbol], at)
		}
	}
	for i, route := range p.links {
		if kind := p.net.Links[i].Kind; kind != inp.Pipe {
			s := pumpSymbol
			if kind.IsValve() {
				s = valveSymbol
			}
			places[s] = append(places[s], route.middle())
		}
	}
	// Where a model holds every isolating valve, their marks would bury the map.
	const mostValves = 150
	if len(places[valveSymbol]) > mostValves {
		places[valveSymbol] = nil
	}
	return places
}

func (s *symbol) draw(c canvas, places []point, radius float64) {
	shapes := make([]polyline, len(places))
	for i, at := range places {
		for _, corner := range s.outline {
			shapes[i] = append(shapes[i], at.plus(corner.times(radius)))
		}
	}
	c.stroke(shapes, 3, paper)
	c.fill(shapes, s.inside)
	c.stroke(shapes, clamp(radius/5, 1, 1.5), ink)
}
