package topology

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pipewright/inp"
)

// layout has junctions 0 to junctions-1, each with a demand, and reservoirs after them.
func layout(junctions, sources int, links ...[2]int) *inp.Network {
	net := inp.New()
	for i := range junctions + sources {
		node := inp.Node{ID: fmt.Sprint(i), Demands: []inp.Demand{{Base: 1}}}
		if i >= junctions {
			node = inp.Node{ID: node.ID, Kind: inp.Reservoir}
		}
		net.Nodes = append(net.Nodes, node)
	}
	for i, ends := range links {
		net.Links = append(net.Links, inp.Link{
			ID: fmt.Sprint("P", i), From: fmt.Sprint(ends[0]), To: fmt.Sprint(ends[1]), Length: float64(100 + 7*i%40),
		})
	}
	return net
}

// randomLayout is connected, and may have bridges, cut vertices, parallel pipes and two sources.
func randomLayout(random *rand.Rand, junctions, extra int) *inp.Network {
	sources := 1 + random.IntN(2)
	var links [][2]int
	for v := range junctions {
		links = append(links, [2]int{v, v + 1 + random.IntN(junctions+sources-v-1)})
	}
	for len(links) < junctions+extra {
		if a, b := random.IntN(junctions), random.IntN(junctions+sources); a != b {
			links = append(links, [2]int{a, b})
		}
	}
	return layout(junctions, sources, links...)
}

// cutOff counts the demands that lose every source with a link, by flooding.
func cutOff(net *inp.Network, closed int) (count int) {
	index := net.NodeIndex()
	wet := make([]bool, len(net.Nodes))
	for range net.Nodes {
		for i, link := range net.Links {
			a, b := index[link.From], index[link.To]
			if i != closed && (wet[a] || wet[b] || max(a, b) >= net.Junctions()) {
				wet[a], wet[b] = true, true
			}
		}
	}
	for i := range net.Junctions() {
		if !wet[i] && net.Nodes[i].Demands[0].Base > 0 {
			count++
		}
	}
	return count
}

// spanningTrees tries every assignment of a link to each junction, and returns each tree's paths to the source.
func spanningTrees(g *Graph) (trees [][][]int) {
	feeds := make([]int, g.source)
	var try func(v int)
	try = func(v int) {
		if v < g.source {
			for _, feeds[v] = range g.LinksAt(v) {
				try(v + 1)
			}
			return
		}
		paths := make([][]int, g.source)
		for start := range paths {
			for at := start; at != g.source; at = g.Across(feeds[at], at) {
				if paths[start] = append(paths[start], feeds[at]); len(paths[start]) > g.source {
					return
				}
			}
		}
		trees = append(trees, paths)
	}
	try(0)
	return trees
}

// bruteForce lists the pairs of spanning trees that run down and up the numbering and whose paths are independent.
func bruteForce(n *Numbering) map[string]bool {
	bridges := make([]bool, len(n.ends))
	for link := range bridges {
		bridges[link] = cutOff(n.net, link) > 0
	}
	follows := func(sign int) func([][]int) bool {
		return func(paths [][]int) bool {
			for v, path := range paths {
				if parent := n.Across(path[0], v); parent != n.entry[v] && sign*(n.Number[parent]-n.Number[v]) < 0 {
					return false
				}
			}
			return true
		}
	}
	pairs, trees := map[string]bool{}, spanningTrees(n.Graph)
	for _, down := range trees {
		for _, up := range trees {
			if !follows(-1)(down) {
				break
			}
			independent, feeds := follows(+1)(up), []Feed{}
			for v := 0; independent && v < len(down); v++ {
				independent = !slices.ContainsFunc(down[v], func(link int) bool {
					return !bridges[link] && slices.Contains(up[v], link)
				})
				feeds = append(feeds, Feed{down[v][0], up[v][0]})
			}
			if independent {
				pairs[fmt.Sprint(feeds)] = true
			}
		}
	}
	return pairs
}

