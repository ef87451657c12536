package evaluate

import (
	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
)

// ordinaryRuns takes a block of designs through the ordinary run of a condition,
// from the start of one event to the next.
type ordinaryRuns struct {
	block *designBlock
	event *designBlock // of the same model, so that it can resume them
	runs  [batch.Lanes]pausedRun
	all   []int // every variable
}

type pausedRun struct {
	batch.State
	design       uint64 // its hash, or zero
	time, solves int64  // since the pause before
	failed       bool
}

func newOrdinaryRuns(
	p *problem.Problem, x []int, state *preparedState, flows bool, reportStep int64,
) (*ordinaryRuns, error) {
	before, during := p.OrdinaryRunOf(state.State)
	loaded, sizes, err := superstructure(p, widestVector(p, x, state.plant), before)
	if err != nil {
		return nil, err
	}
	net := loaded.Network
	model, err := batch.CompilePeriod(net, batch.PeriodOptions{Flows: flows, AddDemands: true})
	if err != nil {
		return nil, err
	}
	o := &ordinaryRuns{
		block: newDesignBlock(model, net, sizes, before, state.plant),
		event: newDesignBlock(model, net, newPipeSizes(p, net, during), during, state.plant),
	}
	o.event.outages.Condition, o.event.edits = state.Condition, true
	// An event has report times of its own, which periods.run keeps.
	times := net.Times
	times.HydraulicStep, times.ReportStep = min(times.HydraulicStep, reportStep), times.Duration+1
	o.event.times = &times
	for v := range p.Variables {
		o.all = append(o.all, v)
	}
	return o, nil
}

// reach pauses the run of each design at the start of an event, and returns the lanes that get there.
// Runs pause at every start, so that a result is the same whichever were asked for before it.
func (o *ordinaryRuns) reach(vectors [][]int, state *problem.State) (reached uint64, err error) {
	for lane, x := range vectors {
		r, key := &o.runs[lane], hash(0, x, o.all)|1
		if r.design == key && r.time <= state.Start {
			continue
		}
		if err := o.block.set(lane, x, o.block.state); err != nil {
			return 0, err
		}
		r.design, r.time, r.failed = key, 0, false
	}
	for time := int64(0); time < state.Start; time = state.StartAfter(time) {
		var lanes uint64
		for lane := range vectors {
			if r := &o.runs[lane]; r.time == time && !r.failed {
				lanes |= 1 << lane
			}
		}
		o.run(lanes, state.StartAfter(time))
	}
	for lane := range vectors {
		if !o.runs[lane].failed {
			reached |= 1 << lane
		}
	}
	return reached, nil
}

// run takes some lanes on to a time.
func (o *ordinaryRuns) run(lanes uint64, until int64) {
	b := o.block
	for lane := range limits.Each(lanes) {
		r := &o.runs[lane]
		if r.time == 0 {
			b.Start(1 << lane)
		} else {
			b.Lane(lane).Resume(&r.State)
		}
		b.close(lane)
		r.time, r.solves, r.failed = until, 0, true // until it is saved
	}
	for moved := lanes; b.Running() != 0; {
		b.operate(moved, func(int64) int64 { return until })
		b.Solve()
		moved = b.Advance()
		for lane := range limits.Each(moved) {
			r := &o.runs[lane]
			r.solves++
			if b.Lane(lane).Time() >= until {
				b.Lane(lane).Save(&r.State)
				b.End(1 << lane)
				r.failed, moved = false, moved&^(1<<lane)
			}
		}
	}
}

// events runs a block of designs at once through an event, each resumed from its own ordinary run.
type events struct {
	*periods
	ordinary *ordinaryRuns
	fires    map[int]float64 // by junction
	forced   []int           // the pumps that run throughout
	isolated []int           // junctions
}

// newEvents returns the solver of the states that differ from one only in their start and their outage.
func newEvents(p *problem.Problem, x []int, state *preparedState, metered []problem.Measure) (*events, error) {
	atZero := *state.State
	atZero.Start = 0
	loaded, _, err := superstructure(p, widestVector(p, x, state.plant), &atZero)
	if err != nil {
		return nil, err
	}
	a := newAssessor(p, loaded, state.State, metered, batch.Lanes)
	if state.first.ordinary == nil {
		state.first.ordinary, err = newOrdinaryRuns(p, x, state, a.readsSizes(), state.ReportStep(loaded.Network))
		if err != nil {
			return nil, err
		}
	}
	e := &events{
		periods: assessing(state.first.ordinary.event, a), ordinary: state.first.ordinary, fires: map[int]float64{},
	}
	for junction := range loaded.Network.Junctions() {
		if flow := state.FireAt(loaded.Network.Nodes[junction].ID); flow > 0 {
			e.fires[junction] = flow
		}
		if state.Isolates(loaded.Network.Nodes[junction].ID) {
			e.isolated = append(e.isolated, junction)
		}
	}
	for link := range loaded.Network.Links {
		if state.Condition.AllPumps && loaded.Network.Links[link].Kind == inp.Pump {
			e.forced = append(e.forced, link)
		}
	}
	return e, nil
}

func (e *events) judge(vectors [][]int, state *problem.State, results []*stateResult) (doubtful uint64, err error) {
	lanes, err := e.ordinary.reach(vectors, state)
	if err == nil {
		err = e.set(vectors, state)
	}
	if err != nil {
		return 0, err
	}
	for lane := range limits.Each(lanes) {
		e.block.lanes[lane].hasRules = e.ordinary.block.lanes[lane].hasRules
		e.block.Lane(lane).Resume(&e.ordinary.runs[lane].State)
		for _, pump := range e.forced {
			e.block.Lane(lane).SetSetting(pump, 1)
		}
	}
	e.burn(1)
	doubtful = e.run(lanes, state, results) | (1<<len(vectors)-1)&^lanes
	e.burn(0)
	for lane := range limits.Each(lanes) {
		results[lane].solves += e.ordinary.runs[lane].solves
	}
	return doubtful, nil
}

// burn draws a share of each fire's flow in all lanes, and withholds it from the isolated customers.
func (e *events) burn(share float64) {
	for _, junction := range e.isolated {
		for lane := range batch.Lanes {
			e.block.Demand[junction*batch.Lanes+lane] = 1 - share
		}
	}
	for junction, flow := range e.fires {
		for lane := range batch.Lanes {
			e.block.Added[junction*batch.Lanes+lane] = share * flow
		}
	}
}
