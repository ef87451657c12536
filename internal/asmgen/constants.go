package asmgen

import (
	"math"
	"slices"

	"github.com/mmcloughlin/avo/ir"
	"github.com/mmcloughlin/avo/operand"

	"pipewright/internal/isa"
)

const poolName = "constants"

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
	size := f.Width()
	if uniform {
		size = 1
	}
	at := f.inPool(words, size)
	if f.Set == isa.AVX2 {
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

// inPool returns the place of the first size of some words among the constants of the file.
func (f *File) inPool(words [8]uint64, size int) operand.Mem {
	at, known := f.constants[words]
	if !known {
		at = f.pool.Offset(f.poolSize)
		for _, word := range words[:size] {
			f.AppendDatum(operand.U64(word))
		}
		f.constants[words], f.poolSize = at, f.poolSize+8*size
	}
	return at
}

// coefficient is Const for the addend of [File.ScaleAndAdd]. NEON has to copy that
// in any case, so it gains nothing from a register.
func (f *File) coefficient(x float64) Value {
	if f.neon() {
		defer func(before int) { f.mayHold = before }(f.mayHold)
		f.mayHold = len(f.held)
	}
	return f.Const(x)
}
