package robustness

import (
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/study"
)

// cells are those of one row, by column.
type cells map[string]any

// tidyTable has a row for the whole network, then one for each node, each pipe that failed,
// each tank and each interval.
func tidyTable(reports []*study.Report) *stream.Table {
	table := &stream.Table{Header: []string{
		"element", "id", "samples", "failures", "failure_probability", "robustness", "ci95_low", "ci95_high",
		"risk", "unconverged", "cut_off", "mean_pressure", "sd_pressure", "min_pressure", "max_pressure", "drivers",
	}}
	if len(reports) > 1 {
		table.Header = append(table.Header, "stage", "condition")
	}
	if slices.ContainsFunc(reports, func(r *study.Report) bool { return len(r.Times) > 0 }) {
		table.Header = append(table.Header, "time", "worst_time", "clock", "empty_probability", "lowest_level")
	}
	for _, r := range reports {
		addRows(table, r)
	}
	return table
}

func addRows(table *stream.Table, r *study.Report) {
	add := func(element, id string, failures int64, named cells) {
		samples, interval := float64(max(r.Samples, 1)), study.Interval(r.Samples-failures, r.Samples)
		robustness := float64(r.Samples-failures) / samples
		if r.Certain {
			interval = [2]float64{robustness, robustness}
		}
		named["stage"], named["condition"] = r.Stage, r.Condition
		row := []any{
			element, id, r.Samples, failures, float64(failures) / samples, robustness, interval[0], interval[1],
		}
		for _, column := range table.Header[len(row):] {
			row = append(row, named[column])
		}
		table.Add(row...)
	}
	worstAt := func(time *int64, named cells) cells {
		if time != nil {
			named["worst_time"], named["clock"] = *time, cli.Clock(r.StartClock, *time)
		}
		return named
	}
	add("network", r.Design, r.Failures, cells{"risk": r.Risk, "unconverged": r.Unconverged, "cut_off": r.CutOff})
	for _, node := range r.Nodes {
		p := pressureCells(node.Pressure)
		add("node", node.ID, node.Failures, worstAt(node.WorstTime, cells{
			"risk": node.Weight * node.FailureProbability, "drivers": driverText(node.Drivers),
			"mean_pressure": p[0], "sd_pressure": p[1], "min_pressure": p[2], "max_pressure": p[3],
		}))
	}
	for _, pipe := range r.Pipes {
		add("pipe", pipe.ID, pipe.Failures, cells{})
	}
	for _, tank := range r.Tanks {
		named := cells{"empty_probability": tank.EmptyProbability, "lowest_level": levelCell(&tank)}
		add("tank", tank.ID, tank.Failures, worstAt(worstTimeOf(&tank), named))
	}
	for _, t := range r.Times {
		add("time", inp.FormatTime(t.Time), t.Failures, cells{"time": t.Time, "clock": t.Clock})
	}
}
