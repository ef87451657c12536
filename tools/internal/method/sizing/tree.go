package sizing

import (
	"cmp"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/internal/hydraulic"
)

// tree is a spanning forest of the network under one load, rooted at the fixed
// heads. A cheap design is nearly such a tree, with the smallest pipes closing
// its loops. In a tree the flows follow from the demands, so dynamic programming
// over the head at each node gives the best sizes; and exchanging one link
// reroutes a whole main at once, which resizing pipe by pipe hardly ever does.
type tree struct {
	*model
	*counters
	load   *load
	engine *hydraulic.Engine // solved, for the demands, the fixed heads and the links that are not pipes

	parent []int32 // by node: the link towards its source, or none
	chords []int32 // the usable links outside the tree
	demand []float64
	floor  []float64 // the least head of each node

	// Costs are tabulated at heads from lowest, in steps of spacing.
	lowest, spacing float64
	wall            float64  // the price of a foot below the floor
	branches        []branch // by node

	spare   []branch // what an exchange replaced, by position in changed
	changed []int32
	onPath  []bool
	sum     []float32
	offers  []offer
}

// branch is a node with all below it and the link above it.
type branch struct {
	flow  float64
	first int       // the first entry of costs that is worth reading
	costs []float32 // the least cost, by the head above the link
}

// offer is one way to carry a branch's flow through its link.
type offer struct {
	option     int
	cost, loss float64
}

func newTree(m *model, c *counters) *tree {
	nodes := m.nodes()
	return &tree{
		model: m, counters: c, wall: m.cost(m.largest()) / m.reach / 10,
		parent: make([]int32, nodes), demand: make([]float64, nodes), floor: make([]float64, nodes),
		branches: make([]branch, nodes), onPath: make([]bool, nodes),
	}
}

// span grows the forest that prefers the links of highest priority. Its chords carry nothing.
func (t *tree) span(l int, engine *hydraulic.Engine, priority []float64) {
	t.load, t.engine = &t.loads[l], engine
	copy(t.demand, engine.Outflow)
	t.chooseLinks(priority)
}

// plan works out the tables that keep the lower bounds of rows, with so many steps in the model's reach.
func (t *tree) plan(rows []row, steps float64) {
	highest := slices.Max(t.engine.Head)
	t.lowest = highest - t.reach
	for node := range t.floor {
		t.floor[node] = math.Inf(-1)
	}
	for i, node := range t.load.nodes {
		if t.floor[node] = rows[t.load.firstRow+i].low; !math.IsInf(t.floor[node], 0) {
			t.lowest = min(t.lowest, t.floor[node])
		}
	}
	const widest = 4 // reaches that the tables cover at full resolution
	t.spacing = max(t.reach, (highest-t.lowest)/widest) / steps
	t.lowest -= 2 * t.spacing
	t.sum = make([]float32, int((highest-t.lowest)/t.spacing)+3)
	t.tabulateAll()
}

// raise lifts the floor of each node that falls short, by a multiple of its shortfall.
func (t *tree) raise(rows []row, factor float64) {
	for i, node := range t.load.nodes {
		if r := &rows[t.load.firstRow+i]; r.value < r.low {
			t.floor[node] += factor * max(r.low-r.value, t.spacing/4)
		}
	}
	t.tabulateAll()
}

func (t *tree) tabulateAll() {
	for _, node := range slices.Backward(t.fromSources()) {
		t.tabulate(node, &t.branches[node])
	}
}

// chooseLinks is Kruskal's algorithm, with all fixed heads taken as one node.
func (t *tree) chooseLinks(priority []float64) {
	var links []int32
	for link := range int32(len(t.From)) {
		v := t.variableOf[link]
		isTwin := v != none && t.variables[v].links[0] != link
		if !isTwin && !t.load.shut[link] && (v != none || !t.engine.Status[link].IsClosed()) {
			links = append(links, link)
		}
	}
	slices.SortStableFunc(links, func(a, b int32) int { return cmp.Compare(priority[b], priority[a]) })
	group := make([]int32, len(t.parent))
	for node := range group {
		group[node], t.parent[node] = int32(min(node, t.Junctions)), none
	}
	find := func(node int32) int32 {
		for group[node] != node {
			node, group[node] = group[node], group[group[node]]
		}
		return node
	}
	chosen := make([]bool, len(t.From))
	t.chords = t.chords[:0]
	for _, link := range links {
		if a, b := find(t.From[link]), find(t.To[link]); a != b {
			group[a], chosen[link] = b, true
		} else {
			t.chords = append(t.chords, link)
		}
	}
	for queue := t.sources(); len(queue) > 0; queue = queue[1:] {
		for _, link := range t.LinksAt(int(queue[0])) {
			if chosen[link] {
				child := t.across(link, queue[0])
				chosen[link], t.parent[child], queue = false, link, append(queue, child)
			}
		}
	}
}

