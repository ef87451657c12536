// Package vec holds the vector kernels of sampling and statistics.
//
// Each has assembly for AVX-512, AVX2 and NEON, written by ./gen, and a plain Go twin
// that serves other processors and the lanes left over. All give the same bits,
// so the shards of a study may run on different machines. Hence the explicit
// math.FMA and float64 conversions, which leave the compiler no choice of rounding.
package vec

import (
	"math"

	"pipewright/internal/isa"
)

//go:generate go run ./gen

// The lanes of the widest register.
const floatLanes, wordLanes = 8, 16

// kernels is the assembly of one instruction set.
type kernels struct {
	draw                func(dst *float64, stride int, keys *byte, rows, first, lanes int, constants *constant)
	normalQuantile, exp func(values *float64, count int, constants *constant)
	scatter             func(dst *float64, rows *int32, count int, src *float64, lanes int, slope, offset, floor float64)
	outside             func(masks *uint64, intervals *float64, count int, values *float64, lanes int)
	accumulate          func(rows *float64, count int, values *float64, lanes int)
	lowest, highest     extremeKernel
	magnitudes          func(dst, values, scales *float64, rows int)
}

// native is nil where the Go twins do all the work.
var native = func() *kernels {
	set, _ := isa.Chosen() // a choice that cannot be had changes no result here
	return assembly[set]
}()

// isNative reports whether the assembly can take so many rows of so many lanes.
func isNative(rows, lanes int) bool {
	return native != nil && rows > 0 && lanes > 0 && lanes%floatLanes == 0
}

// wholeRegisters returns how many of count values the assembly can take.
func wholeRegisters(count int) int {
	if native == nil {
		return 0
	}
	return count &^ (floatLanes - 1)
}

// constant is one value in every lane of the widest register.
type constant = [floatLanes]uint64

func repeated(bits uint64) constant { return constant{bits, bits, bits, bits, bits, bits, bits, bits} }
func floats(x float64) constant     { return repeated(math.Float64bits(x)) }
func words(x uint32) constant       { return repeated(uint64(x)<<32 | uint64(x)) }

func tableOf(values ...float64) (table []constant) {
	for _, x := range values {
		table = append(table, floats(x))
	}
	return table
}
