package robustness

import (
	"fmt"
	"io"
	"math"
	"strings"

	"pipewright/inp"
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
	}{{"nodes", nodeTable(r)}, {"pipes", pipeTable(r)}} {
		rows := len(list.table.Rows)
		if rows == 0 {
			continue
		}
		if fmt.Fprintln(out); top > 0 {
			list.table.Rows = list.table.Rows[:min(top, rows)]
		}
		if err := list.table.Write(out, format); err != nil {
			return err
		}
		if len(list.table.Rows) < rows {
			fmt.Fprintf(out, "The worst %d of %d %s; --top 0 shows all.\n", top, rows, list.what)
		}
	}
	return nil
}

func writeSummary(out io.Writer, r *study.Report) {
	fmt.Fprintf(out, "robustness  %s  (95%% interval %s to %s)\n", probability(r.Robustness, r), probability(r.CI95[0], r), probability(r.CI95[1], r))
	fmt.Fprintf(out, "risk        %s\n", probability(r.Risk, r))
	fmt.Fprintf(out, "samples     %s", count(r.Samples))
	if r.Shard.Count > 0 {
		fmt.Fprintf(out, " in shard %s", r.Shard)
	}
	if r.Samples < r.Study.Samples {
		fmt.Fprintf(out, " of %s", count(r.Study.Samples))
	}
	fmt.Fprintf(out, ": %s failed, %s unconverged, %s cut off", count(r.Failures), count(r.Unconverged), count(r.CutOff))
	if r.Undelivered != nil {
		fmt.Fprintf(out, ", %s short of demand", count(*r.Undelivered))
	}
	switch fmt.Fprintln(out); {
	case r.Study.From != r.Study.To:
		fmt.Fprintf(out, "times       every report time up to %s; mean and sd are of each sample's lowest pressure\n", inp.FormatTime(r.Study.To))
	case r.Study.From > 0:
		fmt.Fprintf(out, "time        %s\n", inp.FormatTime(r.Study.From))
	}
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
	table := &stream.Table{Header: []string{"node", "fails", "limit", "mean (" + r.Units.Pressure + ")", "sd", "min", "max", "driven by"}}
	for _, node := range r.Nodes {
		row := append([]any{node.ID, probability(node.FailureProbability, r), limitText(&node)}, pressureCells(node.Pressure)...)
		table.Add(append(row, driverText(node.Drivers[:min(len(node.Drivers), shownDrivers)]))...)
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

// tidyTable has a row for the whole network, then one for each node and each pipe that failed.
func tidyTable(reports []*study.Report) *stream.Table {
	table := &stream.Table{Header: []string{
		"element", "id", "samples", "failures", "failure_probability", "robustness", "ci95_low", "ci95_high",
		"risk", "unconverged", "cut_off", "mean_pressure", "sd_pressure", "min_pressure", "max_pressure", "drivers",
	}}
	if len(reports) > 1 {
		table.Header = append(table.Header, "stage", "condition")
	}
	for _, r := range reports {
		add := func(element, id string, failures int64, rest ...any) {
			samples, interval := float64(max(r.Samples, 1)), study.Interval(r.Samples-failures, r.Samples)
			row := make([]any, len(table.Header))
			copy(row, append([]any{element, id, r.Samples, failures, float64(failures) / samples, float64(r.Samples-failures) / samples,
				interval[0], interval[1]}, rest...))
			if len(reports) > 1 {
				row[len(row)-2], row[len(row)-1] = r.Stage, r.Condition
			}
			table.Add(row...)
		}
		add("network", r.Design, r.Failures, r.Risk, r.Unconverged, r.CutOff)
		for _, node := range r.Nodes {
			p := pressureCells(node.Pressure)
			add("node", node.ID, node.Failures, node.Weight*node.FailureProbability, nil, nil, p[0], p[1], p[2], p[3], driverText(node.Drivers))
		}
		for _, pipe := range r.Pipes {
			add("pipe", pipe.ID, pipe.Failures)
		}
	}
	return table
}

var scoreTitles = []string{"robustness", "ci95_low", "ci95_high", "risk", "unconverged", "cut_off", "worst_node"}

func scoreCells(r *study.Report) []any {
	var worst any
	if len(r.Nodes) > 0 {
		worst = r.Nodes[0].ID
	}
	return []any{probability(r.Robustness, r), probability(r.CI95[0], r), probability(r.CI95[1], r), probability(r.Risk, r), r.Unconverged, r.CutOff, worst}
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
