package lanes

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

// Run is one lane of [Runs]. Its exported methods are those of a batch.Lane.
type Run struct {
	runs  *Runs
	lane  int
	bit   uint64
	plant *hydraulic.Plant

	diameters, roughnesses []float64 // by link, as in the file
	onKernels              bool      // its network is one that the tapes can solve
	breakAt                int64
	resumed                solution // until its first step

	edited        bool // the caller has changed links since the last step began
	controlsActed bool // in the step to come, already
	warmInGeneral bool // the plant holds the flows of all links
}

// State is that of package batch.
type State struct {
	run hydraulic.RunState
	solution
}

// solution is what the outlets of a solved run need to start again where they are. It is empty for any other run.
type solution struct {
	heads []float64     // of the plan's unknown nodes
	short []outletShare // the pressure-driven demands that are not met in full
}

func (s *solution) set(to solution) {
	s.heads, s.short = append(s.heads[:0], to.heads...), append(s.short[:0], to.short...)
}

type outletShare struct {
	outlet int
	share  float64
}

// restart begins a run at time zero, or from a state. Its flows start as the plan's do, or else as the state's.
func (u *Run) restart(from *hydraulic.RunState, plannedFlows bool) {
	r, p := u.runs, u.plant
	r.End(u.bit)
	r.running |= u.bit
	p.Restart(from)
	u.resumed.set(solution{})
	u.breakAt, u.edited, u.controlsActed, u.warmInGeneral = 0, true, false, !plannedFlows
	for k, diameter := range u.diameters {
		if diameter == 0 && p.Kind[k] == inp.Pipe {
			p.SetInService(k, false)
		}
	}
	if u.onKernels {
		r.restartLane(u, plannedFlows)
	}
}

// coldFlow returns the flow from which a link starts when nothing is known of it.
func (u *Run) coldFlow(k int32) float64 {
	if p := u.plant; p.Kind[k] != inp.Pipe {
		return p.ColdFlow(k)
	}
	diameter := u.diameters[k] / u.plant.Scale.Diameter
	return math.Pi / 4 * diameter * diameter // at 1 ft/s
}

// Resume begins a run from a state.
func (u *Run) Resume(from *State) {
	u.restart(&from.run, false)
	u.resumed.set(from.solution)
}

// Save copies a run that stands before a step, or has solved it.
func (u *Run) Save(to *State) {
	if u.onKernels {
		u.runs.storeFlows(u)
	}
	u.plant.SaveRun(&to.run)
	if to.set(solution{}); u.runs.last.Solved&u.bit != 0 && u.solvedByKernels() {
		u.runs.storeSolution(&to.solution, u.lane)
	}
}

func (u *Run) beginStep() {
	var newFactors bool
	if u.controlsActed {
		newFactors = u.plant.BeginBalance()
	} else {
		newFactors = u.plant.BeginStep()
	}
	if u.onKernels {
		u.runs.beginTrials(u, newFactors)
	}
	u.edited, u.controlsActed = false, false
}

// Update takes an edited copy of the compiled network.
func (u *Run) Update(net *inp.Network) error {
	r, plan := u.runs, u.runs.plan
	if err := net.Validate(); err != nil {
		return err
	}
	if err := u.plant.Reload(net); err != nil {
		return err
	}
	r.End(u.bit)
	u.onKernels = plan.switchingLayout != nil && plan.watch.Covers(plan.model, u.plant.Parameters)
	for k := range net.Links {
		link := &net.Links[k]
		if link.Kind != inp.Pipe {
			continue
		}
		u.onKernels = u.onKernels && link.Length == plan.pipes.lengths[k] && link.MinorLoss == plan.pipes.minorLosses[k]
		u.SetPipe(k, link.Diameter, link.Roughness)
	}
	return nil
}

// SetPipe changes a pipe, or takes it away.
func (u *Run) SetPipe(link int, diameter, roughness float64) {
	p := u.plant
	if p.Kind[link] != inp.Pipe || diameter == u.diameters[link] && roughness == u.roughnesses[link] {
		return
	}
	if (diameter == 0) != (u.diameters[link] == 0) {
		u.SetInService(link, diameter != 0)
	}
	u.diameters[link], u.roughnesses[link] = diameter, roughness
	if u.runs.plan.switchingLayout != nil {
		u.runs.writePipeLaw(u, link)
	}
}