func (t *tree) sources() (nodes []int32) {
	for node := t.Junctions; node < len(t.parent); node++ {
		nodes = append(nodes, int32(node))
	}
	return nodes
}

// fromSources lists the junctions of the forest, each after its parent.
func (t *tree) fromSources() []int32 {
	order := t.sources()
	for i := 0; i < len(order); i++ {
		for _, link := range t.LinksAt(int(order[i])) {
			if child := t.across(link, order[i]); t.parent[child] == link {
				order = append(order, child)
			}
		}
	}
	return order[len(t.parent)-t.Junctions:]
}

// gather fills sum with the cost of all that lies below a node, by its head. It
// returns the flow into the node and the first entry worth reading.
func (t *tree) gather(node int32) (flow float64, first int) {
	flow = t.demand[node]
	edge := (max(t.floor[node], t.lowest) - t.lowest) / t.spacing
	first = min(max(int(edge)-1, 0), len(t.sum)-2)
	links := t.LinksAt(int(node))
	for _, link := range links {
		if child := t.across(link, node); t.parent[child] == link {
			flow, first = flow+t.branches[child].flow, max(first, t.branches[child].first)
		}
	}
	sum := t.sum[first:]
	clear(sum)
	for i := 0; i < len(sum) && float64(first+i) < edge; i++ {
		sum[i] = float32((edge - float64(first+i)) * t.spacing * t.wall)
	}
	for _, link := range links {
		if child := t.across(link, node); t.parent[child] == link {
			for i, cost := range t.branches[child].costs[first:][:len(sum)] {
				sum[i] += cost
			}
		}
	}
	return flow, first
}

// listOffers lists the options of the link above a node that are worth a look.
func (t *tree) listOffers(node int32, flow float64) []offer {
	link := t.parent[node]
	v := t.variableOf[link]
	if v == none {
		return append(t.offers[:0], t.fixedOffer(link, node, flow))
	}
	const negligible = 0.02 // of a step: a loss that a larger pipe need not lessen
	options, offers := t.variables[v].options, t.offers[:0]
	for k := range options {
		last := k == len(options)-1
		area := options[k].pipes[0].area + options[k].pipes[1].area
		speed := math.Abs(flow) / (area * t.load.maxVelocity)
		if area == 0 || speed > 1 && !last {
			continue
		}
		loss := t.lossOf(&options[k], flow)
		if loss < t.spacing*float64(len(t.sum)) || last {
			offers = append(offers, offer{k, options[k].cost - options[0].cost + max(0, speed-1)*t.wall*t.reach, loss})
		}
		if math.Abs(loss) < negligible*t.spacing {
			break
		}
	}
	t.offers = offers
	return offers
}

// lossOf returns the loss of a flow through an option's pipes.
func (t *tree) lossOf(o *option, flow float64) float64 {
	if o.pipes[0].diameter == 0 || flow == 0 {
		return 0
	}
	loss, gradient := t.friction.Loss(o.pipes[0].law, flow)
	if o.pipes[1].diameter == 0 {
		return loss
	}
	// Pipes in parallel add their conveyances.
	twin, _ := t.friction.Loss(o.pipes[1].law, flow)
	exponent := gradient * flow / loss
	return loss * math.Pow(1+math.Pow(loss/twin, 1/exponent), -exponent)
}

