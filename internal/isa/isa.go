// Package isa chooses the instruction set of the vector kernels at run time.
package isa

import (
	"fmt"
	"os"
	"runtime"
	"slices"

	"golang.org/x/sys/cpu"
)

// Variable is the environment variable that forces an instruction set.
const Variable = "PIPEWRIGHT_KERNEL"

// Set is an instruction set.
type Set uint8

// The instruction sets that kernels are written for.
const (
	Go     Set = iota // plain Go, on any processor
	AVX2              // with FMA
	AVX512            // F, DQ, BW and VL
	NEON              // which every arm64 processor has
)

var names = []string{Go: "go", AVX2: "avx2", AVX512: "avx512", NEON: "neon"}

func (s Set) String() string { return names[s] }

var chosen, errChosen = choose(os.Getenv(Variable), Available())

// Chosen returns the best set of this processor, or the one that [Variable] forces.
// If that cannot be had, it returns the best and an error for the user.
func Chosen() (Set, error) { return chosen, errChosen }

// Available lists the sets that this processor runs, from plain Go to the best.
func Available() []Set {
	switch x := &cpu.X86; {
	case runtime.GOARCH == "arm64":
		return []Set{Go, NEON}
	case runtime.GOARCH != "amd64" || !x.HasAVX2 || !x.HasFMA:
		return []Set{Go}
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL:
		return []Set{Go, AVX2, AVX512}
	}
	return []Set{Go, AVX2}
}

func choose(forced string, available []Set) (Set, error) {
	best := available[len(available)-1]
	switch at := slices.Index(names, forced); {
	case forced == "":
		return best, nil
	case at < 0:
		return best, fmt.Errorf("%s=%s: must be avx512, avx2, neon or go", Variable, forced)
	case !slices.Contains(available, Set(at)):
		return best, fmt.Errorf("%s=%s: this processor runs nothing beyond %s", Variable, forced, best)
	default:
		return Set(at), nil
	}
}
