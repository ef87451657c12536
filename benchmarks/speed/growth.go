package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strconv"

	"pipewright/solver/batch"
)

func growth() {
	out := heading("Growth")
	for _, samples := range []int{100_000, 100_000_000} {
		command := study(hanoi[0], samples)
		seconds, memory := run(command), peakMegabytes(command.ProcessState)
		fmt.Fprintf(out, "  robustness, Hanoi, %d samples\t%s\t%.0f MB\t%s\n",
			samples, duration(seconds), memory, verdict(memory < 100, "100 MB"))
	}

	for _, m := range reference("C-Town", "ctown") {
		for _, size := range []struct{ samples, hours int }{{1000, 24}, {100_000, 24}, {1000, 2400}} {
			command := periodStudy(m, size.samples, size.hours)
			seconds, memory := run(command), peakMegabytes(command.ProcessState)
			fmt.Fprintf(out, "  robustness, %s, %d samples of %d h\t%s\t%.0f MB\t%s\n",
				m.name, size.samples, size.hours, duration(seconds), memory, verdict(memory < 100, "100 MB"))
		}
	}

	seconds, memory := solveTown(100_000)
	fmt.Fprintf(out, "  wsolve, town of 100000 junctions\t%s\t%.0f MB\t%s\n",
		duration(seconds), memory, verdict(seconds < 2 && memory < 500, "2 s and 500 MB"))
	longer, larger := solveTown(1_000_000)
	fmt.Fprintf(out, "  wsolve, town of 1000000 junctions\t%s\t%.0f MB\t%.1f and %.1f times as much %s\n",
		duration(longer), larger, longer/seconds, larger/memory,
		verdict(longer <= 15*seconds && larger <= 15*memory, "15"))

	w := demandWorkload(hanoi[0].path)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	w.time()
	runtime.ReadMemStats(&after)
	allocations := (after.Mallocs - before.Mallocs) / uint64(w.blocks)
	fmt.Fprintf(out, "  allocations for %d solves\t%d\t\t%s\n",
		batch.Lanes, allocations, verdict(allocations == 0, "none"))
	check(out.Flush())
}

// solveTown times wsolve, from the file of a generated town to all its results.
func solveTown(junctions int) (seconds, megabytes float64) {
	run(helper("generate", "-town", strconv.Itoa(junctions), "-o", *work))
	path := filepath.Join(*work, fmt.Sprintf("town-%d.inp", junctions))
	defer func() { check(os.Remove(path)) }()
	seconds = best(func() float64 {
		command := tool("wsolve", path, "--no-model")
		time := run(command)
		megabytes = max(megabytes, peakMegabytes(command.ProcessState))
		return time
	})[0]
	return seconds, megabytes
}
