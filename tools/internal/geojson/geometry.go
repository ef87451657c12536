package geojson

import (
	"slices"
	"strconv"

	"pipewright/inp"
)

// Place says where on a network a feature lies. The zero value is nowhere.
type Place struct {
	nodes, links []string
	isSet        bool // of links, however many
}

// Node is the Point of a node.
func Node(id string) Place { return Place{nodes: []string{id}} }

// Between is the straight LineString from one node to another.
func Between(from, to string) Place { return Place{nodes: []string{from, to}} }

// Link is the LineString of a link, through its vertices.
func Link(id string) Place { return Place{links: []string{id}} }

// Links is the MultiLineString of some links, such as a segment between isolation valves.
func Links(ids []string) Place { return Place{links: ids, isSet: true} }

// shapes finds the coordinates of places.
type shapes struct {
	net          *inp.Network
	nodes, links map[string]int
}

func newShapes(net *inp.Network) shapes { return shapes{net, net.NodeIndex(), net.LinkIndex()} }

// ofNodes returns nil unless all the nodes have coordinates.
func (s shapes) ofNodes(ids ...string) (points []inp.Point) {
	for _, id := range ids {
		node, found := s.nodes[id]
		if !found || s.net.Nodes[node].Position == nil {
			return nil
		}
		points = append(points, *s.net.Nodes[node].Position)
	}
	return points
}

func (s shapes) ofLink(id string) []inp.Point {
	i, found := s.links[id]
	if !found {
		return nil
	}
	link := &s.net.Links[i]
	ends := s.ofNodes(link.From, link.To)
	if ends == nil {
		return nil
	}
	return slices.Insert(ends, 1, link.Vertices...)
}

// appendGeometry appends the geometry of a place, or null, and reports whether it has one.
func (s shapes) appendGeometry(dst []byte, at Place) ([]byte, bool) {
	var lines [][]inp.Point
	for _, id := range at.links {
		lines = append(lines, s.ofLink(id))
	}
	lines = append(lines, s.ofNodes(at.nodes...))
	lines = slices.DeleteFunc(lines, func(points []inp.Point) bool { return points == nil })
	switch {
	case len(lines) == 0:
		return append(dst, "null"...), false
	case at.isSet:
		dst = appendArray(append(dst, `{"type":"MultiLineString","coordinates":`...), lines, appendLine)
	case len(lines[0]) == 1:
		dst = appendPoint(append(dst, `{"type":"Point","coordinates":`...), lines[0][0])
	default:
		dst = appendLine(append(dst, `{"type":"LineString","coordinates":`...), lines[0])
	}
	return append(dst, '}'), true
}

func appendPoint(dst []byte, p inp.Point) []byte {
	dst = strconv.AppendFloat(append(dst, '['), p.X, 'f', -1, 64)
	return append(strconv.AppendFloat(append(dst, ','), p.Y, 'f', -1, 64), ']')
}

func appendLine(dst []byte, points []inp.Point) []byte { return appendArray(dst, points, appendPoint) }

func appendArray[T any](dst []byte, items []T, appendItem func([]byte, T) []byte) []byte {
	dst = append(dst, '[')
	for i, item := range items {
		if i > 0 {
			dst = append(dst, ',')
		}
		dst = appendItem(dst, item)
	}
	return append(dst, ']')
}
