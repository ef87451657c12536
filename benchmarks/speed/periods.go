package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"strconv"

	"pipewright/internal/isa"
)

const (
	studyHours   = 24
	minPressure  = "20"
	studySeconds = 1.5 // that each side of a period study takes in a round
)

// periodStudy is robustness over some hours, with demands at 10% deviation.
func periodStudy(m model, samples, hours int, more ...string) *exec.Cmd {
	args := []string{
		m.path, "-n", strconv.Itoa(samples), "--demand", "normal:0.1",
		"--min-pressure", minPressure, "--duration", fmt.Sprint(hours, "h"),
	}
	return tool("robustness", append(args, more...)...)
}

func periodStudies() {
	sets, columns := byKernel(map[isa.Set]column{isa.AVX512: {mean: 15, least: 6}, isa.AVX2: {mean: 7.5, least: 3}})
	table := compare("One sample of robustness over 24 hours, as a whole process on one core", columns...)
	for _, m := range studyModels {
		var epanet side
		if library != "" {
			epanet = calibrated(2, studySeconds, func(samples int) float64 {
				return printedBy(helper("period-loop", library, m.path,
					strconv.Itoa(samples), strconv.Itoa(studyHours), minPressure)) / 1e6
			})
		}
		var sides []side
		for _, set := range sets {
			sides = append(sides, calibrated(32, studySeconds, func(samples int) float64 {
				command := periodStudy(m, samples, studyHours, "--threads", "1")
				return processorTime(withKernel(set, onOneCore(command))) / float64(samples)
			}))
		}
		table.add(m.name, epanet, sides...)
	}
	table.finish()
}

// week is a planner's whole study: demand and roughness, limits by node, and a plot.
func week() {
	for _, m := range reference("C-Town", "ctown") {
		out := heading("10,000 samples of a week, with demand, roughness and a plot, every core")
		seconds := best(func() float64 {
			return run(tool("robustness", m.path, "--duration", "168h", "-n",
				"10000", "--demand", "normal:0.15", "--roughness", "uniform:0.7:1",
				"--limits", filepath.Join(shared, "reinforcement/ctown-growth.limits.csv"),
				"--plot", filepath.Join(*work, "failures.png")))
		})[0]
		fmt.Fprintf(out, "  %s\t%s\n", m.name, duration(seconds))
		check(out.Flush())
	}
}