// SetInService takes a link out of service, or returns it.
func (u *Run) SetInService(link int, inService bool) {
	u.plant.SetInService(link, inService)
	u.noteEdit(link)
}

// SetStatus opens or closes a link as a control would.
func (u *Run) SetStatus(link int, status inp.Status) {
	u.plant.SetStatus(link, status)
	u.noteEdit(link)
}

// SetSetting changes a pump's speed or a valve's setting as a control would.
func (u *Run) SetSetting(link int, setting float64) {
	if kind := u.plant.Kind[link]; kind != inp.Pipe && kind != inp.GPV {
		u.plant.SetSetting(link, setting)
		u.noteEdit(link)
	}
}

// noteEdit has the next step look at all links, unless it looks at this one anyway.
func (u *Run) noteEdit(link int) { u.edited = u.edited || !u.runs.plan.watch.HasLink(link) }

// SetLevel changes the present level of a tank.
func (u *Run) SetLevel(node int, level float64) { u.plant.SetLevel(node, level) }

// BreakAt makes a step end at a time.
func (u *Run) BreakAt(time int64) { u.breakAt = time }

// Time returns the seconds since the start of the period.
func (u *Run) Time() int64 { return u.plant.Time }

// Energy returns what the pumps have used and cost so far.
func (u *Run) Energy() (kilowattHours, cost float64) {
	_, cost = u.plant.PeakPower()
	for _, pump := range u.plant.Usage() {
		kilowattHours, cost = kilowattHours+pump.KilowattHours, cost+pump.Cost
	}
	return kilowattHours, cost
}

// Status returns the status of a link.
func (u *Run) Status(link int) inp.Status { return u.plant.Status[link].Plain() }

// Power returns the kilowatts that a pump draws.
func (u *Run) Power(link int) (kilowatts float64) {
	if u.plant.Kind[link] == inp.Pump {
		kilowatts, _ = u.plant.Power(link)
	}
	return kilowatts
}

func (u *Run) solvedByKernels() bool { return u.onKernels && u.runs.last.General&u.bit == 0 }

// Demand returns all the flow that leaves the network at a node.
func (u *Run) Demand(node int) float64 {
	p := u.plant
	if node < p.Junctions && u.solvedByKernels() {
		return u.outflow(node) * p.Scale.Flow
	}
	return p.Outflow[node] * p.Scale.Flow
}

// Delivered returns what a junction's consumers get, and what they go without.
func (u *Run) Delivered(junction int) (flow, deficit float64) {
	p := u.plant
	required, delivered := p.Required[junction], p.Delivered[junction]
	if u.solvedByKernels() {
		required, delivered = u.required(junction), u.delivered(junction)
	}
	if required > 0 {
		delivered = min(max(delivered, 0), required)
	}
	return delivered * p.Scale.Flow, max(required-delivered, 0) * p.Scale.Flow
}

// required returns the full demand of a junction's consumers, in cfs.
func (u *Run) required(junction int) (flow float64) {
	r, at := u.runs, junction*Count+u.lane
	for base, pattern := range u.plant.Demands(junction) {
		flow += base * r.Demand[at] * u.plant.Factor(pattern)
	}
	if r.Added != nil {
		flow += r.Added[at] / u.plant.Scale.Flow
	}
	return flow
}

// delivered returns the flow that reaches a junction's consumers, in cfs, as the kernels have it.
func (u *Run) delivered(junction int) float64 {
	r, l := u.runs, u.runs.plan.switchingLayout
	if r.zones.drained[junction]&u.bit != 0 {
		return 0
	}
	if l.outletsAt != nil {
		at := l.outletsAt[junction]
		if i := slices.IndexFunc(at, func(i int32) bool { return int(i) >= len(l.capacities) }); i >= 0 {
			o := &l.outlets[at[i]]
			if flow := r.memory.At(o.State + tape.Flow)[u.lane]; flow < r.memory.At(o.Capacity)[u.lane] {
				return flow
			}
		}
	}
	return u.required(junction)
}

// outflow returns all that leaves a junction, in cfs, as the kernels have it.
func (u *Run) outflow(junction int) float64 {
	r, l := u.runs, u.runs.plan.switchingLayout
	flow := u.delivered(junction)
	if l.outletsAt != nil {
		for _, i := range l.outletsAt[junction] {
			if int(i) < len(l.capacities) {
				flow += r.memory.At(l.outlets[i].State + tape.Flow)[u.lane]
			}
		}
	}
	return flow
}
