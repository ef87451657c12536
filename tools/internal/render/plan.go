package render

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"pipewright/inp"
)

// plan is a network laid on the page.
type plan struct {
	net   *inp.Network
	ends  [][2]int32
	nodes []point
	links []polyline

	guessed int // nodes that the model gives no place
	bounds  box
}

// newPlan places every node and link, in the model's own coordinates with y running down.
func newPlan(net *inp.Network) (*plan, error) {
	if net == nil || len(net.Nodes) == 0 {
		return nil, errors.New("there is no network to draw")
	}
	p := &plan{net: net, ends: make([][2]int32, len(net.Links)), links: make([]polyline, len(net.Links))}
	index := net.NodeIndex()
	for i := range net.Links {
		from, hasFrom := index[net.Links[i].From]
		to, hasTo := index[net.Links[i].To]
		if !hasFrom || !hasTo {
			return nil, fmt.Errorf("link %q joins a node that the network lacks", net.Links[i].ID)
		}
		p.ends[i] = [2]int32{int32(from), int32(to)}
	}
	p.placeNodes()
	p.routeLinks()
	p.bounds = boundsOf(append(p.links, p.nodes)...)
	return p, nil
}

func onPage(p *inp.Point) (point, bool) {
	if p == nil {
		return point{}, false
	}
	return point{p.X, -p.Y}, drawable(p.X) && drawable(p.Y)
}

// placeNodes takes the model's coordinates if at least half the nodes have them, and lays the network out if not.
func (p *plan) placeNodes() {
	p.nodes = make([]point, len(p.net.Nodes))
	placed, bounds := make([]bool, len(p.nodes)), emptyBox()
	for i := range p.nodes {
		p.nodes[i], placed[i] = onPage(p.net.Nodes[i].Position)
		if placed[i] {
			bounds.include(p.nodes[i])
		} else {
			p.guessed++
		}
	}
	switch size := max(bounds.width(), bounds.height()); {
	case 2*p.guessed > len(p.nodes) || size < 1e-100:
		p.nodes, p.guessed = newConnected(len(p.nodes), p.ends).layOut(), len(p.nodes)
	case p.guessed > 0:
		p.placeBesideNeighbours(placed, size/math.Sqrt(float64(len(p.nodes)))/3)
	}
}

// placeBesideNeighbours puts each node that has no place between the neighbours that have, or a step from the only one.
func (p *plan) placeBesideNeighbours(placed []bool, step float64) {
	const goldenAngle = 2.399963 // successive directions never repeat
	g := newConnected(len(p.nodes), p.ends)
	var known []int32
	for i := range placed {
		if placed[i] {
			known = append(known, int32(i))
		}
	}
	g.Spread(known, func(_, _, node int32) bool {
		if placed[node] {
			return false
		}
		around := emptyBox()
		for _, link := range g.LinksAt(int(node)) {
			if neighbour := g.Across(link, node); placed[neighbour] {
				around.include(p.nodes[neighbour])
			}
		}
		sin, cos := math.Sincos(goldenAngle * float64(node))
		aside := max(0, step-around.max.minus(around.min).length()/2)
		p.nodes[node], placed[node] = around.centre().plus(point{cos, sin}.times(aside)), true
		return true
	})
}

func (p *plan) isLaidOut() bool { return p.guessed == len(p.nodes) }

// routeLinks runs each link through its vertices. Straight links between the same nodes bow apart.
func (p *plan) routeLinks() {
	parallel := make(map[[2]int32]int32, len(p.ends))
	for i, ends := range p.ends {
		route := append(make(polyline, 0, 2), p.nodes[ends[0]])
		for _, vertex := range p.net.Links[i].Vertices {
			if at, ok := onPage(&vertex); ok && !p.isLaidOut() {
				route = append(route, at)
			}
		}
		route = append(route, p.nodes[ends[1]])
		if len(route) == 2 {
			pair := [2]int32{min(ends[0], ends[1]), max(ends[0], ends[1])}
			if earlier := parallel[pair]; earlier > 0 {
				span := p.nodes[pair[1]].minus(p.nodes[pair[0]])
				rank, sign := min(float64((earlier+1)/2), 4), float64(earlier%2*2-1) // on alternate sides
				side := span.normal().times(span.length() * 0.12 * rank * sign)
				from, to := route[0], route[1]
				route = polyline{from, from.towards(to, 0.2).plus(side), from.towards(to, 0.8).plus(side), to}
			}
			parallel[pair]++
		}
		p.links[i] = route
	}
}

// heightAt returns the height of the plan when it has the given width.
func (p *plan) heightAt(width float64) float64 {
	return width * p.bounds.height() / max(p.bounds.width(), 1e-100)
}

// fit moves the plan to the middle of area, as large as it can be without being distorted.
func (p *plan) fit(area box) {
	factor := min(area.width()/max(p.bounds.width(), 1e-100), area.height()/max(p.bounds.height(), 1e-100))
	from, to := p.bounds.centre(), area.centre()
	for _, l := range append(p.links, p.nodes) {
		for i := range l {
			l[i] = l[i].minus(from).times(factor).plus(to)
		}
	}
	p.bounds = boundsOf(append(p.links, p.nodes)...)
}

// spacing returns the length of a typical link on the page, which sets the size of the marks.
func (p *plan) spacing() float64 {
	lengths := []float64{pageWidth}
	for _, l := range p.links {
		lengths = append(lengths, l.length())
	}
	slices.Sort(lengths)
	return min(quantile(lengths, 0.5), pageWidth/math.Sqrt(float64(len(p.nodes))))
}

// scale returns the length of pipe that one pixel stands for. It is zero
// unless most pipes agree on it, as they do on a surveyed map.
func (p *plan) scale() float64 {
	var scales []float64
	for i, l := range p.links {
		if link := &p.net.Links[i]; link.Kind == inp.Pipe && l.length() > 0 {
			scales = append(scales, link.Length/l.length())
		}
	}
	slices.Sort(scales)
	if p.isLaidOut() || len(scales) < 3 {
		return 0
	}
	if quantile(scales, 0.8) > 1.1*quantile(scales, 0.2) || quantile(scales, 0.5) > hugeValue {
		return 0
	}
	return quantile(scales, 0.5)
}

// caveat says how far the drawing can be taken for a map.
func (p *plan) caveat() string {
	switch {
	case p.isLaidOut():
		return "Schematic: laid out from the links, as the model lacks coordinates"
	case p.guessed > 0:
		return counted(p.guessed, "node") + " without coordinates placed by the links"
	case p.scale() == 0:
		return "Not to scale"
	}
	return ""
}
