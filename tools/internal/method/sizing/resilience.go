package sizing

import (
	"math"

	"pipewright/inp"
)

// resilience follows the network resilience of Prasad and Park (2004) along a
// walk, in the load where it is least. The walk counts it as a saving.
type resilience struct {
	*walker
	worth         float64 // the cost of a unit
	value, anchor float64

	load   int
	gain   []float64 // by variable: the change for a unit change of drop
	stakes []float64 // by node: the change for a unit change of uniformity
	pull   []float64 // by node, scratch
}

func newResilience(w *walker) *resilience {
	return &resilience{walker: w, gain: make([]float64, len(w.variables)), stakes: make([]float64, w.nodes()), pull: make([]float64, w.nodes())}
}

// uniformity is the mean diameter of the pipes at a node over the largest.
func (r *resilience) uniformity(l *load, node int32) float64 {
	var sum, widest, count float64
	for _, link := range r.LinksAt(int(node)) {
		diameter := l.diameter[link]
		if v := r.variableOf[link]; v != none && diameter > 0 {
			diameter = r.variables[v].pipeOf(link, r.design[v]).diameter
		}
		if diameter > 0 {
			sum, count = sum+diameter, count+1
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

// powers returns the two sides of the index, from the last solve.
func (r *resilience) powers(l int) (surplus, available float64) {
	load, e := &r.loads[l], r.engines[l]
	for node, drawn := range e.Outflow {
		if node >= r.Junctions || drawn < 0 {
			available -= drawn * e.Head[node]
		} else if drawn > 0 {
			surplus += r.uniformity(load, int32(node)) * drawn * (e.Head[node] - load.needed[node])
			available -= drawn * load.needed[node]
		}
	}
	for link, kind := range e.Kind {
		if kind == inp.Pump && !e.Status[link].IsClosed() {
			available += e.Flow[link] * (e.Head[r.To[link]] - e.Head[r.From[link]])
		}
	}
	r.other += 15 * float64(len(e.Outflow))
	return surplus, available
}

// measure returns the index of the solved design, and the load that has it.
func (r *resilience) measure() (least float64, worst int) {
	least = math.Inf(1)
	for l := range r.loads {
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

// linearise finds the gain of every variable in the window from one response, by the adjoint method.
func (r *resilience) linearise() {
	r.value, r.load = r.measure()
	r.anchor = r.value
	load, e := &r.loads[r.load], r.engines[r.load]
	_, available := r.powers(r.load)
	perPower := 0.0
	if available > 0 {
		perPower = 1 / available
	}
	clear(r.pull)
	for node := range int32(r.Junctions) {
		drawn := max(e.Outflow[node], 0) * perPower
		r.pull[node], r.stakes[node] = drawn*r.uniformity(load, node), drawn*(e.Head[node]-load.needed[node])
	}
	// More flow from a high source makes more power available, which lowers the index.
	for source := r.Junctions; source < r.nodes(); source++ {
		for _, link := range r.LinksAt(source) {
			r.pull[r.across(link, int32(source))] += r.value * perPower * e.Head[source] * e.Conductance[link]
		}
	}
	e.Respond(r.pull)
	for source := r.Junctions; source < r.nodes(); source++ {
		r.pull[source] = r.value * perPower * e.Head[source]
	}
	for _, v := range r.window {
		r.gain[v] = (r.pull[r.variables[v].from] - r.pull[r.variables[v].to]) * r.columnsOf(v)[r.load].perDrop
	}
}

// change forecasts what giving a variable an option does to the index.
func (r *resilience) change(v int32, k int) float64 {
	variable, load, now := &r.variables[v], &r.loads[r.load], r.design[v]
	local := func() float64 {
		return r.stakes[variable.from]*r.uniformity(load, variable.from) + r.stakes[variable.to]*r.uniformity(load, variable.to)
	}
	before := local()
	r.design[v] = k
	after := local()
	r.design[v] = now
	r.other += 50
	c := &r.columnsOf(v)[r.load]
	return after - before + r.gain[v]*(r.effect(v, r.load, c, k).drop-r.effect(v, r.load, c, now).drop)
}
