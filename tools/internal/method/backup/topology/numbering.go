package topology

import (
	"math/rand/v2"
	"slices"
)

// Numbering is an st-numbering of each block, a part that no single junction
// can cut in two. The vertex by which water enters a block counts as both its
// lowest and its highest, and each other has a lower and a higher neighbour.
type Numbering struct {
	*Graph
	Number []int // by junction, from 1; None if no link leads there
	entry  []int // of each junction's block
	block  []int // the block of each junction, named by its first
	blocks []int // and of each link
	bridge []bool
}

// Number finds a numbering by Tarjan's method ("Two streamlined depth-first
// search algorithms", 1986). Different searches give different numberings.
func (g *Graph) Number(random *rand.Rand) *Numbering {
	w := g.depthFirst(random)
	blank := func(size int) []int { return slices.Repeat([]int{None}, size) }
	n := &Numbering{
		Graph:  g,
		entry:  blank(g.source),
		block:  blank(g.source),
		blocks: blank(len(g.ends)),
		bridge: make([]bool, g.source),
	}
	var order []int
	childBefore := make([]bool, g.source) // the last child of a junction went before it
	for _, v := range w.order[1:] {
		parent, low := w.parent[v], w.low[v]
		if w.arrival[low] >= w.arrival[parent] {
			n.entry[v], n.block[v], n.bridge[v], order = parent, v, w.behindBridge(v), append(order, v)
		} else {
			n.entry[v], n.block[v] = n.entry[parent], n.block[parent]
			at := slices.Index(order, parent)
			childBefore[parent] = low == n.entry[v] || !childBefore[low]
			if !childBefore[parent] {
				at++
			}
			order = slices.Insert(order, at, v)
		}
		for _, link := range g.LinksAt(v) {
			if w.arrival[g.Across(link, v)] < w.arrival[v] {
				n.blocks[link] = n.block[v]
			}
		}
	}
	n.assign(order)
	return n
}

func (n *Numbering) assign(order []int) {
	n.Number = slices.Repeat([]int{None}, n.source)
	for i, v := range order {
		n.Number[v] = i + 1
	}
}

// inOrder returns the numbered junctions, lowest first.
func (n *Numbering) inOrder() []int {
	order := make([]int, max(0, slices.Max(append([]int{0}, n.Number...))))
	for v, number := range n.Number {
		if number != None {
			order[number-1] = v
		}
	}
	return order
}

// Shorten renumbers at random, time after time, in ways that keep the pair of
// shortest paths. Other links then run the other way, and may offer shorter ones.
func (n *Numbering) Shorten(random *rand.Rand, times int) {
	for range times {
		pairs := n.Pairs()
		later, waiting := make([][]int, n.source), make([]int, n.source)
		for v, option := range pairs.Shortest() {
			for tree, link := range pairs.Feeds[v][option] {
				if link == None || n.Across(link, v) == n.entry[v] {
					continue
				}
				ordered := [2]int{v, v}
				ordered[tree] = n.Across(link, v)
				later[ordered[0]] = append(later[ordered[0]], ordered[1])
				waiting[ordered[1]]++
			}
		}
		order := n.inOrder()
		ready := slices.DeleteFunc(slices.Clone(order), func(v int) bool { return waiting[v] > 0 })
		for i := range order {
			pick := random.IntN(len(ready))
			order[i], ready[pick], ready = ready[pick], ready[len(ready)-1], ready[:len(ready)-1]
			for _, next := range later[order[i]] {
				waiting[next]--
				if waiting[next] == 0 {
					ready = append(ready, next)
				}
			}
		}
		n.assign(order)
	}
}
