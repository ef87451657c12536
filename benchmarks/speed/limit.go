package main

import (
	"fmt"
	"time"

	"pipewright/inp"
	"pipewright/internal/isa"
	"pipewright/internal/lanes"
)

// limit compares the AVX-512 kernels with a loop of nothing but multiply-adds.
func limit() {
	out := heading("Distance from the arithmetic limit, AVX-512, one core")
	if must(isa.Chosen()) != isa.AVX512 {
		fmt.Println("  left out, since the kernel is another")
		return
	}
	fmt.Fprintln(out, "\tsteps a block\tmultiplies a solve\tmultiplies a second\tprocessor's peak\tshare")
	for _, m := range pipeModels {
		if must(inp.ReadFile(m.path)).Options.HeadLoss != inp.HazenWilliams {
			continue
		}
		w := demandWorkload(m, isa.AVX512)
		w.solver.Steps = 0
		times := best(w.time, peakMultiply)
		steps := float64(w.solver.Steps) / float64(w.blocks)
		count := multiplies(w.solver.Census(), steps)
		fmt.Fprintf(out, "  %s\t%.1f\t%.0f\t%.1f G\t%.1f G\t%.0f%%\n", m.name, steps, count, count/times[0]/1e9, 1/times[1]/1e9, 100*count*times[1]/times[0])
	}
	check(out.Flush())
}

// multiplies counts the multiplications and multiply-adds of one solve, as the
// generator writes them for Hazen-Williams.
func multiplies(c lanes.Census, steps float64) float64 {
	const perLink, perChain = 12, 2
	walk := perLink*c.ChainLinks + perChain*c.Chains
	step := c.StepTerms + 3*c.Entries + c.Fills + c.Columns + c.Chains
	return float64(c.StartTerms+perLink*c.TreeLinks+walk) + steps*float64(step+walk)
}

// peakMultiply is a side: the seconds for one lane's multiply-add.
func peakMultiply() float64 {
	const loops, perLoop = 10_000_000, 12 * 8
	start := time.Now()
	multiplyAddAVX512(loops)
	return time.Since(start).Seconds() / (loops * perLoop)
}
