package sizing

import (
	"math"
	"slices"

	"pipewright/inp"
)

// subtree is a node with all that it feeds and the link that feeds it.
type subtree struct {
	flow  float64
	costs []float32 // the least cost, by the head upstream of the link
	first int       // the first entry of costs that is worth reading
}

// choice is one way to carry a subtree's flow through its link.
type choice struct {
	option     int
	cost, loss float64
}

// setMinimumHeads works out the tables for the lower bounds of the constraints, with so many steps in the spare head.
func (t *tree) setMinimumHeads(constraints []constraint, steps float64) {
	const widest = 4 // spare heads that the tables cover at full resolution
	highest := math.Inf(-1)
	for node := range t.minHead {
		t.minHead[node] = math.Inf(-1)
		highest = max(highest, t.run.Head(node))
	}
	t.lowest = highest - t.spareHead
	for i, node := range t.loadCase.nodes {
		if low := constraints[t.loadCase.first+i].low; !math.IsInf(low, 0) {
			t.minHead[node], t.lowest = low, min(t.lowest, low)
		}
	}
	t.spacing = max(t.spareHead, (highest-t.lowest)/widest) / steps
	t.lowest -= 2 * t.spacing
	t.sum = make([]float32, int((highest-t.lowest)/t.spacing)+3)
	t.tabulateAll()
}

// raiseMinimumHeads raises that of each node which falls short, by a multiple of its shortfall.
func (t *tree) raiseMinimumHeads(constraints []constraint, factor float64) {
	for i, node := range t.loadCase.nodes {
		if c := &constraints[t.loadCase.first+i]; c.value < c.low {
			t.minHead[node] += factor * max(c.low-c.value, t.spacing/4)
		}
	}
	t.tabulateAll()
}

func (t *tree) tabulateAll() {
	for _, node := range slices.Backward(t.fromSources()) {
		t.tabulate(node, &t.subtrees[node])
	}
}

// position returns where a head lies in the tables.
func (t *tree) position(head float64) float64 { return (head - t.lowest) / t.spacing }

// sumChildren fills sum with the cost of all that a node feeds, by its head, and the penalty below its
// minimum. It returns the flow into the node and the first entry worth reading.
func (t *tree) sumChildren(node int32) (flow float64, first int) {
	minimum := t.position(max(t.minHead[node], t.lowest))
	flow, first = t.demand[node], min(max(int(minimum)-1, 0), len(t.sum)-2)
	links := t.LinksAt(int(node))
	for _, link := range links {
		if child := t.Across(link, node); t.parent[child] == link {
			flow += t.subtrees[child].flow
			first = max(first, t.subtrees[child].first)
		}
	}
	sum := t.sum[first:]
	clear(sum)
	for i := 0; i < len(sum) && float64(first+i) < minimum; i++ {
		sum[i] = float32((minimum - float64(first+i)) * t.spacing * t.penalty)
	}
	for _, link := range links {
		if child := t.Across(link, node); t.parent[child] == link {
			for i, cost := range t.subtrees[child].costs[first:][:len(sum)] {
				sum[i] += cost
			}
		}
	}
	return flow, first
}

// listChoices lists, by falling loss, the useful options of the link that feeds a node. Costs are above the least.
func (t *tree) listChoices(node int32, flow float64) []choice {
	const negligible = 0.02 // of a step: a loss that a larger pipe need not lessen
	link := t.parent[node]
	v := t.variableOf[link]
	if v == none {
		return append(t.choices[:0], t.fixedChoice(link, node, flow))
	}
	options, choices := t.variables[v].options, t.choices[:0]
	for k := range options {
		o, last := &options[k], k == len(options)-1
		area := o.pipes[0].area + o.pipes[1].area
		velocity := math.Abs(flow) / (area * t.loadCase.limits.MaxVelocity)
		if area == 0 || velocity > 1 && !last {
			continue
		}
		loss := o.loss(flow)
		if loss < t.spacing*float64(len(t.sum)) || last {
			cost := o.cost - options[0].cost + max(0, velocity-1)*t.penalty*t.spareHead
			choices = append(choices, choice{k, cost, loss})
		}
		if math.Abs(loss) < negligible*t.spacing {
			break
		}
	}
	if len(choices) == 0 { // even the last option lays no pipe
		choices = append(choices, choice{option: none, cost: t.penalty * t.spareHead})
	}
	t.choices = choices
	return choices
}

