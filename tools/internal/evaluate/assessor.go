package evaluate

import (
	"math"

	"pipewright/inp"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/problem"
)

// A search is told one number for all broken limits. These weigh the others against a unit of head for an hour.
const (
	velocityWeight = 10   // for a unit of velocity
	cutOffWeight   = 1000 // for a junction without water
	tankWeight     = 1    // for a tank that is empty or full
	cycleWeight    = 0.1  // for a unit of level by which one misses its cycle, which the schedule mends cheaply
	backflowWeight = 10   // for a station that water runs back through, or that delivers nothing where it must
	chanceWeight   = 100  // for a probability
	unsolvedWeight = 1e9
)

// stateResult is what the hydraulics of one design show in one state.
type stateResult struct {
	violation float64 // of all hard limits, accumulated over time
	use       problem.Use
	solves    int64
	// sensitive marks a run that holds, and yet might fail as EPANET solves it.
	sensitive bool
	// nearLimit marks a run on the lanes whose error could change its verdict.
	nearLimit bool

	// The values of the metered measures, in their order, with a bit for each that has one here.
	values  [problem.MaxMetered]float64
	valued  uint8
	penalty float64

	head int // the option at which a station lifts, on vector lanes

	// For fuzzy robustness.
	tankGap  float64 // by which tanks miss their cycle
	overfull bool    // one stays or ends too high
	failedAt int64   // the first time at which a junction fails
}

// unsolved is the result of a state whose hydraulics cannot even start.
var unsolved = stateResult{violation: unsolvedWeight}

// pumpResults is what both solvers tell of a step beyond heads and flows.
type pumpResults interface {
	Power(link int) float64
	Status(link int) inp.Status
	Demand(node int) float64
}

// laneStep is one lane of a solved step.
type laneStep struct {
	all         *limits.Step
	lane, lanes int
	pumpResults
}

func (s *laneStep) time() int64           { return s.all.Time[s.lane] }
func (s *laneStep) head(node int) float64 { return s.all.Head[node*s.lanes+s.lane] }
func (s *laneStep) flow(link int) float64 { return s.all.Flow[link*s.lanes+s.lane] }

// monitor follows a run for what is neither a measure nor a limit of the judge.
type monitor interface {
	start()
	see(*laneStep, *run)
	finish(*run)
}

// monitors lists their constructors. Each returns nil where it has nothing to follow.
var monitors = []func(*problem.Problem, *problem.LoadCase, *problem.State) monitor{
	newPumping,
	newTankCycle,
	newPumpCycling,
}

// run is the run of one design in one lane.
type run struct {
	stateResult
	meters   []measure.Meter // nil for a measure that has none here
	monitors []monitor
	faults   []limits.Violation // that monitors have found
	step     laneStep

	time   int64   // of the last step, or -1
	excess float64 // of that step, which counts once its length is known
}

// fail counts a fault that a monitor has found.
func (r *run) fail(weight float64, fault limits.Violation) {
	r.violation += weight
	r.faults = append(r.faults, fault)
}

// assessor shows the steps of runs to the judge, the meters and the monitors, whichever solver they come from.
type assessor struct {
	*limits.Judge
	loaded *problem.LoadCase
	state  *problem.State // that is being judged
	runs   []run          // by lane
	isPipe []bool
	// diameters holds those of the designs at hand, at [link*lanes+lane]. Zero is no pipe.
	diameters []float64

	metered, readsFlows, limitsTanks bool
	gathered                         measure.Step
}

func newAssessor(
	p *problem.Problem, loaded *problem.LoadCase, state *problem.State, metered []problem.Measure, lanes int,
) *assessor {
	net := loaded.Network
	a := &assessor{
		Judge: limits.NewJudge(net, loaded.Limits, lanes), loaded: loaded, state: state, runs: make([]run, lanes),
		isPipe: make([]bool, len(net.Links)), diameters: make([]float64, len(net.Links)*lanes),
	}
	a.limitsTanks = loaded.Limits.LimitsTanks() || state.Condition.TankCycle != nil
	for link := range net.Links {
		pipe := &net.Links[link]
		a.isPipe[link] = link < loaded.Links && pipe.Kind == inp.Pipe && !problem.IsClosedForGood(net, pipe)
		for lane := range lanes {
			a.diameters[link*lanes+lane] = pipe.Diameter // as the judge has it
			a.setDiameter(link, lane, pipe.Diameter)
		}
	}
	for lane := range a.runs {
		r := &a.runs[lane]
		r.step = laneStep{lane: lane, lanes: lanes}
		for _, m := range metered {
			meter := m.Measure.(measure.Metered).NewMeter(&loaded.Subject)
			r.meters = append(r.meters, meter)
			a.metered = a.metered || meter != nil
			a.readsFlows = a.readsFlows || meter != nil && m.Reads != measure.Heads
		}
		for _, newMonitor := range monitors {
			if m := newMonitor(p, loaded, state); m != nil {
				r.monitors = append(r.monitors, m)
			}
		}
	}
	if lanes > 1 {
		a.gathered.Head = make([]float64, len(net.Nodes))
		a.gathered.Flow, a.gathered.Diameter = make([]float64, len(net.Links)), make([]float64, len(net.Links))
	}
	return a
}

// readsSizes reports whether a limit or a meter needs flows and diameters.
func (a *assessor) readsSizes() bool { return a.NeedsFlows() || a.readsFlows }

