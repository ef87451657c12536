package topology

import (
	"math"
	"slices"
)

// Feed is the links that supply a junction in the two trees: from a lower number, and from a higher.
type Feed [2]int

// Pairs is every pair of backup trees that a numbering allows (Itai and Rodeh,
// 1988). Any choice of one feed for each junction gives two spanning trees, whose
// paths to a junction share no link but a bridge.
type Pairs struct {
	*Numbering
	Feeds [][]Feed // by junction; the one feed of a junction out of reach has no links
}

// Pairs lists the feeds.
func (n *Numbering) Pairs() *Pairs {
	p := &Pairs{n, make([][]Feed, n.source)}
	for v := range p.Feeds {
		if n.Number[v] == None {
			p.Feeds[v] = []Feed{{None, None}}
			continue
		}
		var lower, higher []int
		for _, link := range n.LinksAt(v) {
			switch other := n.Across(link, v); {
			case n.blocks[link] != n.block[v]:
			case other == n.entry[v]:
				lower, higher = append(lower, link), append(higher, link)
			case n.Number[other] < n.Number[v]:
				lower = append(lower, link)
			default:
				higher = append(higher, link)
			}
		}
		for _, down := range lower {
			for _, up := range higher {
				if down != up || n.bridge[v] {
					p.Feeds[v] = append(p.Feeds[v], Feed{down, up})
				}
			}
		}
	}
	return p
}

// Log10Count returns the logarithm of the number of pairs, which soon outgrows any number type.
func (p *Pairs) Log10Count() (sum float64) {
	for _, feeds := range p.Feeds {
		sum += math.Log10(float64(len(feeds)))
	}
	return sum
}

// Next turns a choice of feeds into the next one. After the last it returns false, and the first, which is all zeros.
func (p *Pairs) Next(choice []int) bool {
	for v, feeds := range p.Feeds {
		choice[v]++
		if choice[v] < len(feeds) {
			return true
		}
		choice[v] = 0
	}
	return false
}

// Shortest returns the choice of feeds that gives the shortest paths in the first tree, and then in the second.
func (p *Pairs) Shortest() []int {
	choice, order := make([]int, p.source), p.inOrder()
	for tree := range 2 {
		distance := make([]float64, p.source) // from the entry of the block
		for _, v := range order {
			distance[v] = math.Inf(1)
			first := p.Feeds[v][choice[v]][0]
			for option, feed := range p.Feeds[v] {
				length := p.net.Links[feed[tree]].Length
				if other := p.Across(feed[tree], v); other != p.entry[v] {
					length += distance[other]
				}
				if length < distance[v] && (tree == 0 || feed[0] == first) {
					choice[v], distance[v] = option, length
				}
			}
		}
		slices.Reverse(order)
	}
	return choice
}

// Tree is one way to supply every junction within reach. Its other slices run over all junctions.
type Tree struct {
	Order  []int // the junctions, each after its parent
	Link   []int // that feeds it, or None
	Parent []int // a junction, or None where the link comes from a source
	Source []int // the reservoir or tank at the top of its path
}

// Trees returns the two trees of a choice of feeds.
func (p *Pairs) Trees(choice []int) (trees [2]Tree) {
	for i := range trees {
		blank := func() []int { return slices.Repeat([]int{None}, p.source) }
		t := &trees[i]
		*t = Tree{Order: make([]int, 0, p.source), Link: blank(), Parent: blank(), Source: blank()}
		var attach func(v int)
		attach = func(v int) {
			link := p.Feeds[v][choice[v]][i]
			if t.Link[v] == link {
				return
			}
			t.Link[v], t.Source[v] = link, p.NodeAcross(link, v)
			if parent := t.Source[v]; parent < p.source {
				attach(parent)
				t.Parent[v], t.Source[v] = parent, t.Source[parent]
			}
			t.Order = append(t.Order, v)
		}
		for v := range p.source {
			attach(v)
		}
	}
	return trees
}

// Accumulate returns, for each junction, the sum of the values of those that it feeds, itself included.
func (t *Tree) Accumulate(values []float64) []float64 {
	sums := slices.Clone(values)
	for _, v := range slices.Backward(t.Order) {
		if parent := t.Parent[v]; parent != None {
			sums[parent] += sums[v]
		}
	}
	return sums
}

// Uses reports whether a link lies on the path to a junction.
func (t *Tree) Uses(link, junction int) bool {
	for v := junction; v != None; v = t.Parent[v] {
		if t.Link[v] == link {
			return true
		}
	}
	return false
}
