package hydraulic

import (
	"math"

	"pipewright/internal/sparse"
)

// The flow that regulators hand on is iterated until it changes by less than this share, or for so many rounds.
const (
	handOnTolerance = 1e-4
	maxHandOnRounds = 12
)

// Linearisation answers questions about the last trial of an engine, whose laws it takes as straight lines.
type Linearisation struct {
	engine   *Engine
	given    []float64 // by junction
	handedOn []float64 // by valve
	inverse  sparse.Inverse
}

// NewLinearisation returns the linearisation of whatever the engine has last solved when it is asked.
func (e *Engine) NewLinearisation() *Linearisation {
	return &Linearisation{engine: e, given: make([]float64, e.Junctions), handedOn: make([]float64, len(e.valves))}
}

// Respond replaces extra inflows, by node, with the rises of head that they cause.
func (l *Linearisation) Respond(inflow []float64) {
	l.solve(inflow, false)
	clear(inflow[l.engine.Junctions:])
}

// Influence takes the weights, by node, of a sum of heads. It replaces them with the derivatives
// of that sum by an inflow at each junction, and by the head of each tank and reservoir.
func (l *Linearisation) Influence(weights []float64) {
	e := l.engine
	l.solve(weights, true)
	for _, k := range e.boundary {
		junction, fixed := e.From[k], e.To[k]
		if !e.isJunction(junction) {
			junction, fixed = fixed, junction
		}
		if e.isJunction(junction) {
			weights[fixed] += e.Conductance[k] * weights[junction]
		}
	}
}

// solve replaces the junctions' part of x with the solution of the linear system, or of its transpose.
// The matrix only pins the head at one end of an active PRV or PSV. What the pin takes in must
// come out at the other end, which is the system's one asymmetry.
func (l *Linearisation) solve(x []float64, transposed bool) {
	e := l.engine
	copy(l.given, x)
	clear(l.handedOn)
	for round := 0; ; round++ {
		e.system.Resolve(x)
		if !l.handOn(x, transposed) || round == maxHandOnRounds {
			return
		}
		copy(x, l.given)
	}
}

// handOn adds to the right-hand side what the regulators pass on at a solution, and reports whether that matters.
func (l *Linearisation) handOn(x []float64, transposed bool) (changed bool) {
	e := l.engine
	for i := range e.valves {
		k := e.valves[i].link
		from, to := e.regulatedEnds(k)
		if !e.regulates(k) || !e.isJunction(from) || !e.isJunction(to) {
			continue
		}
		if transposed {
			from, to = to, from
		}
		flow := pinConductance * x[from]
		changed = changed || math.Abs(flow-l.handedOn[i]) > handOnTolerance*math.Abs(flow)+tiny
		l.given[to] += flow - l.handedOn[i]
		l.handedOn[i] = flow
	}
	return changed
}

// EffectiveResistances writes, by link, the difference of head between its ends that a unit of flow
// causes when it is put in at one and drawn from the other. Regulated heads count as fixed.
func (l *Linearisation) EffectiveResistances(resistances []float64) {
	e, z := l.engine, &l.inverse
	e.system.Invert(z)
	for k, slot := range e.slot {
		from, to := e.From[k], e.To[k]
		var sum float64
		if e.isJunction(from) {
			sum += z.Diagonal[from]
		}
		if e.isJunction(to) {
			sum += z.Diagonal[to]
		}
		if int(slot) < len(z.Lower) {
			sum -= 2 * z.Lower[slot]
		}
		resistances[k] = max(sum, 0)
	}
}