func TestPairsEqualBruteForce(t *testing.T) {
	most := 0
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		n := New(randomLayout(random, 1+random.IntN(6), random.IntN(6))).Number(random)
		n.Shorten(random, int(seed%3))
		pairs, want := n.Pairs(), bruteForce(n)
		if count := math.Round(math.Pow(10, pairs.Log10Count())); len(want) == 0 || count != float64(len(want)) {
			t.Fatalf("seed %d: %g pairs, and %d by brute force", seed, count, len(want))
		}
		most = max(most, len(want))
		for choice, more := make([]int, n.source), true; more; more = pairs.Next(choice) {
			trees, feeds := pairs.Trees(choice), []Feed{}
			for v := range choice {
				feeds = append(feeds, Feed{trees[0].Link[v], trees[1].Link[v]})
			}
			if !want[fmt.Sprint(feeds)] {
				t.Fatalf("seed %d: %v is repeated, or is no pair", seed, feeds)
			}
			delete(want, fmt.Sprint(feeds))
		}
		if len(want) > 0 {
			t.Fatalf("seed %d: %d pairs were not enumerated", seed, len(want))
		}
	}
	if most < 100 {
		t.Errorf("the largest case has only %d pairs", most)
	}
}

func TestRingHasOnePair(t *testing.T) {
	pairs := New(layout(3, 1, [2]int{3, 0}, [2]int{0, 1}, [2]int{1, 2}, [2]int{2, 3})).Number(nil).Pairs()
	trees := pairs.Trees(pairs.Shortest())
	if pairs.Log10Count() != 0 || !slices.Equal(trees[0].Link, []int{1, 2, 3}) ||
		!slices.Equal(trees[1].Link, []int{0, 1, 2}) {
		t.Errorf("got %+v", trees)
	}
	if flows := trees[1].Accumulate([]float64{1, 2, 4}); !slices.Equal(flows, []float64{7, 6, 4}) {
		t.Errorf("flows %v", flows)
	}
}

func TestPathsAreIndependentInLargeLayouts(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 1))
		g := New(randomLayout(random, 80, 50))
		n := g.Number(random)
		n.Shorten(random, 5)
		pairs := n.Pairs()
		choice := make([]int, g.source)
		for v := range choice {
			choice[v] = random.IntN(len(pairs.Feeds[v]))
		}
		trees, weak := pairs.Trees(choice), g.WeakPoints(nil)
		for link := range g.ends {
			isWeak := slices.ContainsFunc(weak, func(w WeakPoint) bool { return w.Link == link })
			for v := range choice {
				if !isWeak && trees[0].Uses(link, v) && trees[1].Uses(link, v) {
					t.Fatalf("seed %d: both paths to %d use link %d", seed, v, link)
				}
			}
		}
	}
}

func TestWeakPointsAndProposals(t *testing.T) {
	for seed := range uint64(100) {
		random := rand.New(rand.NewPCG(seed, 2))
		net := randomLayout(random, 12, random.IntN(5))
		for i := range net.Nodes {
			if i < net.Junctions() && random.IntN(3) == 0 {
				net.Nodes[i].Demands[0].Base = 0
			}
			if seed%2 == 0 && i != 3 {
				net.Nodes[i].Position = &inp.Point{X: random.Float64(), Y: random.Float64()}
			}
		}
		g, found := New(net), make([]int, len(net.Links))
		for _, point := range g.WeakPoints(nil) {
			found[point.Link] = point.Demands
		}
		for link, demands := range found {
			if want := cutOff(net, link); demands != want {
				t.Fatalf("seed %d: link %d cuts off %d, not %d", seed, link, want, demands)
			}
		}
		grown := net.Clone()
		for _, p := range g.Propose(nil) {
			grown.Links = append(grown.Links, inp.Link{From: net.Nodes[p.From].ID, To: net.Nodes[p.To].ID})
		}
		for link := range grown.Links {
			if cutOff(grown, link) > 0 {
				t.Fatalf("seed %d: link %d is still weak", seed, link)
			}
		}
	}
}

func TestProposalClosesAHorseshoe(t *testing.T) {
	net := layout(3, 1, [2]int{3, 0}, [2]int{0, 1}, [2]int{1, 2})
	for i, at := range []inp.Point{{X: 0, Y: 2}, {X: 1, Y: 2}, {X: 1, Y: 0}, {X: 0, Y: 0}} {
		net.Nodes[i].Position = &at
	}
	net.Links[0].Length, net.Links[1].Length, net.Links[2].Length = 200, 100, 200
	if got := New(net).Propose(nil); !slices.Equal(got, []Proposal{{3, 2, 100}}) {
		t.Errorf("got %v, want one pipe of 100 from the source to the far end", got)
	}
	if got := New(net).WeakPoints(map[string]bool{"P0": true, "P2": true}); !slices.Equal(got, []WeakPoint{{1, 1, 2}}) {
		t.Errorf("got %v, want the one pipe that is not trusted", got)
	}
	net.Links[1].Status = inp.Closed
	if got := New(net).Unreached(); !slices.Equal(got, []int{1, 2}) {
		t.Errorf("out of reach: %v", got)
	}
}
