package scheduling

import (
	"math/bits"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/limits"
)

// These weigh other broken limits against a unit of head for an hour.
const (
	velocityWeight = 10
	cutOffWeight   = 1000
	unsolvedWeight = 1e9
)

// savedRun is a run at the beginning of an interval.
type savedRun struct {
	state     batch.State
	violation float64   // so far
	stored    []float64 // by tank, the water that it has gained, as a flow for some seconds
}

// trial is the run of a vector under one load, or a part of it.
type trial struct {
	x    []int
	load *load
	// It resumes from a saved run, if there is one, and stops before the interval until, if that is above zero.
	from  *savedRun
	until int
	// saves receives the run at the beginning of each later interval, as far as there is room.
	saves []savedRun
	// The run is given up once its violation exceeds mostViolation.
	mostViolation float64

	objective, violation float64 // the first without what is fixed
}

// runner takes trials through the lanes, each lane beginning the next as soon as it is free. It serves one thread.
type runner struct {
	*periodModel
	blocks []*block // by state
	solves int64
}

// block is the lanes of one state.
type block struct {
	*batch.PeriodBlock
	*periodState
	judge *limits.Judge
	step  limits.Step
	runs  [batch.Lanes]laneRun
}

// laneRun is the trial that a lane is at.
type laneRun struct {
	*trial
	sample         *drawnSample // whose multipliers the lane holds
	began          int64
	time, boundary int64 // of the last step, and of the next interval
	excess         float64
	stored, inflow []float64
}

func newRunner(m *periodModel) *runner {
	r := &runner{periodModel: m}
	for i := range m.states {
		s := &m.states[i]
		b := &block{PeriodBlock: s.model.NewBlock(), periodState: s, judge: limits.NewJudge(s.Network, s.Limits, batch.Lanes)}
		b.step = limits.Step{Time: make([]int64, batch.Lanes), Head: b.Head, Flow: b.Flow, CutOffAt: b.CutOff}
		for lane := range b.runs {
			b.runs[lane].stored, b.runs[lane].inflow = make([]float64, len(s.Limits.Tanks)), make([]float64, len(s.Limits.Tanks))
		}
		r.blocks = append(r.blocks, b)
	}
	return r
}

// run fills in the results of some trials.
func (r *runner) run(trials []trial) {
	for state, b := range r.blocks {
		for next := 0; ; r.advance(b) {
			for free := b.judge.All() &^ b.Running(); free != 0 && next < len(trials); next++ {
				if trials[next].load.state == state {
					r.begin(b, bits.TrailingZeros64(free), &trials[next])
					free &= free - 1
				}
			}
			if b.Running() == 0 {
				break
			}
		}
	}
}

func (r *runner) begin(b *block, i int, t *trial) {
	run, lane := &b.runs[i], b.Lane(i)
	if run.sample != t.load.sample {
		run.sample = t.load.sample
		run.sample.set(b.PeriodBlock, i)
	}
	if t.from == nil {
		b.Start(1 << i)
		t.violation = 0
		clear(run.stored)
	} else {
		lane.Resume(&t.from.state)
		t.violation = t.from.violation
		copy(run.stored, t.from.stored)
	}
	b.judge.Begin(1 << i)
	run.trial, run.began, run.time, run.excess = t, lane.Time(), lane.Time(), 0
	run.sample.vary(b.PeriodBlock, i, run.time)
	r.operate(b, i)
}

// operate gives a lane the settings of the interval that it is about to begin.
func (r *runner) operate(b *block, i int) {
	run, lane := &b.runs[i], b.Lane(i)
	for k := range r.tables {
		table := &r.tables[k]
		values := table.Values[option(table, run.x, run.time)]
		for j, link := range b.links[k] {
			lane.SetSetting(link, values[j])
		}
	}
	run.boundary = run.time + r.interval
	lane.BreakAt(run.boundary)
}

// advance solves a step in as many lanes as it can, and moves them on.
func (r *runner) advance(b *block) {
	solved := b.Solve()
	b.step.Lanes, b.step.CutOff = solved.Solved, solved.CutOff
	for i := range limits.Each(solved.Solved) {
		b.step.Time[i] = b.runs[i].time
	}
	failed := b.judge.See(&b.step)
	for i := range limits.Each(solved.Solved) {
		r.measure(b, i, failed>>i&1 != 0)
	}
	for i := range limits.Each(solved.Unconverged) {
		b.runs[i].violation += unsolvedWeight
		b.finish(i)
	}
	moved := b.Advance()
	for i := range limits.Each(solved.Solved) {
		if !r.moveOn(b, i, moved>>i&1 != 0) {
			b.finish(i)
		}
	}
}

// measure notes the flows into the tanks in a solved step, and how badly it fails.
func (r *runner) measure(b *block, i int, failed bool) {
	run, lane := &b.runs[i], b.Lane(i)
	r.solves++
	for k := 0; k < len(run.inflow) && run.saves != nil; k++ {
		run.inflow[k] = lane.Demand(b.Limits.Tanks[k])
	}
	if run.excess = 0; failed {
		e := b.judge.Excess(i)
		run.excess = min(e.Head+velocityWeight*e.Velocity+cutOffWeight*float64(e.CutOff)+float64(e.TanksAtLimit), unsolvedWeight)
		run.violation += e.TankShortfall
	}
	// A pump that a full tank or too high a head stops would have starts and runs that its timetable does not show.
	for k := 0; k < len(r.tables) && run.sample == nil && run.time < b.Network.Times.Duration; k++ {
		table := &r.tables[k]
		if !table.Cycling.IsLimited() {
			continue
		}
		for _, link := range b.links[k][:table.Running[option(table, run.x, run.time)]] {
			if lane.Status(link) == inp.Closed {
				run.excess++
			}
		}
	}
}

// moveOn accounts for the step that a lane has left, and reports whether its trial goes on.
func (r *runner) moveOn(b *block, i int, moved bool) bool {
	const leastHours = 0.05 // that an excess counts for
	run, lane := &b.runs[i], b.Lane(i)
	seconds := float64(lane.Time() - run.time)
	run.violation += run.excess * max(seconds/3600, leastHours)
	if run.time = lane.Time(); !moved || run.violation > run.mostViolation {
		return false
	}
	for k := 0; k < len(run.inflow) && run.saves != nil; k++ {
		run.stored[k] += run.inflow[k] * seconds
	}
	run.sample.vary(b.PeriodBlock, i, run.time)
	if run.time < run.boundary {
		return true
	}
	if k := int((run.time-run.began)/r.interval) - 1; k < len(run.saves) {
		saved := &run.saves[k]
		lane.Save(&saved.state)
		saved.violation, saved.stored = run.violation, append(saved.stored[:0], run.stored...)
	}
	if run.time == int64(run.until)*r.interval {
		return false
	}
	r.operate(b, i)
	return true
}

func (b *block) finish(i int) {
	kilowattHours, spend := b.Lane(i).Energy()
	if run := &b.runs[i]; run.sample == nil {
		run.objective = b.perKilowattHour*kilowattHours + b.perSpend*spend
	}
	b.End(1 << i)
}
