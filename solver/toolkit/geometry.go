package toolkit

import (
	"slices"

	"pipewright/inp"
)

// Position returns a node's place on the map.
func (p *Project) Position(node int) (inp.Point, error) {
	n, err := p.node(node)
	if err != nil {
		return inp.Point{}, err
	}
	if n.Position == nil {
		return inp.Point{}, errNoPosition
	}
	return *n.Position, nil
}

// SetPosition sets a node's place on the map. A coordinate of Missing removes it.
func (p *Project) SetPosition(node int, at inp.Point) error {
	n, err := p.node(node)
	if err == nil {
		err = finitePoints(at)
	}
	if err != nil {
		return err
	}
	n.Position = &at
	if at.X == Missing || at.Y == Missing {
		n.Position = nil
	}
	return nil
}

// Vertices returns the bends of a link on the map. The caller must not change them.
func (p *Project) Vertices(link int) ([]inp.Point, error) {
	l, err := p.link(link)
	if err != nil {
		return nil, err
	}
	return l.Vertices, nil
}

// SetVertices replaces the bends of a link with a copy of those given.
func (p *Project) SetVertices(link int, points []inp.Point) error {
	l, err := p.link(link)
	if err == nil {
		err = finitePoints(points...)
	}
	if err == nil {
		l.Vertices = slices.Clone(points)
	}
	return err
}

func (p *Project) vertex(link, number int) (*inp.Point, error) {
	points, err := p.Vertices(link)
	if err != nil {
		return nil, err
	}
	if number < 1 || number > len(points) {
		return nil, errNoVertex
	}
	return &points[number-1], nil
}

// Vertex returns one bend of a link.
func (p *Project) Vertex(link, number int) (inp.Point, error) { return valueAt(p.vertex(link, number)) }

// SetVertex moves one bend of a link.
func (p *Project) SetVertex(link, number int, at inp.Point) error {
	point, err := p.vertex(link, number)
	if err == nil {
		err = finitePoints(at)
	}
	if err == nil {
		*point = at
	}
	return err
}
