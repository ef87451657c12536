package evaluate

import (
	"math"
	"slices"

	"pipewright/solver/batch"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/problem"
)

// periodError is laneError for a run through time, in which the errors of its steps add up in the tanks.
const periodError = 0.05

// periods runs a block of designs at once through a state that depends on time.
type periods struct {
	*assessor
	sizes    *pipeSizes
	block    *batch.PeriodBlock
	step     limits.Step
	settings [batch.Lanes][]placedSetting
	solves   [batch.Lanes]int64
}

// suitsPeriodLanes reports whether designs differ in no more than a lane can be told, in a state that runs through time.
func suitsPeriodLanes(p *problem.Problem, state *preparedState, metered []problem.Measure) bool {
	rebuilds := slices.ContainsFunc(state.plant, func(v int) bool { return p.Variables[v].Count > 1 })
	bounded := slices.ContainsFunc(metered, func(m problem.Measure) bool { return m.Bound != nil })
	return state.Duration+state.At > 0 && !rebuilds && len(p.Spec.Stations) == 0 &&
		suitsLanes(metered) && !bounded && position(metered, problem.DemandViolation) < 0
}

func newPeriods(p *problem.Problem, x []int, state *problem.State, metered []problem.Measure) (*periods, error) {
	loaded, sizes, err := superstructure(p, x, state)
	if err != nil {
		return nil, err
	}
	b := &periods{assessor: newAssessor(p, loaded, state, metered, batch.Lanes), sizes: sizes}
	model, err := batch.CompilePeriod(loaded.Network, batch.PeriodOptions{Flows: b.readsSizes()})
	if err != nil {
		return nil, err
	}
	b.block = model.NewBlock()
	b.step = limits.Step{Time: make([]int64, batch.Lanes), Head: b.block.Head, Flow: b.block.Flow, CutOffAt: b.block.CutOff}
	for lane := range b.runs {
		b.runs[lane].step.pumpResults = b.block.Lane(lane)
	}
	return b, nil
}

func (b *periods) judge(vectors [][]int, state *problem.State, results []*stateResult) (doubtful uint64) {
	all := uint64(1)<<len(vectors) - 1
	for lane, x := range vectors {
		b.set(lane, x, state)
	}
	b.begin(all)
	b.block.Start(all)
	for moved := all; b.block.Running() != 0; moved = b.block.Advance() {
		b.operate(moved, state)
		doubtful |= b.solve(state)
	}
	near := periodError * b.loaded.Network.Options.Scale().Length
	for lane := range vectors {
		*results[lane] = *b.end(lane)
		if results[lane].solves = b.solves[lane]; results[lane].violation < 1 && b.Margin(lane) < near {
			doubtful |= 1 << lane
		}
	}
	if link := b.sizes.outage; link >= 0 {
		for lane := range batch.Lanes {
			b.setPipe(lane, link, b.sizes.baseDiameters[link], b.sizes.baseRoughnesses[link])
		}
	}
	return doubtful
}

// set puts a design in a lane, with a state's outage.
func (b *periods) set(lane int, x []int, state *problem.State) {
	b.sizes.size(x, state)
	for _, link := range b.sizes.changed {
		b.setPipe(lane, link, b.sizes.diameters[link], b.sizes.roughnesses[link])
	}
	b.settings[lane], b.solves[lane] = b.sizes.placeSettings(b.settings[lane][:0], x, state), 0
}

func (b *periods) setPipe(lane, link int, diameter, roughness float64) {
	b.block.Lane(lane).SetPipe(link, diameter, roughness)
	b.setDiameter(link, lane, diameter)
}

// operate gives the lanes that stand before a step their settings, and the time by which that step ends.
func (b *periods) operate(lanes uint64, state *problem.State) {
	for i := range limits.Each(lanes) {
		lane, settings := b.block.Lane(i), b.settings[i]
		for k := range settings {
			lane.SetSetting(settings[k].link, settings[k].At(lane.Time()))
		}
		if next := nextBreak(settings, state, lane.Time()); next < math.MaxInt64 {
			lane.BreakAt(next)
		}
	}
}

// solve shows the steps that are newly balanced to the assessor, and returns the lanes that have none.
func (b *periods) solve(state *problem.State) (unconverged uint64) {
	solved := b.block.Solve()
	b.step.Lanes, b.step.CutOff = 0, solved.CutOff
	for lane := range limits.Each(solved.Solved) {
		b.solves[lane]++
		if b.step.Time[lane] = b.block.Lane(lane).Time(); b.step.Time[lane] >= state.At {
			b.step.Lanes |= 1 << lane
		}
	}
	b.see(&b.step, nil)
	return solved.Unconverged
}
