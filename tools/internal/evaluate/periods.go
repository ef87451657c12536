package evaluate

import (
	"slices"

	"pipewright/solver/batch"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/problem"
)

// periodError is laneError for a run through time, in which the errors of its steps add up in the tanks.
const periodError = 0.05

// periods runs a block of designs at once through a state that depends on time.
type periods struct {
	*assessor
	block  *designBlock
	step   limits.Step
	solves [batch.Lanes]int64
}

// suitsPeriodLanes reports whether designs differ in no more than a lane can be told, in a state that runs through time.
func suitsPeriodLanes(p *problem.Problem, state *problem.State, metered []problem.Measure) bool {
	if state.Condition.IsEvent() {
		metered = slices.DeleteFunc(slices.Clone(metered), func(m problem.Measure) bool {
			return m.Reads == measure.Ages || m.Reads == measure.Leaks // these read ordinary runs only
		})
	}
	bounded := slices.ContainsFunc(metered, func(m problem.Measure) bool { return m.Bound != nil })
	return state.Start+state.At+state.Duration > 0 && !p.SitesTanks() && len(p.Spec.Stations) == 0 &&
		suitsLanes(metered) && !bounded && position(metered, problem.DemandViolation) < 0
}

func newPeriods(p *problem.Problem, x []int, state *preparedState, metered []problem.Measure) (*periods, error) {
	loaded, sizes, err := superstructure(p, widestVector(p, x, state.plant), state.State)
	if err != nil {
		return nil, err
	}
	a := newAssessor(p, loaded, state.State, metered, batch.Lanes)
	model, err := batch.CompilePeriod(loaded.Network, batch.PeriodOptions{Flows: a.readsSizes()})
	if err != nil {
		return nil, err
	}
	return assessing(newDesignBlock(model, loaded.Network, sizes, state.State, state.plant), a), nil
}

// assessing shows the runs of a block to an assessor.
func assessing(block *designBlock, a *assessor) *periods {
	b := &periods{assessor: a, block: block}
	b.step = limits.Step{Time: make([]int64, batch.Lanes), Head: block.Head, Flow: block.Flow, CutOffAt: block.CutOff}
	for lane := range b.runs {
		b.runs[lane].step.pumpResults = block.Lane(lane)
	}
	return b
}

func (b *periods) judge(vectors [][]int, state *problem.State, results []*stateResult) (doubtful uint64, err error) {
	all := uint64(1)<<len(vectors) - 1
	if err := b.set(vectors, state); err != nil {
		return 0, err
	}
	b.block.Start(all)
	return b.run(all, state, results), nil
}

// set puts a design in each of the first lanes, with a state's outage.
func (b *periods) set(vectors [][]int, state *problem.State) error {
	for lane, x := range vectors {
		if err := b.block.set(lane, x, state); err != nil {
			return err
		}
		for i, sizes := 0, b.block.sizes; i < len(sizes.changed) && b.readsSizes(); i++ {
			b.setDiameter(sizes.changed[i], lane, sizes.diameters[sizes.changed[i]])
		}
	}
	return nil
}

// run takes lanes that stand at the start of a state to its end, and returns those that do not converge.
func (b *periods) run(lanes uint64, state *problem.State, results []*stateResult) (unconverged uint64) {
	b.state, b.solves = state, [batch.Lanes]int64{}
	b.begin(lanes)
	for lane := range limits.Each(lanes) {
		b.block.close(lane)
	}
	stop := func(int64) int64 { return state.At }
	if state.Start > 0 {
		step := state.ReportStep(b.loaded.Network)
		stop = func(time int64) int64 { return time + step - (time-state.Start)%step }
	}
	for moved := lanes; b.block.Running() != 0; moved = b.block.Advance() {
		b.block.operate(moved, stop)
		unconverged |= b.solve(state)
	}
	near := periodError * b.loaded.Network.Options.Scale().Length
	for lane := range limits.Each(lanes) {
		// The margin leaves out tanks, and the least error can move a rule's action by a whole rule step.
		hidesErrors := b.limitsTanks || len(b.block.widest.Rules) > 0 || b.block.lanes[lane].hasRules
		r := results[lane]
		*r = *b.end(lane)
		r.solves = b.solves[lane]
		r.nearLimit = r.violation < 1 && b.Margin(lane) < near || r.violation == 0 && hidesErrors
	}
	b.block.endOutage(b.assessor)
	return unconverged
}

// solve shows the steps that are newly balanced to the assessor, and returns the lanes that have none.
func (b *periods) solve(state *problem.State) (unconverged uint64) {
	solved, over := b.block.Solve(), uint64(0)
	b.step.Lanes, b.step.CutOff = 0, solved.CutOff
	for lane := range limits.Each(solved.Solved) {
		time := b.block.Lane(lane).Time() - state.Start
		b.solves[lane]++
		if b.step.Time[lane] = time; time >= state.At {
			b.step.Lanes |= 1 << lane
		}
		if state.Start > 0 && time >= state.Duration {
			over |= 1 << lane
		}
	}
	b.see(&b.step, nil)
	b.block.End(over)
	return solved.Unconverged
}
