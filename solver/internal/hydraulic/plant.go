package hydraulic

import (
	"math"
	"slices"

	"pipewright/inp"
)

// A plant checks its check valves, pumps and tank links after every other one of its first trials.
const (
	plantCheckFrequency = 2
	plantMaxCheck       = 10
)

// Plant is one run whose pipe network another solver balances. It does all else as the
// engine does: tanks, pumps, valves, controls, rules and energy. Its work in a step
// does not grow with the number of pipes.
//
// A step is BeginStep, and then trials of Linearise, the caller's Newton step, TakeFlows and
// EndTrial, until Settle finds that a balanced trial changes nothing. EndStep and Advance
// follow. The caller keeps Head and Flow current for all that the [Watch] lists.
type Plant struct {
	*Engine
	watch *Watch

	factorsPeriod int64       // the pattern period that the engine's factors are for
	atStepStart   []linkState // of the watched links, for BalanceGenerally
	lastHeads     []float64   // work space of settleRegulators
	checked       bool        // the last trial ended with a check of the switched links
	nextCheck     int
	outages       outages
}

// NewPlants returns plants for use by one thread, which share the space for the general solver's equations.
func (m *Model) NewPlants(watch *Watch, count int) []Plant {
	plants, system := make([]Plant, count), m.elimination.NewLaplacian(m.nodes())
	for i := range plants {
		e := m.newEngine(system)
		e.StrictTanks, e.outOfService = true, make([]bool, len(m.From))
		plants[i] = Plant{Engine: e, watch: watch, atStepStart: make([]linkState, 0, len(watch.Devices)+len(watch.Passive))}
	}
	return plants
}

// Restart begins a run, cold, with every link in service. It starts at time zero, or from a state.
func (p *Plant) Restart(from *RunState) {
	p.endOutages()
	if p.factorsPeriod = -1; from == nil {
		p.Init(true)
		return
	}
	p.restoreState(&from.state)
	clear(p.usage[copy(p.usage, from.usage):])
	p.peakPower, p.Overdrawn = from.peakPower, false
}

// AdoptStatuses gives the check valves, PRVs and PSVs of a run that has just restarted the statuses
// that the solver found in a frozen instant, which are a better guess than those of the file.
func (p *Plant) AdoptStatuses(f *Frozen) {
	if p.Time != f.state.time {
		return
	}
	for _, s := range p.switched {
		if s.checkValve && p.Status[s.link] == Open && f.status[s.link] == Closed {
			p.Status[s.link] = Closed
		}
	}
	for _, k := range p.watch.regulators {
		if p.regulates(k) && !f.held[k] && f.status[k] < Active && f.setting[k] == p.Setting[k] {
			p.Status[k] = f.status[k]
		}
	}
}

// RunState is a [State] with its account of energy.
type RunState struct {
	state     State
	usage     []PumpUsage
	peakPower float64
}

// SaveRun records a run that stands before a step.
func (p *Plant) SaveRun(into *RunState) {
	p.Save(&into.state)
	into.usage, into.peakPower = append(into.usage[:0], p.usage...), p.peakPower
}

// BeginStep applies the patterns of reservoirs and pumps, the controls and the outages. It
// reports whether the factors of the demands have changed.
func (p *Plant) BeginStep() (newFactors bool) {
	p.applyPlantPatterns()
	p.ApplyControls()
	return p.BeginBalance()
}

// BeginBalance is BeginStep for an instant at which patterns and controls have acted already.
func (p *Plant) BeginBalance() (newFactors bool) {
	if period := p.patternPeriod(); period != p.factorsPeriod {
		p.factorsPeriod, newFactors = period, true
		p.updateFactors()
	}
	p.closeOutages()
	p.atStepStart = p.atStepStart[:0]
	for _, links := range [...][]int32{p.watch.Devices, p.watch.Passive} {
		for _, k := range links {
			p.atStepStart = append(p.atStepStart, p.stateOf(k))
		}
	}
	return newFactors
}

// BeginTrials foresees the statuses that full and empty tanks will force, which saves the trials that would find them.
func (p *Plant) BeginTrials() {
	p.supply.forget()
	p.retryStalledPumps()
	p.resolveSharedNodes()
	p.Trials, p.nextCheck = 0, plantCheckFrequency
	if p.Time == 0 {
		return // the flows are only a guess
	}
	for _, k := range p.boundary {
		if p.Kind[k] != inp.Pipe && p.Kind[k] != inp.Pump {
			continue
		}
		switch status := p.Status[k]; {
		case status == Open && p.isRefusedByTank(k):
			p.Status[k] = TemporarilyClosed
		case status == TemporarilyClosed && p.Kind[k] == inp.Pipe && !p.isRefusedByTank(k):
			p.Status[k] = Open
		}
	}
}

// Factor returns the present factor of a demand pattern, with the demand multiplier.
func (p *Plant) Factor(pattern int32) float64 { return p.factors[pattern] }

// IsShut reports whether a link is closed, or is a pump that stands still.
func (p *Plant) IsShut(link int32) bool { return p.isShut(link) }

