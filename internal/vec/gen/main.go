// Command gen writes the assembly of package vec.
//
// Each kernel does the operations of its Go twin in the same order, so all give the same bits.
package main

import (
	"fmt"
	"strings"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/asmgen"
)

type generator struct{ *asmgen.File }

func main() {
	asmgen.Generate("vec", asmgen.Every, func(t *asmgen.Target) {
		t.Assemble("kernels", func(f *asmgen.File) {
			g := generator{f}
			names := []string{ // in the order of the fields of vec.kernels
				g.draw(), g.normalQuantile(), g.exp(), g.scatter(), g.outside(), g.accumulate(),
				g.extreme("lowest", true), g.extreme("highest", false), g.magnitudes(),
			}
			t.Declare(fmt.Sprintf("var kernels%s = kernels{\n%s,\n}", t.Suffix, strings.Join(names, ",\n")))
		})
	})
}

// constantBytes is the size of one entry in a table of constants, each repeated to fill the widest register.
const constantBytes = 64

// table returns the constants that a pointer argument leads to, one after another.
func (g generator) table(name string) func() operand.Mem {
	base, count := g.Argument(name), 0
	return func() operand.Mem {
		count++
		return operand.Mem{Base: base, Disp: (count - 1) * constantBytes}
	}
}

func take[T any](next func() T, count int) []T {
	entries := make([]T, count)
	for i := range entries {
		entries[i] = next()
	}
	return entries
}

// rowStart returns the address of a row, which is given in row and overwrites it.
func (g generator) rowStart(values, row, lanes reg.Register) reg.Register {
	g.IMULQ(lanes, row)
	g.LEAQ(operand.Mem{Base: values, Index: row, Scale: 8}, row)
	return row
}
