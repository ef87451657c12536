package batch

import (
	"pipewright/inp"
	"pipewright/solver/internal/lanes"
)

// Lane is one run of a [PeriodBlock], which says when it may be changed.
type Lane struct{ run *lanes.Run }

// Update gives the lane an edited copy of the compiled network, from its next Start or
// Resume on, and ends its run. Nodes and links must be the same, in order and kind and in
// how they are joined. Tanks, pumps, valves, patterns, controls, rules, prices, times and
// the sizes of pipes may differ. So may the rest, but the lane then runs on the general
// solver, as it does if its controls concern other pipes or junctions than those compiled.
// After an error the lane is as it was.
func (l *Lane) Update(net *inp.Network) error { return l.run.Update(net) }

// SetPipe changes a pipe, until the next Update. Diameter zero takes it away, whatever
// the controls say. With values that no pipe can have, the lane's runs are unconverged.
func (l *Lane) SetPipe(link int, diameter, roughness float64) {
	l.run.SetPipe(link, diameter, roughness)
}

// SetInService false closes a link, whatever the controls say, until it is set true or the
// lane starts or resumes again. It then has the status that the controls last gave it.
func (l *Lane) SetInService(link int, inService bool) { l.run.SetInService(link, inService) }

// SetStatus opens or closes a link as a control would, for this run.
func (l *Lane) SetStatus(link int, status inp.Status) { l.run.SetStatus(link, status) }

// SetSetting changes a pump's speed or a valve's setting as a control would, for this
// run. It does nothing to a pipe or a GPV.
func (l *Lane) SetSetting(link int, setting float64) { l.run.SetSetting(link, setting) }

// SetLevel changes the present level of a tank, or the head of a reservoir above the
// one in the file, for this run.
func (l *Lane) SetLevel(node int, level float64) { l.run.SetLevel(node, level) }

// BreakAt makes a hydraulic step of this run end at a time, in place of any that it named
// before. Unlike the other changes, it may also come between Solve and Advance.
func (l *Lane) BreakAt(time int64) { l.run.BreakAt(time) }

// State is a run before one of its steps. Its zero value is ready for [Lane.Save].
type State struct{ state lanes.State }

// Save copies the time, levels, statuses, settings and energy of a run that stands before a step,
// or that is solved and not yet advanced. Its time is then solved again on resuming.
func (l *Lane) Save(to *State) { l.run.Save(&to.state) }

// Resume is like Start, but from a state that any lane of the same model has saved.
func (l *Lane) Resume(from *State) { l.run.Resume(&from.state) }

// Time returns the seconds since the start of the period. As in EPANET, the last step
// may end after the duration.
func (l *Lane) Time() int64 { return l.run.Time() }

// Energy returns what the pumps have used up to the present time, and its cost with the
// demand charge. A run without a duration is charged for one hour when it is advanced.
func (l *Lane) Energy() (kilowattHours, cost float64) { return l.run.Energy() }

// The results below are those of a solved lane, between Solve and Advance.

// Status returns the status of a link, whether a control or the flow has set it.
func (l *Lane) Status(link int) inp.Status { return l.run.Status(link) }

// Power returns the kilowatts that a pump draws, and zero for any other link.
func (l *Lane) Power(link int) float64 { return l.run.Power(link) }

// Demand returns all the flow that leaves the network at a node: to consumers, an
// emitter and leaks, or into a tank. It is negative at a source.
func (l *Lane) Demand(node int) float64 { return l.run.Demand(node) }

// Delivered returns the flow that reaches a junction's consumers, and what they ask for and do not get.
func (l *Lane) Delivered(junction int) (flow, deficit float64) { return l.run.Delivered(junction) }
