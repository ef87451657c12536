// Package batch solves many scenarios or designs of one network at once, one in
// each lane of the processor's vector registers.
//
// For one instant, [Compile] a network once and give each thread a [Block]. Write the
// block's inputs, call [Block.Solve], and read its heads. They agree with those of
// package solver, tightly converged, to 1 mm. For runs through a whole period, with
// tanks, controls and energy, use [CompilePeriod] and a [PeriodBlock].
//
// A lane that the vector kernels cannot vouch for goes to the general solver unasked.
// The result of a lane depends on no other lane and on no earlier solve.
//
// The kernels use AVX-512, AVX2, NEON or plain Go, whichever is the best that the processor
// has. The environment variable PIPEWRIGHT_KERNEL forces one: avx512, avx2, neon or go.
//
// Nodes and links are named by their positions in the [inp.Network], and values are
// in the units of the file.
package batch

import (
	"pipewright/inp"
	"pipewright/internal/isa"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/lanes"
)

// Lanes is the number of scenarios in a block: a multiple of 16, and at most 64.
const Lanes = lanes.Count

// Options say which instant is solved, and what differs between lanes besides demands.
type Options struct {
	// Time is in seconds from the start. Every lane has the tank levels, statuses
	// and settings with which the compiled network arrives there.
	Time int64

	// Each of these costs time: ask only for what is needed. For many scenarios of
	// one design after another, [Block.SetDesign] is quicker than VaryDiameters.

	VaryRoughness bool // provide [Block.Roughness]
	VaryDiameters bool // provide [Block.Diameter]
	Flows         bool // provide [Block.Flow]
}

// Model is a network made ready for solving in batches. It is safe for concurrent use.
type Model struct{ plan *lanes.Plan }

// Compile validates a network and plans its solution. Later changes to net do not
// reach the model.
func Compile(net *inp.Network, options Options) (*Model, error) {
	set, err := isa.Chosen()
	if err != nil {
		return nil, err
	}
	plan, err := lanes.NewPlan(net, lanes.Options(options), set)
	if err != nil {
		return nil, err
	}
	return &Model{plan}, nil
}

// Tighten returns the options under which package solver converges far enough to agree with this one.
func Tighten(options inp.Options) inp.Options { return hydraulic.Tighten(options) }

// Kernel names the kernels in use: "avx512", "avx2", "neon" or "go".
func (m *Model) Kernel() string { return m.plan.Kernel().String() }

// Obstacle says what keeps the whole model from the quickest kernels, and is empty if
// nothing does. Such a model is still solved, as a step of a period is.
func (m *Model) Obstacle() string { return m.plan.Obstacle() }

// Block holds the inputs and results of [Lanes] scenarios, for use by one thread.
//
// Each array holds the value of an element in a lane at [element*Lanes+lane]. Write
// into the inputs, which keep their values from solve to solve, and never replace an
// array. Those that the options do not ask for are nil.
type Block struct {
	// Demand, by junction, multiplies its demands. It starts as ones.
	Demand []float64
	// Roughness, by link, multiplies a pipe's roughness. It starts as ones.
	Roughness []float64
	// Diameter, by link, is that of a pipe, or zero if the pipe is absent. It starts
	// as in the network. Here and in Roughness, pumps and valves are ignored.
	Diameter []float64

	// Head, by node, and Flow, by link, are the results, and are only to be read.
	// Flows are iterated to about a ten-thousandth of the network's greatest.
	Head, Flow []float64

	solver *lanes.Solver
}

// NewBlock returns a block whose lanes all hold the network as it was compiled.
func (m *Model) NewBlock() *Block {
	s := m.plan.NewSolver()
	return &Block{Demand: s.Demand, Roughness: s.Roughness, Diameter: s.Diameter, Head: s.Head, Flow: s.Flow, solver: s}
}

// SetDesign gives the pipes of all lanes these diameters and roughnesses, by link.
// Diameter zero takes a pipe away, and a nil slice means the compiled values. It
// overwrites [Block.Diameter] and spoils the last results. Solves start from the
// solution of this design, and are quickest near it. It takes about as long as one or
// two calls of Solve, and allocates nothing.
// After an error, which names a value that no pipe can have, the block is as it was.
func (b *Block) SetDesign(diameters, roughnesses []float64) error {
	return b.solver.SetDesign(diameters, roughnesses)
}

// Outcome tells how a solve went. Bit i of each mask stands for lane i.
type Outcome struct {
	// Unconverged lanes have no solution, or have an input that no network can have.
	// Their heads are the elevations and their flows are zero.
	Unconverged uint64
	// CutOff lanes have a demand that no source can reach: see [Block.CutOff].
	CutOff uint64
	// General lanes went to the general solver, which costs time and nothing else.
	General uint64
}

// Solve balances the first count lanes, at most [Lanes]; the results in the others
// mean nothing. It allocates nothing.
func (b *Block) Solve(count int) Outcome { return Outcome(b.solver.Solve(count)) }

// CutOff returns the lanes of the last solve in which a junction has a demand and no
// way to a source. Nothing is delivered there, and its head is only a placeholder.
func (b *Block) CutOff(junction int) uint64 { return b.solver.CutOff(junction) }
