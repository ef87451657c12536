package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
)

// study is robustness at time zero, with demands at 10% deviation.
func study(m model, samples int, more ...string) *exec.Cmd {
	args := []string{
		m.path, "-n", strconv.Itoa(samples), "--demand", "normal:0.1", "--min-pressure", "30", "--duration", "0",
	}
	return tool("robustness", append(args, more...)...)
}

// wholeStudy is the side of a process that takes about a second, from start to report.
func wholeStudy(m model) side {
	return calibrated(20_000, 1, func(samples int) float64 {
		return run(onOneCore(study(m, samples, "--threads", "1"))) / float64(samples)
	})
}

func robustnessProcess() {
	table := compare("One sample of robustness as a whole process, one core", column{"robustness", 15, 0})
	for _, m := range pipeModels {
		table.add(m.name, toolkitLoop(m), wholeStudy(m))
	}
	table.finish()
}

func plant() {
	table := compare("One sample with pumps, tanks and valves at time zero, one core",
		column{"batch", 0, 8}, column{"robustness", 0, 8})
	for _, m := range plantModels {
		table.add(m.name, toolkitLoop(m), demandWorkload(m.path).time, wholeStudy(m))
	}
	table.finish()
}

func pipeline() {
	const samples, target = 200_000, 100_000
	seconds := best(func() float64 {
		return run(tool("lhsample", hanoi[0].path, "-n", strconv.Itoa(samples), "--demand", "normal:0.1"),
			tool("wsolve"), tool("robustness", "--min-pressure", "30"))
	})[0]
	out, rate := heading("lhsample | wsolve | robustness, every core"), samples/seconds
	fmt.Fprintf(out, "  Hanoi\t%.0f samples a second %s\n", rate, verdict(rate >= target, "%d", target))
	check(out.Flush())
}

func period() {
	table := compare("One extended-period run with its binary output, one core", column{"runepanet", 1.5, 1})
	report, output := filepath.Join(*work, "run.rpt"), filepath.Join(*work, "run.out")
	for _, m := range periodModels {
		var epanet side
		if library != "" {
			epanet = func() float64 { return run(helper("whole-run", library, m.path, report, output)) }
		}
		table.add(m.name, epanet, func() float64 { return run(onOneCore(tool("runepanet", m.path, report, output))) })
	}
	table.finish()
}

func threads() {
	const target = 1.8
	out := heading("Two threads against one")
	if runtime.NumCPU() < 2 {
		fmt.Println("  left out, since there is one core")
		return
	}
	add := func(name string, command func(threads string) *exec.Cmd) {
		times := best(func() float64 { return run(command("1")) }, func() float64 { return run(command("2")) })
		gain := times[0] / times[1]
		fmt.Fprintf(out, "  %s\t%s\t%s\t%.2f× %s\n",
			name, duration(times[0]), duration(times[1]), gain, verdict(gain >= target, "%g×", target))
	}
	fmt.Fprintln(out, "\tone\ttwo\t")
	add("robustness, Hanoi", func(threads string) *exec.Cmd {
		return study(hanoi[0], 10_000_000, "--threads", threads)
	})
	add("optimize, Fossolo, least cost", func(threads string) *exec.Cmd {
		return tool("optimize", "fossolo", "--evaluations", "200000", "--threads", threads)
	})
	add("optimize, Hanoi, robustness front", func(threads string) *exec.Cmd {
		return tool("optimize", "hanoi", "--demand", "normal:0.1", "--objectives",
			"cost,robustness", "--evaluations", "100000", "--threads", threads)
	})
	check(out.Flush())
}
