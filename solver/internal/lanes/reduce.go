package lanes

import (
	"cmp"
	"slices"

	"pipewright/solver/internal/hydraulic"
)

// step is an edge, taken from one of its ends to the other.
type step struct{ edge, from, to int32 }

// series is edges end to end, with nothing but trees and demands between them.
type series []step

func (s series) from() int32 { return s[0].from }
func (s series) to() int32   { return s[len(s)-1].to }

// reduction parts a graph into trees, whose flows follow from the demands, and
// series between core nodes, each of which has one unknown flow.
type reduction struct {
	*graph
	core     []bool   // by node
	branches []step   // of the trees, each towards the leaves, and leaves first
	series   []series // shortest first, and then one for each device
	passive  int      // series that are not devices
}

func reduce(g *graph) *reduction {
	r := &reduction{graph: g, core: slices.Clone(g.fixed)}
	for node, kept := range g.kept {
		r.core[node] = r.core[node] || kept
	}
	used := make([]bool, len(g.edges))
	var devices []series
	for k, e := range g.edges {
		if e.behaviour == hydraulic.AsDevice || e.behaviour == hydraulic.AsRegulator {
			r.core[e.from], r.core[e.to], used[k] = true, true, true
		}
		if e.behaviour == hydraulic.AsDevice {
			devices = append(devices, series{{int32(k), e.from, e.to}})
		}
	}
	r.peelTrees(used)
	r.followSeries(used)
	slices.SortStableFunc(r.series, func(a, b series) int { return cmp.Compare(len(a), len(b)) })
	r.series, r.passive = append(r.series, devices...), len(r.series)
	return r
}

// take uses up an edge at a node, which must have one left.
func (r *reduction) take(node int32, used []bool) step {
	at := r.LinksAt(int(node))
	k := at[slices.IndexFunc(at, func(k int32) bool { return !used[k] })]
	used[k] = true
	return step{k, node, r.edges[k].across(node)}
}

// peelTrees removes leaf after leaf, and makes core the nodes left with over two edges.
func (r *reduction) peelTrees(used []bool) {
	degree := make([]int, len(r.core))
	var leaves []int32
	for node := range degree {
		degree[node] = len(r.LinksAt(node))
		if degree[node] == 1 && !r.core[node] {
			leaves = append(leaves, int32(node))
		}
	}
	for ; len(leaves) > 0; leaves = leaves[1:] {
		up := r.take(leaves[0], used)
		r.branches = append(r.branches, step{up.edge, up.to, up.from})
		degree[up.to]--
		if degree[up.to] == 1 && !r.core[up.to] {
			leaves = append(leaves, up.to)
		}
	}
	for node, edges := range degree {
		r.core[node] = r.core[node] || edges > 2
	}
}

func (r *reduction) followSeries(used []bool) {
	for node := range r.core {
		for _, k := range r.LinksAt(node) {
			if !r.core[node] || used[k] {
				continue
			}
			used[k] = true
			s := series{{k, int32(node), r.edges[k].across(int32(node))}}
			for !r.core[s.to()] {
				s = append(s, r.take(s.to(), used))
			}
			r.series = append(r.series, s)
		}
	}
}

// direction is 1 if a step runs as its edge does, and otherwise −1.
func (r *reduction) direction(s step) float64 {
	if r.edges[s.edge].from == s.from {
		return 1
	}
	return -1
}
