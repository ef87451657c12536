package graph

import (
	"slices"
	"testing"
)

// Links 0 and 1 are parallel, 3 is a loop, 4 is refused, and node 4 stands alone.
func example() Graph[int] {
	return New(5, []int{0, 1, 1, 2, 2}, []int{1, 0, 2, 2, 3}, func(link int) bool { return link != 4 })
}

func TestLinksAreListedAtBothEnds(t *testing.T) {
	g := example()
	for node, want := range [][]int{{0, 1}, {0, 1, 2}, {2}, {}, {}} {
		if got := g.LinksAt(node); !slices.Equal(got, want) {
			t.Errorf("node %d has the links %v, want %v", node, got, want)
		}
	}
	if g.Nodes() != 5 || g.Across(2, 1) != 2 || g.Across(2, 2) != 1 {
		t.Errorf("%d nodes, and link 2 joins %d and %d", g.Nodes(), g.Across(2, 2), g.Across(2, 1))
	}
}

func TestSpreadReachesTheNearestFirst(t *testing.T) {
	g, seen := example(), map[int]bool{2: true}
	order := g.Spread([]int{2}, func(_, _, to int) bool {
		isNew := !seen[to]
		seen[to] = true
		return isNew
	})
	if want := []int{2, 1, 0}; !slices.Equal(order, want) {
		t.Errorf("reached %v, want %v", order, want)
	}
}
