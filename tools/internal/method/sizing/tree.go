package sizing

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"pipewright/inp"
	"pipewright/solver"
)

// tree is a spanning forest of the network in one load case, rooted at the fixed heads. A cheap design is nearly
// such a tree, with the smallest pipes closing its loops. In a tree the flows follow from the demands, so dynamic
// programming over the head at each node gives the best sizes. Exchanging one link then reroutes a whole main at
// once, which resizing pipe by pipe hardly ever does.
type tree struct {
	*model
	*counters
	loadCase *loadCase
	run      *solver.Simulation // solved, for the fixed heads and the links that are not pipes

	parent  []int32 // by node: the link towards its source, or none
	chords  []int32 // the usable links outside the tree, which carry nothing
	demand  []float64
	minHead []float64

	// Costs are tabulated at heads from lowest, in steps of spacing.
	lowest, spacing float64
	penalty         float64   // for a unit of head below a minimum
	subtrees        []subtree // by node

	replaced []subtree // what an exchange replaced, by position in changed
	changed  []int32
	onPath   []bool
	sum      []float32
	choices  []choice
}

func newTree(m *model, c *counters) *tree {
	nodes := m.Nodes()
	return &tree{
		model: m, counters: c, penalty: m.cost(m.largest()) / m.spareHead / 10,
		parent: make([]int32, nodes), demand: make([]float64, nodes), minHead: make([]float64, nodes),
		subtrees: make([]subtree, nodes), onPath: make([]bool, nodes),
	}
}

// span makes the forest that prefers the links of highest priority,
// by Kruskal's algorithm with all fixed heads as one node.
func (t *tree) span(c *loadCase, run *solver.Simulation, priority []float64) {
	t.loadCase, t.run = c, run
	component := make([]int32, t.Nodes())
	for node := range component {
		component[node] = int32(min(node, t.junctions))
		t.parent[node], t.demand[node] = none, run.Demand(node)
	}
	find := func(node int32) int32 {
		for component[node] != node {
			node, component[node] = component[node], component[component[node]]
		}
		return node
	}
	links, chosen := t.usableLinks(), make([]bool, len(t.links))
	slices.SortStableFunc(links, func(a, b int32) int { return cmp.Compare(priority[b], priority[a]) })
	t.chords = t.chords[:0]
	for _, link := range links {
		if a, b := find(t.From[link]), find(t.To[link]); a != b {
			component[a], chosen[link] = b, true
		} else {
			t.chords = append(t.chords, link)
		}
	}
	t.Spread(t.sources(), func(link, _, child int32) bool {
		if !chosen[link] {
			return false
		}
		chosen[link], t.parent[child] = false, link
		return true
	})
}

// usableLinks lists those that are open or that a design can open. A pipe stands for its duplicate too.
func (t *tree) usableLinks() (links []int32) {
	for link := range int32(len(t.links)) {
		v := t.variableOf[link]
		isDuplicate := v != none && t.variables[v].links[0] != link
		if !isDuplicate && !t.loadCase.closed[link] && (v != none || t.run.Status(int(link)) != inp.Closed) {
			links = append(links, link)
		}
	}
	return links
}

func (t *tree) sources() (nodes []int32) {
	for node := t.junctions; node < t.Nodes(); node++ {
		nodes = append(nodes, int32(node))
	}
	return nodes
}

// fromSources lists the junctions of the forest, each after its parent.
func (t *tree) fromSources() []int32 {
	order := t.Spread(t.sources(), func(link, _, child int32) bool { return t.parent[child] == link })
	return order[t.Nodes()-t.junctions:]
}

// upstream returns the node that feeds a junction.
func (t *tree) upstream(node int32) int32 { return t.Across(t.parent[node], node) }

// anneal makes so many exchanges, or does so much work, while the temperature falls from hot to cold.
func (t *tree) anneal(rng *rand.Rand, exchanges, work, hot, cold float64, halted func() bool) {
	cost, began := t.total(), t.cells
	for i := 0.0; len(t.chords) > 0 && work > 0 && !halted(); i++ {
		phase := max(i/exchanges, float64(t.cells-began)/work)
		if phase >= 1 {
			return
		}
		temperature := hot * math.Pow(cold/hot, phase)
		if next, kept := t.exchange(rng, cost+temperature*rng.ExpFloat64()); kept {
			cost = next
		}
	}
}

// exchange feeds a node through a random chord and cuts a link on its old way to the source, most likely
// a near one. It keeps the change if the cost stays within the ceiling, and returns the cost that it found.
func (t *tree) exchange(rng *rand.Rand, ceiling float64) (cost float64, kept bool) {
	t.cells += 100
	slot := rng.IntN(len(t.chords))
	chord := t.chords[slot]
	fed, feeder := t.From[chord], t.To[chord]
	if rng.IntN(2) == 0 {
		fed, feeder = feeder, fed
	}
	// The old way runs up to where it meets that of the feeder.
	t.markPath(feeder, true)
	t.changed = t.changed[:0]
	for node := fed; t.parent[node] != none && !t.onPath[node]; node = t.upstream(node) {
		t.changed = append(t.changed, node)
	}
	t.markPath(feeder, false)
	if len(t.changed) == 0 {
		return 0, false
	}
	draw := rng.Float64()
	at := int(draw * draw * float64(len(t.changed)))
	cut := t.changed[at]
	removed := t.parent[cut]
	t.changed = slices.Delete(t.changed, 0, at+1)
	t.reattach(fed, cut, chord)
	for node := cut; t.parent[node] != none; node = t.upstream(node) {
		t.changed = append(t.changed, node)
	}
	for i, node := range t.changed {
		if i == len(t.replaced) {
			t.replaced = append(t.replaced, subtree{})
		}
		t.tabulate(node, &t.replaced[i])
		t.replaced[i], t.subtrees[node] = t.subtrees[node], t.replaced[i]
	}
	cost = t.total()
	if cost <= ceiling {
		t.chords[slot] = removed
		return cost, true
	}
	for i, node := range t.changed {
		t.replaced[i], t.subtrees[node] = t.subtrees[node], t.replaced[i]
	}
	t.reattach(cut, fed, removed)
	return cost, false
}

func (t *tree) markPath(node int32, mark bool) {
	for ; t.parent[node] != none; node = t.upstream(node) {
		t.onPath[node] = mark
	}
}

// reattach feeds node through link, and reverses the path from it up to last.
func (t *tree) reattach(node, last, link int32) {
	for {
		old := t.parent[node]
		t.parent[node] = link
		if node == last {
			return
		}
		node, link = t.Across(old, node), old
	}
}
