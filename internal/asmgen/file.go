// Package asmgen writes vector kernels once for both AVX-512 and AVX2, on top of avo.
// Only generators import it. Every value is a vector of float64, except within [File.InSingle].
package asmgen

import (
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"

	"pipewright/internal/isa"
)

// Value is a vector in a register or in memory.
type Value = operand.Op

// File is an assembly file for one instruction set.
type File struct {
	*build.Context
	Set isa.Set

	pool      operand.Mem
	poolSize  int
	constants map[[8]uint64]operand.Mem

	function *ir.Function
	held     map[operand.Mem]reg.Register // constants that stay in registers
	mayHold  int
	labels   int
	single   bool // see InSingle
}

// NewFile starts a file for AVX-512 or AVX2.
func NewFile(set isa.Set) *File {
	f := &File{Context: build.NewContext(), Set: set, constants: map[[8]uint64]operand.Mem{}}
	f.pool = f.StaticGlobal("constants")
	f.DataAttributes(attr.RODATA | attr.NOPTR)
	return f
}

// Suffix ends the names of the file's functions.
func (f *File) Suffix() string {
	return map[isa.Set]string{isa.AVX2: "AVX2", isa.AVX512: "AVX512"}[f.Set]
}

func (f *File) wide() bool { return f.Set == isa.AVX512 }

// Width returns the number of values in a vector.
func (f *File) Width() int {
	if f.wide() {
		return 8
	}
	return 4
}

// Kernel adds a function. With AVX-512, the first hold constants that its body uses
// are loaded once, on entry.
func (f *File) Kernel(name, signature string, hold int, body func()) {
	f.Function(name + f.Suffix())
	f.Attributes(attr.NOSPLIT)
	f.SignatureExpr(signature)
	file, _ := f.Result()
	f.function = file.Sections[len(file.Sections)-1].(*ir.Function)
	f.held, f.mayHold, f.labels = map[operand.Mem]reg.Register{}, hold, 0
	body()
	f.VZEROUPPER()
	f.RET()
}

// Write allocates the registers and writes the file, crediting the command that made it.
func (f *File) Write(path, command string) error {
	file, err := f.Result()
	if err != nil {
		return err
	}
	if f.poolSize == 0 {
		file.Sections = file.Sections[1:]
	}
	for _, function := range file.Functions() {
		if err := f.allocateVectors(function); err != nil {
			return err
		}
	}
	if err := pass.Compile.Execute(file); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	text, err := printer.NewGoAsm(printer.Config{Name: command}).Print(file)
	if err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o644)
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

// Const returns a vector of x.
func (f *File) Const(x float64) Value {
	if f.single {
		return f.singleBits(math.Float32bits(float32(x)))
	}
	return f.Bits(math.Float64bits(x))
}

// Bits returns a vector of a bit pattern.
func (f *File) Bits(x uint64) Value { return f.Vector([8]uint64(slices.Repeat([]uint64{x}, 8))) }

// Vector returns a constant whose lanes are the first of words.
func (f *File) Vector(words [8]uint64) Value {
	uniform := f.wide() && len(slices.Compact(slices.Clone(words[:]))) == 1
	at, known := f.constants[words]
	if !known {
		size := f.Width()
		if uniform {
			size = 1
		}
		at = f.pool.Offset(f.poolSize)
		for _, word := range words[:size] {
			f.AppendDatum(operand.U64(word))
		}
		f.constants[words], f.poolSize = at, f.poolSize+8*size
	}
	if !f.wide() {
		return at
	}
	if r, ok := f.held[at]; ok {
		return r
	}
	var value Value = at
	if uniform {
		value = splat{at}
	}
	if len(f.held) == f.mayHold {
		return value
	}
	f.held[at] = f.Copy(value)
	load, nodes := f.last(), f.function.Nodes
	f.function.Nodes = slices.Insert(nodes[:len(nodes)-1], 0, ir.Node(load))
	return f.held[at]
}
