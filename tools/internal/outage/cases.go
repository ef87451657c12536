package outage

import (
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/internal/graph"
)

// Case is what is taken out of service together: a link, or a segment between isolation valves.
type Case struct {
	ID           string
	Links, Nodes []int // a single link has no nodes
	// Valves are those to shut, and Closed the links that then carry nothing:
	// Links, and others that have a valve at the segment.
	Valves []string
	Closed []int
	// Breaks is how often it happens in a year, if there are break rates.
	Breaks *float64
}

// OfLinks returns the outage of each link by itself.
func OfLinks(net *inp.Network) []Case {
	cases := make([]Case, len(net.Links))
	for k := range cases {
		alone := []int{k}
		cases[k] = Case{ID: net.Links[k].ID, Links: alone, Closed: alone}
	}
	return cases
}

// Valve is an isolation valve on a link, next to one of its nodes.
type Valve struct {
	ID         string
	Link, Node int
}

// OfSegments returns the outage of each segment: a greatest part of the network that no valve divides.
// They are numbered by their first links, and those without a link come last.
func OfSegments(net *inp.Network, valves []Valve) []Case {
	// Links and then nodes are the vertices of a graph, whose edges are the ends of links that have no valve.
	links, nodes, hasValve := len(net.Links), net.NodeIndex(), map[[2]int]bool{}
	for _, v := range valves {
		hasValve[[2]int{v.Link, v.Node}] = true
	}
	var from, to []int32
	for k := range net.Links {
		for _, node := range [...]int{nodes[net.Links[k].From], nodes[net.Links[k].To]} {
			if !hasValve[[2]int{k, node}] {
				from, to = append(from, int32(k)), append(to, int32(links+node))
			}
		}
	}
	joins := graph.New(links+len(net.Nodes), from, to, nil)

	var cases []Case
	segmentOf := slices.Repeat([]int{-1}, joins.Nodes())
	for first := range segmentOf {
		if segmentOf[first] >= 0 {
			continue
		}
		segmentOf[first] = len(cases)
		joins.Spread([]int32{int32(first)}, func(_, _, next int32) bool {
			isNew := segmentOf[next] < 0
			segmentOf[next] = len(cases)
			return isNew
		})
		cases = append(cases, Case{ID: fmt.Sprint("S", len(cases)+1)})
	}
	for element, segment := range segmentOf {
		if c := &cases[segment]; element < links {
			c.Links, c.Closed = append(c.Links, element), append(c.Closed, element)
		} else {
			c.Nodes = append(c.Nodes, element-links)
		}
	}
	for _, v := range valves {
		ofLink, ofNode := &cases[segmentOf[v.Link]], &cases[segmentOf[links+v.Node]]
		if ofLink == ofNode {
			continue // a loop goes round it
		}
		ofLink.Valves, ofNode.Valves = append(ofLink.Valves, v.ID), append(ofNode.Valves, v.ID)
		if !slices.Contains(ofNode.Closed, v.Link) {
			ofNode.Closed = append(ofNode.Closed, v.Link)
		}
	}
	return cases
}
