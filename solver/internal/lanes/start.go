package lanes

import (
	"math"
	"slices"

	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

// predicts reports whether solves start from the linear response of the design to
// each lane's demands and roughness. Other diameters are too far from it for that.
func (l *frozenLayout) predicts() bool { return !l.options.VaryDiameters }

func (l *frozenLayout) planStarts() {
	cold := newSums()
	for i, series := range l.series {
		last := series[len(series)-1]
		cold.set(l.chains[i].State+tape.Flow, l.direction(last)*l.frozenFlow(last.edge))
	}
	for i, r := range l.regulators {
		cold.set(l.valves[i].assumed, l.frozenFlow(r.link))
	}
	for node, core := range l.core {
		if core {
			cold.set(l.headRow(int32(node)), l.startingHead(node))
		}
	}
	l.cold = cold.tape()

	start := newSums()
	l.writeStart(start, nil)
	products, places := start.schedule()
	l.start, l.startAt = termsOf(products), places
}

// startingHead is any sane head for an unknown node: a Newton step does not depend on it.
func (l *frozenLayout) startingHead(node int) float64 {
	if !l.fixed[node] {
		node = l.frozen.Junctions
	}
	return l.level[node]
}

func (l *frozenLayout) frozenFlow(k int32) float64 {
	if o := l.edges[k].outlet; o != nil {
		const usualPressureHead = 100 // ft
		return math.Pow(usualPressureHead/o.Resistance, 1/o.Exponent)
	}
	return l.frozen.Flow[k]
}

// writeStart tells the sums that start a solve from the solution of a design, which
// the solver holds factored in lane 0. Without a solver the factors mean nothing.
func (l *frozenLayout) writeStart(s sumWriter, nominal *Solver) {
	for _, v := range l.valves {
		s.anchor(v.assumed)
	}
	for node, core := range l.core {
		if core && (l.fixed[node] || !l.predicts()) {
			s.anchor(l.headRow(int32(node)))
		}
	}
	if l.predicts() {
		prediction{l, s, nominal}.write()
		return
	}
	for _, chain := range l.chains {
		s.anchor(chain.State + tape.Flow)
	}
}

// prediction is a Newton step with the laws and factors of the nominal solution. All
// of it is linear in the inputs, so it takes no power and no division. Constant terms
// are left out on the way, and made up for by anchoring the heads and flows.
type prediction struct {
	*frozenLayout
	sumWriter
	nominal *Solver
}

func (p prediction) value(row tape.Row) float64 {
	if p.nominal == nil {
		return 0
	}
	return p.nominal.memory.At(row)[0]
}

func (p prediction) write() {
	first := 0
	for i := range p.chains[:p.passive] {
		p.writeTarget(i, first)
		first += len(p.series[i])
	}
	for j, node := range p.unknown {
		p.add(p.carried[node].row, -p.carried[node].factor)
		for _, e := range p.ends[node] {
			if e.chain != none {
				p.add(p.target(int(e.chain)), e.sign)
			}
		}
		for _, e := range p.above[j] {
			p.add(e.node+tape.Rise, p.value(e.share))
		}
		p.end(p.nodeRows[node] + tape.Rise)
	}
	entries := p.entries
	for _, column := range slices.Backward(p.columns) {
		p.add(column.Node+tape.Rise, p.value(column.Node+tape.Pivot))
		for _, entry := range entries[len(entries)-int(column.Entries):] {
			p.add(p.columns[(entry.Node-p.columns[0].Node)/(2*tape.Next)].Head, p.value(entry.Share))
		}
		entries = entries[:len(entries)-int(column.Entries)]
		p.anchor(column.Head)
	}
	for i, chain := range p.chains {
		p.add(p.target(i), 1)
		if conductance := p.value(chain.State + tape.Conductance); chain.From != chain.To {
			if chain.FromRise != tape.Zero {
				p.add(chain.From, conductance)
			}
			if chain.ToRise != tape.Zero {
				p.add(chain.To, -conductance)
			}
		}
		p.anchor(chain.State + tape.Flow)
	}
}

// target returns the row of a chain's flow between unchanged heads, or Zero if no input moves it.
func (p prediction) target(chain int) tape.Row {
	if chain >= p.passive || len(p.series[chain]) == 1 && !p.options.VaryRoughness {
		return tape.Zero
	}
	return p.chains[chain].State + tape.Target
}

func (p prediction) writeTarget(chain, firstLink int) {
	if p.target(chain) == tape.Zero {
		return
	}
	state := p.chains[chain].State
	conductance := p.value(state + tape.Conductance)
	for i, s := range p.series[chain] {
		carried := p.links[firstLink+i].Carried
		var byFlow, byRoughness float64
		if p.nominal != nil {
			byFlow, byRoughness = p.nominal.derivatives(firstLink+i, p.value(state+tape.Flow)+p.value(carried))
		}
		p.add(carried, -conductance*byFlow)
		if p.options.VaryRoughness && p.edges[s.edge].behaviour == hydraulic.AsPipe {
			p.add(nth(p.roughness, s.edge), -conductance*byRoughness)
		}
	}
	p.end(p.target(chain))
}