// ColdFlow returns the flow from which a link starts when nothing is known of it.
func (p *Plant) ColdFlow(link int32) float64 { return p.coldFlow(int(link)) }

// StaysShut reports whether a link is shut and no head or flow can open it in this step.
func (p *Plant) StaysShut(k int32) bool {
	if !p.isShut(k) || p.outOfService[k] {
		return p.outOfService[k]
	}
	if p.opensByPressure[k] {
		return false
	}
	return p.Status[k] == Closed || p.Kind[k] == inp.Pump && p.Setting[k] <= 0
}

// Fitting returns the terms of an open throttle valve's loss in the square of its flow and in its flow.
func (p *Plant) Fitting(link int32) (minor, linear float64) {
	if minor = p.valveResistance(&p.valves[p.device[link]]); minor > 0 {
		return minor, 0
	}
	return 0, openResistance
}

// Linearise returns the tangent of a device at its present flow: its conductance, and the flow
// that a fall of head would drive along it. It also returns how much of that head the present flow
// leaves unexplained. An active PRV or PSV passes the flow that it needed in the last trial.
func (p *Plant) Linearise(k int32, drop float64) (conductance, target, unexplained float64) {
	var t tangent
	switch {
	case p.isShut(k):
		return closedTangent.conductance, closedTangent.at(drop), math.Abs(drop - ClosedResistance*p.Flow[k])
	case p.Kind[k] == inp.Pump:
		t = p.pumps[p.device[k]].tangent(p.Flow[k], p.Setting[k], p.Options.GradientFloor)
	case p.regulates(k):
		if t.intercept = max(p.Flow[k], 0); p.Kind[k] == inp.PSV {
			t.conductance = 1 / ClosedResistance // which keeps a head behind it
		}
		return t.conductance, t.at(drop), 0
	default:
		t = p.valveTangent(&p.valves[p.device[k]])
	}
	target = t.at(drop)
	return t.conductance, target, math.Abs(target-p.Flow[k]) / t.conductance
}

// Regulated returns the node whose head a PRV or PSV sets, and that head, if it does so now.
func (p *Plant) Regulated(k int32) (head float64, active bool) {
	pinned, _ := p.regulatedEnds(k)
	return p.Elevation[pinned] + p.Setting[k], p.regulates(k)
}

// TakeFlows gives the devices the flows of a Newton step, in the order of the watch, once
// the heads are current at those that would run backwards. It reports whether it has cut the step of a pump short.
func (p *Plant) TakeFlows(flows []float64) (heldBack bool) {
	for i, k := range p.watch.Devices {
		flow := flows[i]
		if flow < 0 && p.Kind[k] == inp.Pump {
			if forward, reverses := p.forwardFlow(&p.pumps[p.device[k]], flow); reverses {
				flow, heldBack = forward, true
			}
		}
		p.Flow[k], p.flowChange[k] = flow, flow-p.Flow[k]
	}
	return heldBack
}

// ChecksNextTrial reports whether the next EndTrial needs all that is watched. Otherwise it needs only the heads at PRVs and PSVs.
func (p *Plant) ChecksNextTrial() bool {
	return p.Trials+1 == p.nextCheck && p.nextCheck <= plantMaxCheck
}

// EndTrial makes the checks of status that are due after any trial, and reports any change.
func (p *Plant) EndTrial() (changed bool) {
	p.checked = p.ChecksNextTrial()
	p.Trials++
	for _, k := range p.watch.regulators {
		changed = p.checkRegulator(k) || changed
	}
	if changed {
		p.resolveSharedNodes()
	}
	if p.checked {
		p.nextCheck += plantCheckFrequency
		changed = p.checkSwitchedLinks() || changed
	}
	return changed
}

// Settle makes the checks of a balanced trial, and reports whether another trial is needed.
func (p *Plant) Settle() (again bool) {
	p.nextCheck = p.Trials + plantCheckFrequency
	return p.checkFurther(!p.checked && p.checkSwitchedLinks())
}

// MayStrandSustainer reports an active PSV without pressure behind it. Only the general
// solver can tell whether that valve must give up.
func (p *Plant) MayStrandSustainer() bool {
	return slices.ContainsFunc(p.watch.regulators, p.mayBeStranded)
}

// Drain marks a junction as cut off and without water for the rest of this step. The links at it keep their statuses.
func (p *Plant) Drain(junction int32) { p.supply.drained[junction], p.supply.anyDrained = true, true }

// ReadsDemands reports whether rules need Outflow at the watched junctions, and ApplyDemands at every step.
func (p *Plant) ReadsDemands() bool { return p.watch.demandsRead }

// EndStep accepts the present heads and flows as the solution.
func (p *Plant) EndStep() {
	clear(p.Outflow[p.Junctions:])
	p.sumTankInflows()
	p.Converged, p.Halted = true, false
}

// Advance moves on to the next step, which ends no later than a time if that is still to
// come. It reports false at the end of the run.
func (p *Plant) Advance(breakAt int64) bool {
	limit := int64(math.MaxInt64)
	if breakAt > p.Time {
		limit = breakAt - p.Time
	}
	p.measurePumps()
	p.reopenOutages()
	return p.advanceMeasured(limit) > 0
}
