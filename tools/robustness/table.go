package robustness

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/study"
)

// shownDrivers is how many of a node's drivers fit a table.
const shownDrivers = 3

// writeTables writes reports as CSV or for a person. Of several, a person sees a line for each and the weakest in full.
func writeTables(out io.Writer, reports []*study.Report, format stream.Format, top int) error {
	if format == stream.CSV {
		return tidyTable(reports).Write(out, format)
	}
	if len(reports) > 1 {
		table := &stream.Table{Header: append([]string{"stage", "condition"}, scoreTitles...)}
		for _, r := range reports {
			table.Add(append([]any{r.Stage, r.Condition}, scoreCells(r)...)...)
		}
		if err := table.Write(out, format); err != nil {
			return err
		}
		fmt.Fprintf(out, "\nThe robustness is least%s:\n", stream.Printable(describe(weakest(reports))))
	}
	r := weakest(reports)
	writeSummary(out, r)
	for _, list := range []struct {
		what  string
		table *stream.Table
	}{{"nodes", nodeTable(r)}, {"pipes", pipeTable(r)}, {"tanks", tankTable(r)}, {"intervals", timeTable(r, top)}} {
		if err := list.table.WriteWorst(out, top, list.what); err != nil {
			return err
		}
	}
	return nil
}

func writeSummary(out io.Writer, r *study.Report) {
	remark := fmt.Sprintf("95%% interval %s to %s", probability(r.CI95[0], r), probability(r.CI95[1], r))
	switch {
	case r.Certain && r.Failures > 0:
		remark = "nothing is uncertain, and the limits are broken"
	case r.Certain && r.Samples > 0:
		remark = "nothing is uncertain, and the limits hold"
	case r.Interrupted:
		remark += "; partial, since the study was interrupted"
	}
	fmt.Fprintf(out, "robustness  %s  (%s)\n", probability(r.Robustness, r), remark)
	fmt.Fprintf(out, "risk        %s\n", probability(r.Risk, r))
	fmt.Fprintf(out, "samples     %s", count(r.Samples))
	if r.Shard.Count > 0 {
		fmt.Fprintf(out, " in shard %s", r.Shard)
	}
	if r.Samples < r.Study.Samples {
		fmt.Fprintf(out, " of %s", count(r.Study.Samples))
	}
	fmt.Fprintf(out, ": %s failed, %s unconverged, %s cut off",
		count(r.Failures), count(r.Unconverged), count(r.CutOff))
	if r.Undelivered != nil {
		fmt.Fprintf(out, ", %s short of demand", count(*r.Undelivered))
	}
	fmt.Fprintln(out)
	writeTimesJudged(out, r)
}

func count(n int64) stream.Fixed { return stream.Fixed{Value: float64(n)} }

// probability has enough decimals that one failure among a report's samples shows.
func probability(p float64, r *study.Report) stream.Fixed {
	decimals := 4
	if edge := min(p, 1-p); edge > 0 && edge < 1e-3 {
		decimals = max(decimals, int(math.Ceil(math.Log10(float64(r.Samples)))))
	}
	return stream.Fixed{Value: p, Decimals: decimals}
}

func nodeTable(r *study.Report) *stream.Table {
	table := &stream.Table{
		Header: []string{"node", "fails", "limit", "mean (" + r.Units.Pressure + ")", "sd", "min", "max"},
	}
	timed := r.Study.From != r.Study.To
	driven := !timed || slices.ContainsFunc(r.Nodes, func(n study.NodeReport) bool { return len(n.Drivers) > 0 })
	if timed {
		table.Header = append(table.Header, "worst at")
	}
	if driven {
		table.Header = append(table.Header, "driven by")
	}
	for _, node := range r.Nodes {
		row := append([]any{node.ID, probability(node.FailureProbability, r), limitText(&node)},
			pressureCells(node.Pressure)...)
		if timed {
			row = append(row, momentCell(r, node.WorstTime))
		}
		if driven {
			row = append(row, driverText(node.Drivers[:min(len(node.Drivers), shownDrivers)]))
		}
		table.Add(row...)
	}
	return table
}

func limitText(node *study.NodeReport) any {
	switch lower, upper := node.LowerLimit, node.UpperLimit; {
	case lower != nil && upper != nil:
		return fmt.Sprintf("%.5g to %.5g", *lower, *upper)
	case lower != nil:
		return stream.Fixed{Value: *lower, Decimals: 2}
	case upper != nil:
		return fmt.Sprintf("up to %.5g", *upper)
	}
	return nil
}

func pressureCells(p *study.Statistics) []any {
	cells := make([]any, 4)
	if p != nil {
		for i, x := range []float64{p.Mean, p.Deviation, p.Min, p.Max} {
			cells[i] = stream.Fixed{Value: x, Decimals: 2}
		}
	}
	return cells
}

func driverText(drivers []study.Driver) string {
	words := make([]string, len(drivers))
	for i, driver := range drivers {
		words[i] = fmt.Sprintf("%s %s (%.0f%%)", driver.Input, driver.ID, 100*driver.Share)
	}
	return strings.Join(words, ", ")
}

func pipeTable(r *study.Report) *stream.Table {
	table := &stream.Table{Header: []string{"pipe", "too fast"}}
	for _, pipe := range r.Pipes {
		table.Add(pipe.ID, probability(pipe.FailureProbability, r))
	}
	return table
}

var scoreTitles = []string{"robustness", "ci95_low", "ci95_high", "risk", "unconverged", "cut_off", "worst_node"}

func scoreCells(r *study.Report) []any {
	var worst any
	if len(r.Nodes) > 0 {
		worst = r.Nodes[0].ID
	}
	return []any{
		probability(r.Robustness, r), probability(r.CI95[0], r), probability(r.CI95[1], r),
		probability(r.Risk, r), r.Unconverged, r.CutOff, worst,
	}
}

// designTable has a row for each design, in its weakest state.
func designTable(designs []*design.Design, scored [][]*study.Report) *stream.Table {
	table := &stream.Table{Header: append([]string{"design", "cost"}, scoreTitles...)}
	for i, d := range designs {
		var cost any
		if value, found := d.Objectives["cost"]; found {
			cost = stream.Fixed{Value: value}
		}
		table.Add(append([]any{d.ID, cost}, scoreCells(weakest(scored[i]))...)...)
	}
	return table
}
