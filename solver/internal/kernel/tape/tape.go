// Package tape defines the records that tell the vector kernels what to do. They
// name rows of a [Memory], each of which holds one quantity for every lane.
//
// The assembly follows the records unchecked: every row must lie within the memory,
// and the counts in one list must match the length of the next.
package tape

import (
	"iter"
	"math/bits"
	"unsafe"
)

// Lanes is the number of values in a row.
const Lanes = 16

// Each yields the lanes of a mask, in which bit i stands for lane i.
func Each(mask uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for left := mask; left != 0 && yield(bits.TrailingZeros64(left)&(Lanes-1)); left &= left - 1 {
		}
	}
}

// Row is the place of a row in a [Memory], in bytes.
type Row uint32

// Next is the distance from one row to the next.
const Next Row = 8 * Lanes

// The rows at the start of every memory.
const (
	Zero     = iota * Next
	One      // all ones
	Floor    // the least gradient of a chain
	Residual // the sum over chains of the size of the head that their flow leaves unexplained
	Drift    // the sum over chains of the size of the flow that this head would drive
	Losses   // the sum over links of the size of the head loss
	Free     // the first row that is the caller's
)

// Memory holds rows.
type Memory []float64

// NewMemory returns a memory that ends at a row and is aligned to cache lines.
func NewMemory(end Row) Memory {
	m := make(Memory, end/8+Lanes)
	skip := -uintptr(unsafe.Pointer(&m[0])) % uintptr(Next) / 8
	m = m[skip:][:end/8]
	m.Fill(One, 1)
	return m
}

// At returns a row.
func (m Memory) At(r Row) *[Lanes]float64 { return (*[Lanes]float64)(m[r/8:]) }

// Span returns count rows as one slice.
func (m Memory) Span(first Row, count int) []float64 {
	return m[first/8:][: count*Lanes : count*Lanes]
}

// Fill sets every lane of a row.
func (m Memory) Fill(r Row, x float64) {
	row := m.At(r)
	for lane := range row {
		row[lane] = x
	}
}

// Term adds a multiple of a row to a running sum.
type Term struct {
	Row    Row
	Result Row // if not Zero, the sum ends here and is stored there
	Factor float64
}

// Product is a term of two rows.
type Product struct {
	Row, By Row
	Result  Row
	Factor  float64
}

// Comparison sets the row First, plus Factor times the row Second, against a limit.
type Comparison struct {
	First, Second Row
	Factor, Limit float64
}

// Law gives the head loss of a link at a flow q: its friction, which is proportional
// to Resistance, plus (Minor·|q| + Linear)·q.
type Law struct {
	Resistance, Minor, Linear float64
	// Darcy-Weisbach only: the relative roughness, and the Reynolds number of unit flow.
	Roughness, Reynolds float64
}

// The rows of a law that differs between lanes, from its first.
const (
	Resistance = iota * Next
	Minor
	Linear
	Roughness
	Reynolds
)

// Link is a step along a chain or down a tree.
type Link struct {
	Carried Row    // the demand beyond it, which a chain's own flow adds to
	From    Row    // in a tree, the head before it
	Head    Row    // receives the head after it, unless it ends a chain
	Laws    Row    // where laws differ between lanes
	Extra   uint32 // not zero if any lane may have a Minor or Linear term
	Law            // where they do not
}

// Chain is a series of links between two nodes of the reduced network.
type Chain struct {
	From, To         Row // the heads at its ends
	FromRise, ToRise Row // their changes in a Newton step
	State            Row
	Links            uint32
}

// The rows of a chain's state, from its first.
const (
	Flow        = iota * Next // in its last link
	Conductance               // the derivative of flow by head loss
	Target                    // the flow, by the tangent, that the present heads would drive
)

// Outlet is an outflow that depends on the head at its junction: an emitter, a leak or a
// pressure-driven demand. Its flow is a share u of its capacity, between Lower and Upper,
// where head = Base + Span·u·|u|^(Exponent−1). A negative capacity is a fixed inflow.
type Outlet struct {
	Head, Capacity Row
	State          Row    // as a chain's
	Square         uint32 // not zero if Exponent is 2

	Base, Span, Exponent, Lower, Upper float64
	Seep                               float64 // the conductance with which it yields at a bound
}

// Bounds that keep the tangent of an outlet finite.
const (
	LeastCapacity = 1e-12
	LeastShare    = 1e-9
	LeastSlope    = 0.01 // of |u|^(Exponent−1)
)

// Column eliminates a node of unknown head.
type Column struct {
	Node, Head Row
	Ground     Row // where its conductance to the fixed heads lies by now, or Zero if it has none
	Entries    uint32
}

// The rows of a node, from its first.
const (
	Rise  = iota * Next // first its surplus of flow, and in the end the change of its head
	Pivot               // first its conductance to the fixed heads, and then one over its pivot
)

// Entry joins the node of a column to a later one.
type Entry struct {
	Weight       Row // where the conductance between them lies by now
	Share        Row // receives the weight over the pivot
	Node, Ground Row // of the later node, as in its column
}

// Fill is the conductance between the nodes of two entries of a column, before and
// after the column adds to it. Each entry has one for every entry after it.
type Fill struct{ Before, After Row }

// Pipe turns the diameter and roughness of each lane into a law.
type Pipe struct {
	Diameter, Multiplier Row
	Laws                 Row
	Absent               uint32 // receives the lanes whose diameter is zero

	Unit Law // at unit diameter; Linear is for the lanes where it is absent
	// What roughness acts on becomes Factor times the row Plain times a power of the multiplier.
	Plain  Row
	Factor float64
}

// Exponents returns the powers of diameter and of roughness in a law's resistance,
// for the formulas in the order of package inp. For Darcy-Weisbach the second is
// that in the relative roughness.
func Exponents(formula int) (diameter, roughness float64) {
	return [...]float64{-4.871, -5, -5.333}[formula], [...]float64{-1.852, 1, 2}[formula]
}
