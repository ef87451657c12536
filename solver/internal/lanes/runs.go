package lanes

import (
	"slices"

	"pipewright/solver/internal/kernel/tape"
)

// Step is that of package batch.
type Step struct{ Solved, Unconverged, CutOff, General uint64 }

// Runs is the state of one thread: a run in each lane. Its arrays are those of a batch.PeriodBlock.
type Runs struct {
	Demand, Added, Roughness, Head, Flow []float64
	Work                                 Work

	plan   *PeriodPlan
	memory tape.Memory
	runs   [Count]Run

	running   uint64
	iterating uint64 // the running lanes that are in the middle of a step
	unloaded  uint64 // the lanes whose rows have yet to take their plants' flows
	last      Step   // of the last Solve, until Advance
	cutOff    []uint64
	anyCutOff bool

	newton
	devices
	regulation
	laws
	zones   zones
	general generalSpace
}

// Work counts what the kernels have done so far, for benchmarks.
type Work struct {
	Solves, Walks, NewtonSteps int // of the whole block
	// Steps and Trials are the hydraulic steps and the Newton steps of single lanes.
	Steps, Trials, GeneralSteps int
}

// NewRuns returns lanes that all hold the network as it was compiled.
func (p *PeriodPlan) NewRuns() *Runs {
	m, a, rows := p.model, &p.arrays, p.arrays.rows
	if p.switchingLayout != nil {
		rows = p.rows
	}
	r := &Runs{plan: p, memory: tape.NewMemory(nth(0, rows)), cutOff: make([]uint64, m.Junctions)}
	links := len(m.From)
	r.Demand, r.Added = filledArray(r.memory, a.demand, m.Junctions, 1), filledArray(r.memory, a.added, m.Junctions, 0)
	r.Roughness = filledArray(r.memory, a.roughness, links, 1)
	r.Head, r.Flow = filledArray(r.memory, a.head, len(m.Elevation), 0), filledArray(r.memory, a.flow, links, 0)
	plants := m.NewPlants(p.watch, Count)
	for lane := range r.runs {
		r.runs[lane] = Run{
			runs: r, lane: lane, bit: 1 << lane, plant: &plants[lane], onKernels: p.switchingLayout != nil,
			diameters: slices.Clone(p.pipes.diameters), roughnesses: slices.Clone(p.pipes.roughnesses),
		}
	}
	if p.switchingLayout != nil {
		r.prepareLaws()
		r.prepareNewton()
		r.zones = newZones(p)
	}
	return r
}

// filledArray returns rows as one slice that holds a value throughout, or nil if there is no first row.
func filledArray(m tape.Memory, first tape.Row, count int, value float64) []float64 {
	if first == tape.Zero {
		return nil
	}
	for i := range count {
		m.Fill(nth(first, i), value)
	}
	return m.Span(first, count)
}

// Run returns the run of a lane.
func (r *Runs) Run(lane int) *Run { return &r.runs[lane] }

// Running returns the lanes that have been started and have not ended.
func (r *Runs) Running() uint64 { return r.running }

// Start begins runs at time zero.
func (r *Runs) Start(lanes uint64) {
	for lane := range tape.Each(lanes & allLanes) {
		r.runs[lane].restart(nil, true)
	}
}

// End gives up runs.
func (r *Runs) End(lanes uint64) {
	r.running &^= lanes
	r.iterating &^= lanes
	r.last.Solved &^= lanes
}

// Solve works on the running lanes until enough of them are balanced.
func (r *Runs) Solve() (step Step) {
	if r.anyCutOff {
		clear(r.cutOff)
		r.anyCutOff = false
	}
	r.loadFlows()
	var left uint64 // for the general solver
	beginning := r.running &^ r.iterating
	for lane := range tape.Each(beginning) {
		run := &r.runs[lane]
		if run.beginStep(); !run.onKernels {
			left |= run.bit
		}
	}
	if r.iterating |= beginning &^ left; r.iterating != 0 {
		var failed uint64
		step.Solved, failed = r.solveByKernels(beginning &^ left)
		r.iterating &^= step.Solved | failed
		left |= failed
		step.CutOff = r.finishSteps(step.Solved)
	}
	for lane := range tape.Each(left) {
		r.solveGenerally(&r.runs[lane], &step)
	}
	r.End(step.Unconverged)
	r.last = step
	r.Work.Solves++
	r.Work.Steps += ones(step.Solved)
	r.Work.GeneralSteps += ones(step.General)
	return step
}

// Advance moves each solved lane to its next step, and returns those that have one.
func (r *Runs) Advance() (moved uint64) {
	solved := r.last.Solved
	for lane := range tape.Each(solved) {
		if run := &r.runs[lane]; run.plant.Advance(run.breakAt) {
			moved |= run.bit
		}
	}
	r.End(solved &^ moved)
	r.last = Step{}
	return moved
}

// CutOff returns the solved lanes in which a junction goes without its demand.
func (r *Runs) CutOff(junction int) uint64 { return r.cutOff[junction] }
