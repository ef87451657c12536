package hydraulic

import (
	"cmp"
	"math"
	"slices"
)

// demand is one category of a junction's demand.
type demand struct {
	base          float64
	node, pattern int32
}

// factor returns the value of a pattern at the present time.
func (e *Engine) factor(pattern int32) float64 {
	factors := e.patterns[pattern]
	return factors[e.patternPeriod()%int64(len(factors))]
}

func (e *Engine) patternPeriod() int64 {
	return max(e.Time+e.Times.PatternStart, 0) / e.Times.PatternStep
}

// ApplyPatterns sets demands, reservoir heads and pump speeds for the present time.
// Solve does so itself.
func (e *Engine) ApplyPatterns() {
	e.ApplyDemands()
	e.applyPlantPatterns()
}

func (e *Engine) applyPlantPatterns() {
	for i := range e.tanks {
		if t := &e.tanks[i]; !t.stores && t.headPattern != 0 {
			e.Head[e.Junctions+i] = t.floor * e.factor(t.headPattern)
		}
	}
	for i := range e.pumps {
		if p := &e.pumps[i]; p.speedPattern != 0 {
			e.applySetting(p.link, e.factor(p.speedPattern))
		}
	}
}

func (e *Engine) updateFactors() {
	period := e.patternPeriod()
	for i, factors := range e.patterns {
		e.factors[i] = factors[period%int64(len(factors))] * e.Options.DemandMultiplier
	}
}

// ApplyDemands is the part of ApplyPatterns that sets the demands.
func (e *Engine) ApplyDemands() {
	e.updateFactors()
	required, factors, scales := e.Required, e.factors, e.DemandScale
	clear(required)
	var total float64
	for _, d := range e.demands {
		flow := d.base * factors[d.pattern] * scales[d.node]
		required[d.node] += flow
		if flow > 0 {
			total += flow
		}
	}
	e.systemDemand = total
	copy(e.Delivered, required)
}

// pressureDemand is Wagner's law: the share of a demand that is delivered rises as
// a power of the pressure head between a minimum and the head required.
type pressureDemand struct{ minimum, span, exponent float64 }

func (e *Engine) pressureDemand() pressureDemand {
	o := &e.Options
	span := (o.RequiredPressure - o.MinimumPressure) / e.Scale.Pressure
	return pressureDemand{o.MinimumPressure / e.Scale.Pressure, max(span, tiny), o.PressureExponent}
}

func (e *Engine) isPressureDriven(node int32) bool {
	return e.Options.PressureDriven && e.Required[node] > 0 && !e.isDrained(node)
}

// drawsByPressure reports whether a junction's outflow depends on its head.
func (e *Engine) drawsByPressure(node int32) bool {
	return e.hasOutlet(node) || e.Options.PressureDriven && e.Required[node] > 0
}

func (e *Engine) hasOutlet(node int32) bool {
	_, found := slices.BinarySearchFunc(e.outlets, node, func(o outlet, node int32) int { return cmp.Compare(o.node, node) })
	return found
}

func (e *Engine) assembleDemands() {
	terminals := e.system.Terminals[:e.Junctions]
	for i, flow := range e.Delivered[:len(terminals)] {
		terminals[i].Ground, terminals[i].Supply = 0, -flow
	}
	if !e.Options.PressureDriven {
		return
	}
	law := e.pressureDemand()
	for i := range int32(e.Junctions) {
		if !e.isPressureDriven(i) {
			continue
		}
		flow, full := e.Delivered[i], e.Required[i]
		perFlow := law.span * raise(math.Abs(flow)/full, 1/law.exponent-1) / full
		low, lowGradient := barrier(flow)
		high, highGradient := barrier(full - flow)
		t := tangentAt(flow, perFlow*flow+low-high, perFlow/law.exponent+lowGradient+highGradient)
		e.demandStates[i].tangent, terminals[i].Supply = t, 0
		e.drain(i, t, e.Elevation[i]+law.minimum)
	}
}

// stepDemands moves pressure-driven demands towards the new heads, by a limited
// share at a time so that they do not leap between the two barriers.
func (e *Engine) stepDemands(relaxation float64) (total, change float64) {
	if !e.Options.PressureDriven {
		return 0, 0
	}
	law := e.pressureDemand()
	for i := range int32(e.Junctions) {
		state := &e.demandStates[i]
		state.change = 0
		if !e.isPressureDriven(i) {
			continue
		}
		limit := 0.4 * e.Required[i]
		step := relaxation * (state.at(e.pressureHead(i)-law.minimum) - e.Delivered[i])
		state.change = min(max(step, -limit), limit)
		e.Delivered[i] += state.change
		total += math.Abs(e.Delivered[i])
		change += math.Abs(state.change)
	}
	return total, change
}

func (e *Engine) demandsHaveConverged() bool {
	if !e.Options.PressureDriven {
		return true
	}
	law := e.pressureDemand()
	for i := range int32(e.Junctions) {
		if !e.isPressureDriven(i) {
			continue
		}
		share := min(max((e.pressureHead(i)-law.minimum)/law.span, 0), 1)
		if share > 0 {
			share = raise(share, law.exponent)
		}
		if math.Abs(share*e.Required[i]-e.Delivered[i]) > outletTolerance {
			return false
		}
	}
	return true
}

// Deficiency returns how many junctions are short of water and by what per cent of
// their demand. With fixed demands, one that draws at a negative pressure counts too.
func (e *Engine) Deficiency() (junctions int, percent float64) {
	var required, missing float64
	for i := range int32(e.Junctions) {
		switch {
		case e.Delivered[i]+outletTolerance < e.Required[i]:
			junctions++
			required += e.Required[i]
			missing += e.Required[i] - e.Delivered[i]
		case e.hasNegativePressure(i):
			junctions++
		}
	}
	if required > 0 {
		percent = 100 * missing / required
	}
	return junctions, percent
}

func (e *Engine) hasNegativePressure(node int32) bool {
	return e.Head[node] < e.Elevation[node] && e.Outflow[node] > 0 && !e.Options.PressureDriven
}
