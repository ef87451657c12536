package sizing

import (
	"math"

	"pipewright/inp"
)

// resilience follows the network resilience of Prasad and Park (2004) through an annealing, in the load case
// where it is least: Σ C·Q·(H − Hmin) over the junctions, where C is the uniformity, divided by the power that
// sources and pumps supply beyond Σ Q·Hmin. Powers are flows times heads.
type resilience struct {
	*annealer
	price            float64 // the cost that a unit is worth
	value, confirmed float64

	loadCase     int
	byDrop       []float64 // by variable: the derivative by its drop of head
	byUniformity []float64 // by node
	adjoint      []float64 // by node, scratch
}

func newResilience(a *annealer) *resilience {
	return &resilience{
		annealer: a, byDrop: make([]float64, len(a.variables)),
		byUniformity: make([]float64, a.Nodes()), adjoint: make([]float64, a.Nodes()),
	}
}

// uniformity is the mean diameter of the open pipes at a node over the largest.
func (r *resilience) uniformity(c *loadCase, node int32) float64 {
	var sum, widest, count float64
	for _, link := range r.LinksAt(int(node)) {
		if diameter := r.pipeIn(r.design, link).diameter; diameter > 0 && !c.closed[link] {
			sum += diameter
			count++
			if diameter > widest {
				widest = diameter
			}
		}
	}
	if count == 0 {
		return 1
	}
	return sum / (count * widest)
}

// neededHead is a node's minimum or, without one, its elevation.
func (c *loadCase) neededHead(node int) float64 {
	if head := c.limits.MinHead[node]; head > math.Inf(-1) {
		return head
	}
	return c.limits.Elevation[node]
}

// powers returns the numerator and the denominator of the index, from the last solve.
func (r *resilience) powers(l int) (surplus, available float64) {
	c, run := &r.cases[l], r.runs[l]
	for node := range r.Nodes() {
		if drawn := run.Demand(node); node >= r.junctions || drawn < 0 {
			available -= drawn * run.Head(node)
		} else if drawn > 0 {
			surplus += r.uniformity(c, int32(node)) * drawn * (run.Head(node) - c.neededHead(node))
			available -= drawn * c.neededHead(node)
		}
	}
	for link := 0; r.switches && link < len(r.links); link++ {
		if r.links[link].Kind == inp.Pump {
			available -= run.Flow(link) * run.HeadLoss(link)
		}
	}
	r.other += 15 * float64(r.Nodes())
	return surplus, available
}

// measure returns the index of the solved design, and the load case that has it.
func (r *resilience) measure() (least float64, worst int) {
	least = math.Inf(1)
	for l := range r.cases {
		value := 0.0
		if surplus, available := r.powers(l); available > 0 {
			value = surplus / available
		}
		if value < least {
			least, worst = value, l
		}
	}
	return least, worst
}

// linearise finds the derivatives for every variable of the district from one back-substitution, by the adjoint method.
func (r *resilience) linearise() {
	r.value, r.loadCase = r.measure()
	r.confirmed = r.value
	c, run := &r.cases[r.loadCase], r.runs[r.loadCase]
	perPower := 0.0
	if _, available := r.powers(r.loadCase); available > 0 {
		perPower = 1 / available
	}
	clear(r.adjoint)
	for node := range r.junctions {
		drawn := max(run.Demand(node), 0) * perPower
		r.adjoint[node] = drawn * r.uniformity(c, int32(node))
		r.byUniformity[node] = drawn * (run.Head(node) - c.neededHead(node))
	}
	// More flow from a high source makes more power available, which lowers the index.
	for source := r.junctions; source < r.Nodes(); source++ {
		for _, link := range r.LinksAt(source) {
			across := r.Across(link, int32(source))
			r.adjoint[across] += r.value * perPower * run.Head(source) * run.Conductance(int(link))
		}
	}
	run.Respond(r.adjoint)
	for source := r.junctions; source < r.Nodes(); source++ {
		r.adjoint[source] = r.value * perPower * run.Head(source)
	}
	for _, v := range r.district {
		across := r.adjoint[r.variables[v].from] - r.adjoint[r.variables[v].to]
		r.byDrop[v] = across * r.sensitivitiesOf(v)[r.loadCase].perDrop
	}
}

// change predicts what giving variable v option k does to the index.
func (r *resilience) change(v int32, k int) float64 {
	from, to, now := r.variables[v].from, r.variables[v].to, r.design[v]
	c, s := &r.cases[r.loadCase], &r.sensitivitiesOf(v)[r.loadCase]
	atEnds := func() float64 {
		return r.byUniformity[from]*r.uniformity(c, from) + r.byUniformity[to]*r.uniformity(c, to)
	}
	before := atEnds()
	r.design[v] = k
	after := atEnds()
	r.design[v] = now
	r.other += 50
	dropChange := r.outcome(v, r.loadCase, s, k).drop - r.outcome(v, r.loadCase, s, now).drop
	return after - before + r.byDrop[v]*dropChange
}