// fixedOffer describes a link that is not decided. A pump follows the tangent of its curve, and a valve is open.
func (t *tree) fixedOffer(link, node int32, flow float64) offer {
	e, o := t.engine, offer{option: none}
	forward := t.To[link] == node
	switch kind := e.Kind[link]; {
	case kind == inp.Pipe:
		o.loss, _ = t.friction.Loss(e.PipeLaw(int(link)), flow)
	case !forward && (kind == inp.Pump || kind == inp.PRV || kind == inp.PSV):
		o.cost = t.wall * t.reach
	case kind == inp.Pump:
		o.loss = e.Head[t.From[link]] - e.Head[node] + (flow-e.Flow[link])/e.Conductance[link]
	}
	return o
}

// tabulate works out a node's branch from those of its children.
func (t *tree) tabulate(node int32, b *branch) {
	flow, first := t.gather(node)
	size := len(t.sum)
	offers := t.listOffers(node, flow)
	b.flow, b.costs = flow, slices.Grow(b.costs[:0], size)[:size]
	b.first = min(max(first+int(math.Floor(offers[len(offers)-1].loss/t.spacing)), 0), size-2)
	// The last offer loses least, so it serves wherever any does.
	for i := b.first; i < size; i++ {
		b.costs[i] = math.MaxFloat32
	}
	for n, o := range slices.Backward(offers) {
		steps := o.loss / t.spacing
		shift := int(math.Floor(steps))
		from, to := min(max(first+shift+1, b.first), size), max(min(size+shift, size), b.first)
		if n == len(offers)-1 {
			for _, edge := range [2][2]int{{b.first, from}, {to, size}} {
				for i := edge[0]; i < edge[1]; i++ {
					b.costs[i] = float32(o.cost + t.read(t.sum, first, float64(i)-steps))
				}
			}
		}
		if from < to {
			lowerInto(b.costs[from:to], t.sum[from-shift-1:], float32(o.cost), float32(steps)-float32(shift))
			t.cells += int64(to - from)
		}
	}
	t.cells += 40 * int64(len(offers)+2)
}

// lowerInto lowers each costs[i] to cost plus the value of table at i+1-share, if that is less.
func lowerInto(costs, table []float32, cost, share float32) {
	below, above := table[:len(costs)], table[1:][:len(costs)]
	for i, least := range costs {
		value := cost + above[i] + share*(below[i]-above[i])
		// Floats that are not negative compare as their bits do, which needs no branch.
		costs[i] = math.Float32frombits(uint32(min(int32(math.Float32bits(value)), int32(math.Float32bits(least)))))
	}
}

// read interpolates a table, and continues it below its first entry at the price of the wall.
func (t *tree) read(table []float32, first int, at float64) float64 {
	if at <= float64(first) {
		return float64(table[first]) + (float64(first)-at)*t.spacing*t.wall
	}
	if at >= float64(len(table)-1) {
		return float64(table[len(table)-1])
	}
	i := int(at)
	return float64(table[i]) + (at-float64(i))*float64(table[i+1]-table[i])
}

// total returns the least cost of the forest, above that of the smallest pipes.
func (t *tree) total() (cost float64) {
	for source := int32(t.Junctions); int(source) < len(t.parent); source++ {
		for _, link := range t.LinksAt(int(source)) {
			if child := t.across(link, source); t.parent[child] == link {
				b := &t.branches[child]
				cost += t.read(b.costs, b.first, (t.engine.Head[source]-t.lowest)/t.spacing)
			}
		}
	}
	return cost
}

// starve gives the chords of a design their smallest options.
func (t *tree) starve(design []int) {
	for _, link := range t.chords {
		if v := t.variableOf[link]; v != none {
			design[v] = 0
		}
	}
}

// size writes the forest's best options into a design.
func (t *tree) size(design []int) {
	heads := slices.Clone(t.engine.Head)
	t.cells += int64(len(heads)) * 500
	for _, node := range t.fromSources() {
		flow, first := t.gather(node)
		above, least, best := heads[t.across(t.parent[node], node)], math.Inf(1), offer{option: none}
		for _, o := range t.listOffers(node, flow) {
			if cost := o.cost + t.read(t.sum, first, (above-o.loss-t.lowest)/t.spacing); cost < least {
				least, best = cost, o
			}
		}
		if heads[node] = above - best.loss; best.option != none {
			design[t.variableOf[t.parent[node]]] = best.option
		}
	}
}
