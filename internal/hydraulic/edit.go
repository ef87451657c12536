package hydraulic

import (
	"slices"

	"pipewright/inp"
)

// own gives the engine its own copy of what the setters change, on first use.
func (e *Engine) own() {
	if !e.ownsParameters {
		e.copyParameters()
	}
}

func (e *Engine) copyParameters() {
	p := *e.Parameters
	for _, figures := range p.linkFigures() {
		*figures = slices.Clone(*figures)
	}
	p.demands, p.initial = slices.Clone(p.demands), slices.Clone(p.initial)
	e.Parameters, e.ownsParameters = &p, true
}

// The setters below last until the next Reload, and take effect at the next Solve.

// SetBaseDemand changes one of a junction's demand categories, and reports whether it has it.
func (e *Engine) SetBaseDemand(junction, category int, base float64) bool {
	e.own()
	at := int(e.firstDemand[junction]) + category
	if category < 0 || at >= int(e.firstDemand[junction+1]) {
		return false
	}
	e.demands[at].base = base / e.Scale.Flow
	return true
}

// SetDiameter changes the diameter of a pipe or valve.
func (e *Engine) SetDiameter(link int, diameter float64) {
	e.own()
	if diameter /= e.Scale.Diameter; e.Kind[link] != inp.Pump && diameter != e.Diameter[link] {
		e.Diameter[link] = diameter
		e.deriveResistance(link)
	}
}

// SetRoughness changes the roughness of a pipe.
func (e *Engine) SetRoughness(link int, roughness float64) {
	e.own()
	if e.Kind[link] == inp.Pipe && roughness != e.roughness[link] {
		e.roughness[link] = roughness
		e.deriveResistance(link)
	}
}

// SetSize takes the length, diameter, roughness and minor loss of a pipe or valve
// anew. The leakage of a pipe follows its length only at a Reload.
func (e *Engine) SetSize(link int, from *inp.Link) {
	if e.Kind[link] == inp.Pump {
		return
	}
	e.own()
	e.length[link], e.roughness[link], e.lossCoefficient[link] = from.Length, from.Roughness, from.MinorLoss
	e.Diameter[link] = from.Diameter / e.Scale.Diameter
	e.deriveResistance(link)
}

// SetInitialState takes anew the status and setting that Init gives a link.
func (e *Engine) SetInitialState(link int, from *inp.Link) {
	e.own()
	e.initial[link] = e.initialState(from)
}

// SetTimes replaces the times of the run. Steps that are positive are taken as they are.
func (e *Engine) SetTimes(times inp.Times) {
	e.own()
	if e.Times = stepsInForce(times); times.HydraulicStep > 0 {
		e.Times.HydraulicStep = times.HydraulicStep
	}
}
