package main

import (
	"fmt"
	"math"
	"os"
	"slices"
	"text/tabwriter"

	"pipewright/internal/isa"
)

// side does some work and returns the seconds that one unit of it took.
type side func() float64

// calibrated returns the side that runs as many samples as fill some seconds, and no fewer than least.
func calibrated(least int, seconds float64, perSample func(samples int) float64) side {
	samples := least
	for range 2 {
		samples = max(least, int(seconds/perSample(samples)))
	}
	return func() float64 { return perSample(samples) }
}

// best runs the sides in turn, round after round, and returns the least time of each.
// A side that is nil takes NaN.
func best(sides ...side) []float64 {
	times := slices.Repeat([]float64{math.NaN()}, len(sides))
	for range *rounds {
		for i, run := range sides {
			if run == nil {
				continue
			}
			if time := run(); !(time >= times[i]) {
				times[i] = time
			}
		}
	}
	return times
}

// column is one of our sides, with the least ratios that it aims at. Zero is no aim.
type column struct {
	name        string
	mean, least float64
}

// byKernel returns the instruction sets of this processor, the best first, and a named column for each.
func byKernel(targets map[isa.Set]column) (sets []isa.Set, columns []column) {
	names := map[isa.Set]string{isa.AVX512: "AVX-512", isa.AVX2: "AVX2", isa.NEON: "NEON", isa.Go: "plain Go"}
	for _, set := range slices.Backward(isa.Available()) {
		sets, columns = append(sets, set), append(columns, column{names[set], targets[set].mean, targets[set].least})
	}
	return sets, columns
}

// comparison is a table of times against EPANET's.
type comparison struct {
	out     *tabwriter.Writer
	columns []column
	ratios  [][]float64 // by column
}

func heading(title string) *tabwriter.Writer {
	fmt.Printf("\n%s\n", title)
	return tabwriter.NewWriter(os.Stdout, 0, 0, 3, ' ', 0)
}

func compare(title string, columns ...column) *comparison {
	c := &comparison{heading(title), columns, make([][]float64, len(columns))}
	if library != "" {
		fmt.Fprint(c.out, "\tEPANET")
	}
	for _, column := range columns {
		fmt.Fprint(c.out, "\t", column.name)
	}
	fmt.Fprintln(c.out)
	return c
}

func (c *comparison) add(name string, epanet side, sides ...side) {
	times := best(append([]side{epanet}, sides...)...)
	fmt.Fprint(c.out, "  ", name)
	if library != "" {
		fmt.Fprint(c.out, "\t", duration(times[0]))
	}
	for i, time := range times[1:] {
		fmt.Fprint(c.out, "\t", duration(time))
		if library != "" {
			fmt.Fprintf(c.out, " (%.1f×)", times[0]/time)
			c.ratios[i] = append(c.ratios[i], times[0]/time)
		}
	}
	fmt.Fprintln(c.out)
}

func (c *comparison) finish() {
	if len(c.ratios[0]) > 0 {
		c.summarise("geometric mean", geometricMean, func(c column) float64 { return c.mean })
		c.summarise("least", slices.Min, func(c column) float64 { return c.least })
	}
	check(c.out.Flush())
}

func (c *comparison) summarise(name string, of func([]float64) float64, target func(column) float64) {
	fmt.Fprint(c.out, "  ", name, "\t")
	for i, column := range c.columns {
		ratio := of(c.ratios[i])
		fmt.Fprintf(c.out, "\t%.1f×", ratio)
		if target(column) > 0 {
			fmt.Fprint(c.out, " ", verdict(ratio >= target(column), "%g×", target(column)))
		}
	}
	fmt.Fprintln(c.out)
}

func geometricMean(values []float64) float64 {
	var logs float64
	for _, value := range values {
		logs += math.Log(value)
	}
	return math.Exp(logs / float64(len(values)))
}

func verdict(met bool, format string, target ...any) string {
	if met {
		return "[meets " + fmt.Sprintf(format, target...) + "]"
	}
	return "[MISSES " + fmt.Sprintf(format, target...) + "]"
}

func duration(seconds float64) string {
	if seconds < 999e-6 {
		return fmt.Sprintf("%.3g µs", seconds*1e6)
	}
	return fmt.Sprintf("%.3g s", seconds)
}
