package lanes

import (
	"math"
	"slices"

	"pipewright/solver/internal/kernel/tape"
)

// An active PRV or PSV holds the head at one end, and draws at the other whatever flow that needs.
// In the matrix, a pin of great conductance holds the head, and the valve passes an assumed flow.
// What then flows through the pin is the error of that assumption. The general solver corrects it
// in the next trial. Here it is corrected within the Newton step, by solving again for only the
// few nodes that lie above the valves in the elimination tree.

const (
	pinConductance = 1e8 // cfs/ft
	// leastRegulatedFlow, in cfs, is added to a valve's flow wherever its error is taken as a share.
	leastRegulatedFlow = 0.01
	// A Newton step corrects the valves so often at most, and while their flows change by over this share.
	maxCorrections, correctedShare = 3, 1e-7
)

// regulatorTapes correct the flows of the regulators between Eliminate and Substitute.
type regulatorTapes struct {
	pins   []regulatorRows
	probe  []tape.Product // finds the rises at the pinned nodes
	inject []tape.Product // adds the changes of flow to the eliminated surpluses
}

type regulatorRows struct {
	device       int // in the watch
	pin          *tape.Chain
	perSpare     float64  // the change of the valve's flow that takes away a unit of the pin's
	rise, change tape.Row // of the pinned head, and of the valve's flow
}

// planCorrections needs the regulators with their pins.
func (l *switchingLayout) planCorrections() {
	if len(l.pins) == 0 {
		return
	}
	columnOf, firstEntry := map[tape.Row]int{}, make([]int, len(l.columns)+1)
	for j, column := range l.columns {
		columnOf[column.Node], firstEntry[j+1] = j, firstEntry[j]+int(column.Entries)
	}
	entries := func(j int) []tape.Entry { return l.entries[firstEntry[j]:firstEntry[j+1]] }
	// ancestors gives a row to each column that elimination reaches from those that have one.
	ancestors := func(rows []tape.Row) {
		for j := range rows {
			for _, entry := range entries(j) {
				if later := columnOf[entry.Node]; rows[j] != tape.Zero && rows[later] == tape.Zero {
					rows[later] = l.allocate(1)
				}
			}
		}
	}
	rises, surpluses := make([]tape.Row, len(l.columns)), make([]tape.Row, len(l.columns))
	sources := make([][]multiple, len(l.columns))
	rowFor := func(rows []tape.Row, j int) tape.Row {
		if rows[j] == tape.Zero {
			rows[j] = l.allocate(1)
		}
		return rows[j]
	}
	for i := range l.pins {
		v := &l.pins[i]
		v.change = l.allocate(1)
		if v.pin.FromRise != tape.Zero {
			v.rise = rowFor(rises, columnOf[v.pin.FromRise-tape.Rise])
		}
		chain := l.devices[v.device].chain
		for end, rise := range [...]tape.Row{chain.FromRise, chain.ToRise} {
			if j := columnOf[rise-tape.Rise]; rise != tape.Zero {
				rowFor(surpluses, j)
				sources[j] = append(sources[j], multiple{v.change, tape.One, float64(2*end - 1)})
			}
		}
	}
	ancestors(rises)
	ancestors(surpluses)

	probe, inject := newSums(), newSums()
	for j, column := range slices.Backward(l.columns) {
		if rises[j] == tape.Zero {
			continue
		}
		probe.addProduct(multiple{column.Node + tape.Rise, column.Node + tape.Pivot, 1})
		for _, entry := range entries(j) {
			probe.addProduct(multiple{rises[columnOf[entry.Node]], entry.Share, 1})
		}
		probe.end(rises[j])
	}
	for j, column := range l.columns {
		if surpluses[j] == tape.Zero {
			continue
		}
		for _, source := range sources[j] {
			inject.addProduct(source)
		}
		inject.end(surpluses[j])
		inject.add(column.Node+tape.Rise, 1)
		inject.add(surpluses[j], 1)
		inject.end(column.Node + tape.Rise)
		for _, entry := range entries(j) {
			later := columnOf[entry.Node]
			sources[later] = append(sources[later], multiple{surpluses[j], entry.Share, 1})
		}
	}
	l.probe, l.inject = probe.products(), inject.products()
}

// regulation is the state of the regulators of all lanes.
type regulation struct {
	valves []regulatorState
	lag    row // the sum of the shares by which their flows were still wrong after the last step
}

type regulatorState struct {
	*regulatorRows
	valve   *watchedRows
	pinRows chainRows
	active  uint64
	assumed row // the flow that the valve passes in the step under way
}

func (r *Runs) prepareRegulators() {
	for i := range r.plan.pins {
		v := &r.plan.pins[i]
		r.valves = append(r.valves, regulatorState{
			regulatorRows: v, valve: &r.pumpsAndValves[v.device], pinRows: rowsOf(r.memory, v.pin),
		})
	}
}

// pinRegulatedHeads writes the tangents of a lane's pins.
func (r *Runs) pinRegulatedHeads(u *Run) {
	p, lane := u.plant, u.lane&(Count-1)
	for i := range r.valves {
		v := &r.valves[i]
		head, active := p.Regulated(v.valve.link)
		v.active, v.assumed[lane] = v.active&^u.bit|u.bit*bit(active), max(p.Flow[v.valve.link], 0)
		pin := pinConductance / p.Scale.Length * float64(bit(active))
		v.pinRows.conductance[lane], v.pinRows.target[lane] = pin, pin*(v.pinRows.from[lane]-head*p.Scale.Length)
	}
}

// correctRegulators gives the active valves of some lanes the flows that the step under way will need.
func (r *Runs) correctRegulators(lanes uint64) {
	l, m := r.plan, r.memory
	var regulating uint64
	for i := range r.valves {
		regulating |= r.valves[i].active
	}
	lanes &= regulating
	for pass := 0; pass < maxCorrections && lanes != 0; pass++ {
		l.kernels.Multiply(m, l.probe)
		var changed uint64
		for i := range r.valves {
			v := &r.valves[i]
			rise, change := m.At(v.rise), m.At(v.change)
			*change = row{}
			for lane := range tape.Each(lanes & v.active) {
				spare := v.pinRows.target[lane] + v.pinRows.conductance[lane]*rise[lane]
				flow := max(v.assumed[lane]+v.perSpare*spare, 0)
				if math.Abs(flow-v.assumed[lane]) > correctedShare*(flow+leastRegulatedFlow) {
					change[lane] = flow - v.assumed[lane]
					v.assumed[lane], v.valve.target[lane] = flow, v.valve.target[lane]+change[lane]
					changed |= 1 << lane
				}
			}
		}
		lanes = changed
		if changed != 0 {
			l.kernels.Multiply(m, l.inject)
		}
	}
}

// passRegulatedFlows completes passFlows with what the active valves need, and their heads.
func (r *Runs) passRegulatedFlows(u *Run) {
	lane := u.lane & (Count - 1)
	r.lag[lane] = 0
	for i := range r.valves {
		v := &r.valves[i]
		r.passHeads(u, v.valve)
		if v.active&u.bit != 0 {
			flow := v.assumed[lane] + v.perSpare*v.pinRows.flow[lane]
			r.lag[lane] += math.Abs(max(flow, 0)-v.assumed[lane]) / (math.Abs(flow) + leastRegulatedFlow)
			r.deviceFlows[v.device] = flow
		}
	}
}
