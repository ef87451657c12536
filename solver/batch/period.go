package batch

import (
	"pipewright/inp"
	"pipewright/internal/isa"
	"pipewright/solver/internal/lanes"
)

// PeriodOptions say what a [PeriodBlock] provides. Each costs time: ask only for what is needed.
type PeriodOptions struct {
	VaryRoughness bool // provide [PeriodBlock.Roughness]
	AddDemands    bool // provide [PeriodBlock.Added]
	Flows         bool // provide [PeriodBlock.Flow]
	// General solves every step on the general solver, tightly converged, as a second opinion.
	General bool
}

// PeriodModel is a network made ready for runs through its whole period, [Lanes] at
// a time. It is safe for concurrent use.
type PeriodModel struct{ plan *lanes.PeriodPlan }

// CompilePeriod validates a network and plans its runs. Later changes to net do not
// reach the model. A network without a duration has runs of one step.
func CompilePeriod(net *inp.Network, options PeriodOptions) (*PeriodModel, error) {
	set, err := isa.Chosen()
	if err != nil {
		return nil, err
	}
	plan, err := lanes.NewPeriodPlan(net, lanes.PeriodOptions(options), set)
	if err != nil {
		return nil, err
	}
	return &PeriodModel{plan}, nil
}

// PeriodBlock holds [Lanes] runs, for use by one thread. Each has its own clock, tank
// levels, statuses and settings, and follows its own controls and rules:
//
//	for b.Start(lanes); b.Running() != 0; b.Advance() {
//		step := b.Solve()
//		// Read the results of the lanes in step.Solved.
//	}
//
// Bit i of a mask stands for lane i, and each array holds the value of an element in a
// lane at [element*Lanes+lane]. Those that the options do not ask for are nil.
//
// A lane may be changed only before a step: while it is not running, and after Start,
// [Lane.Resume] or the Advance that moved it, until the next Solve. Its results depend
// on no other lane and on no earlier run. Unlike EPANET, it draws no water from an empty tank.
type PeriodBlock struct {
	// Demand, by junction, multiplies its demands. It starts as ones.
	Demand []float64
	// Added, by junction, is a further demand that no pattern or multiplier scales, such as a fire.
	Added []float64
	// Roughness, by link, multiplies a pipe's roughness for a whole run. It starts as
	// ones, and is read at the first Solve after Start or Resume.
	Roughness []float64

	// Head, by node, and Flow, by link, are only to be read, between Solve and Advance,
	// and only in the lanes that were solved.
	Head, Flow []float64

	runs  *lanes.Runs
	lanes [Lanes]Lane
}

// NewBlock returns a block whose lanes all hold the network as it was compiled. None is running.
func (m *PeriodModel) NewBlock() *PeriodBlock {
	r := m.plan.NewRuns()
	b := &PeriodBlock{Demand: r.Demand, Added: r.Added, Roughness: r.Roughness, Head: r.Head, Flow: r.Flow, runs: r}
	for i := range b.lanes {
		b.lanes[i] = Lane{r.Run(i)}
	}
	return b
}

// Lane returns one run of the block.
func (b *PeriodBlock) Lane(i int) *Lane { return &b.lanes[i] }

// Start begins a run at time zero in each of some lanes. The others go on undisturbed.
func (b *PeriodBlock) Start(lanes uint64) { b.runs.Start(lanes) }

// End gives up the runs of some lanes, at any moment.
func (b *PeriodBlock) End(lanes uint64) { b.runs.End(lanes) }

// Running returns the lanes that have been started and have not ended.
func (b *PeriodBlock) Running() uint64 { return b.runs.Running() }

// Step tells which lanes a solve has finished with, each at its own [Lane.Time].
type Step struct {
	// Solved lanes have new results.
	Solved uint64
	// Unconverged lanes have no solution, or an input that no network can have. Their runs have ended.
	Unconverged uint64
	// CutOff are the solved lanes in which no source can reach a demand: see [PeriodBlock.CutOff].
	CutOff uint64
	// General lanes went to the general solver for this step, which costs time and nothing else.
	General uint64
}

// Solve works on the running lanes until enough of them are balanced, and at least one
// if any is running. The others go on in the next call. A solved lane that has not been advanced is
// solved again at the same time, from its last flows and statuses; its Demand and Added may differ.
func (b *PeriodBlock) Solve() Step { return Step(b.runs.Solve()) }

// Advance moves each lane that was solved to its next hydraulic step, and returns those
// that moved. The others have reached the end of the period, and their runs end.
func (b *PeriodBlock) Advance() (moved uint64) { return b.runs.Advance() }

// CutOff returns the solved lanes in which a junction has a demand and no way to a
// source. Nothing is delivered there, and its head is only a placeholder.
func (b *PeriodBlock) CutOff(junction int) uint64 { return b.runs.CutOff(junction) }
