package asmgen

import (
	"fmt"
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Argument loads a parameter that is a pointer or an integer.
func (f *File) Argument(name string) reg.Register { return f.Load(f.Param(name), f.GP64()) }

// CopyOf returns an integer in a register of its own.
func (f *File) CopyOf(r reg.Register) reg.Register {
	twin := f.GP64()
	f.MOVQ(r, twin)
	return twin
}

// Advance adds to a pointer or an integer.
func (f *File) Advance(r reg.Register, by int) { f.ADDQ(operand.U32(by), r) }

// Repeat runs body count times, which must be at least once. It overwrites count.
func (f *File) Repeat(count reg.Register, body func()) {
	loop := f.NewLabel("loop")
	f.Mark(loop)
	body()
	f.DECQ(count)
	f.JNZ(loop)
}

// CountDown repeats body while left is at least step, and takes step from it each time.
func (f *File) CountDown(left reg.Register, step int, body func()) {
	loop, done := f.NewLabel("loop"), f.NewLabel("done")
	f.CMPQ(left, operand.U8(step))
	f.JL(done)
	f.Mark(loop)
	body()
	f.SUBQ(operand.U8(step), left)
	f.CMPQ(left, operand.U8(step))
	f.JGE(loop)
	f.Mark(done)
}

// NewLabel returns a label name that the present function has not used.
func (f *File) NewLabel(stem string) operand.LabelRef {
	f.labels++
	return operand.LabelRef(fmt.Sprintf("%s%d", stem, f.labels))
}

// Mark places a label.
func (f *File) Mark(label operand.LabelRef) { f.Label(string(label)) }

// Interleave emits body for each of some independent parts and deals their
// instructions in turn, which hides latency. The body must not branch.
func (f *File) Interleave(parts int, body func(part int)) {
	var streams [][]ir.Node
	for part := range parts {
		before, holding := len(f.function.Nodes), len(f.held)
		body(part)
		start := before + len(f.held) - holding
		streams = append(streams, slices.Clone(f.function.Nodes[start:]))
		f.function.Nodes = f.function.Nodes[:start]
	}
	for i := 0; slices.ContainsFunc(streams, func(s []ir.Node) bool { return i < len(s) }); i++ {
		for _, stream := range streams {
			if i < len(stream) {
				f.function.AddNode(stream[i])
			}
		}
	}
}
