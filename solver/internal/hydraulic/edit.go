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
	diameter /= e.Scale.Diameter
	if e.Kind[link] != inp.Pump && diameter != e.Diameter[link] {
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
	e.Times = times.InForce()
	if times.HydraulicStep > 0 {
		e.Times.HydraulicStep = times.HydraulicStep
	}
}

// SetHeadLine gives a pump the straight head curve between two points, in the
// units of the file, whose head must fall as flow rises.
func (e *Engine) SetHeadLine(link int, from, to inp.Point) {
	e.own()
	from, to = e.scaled(from), e.scaled(to)
	if table := e.pumps[e.device[link]].table; len(table) == 2 && table[0] == from && table[1] == to {
		return
	}
	e.pumps = slices.Clone(e.pumps)
	p := &e.pumps[e.device[link]]
	p.table, p.power, p.shutoff, p.maxFlow, p.designFlow = curve{from, to}, 0, from.Y, to.X, (from.X+to.X)/2
}

func (e *Engine) scaled(p inp.Point) inp.Point {
	return inp.Point{X: p.X / e.Scale.Flow, Y: p.Y / e.Scale.Length}
}

// SetInitialLevel changes the level at which Init starts a tank, until the next Reload.
func (e *Engine) SetInitialLevel(node int, level float64) {
	e.own()
	e.tanks = slices.Clone(e.tanks)
	t := e.tankAt(int32(node))
	t.initialHead = t.floor + level/e.Scale.Length
}
