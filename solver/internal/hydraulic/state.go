package hydraulic

// State is all that a run carries from one solve to the next, apart from its account of energy.
type State struct {
	time, reportsPassed int64
	levels, volume      []float64 // the heads of the tanks and reservoirs, and the water in them
	inflow              []float64 // into each of them, which controls on levels read
	flow, setting       []float64
	status              []Status
	held                []bool
	outlets             []outletState
}

// Save records the present state, in the space that into already has.
func (e *Engine) Save(into *State) {
	into.time, into.reportsPassed = e.Time, e.reportsPassed
	into.levels = append(into.levels[:0], e.Head[e.Junctions:]...)
	into.volume = append(into.volume[:0], e.volume...)
	into.inflow = append(into.inflow[:0], e.Outflow[e.Junctions:]...)
	into.flow = append(into.flow[:0], e.Flow...)
	into.setting = append(into.setting[:0], e.Setting...)
	into.status = append(into.status[:0], e.Status...)
	into.held = append(into.held[:0], e.Held...)
	into.outlets = append(into.outlets[:0], e.outletStates...)
}

// Restore returns to a saved state, and sets the demands of its time.
func (e *Engine) Restore(from *State) {
	e.restoreState(from)
	e.ApplyDemands()
}

func (e *Engine) restoreState(from *State) {
	e.Time, e.reportsPassed = from.time, from.reportsPassed
	copy(e.Head[e.Junctions:], from.levels)
	copy(e.volume, from.volume)
	copy(e.Outflow[e.Junctions:], from.inflow)
	copy(e.Flow, from.flow)
	copy(e.Setting, from.setting)
	copy(e.Status, from.status)
	copy(e.Held, from.held)
	copy(e.outletStates, from.outlets)
	e.sumOutlets()
	e.forgetSolve()
}

// RestartFlow gives a link the flow from which a cold start begins.
func (e *Engine) RestartFlow(link int) { e.Flow[link] = e.coldFlow(link) }