func (a *assessor) setDiameter(link, lane int, diameter float64) {
	if !a.isPipe[link] {
		diameter = 0
	}
	if known := &a.diameters[link*len(a.runs)+lane]; *known != diameter {
		*known = diameter
		a.SetDiameter(link, 1<<lane, diameter)
	}
}

// begin starts a run in each of some lanes.
func (a *assessor) begin(lanes uint64) {
	a.Begin(lanes)
	for lane := range limits.Each(lanes) {
		r := &a.runs[lane]
		r.stateResult, r.faults, r.time, r.excess = stateResult{failedAt: -1}, r.faults[:0], -1, 0
		for _, meter := range r.meters {
			if meter != nil {
				meter.Start()
			}
		}
		for _, m := range r.monitors {
			m.start()
		}
	}
}

// see takes a step. Deficits, which may be nil, gives the unmet demands of a lane.
func (a *assessor) see(step *limits.Step, deficits func(lane int) []float64) {
	failed := a.See(step)
	for lane := range limits.Each(step.Lanes) {
		r, time := &a.runs[lane], step.Time[lane]
		r.weighExcess(float64(time-r.time) / 3600)
		r.time = time
		if failed>>lane&1 != 0 && !r.noteExcess(a.Excess(lane), step.Unconverged>>lane&1 != 0) {
			continue
		}
		r.step.all = step
		for _, m := range r.monitors {
			m.see(&r.step, r)
		}
		if a.metered {
			a.meter(r, deficits)
		}
	}
}

// weighExcess counts the last step's excess by the hours it lasted, and none too little to notice.
func (r *run) weighExcess(hours float64) {
	const least = 0.05
	r.violation += max(hours, least) * r.excess
	r.excess = 0
}

// noteExcess takes that of a step which has failed, and reports whether it has a solution.
func (r *run) noteExcess(excess limits.Excess, unconverged bool) bool {
	r.excess = excess.Head + velocityWeight*excess.Velocity + cutOffWeight*float64(excess.CutOff) +
		tankWeight*float64(excess.TanksAtLimit)
	if unconverged || !(r.excess < math.Inf(1)) {
		r.violation, r.excess = r.violation+unsolvedWeight, 0
		return false
	}
	if r.failedAt < 0 && (excess.Head > 0 || excess.CutOff > 0) {
		r.failedAt = r.time
	}
	r.violation += excess.TankShortfall
	return true
}

func (a *assessor) meter(r *run, deficits func(lane int) []float64) {
	step, lane, lanes := &a.gathered, r.step.lane, len(a.runs)
	step.Time = r.time
	if deficits != nil {
		step.Deficit = deficits(lane)
	}
	if lanes == 1 {
		step.Head, step.Flow, step.Diameter = r.step.all.Head, r.step.all.Flow, a.diameters
	} else {
		gather(step.Head, r.step.all.Head, lane, lanes)
		if a.readsFlows {
			gather(step.Flow, r.step.all.Flow, lane, lanes)
			gather(step.Diameter, a.diameters, lane, lanes)
		}
	}
	for _, meter := range r.meters {
		if meter != nil {
			meter.See(step)
		}
	}
}

func gather(into, from []float64, lane, lanes int) {
	for i := range into {
		into[i] = from[i*lanes+lane]
	}
}

// end returns the result of a lane's run. Its violation is above zero if any limit has failed.
func (a *assessor) end(lane int) *stateResult {
	r := &a.runs[lane]
	if a.loaded.Duration == 0 {
		r.weighExcess(1)
	}
	r.weighExcess(0)
	if r.violation == 0 && a.Failed()>>lane&1 != 0 {
		r.violation = 1 // a limit of the judge's that has no weight above
	}
	for i := 0; i < len(r.monitors) && r.violation < unsolvedWeight; i++ {
		r.monitors[i].finish(r)
	}
	for k, meter := range r.meters {
		if meter == nil {
			continue
		}
		r.values[k], r.valued = meter.Value(), r.valued|1<<k
		if penalised, is := meter.(measure.Penalised); is {
			r.penalty += penalised.Penalty()
		}
	}
	r.sensitive = r.violation == 0 && dependsOnAccuracy(a.loaded, a.state) && a.isSensitive(lane)
	return &r.stateResult
}

// dependsOnAccuracy reports whether the errors of a run's steps can add up in tanks.
func dependsOnAccuracy(loaded *problem.LoadCase, state *problem.State) bool {
	return state.Start+state.At+state.Duration > 0 && len(loaded.Limits.Tanks) > 0
}

// isSensitive reports whether a small error could change the verdict on a run: because it
// could move the switching of a link or of an empty tank, or because a limit is near.
func (a *assessor) isSensitive(lane int) bool {
	const near = 1 // ft
	net := a.loaded.Network
	// An event may have lost the controls and rules of its ordinary run.
	switches := len(net.Controls)+len(net.Rules) > 0 || a.state.Start > 0
	return a.anyEmptied(lane) || a.limitsTanks || switches || a.Margin(lane) < near*net.Options.Scale().Length
}

func (a *assessor) anyEmptied(lane int) bool {
	for k := range a.loaded.Limits.Tanks {
		if a.Emptied(k, lane) > 0 {
			return true
		}
	}
	return false
}