// loss returns the head that a flow loses through an option's pipes. In parallel, they add their conveyances.
func (o *option) loss(flow float64) float64 {
	if o.pipes[0].diameter == 0 || flow == 0 {
		return 0
	}
	loss, gradient := o.pipes[0].law.Loss(flow)
	if o.pipes[1].diameter == 0 {
		return loss
	}
	duplicate, _ := o.pipes[1].law.Loss(flow)
	exponent := gradient * flow / loss
	return loss * math.Pow(1+math.Pow(loss/duplicate, 1/exponent), -exponent)
}

// fixedChoice describes a link that is not decided. A pump follows the tangent of its curve, and a valve is open.
func (t *tree) fixedChoice(link, node int32, flow float64) choice {
	c, forward := choice{option: none}, t.To[link] == node
	switch kind := t.links[link].Kind; {
	case kind == inp.Pipe:
		c.loss, _ = t.pipes[link].law.Loss(flow)
	case !forward && (kind == inp.Pump || kind == inp.PRV || kind == inp.PSV):
		c.cost = t.penalty * t.spareHead
	case kind == inp.Pump:
		c.loss = drop(t.run, t.From[link], node) + (flow-t.run.Flow(int(link)))/t.run.Conductance(int(link))
	}
	return c
}

// tabulate is the step of the dynamic program: the cost of a subtree at an upstream head H is
// the least, over the choices for its link, of their cost plus that of its children at H − loss.
func (t *tree) tabulate(node int32, s *subtree) {
	flow, first := t.sumChildren(node)
	choices, size := t.listChoices(node, flow), len(t.sum)
	s.flow, s.costs = flow, slices.Grow(s.costs[:0], size)[:size]
	leastLoss := choices[len(choices)-1].loss
	s.first = min(max(first+int(math.Floor(leastLoss/t.spacing)), 0), size-2)
	for i := s.first; i < size; i++ {
		s.costs[i] = math.MaxFloat32
	}
	for n, c := range slices.Backward(choices) {
		steps := c.loss / t.spacing
		shift := int(math.Floor(steps))
		// From here to there, H − loss lies within the children's table.
		from, to := min(max(first+shift+1, s.first), size), max(min(size+shift, size), s.first)
		if n == len(choices)-1 { // the last choice loses least, so it alone serves outside that range
			for _, outside := range [2][2]int{{s.first, from}, {to, size}} {
				for i := outside[0]; i < outside[1]; i++ {
					s.costs[i] = float32(c.cost + t.interpolate(t.sum, first, float64(i)-steps))
				}
			}
		}
		if from < to {
			lowerInto(s.costs[from:to], t.sum[from-shift-1:], float32(c.cost), float32(steps)-float32(shift))
			t.cells += int64(to - from)
		}
	}
	t.cells += 40 * int64(len(choices)+2)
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

// interpolate reads a table at a position, and continues it below its first entry at the slope of the penalty.
func (t *tree) interpolate(table []float32, first int, at float64) float64 {
	if at <= float64(first) {
		return float64(table[first]) + (float64(first)-at)*t.spacing*t.penalty
	}
	if at >= float64(len(table)-1) {
		return float64(table[len(table)-1])
	}
	i := int(at)
	return float64(table[i]) + (at-float64(i))*float64(table[i+1]-table[i])
}

// total returns the least cost of the forest, above that of the smallest pipes.
func (t *tree) total() (cost float64) {
	for source := t.junctions; source < t.Nodes(); source++ {
		for _, link := range t.LinksAt(source) {
			if child := t.Across(link, int32(source)); t.parent[child] == link {
				s := &t.subtrees[child]
				cost += t.interpolate(s.costs, s.first, t.position(t.run.Head(source)))
			}
		}
	}
	return cost
}

// size writes into a design the smallest options for the chords and, from the sources down, the best for the forest.
func (t *tree) size(design []int) {
	for _, link := range t.chords {
		if v := t.variableOf[link]; v != none {
			design[v] = 0
		}
	}
	heads := make([]float64, t.Nodes())
	for source := t.junctions; source < len(heads); source++ {
		heads[source] = t.run.Head(source)
	}
	t.cells += int64(len(heads)) * 500
	for _, node := range t.fromSources() {
		flow, first := t.sumChildren(node)
		above, least, best := heads[t.upstream(node)], math.Inf(1), choice{option: none}
		for _, c := range t.listChoices(node, flow) {
			if cost := c.cost + t.interpolate(t.sum, first, t.position(above-c.loss)); cost < least {
				least, best = cost, c
			}
		}
		heads[node] = above - best.loss
		if best.option != none {
			design[t.variableOf[t.parent[node]]] = best.option
		}
	}
}
