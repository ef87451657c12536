// Command gen writes the assembly of package vec, once for AVX2 and once for AVX-512.
//
// Each kernel does the operations of its Go twin in the same order, so all give the same bits.
package main

import (
	"errors"
	"fmt"
	"log"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	sets "pipewright/internal/isa"
)

func main() {
	build.ConstraintExpr("amd64")
	for _, set := range []isa{{"AVX2", 32}, {"AVX512", 64}} {
		set.draw()
		set.normalQuantile()
		set.exp()
		set.scatter()
		set.outside()
		set.accumulate()
	}
	build.Generate()
	if err := errors.Join(writeExtremes(sets.AVX2), writeExtremes(sets.AVX512)); err != nil {
		log.Fatal(err)
	}
}

// isa is an instruction set.
type isa struct {
	name  string
	bytes int // of a register
}

// constantBytes is the size of one entry in a table of constants, each repeated to fill the widest register.
const constantBytes = 64

func (s isa) wide() bool { return s.bytes == 64 }

// begin opens a function.
func (s isa) begin(name, signature string) {
	build.TEXT(name+s.name, build.NOSPLIT, signature)
	build.Pragma("noescape")
}

func (s isa) end() {
	build.VZEROUPPER()
	build.RET()
}

func (s isa) vector() reg.VecVirtual {
	if s.wide() {
		return build.ZMM()
	}
	return build.YMM()
}

// vectors returns registers for work that is interleaved so many ways, which hides its latency.
func (s isa) vectors(ways int) []reg.VecVirtual {
	registers := make([]reg.VecVirtual, ways)
	for i := range registers {
		registers[i] = s.vector()
	}
	return registers
}

// argument loads a pointer or an integer.
func argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// table returns the constants that a pointer argument leads to, one after another.
func table(name string) func() operand.Mem {
	base, count := argument(name), 0
	return func() operand.Mem {
		count++
		return operand.Mem{Base: base, Disp: (count - 1) * constantBytes}
	}
}

func take(next func() operand.Mem, count int) []operand.Mem {
	entries := make([]operand.Mem, count)
	for i := range entries {
		entries[i] = next()
	}
	return entries
}

var labels int

func newLabel(name string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprint(name, labels))
}

// countDown repeats body while left is at least step, and takes step from it each time.
func countDown(left reg.Register, step int, body func()) {
	loop, done := newLabel("loop"), newLabel("done")
	build.CMPQ(left, operand.U8(step))
	build.JL(done)
	build.Label(string(loop))
	body()
	build.SUBQ(operand.U8(step), left)
	build.CMPQ(left, operand.U8(step))
	build.JGE(loop)
	build.Label(string(done))
}

func copyOf(r reg.Register) reg.Register {
	twin := build.GP64()
	build.MOVQ(r, twin)
	return twin
}

func advance(pointer reg.Register, bytes int) { build.ADDQ(operand.U32(bytes), pointer) }

// rowStart returns the address of a row, which is given in row and overwrites it.
func rowStart(values, row, lanes reg.Register) reg.Register {
	build.IMULQ(lanes, row)
	build.LEAQ(operand.Mem{Base: values, Index: row, Scale: 8}, row)
	return row
}
