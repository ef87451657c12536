// Package kernel holds the inner loops of the batch solver, each in AVX-512, AVX2, NEON
// and plain Go. A kernel follows a list of records from package tape and treats
// every lane of a row alike, so no lane can affect another.
package kernel

//go:generate go run ./gen

import (
	"pipewright/internal/isa"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

// LossError bounds the relative error of a head loss in any kernel but the rough ones, and
// RoughLossError in those, for flows from 1e-9 to 1e9 cfs and Reynolds numbers up to 4e9.
const LossError, RoughLossError = 1e-12, 1e-6

// Set is the kernels for one instruction set and one friction formula. Bit i of
// active stands for lane i.
type Set struct {
	// Combine stores sums of multiples of rows, one after the other.
	Combine func(m tape.Memory, terms []tape.Term)
	// Multiply is Combine for products of two rows.
	Multiply func(m tape.Memory, products []tape.Product)
	// Compare returns the lanes on each side of the limit. A NaN is on neither.
	Compare func(m tape.Memory, c *tape.Comparison) (above, atMost uint64)
	// Eliminate factors the conductances and passes the surpluses on. Each pivot is a
	// sum of conductances, as in package sparse, so nothing cancels.
	Eliminate func(m tape.Memory, columns []tape.Column, entries []tape.Entry, fills []tape.Fill)
	// Substitute finds the rises, and adds them to the heads of the active lanes.
	Substitute func(m tape.Memory, columns []tape.Column, entries []tape.Entry, active uint64)
	// Update moves the flows of the active lanes along their tangents to the new heads.
	Update func(m tape.Memory, chains []tape.Chain, active uint64)
	// Discharge writes the tangents of the outlets and adds to the row Residual. An outlet
	// that its head presses against a bound stays there: the active set method of Deuerlein,
	// Piller, Elhay and Simpson (2019).
	Discharge func(m tape.Memory, outlets []tape.Outlet)

	// Uniform takes each law from its link, and Varying from the link's rows.
	Uniform, Varying Losses
	// Rough is Varying at several times the speed, to RoughLossError. Its Walk may leave out
	// the row Drift, and may sum in Losses only the net loss of each chain.
	Rough Losses

	// Resize writes the laws for the diameters of the lanes, and Roughen then applies
	// their roughness multipliers. Both write NaN for an input out of range.
	Resize, Roughen func(m tape.Memory, pipes []tape.Pipe)
}

// Losses is the kernels that apply the laws of links. They may leave out lanes that
// are not active, whose sums then mean nothing.
type Losses struct {
	// Walk follows each chain from its first node, writing the heads on the way and
	// its tangent at the end. It sets the rows Residual, Drift and Losses.
	Walk func(m tape.Memory, chains []tape.Chain, links []tape.Link, active uint64)
	// Descend writes the heads down the trees, and sets the row Losses.
	Descend func(m tape.Memory, links []tape.Link, active uint64)
}

// For returns the kernels in an instruction set that the processor has.
func For(set isa.Set, friction *hydraulic.Friction) *Set {
	if set == isa.Go {
		return plainSet(friction)
	}
	return assemblySet(set, friction)
}
