package optimize

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/measure"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/summary"
)

// writeText shows a person one design in full, or a line for each of several.
func (j *job) writeText(out io.Writer, found []*scored, more []stream.Table, run searchRecord) error {
	tables, units := []stream.Table{*scoreTable(found, stream.Text)}, modelio.UnitsOf(&j.problem.Base.Options)
	for i, name := range tables[0].Header {
		unit := measure.Describe(name, units).Unit
		if name == "min_pressure" {
			unit = units.Pressure
		}
		if unit != "" {
			tables[0].Header[i] += " (" + unit + ")"
		}
	}
	if len(found) == 1 {
		tables = append(summary.Of(j.problem, found[0].Decisions, found[0].report), tables...)
	}
	for _, table := range slices.Concat(tables, more) {
		if err := table.Write(out, stream.Text); err != nil {
			return err
		}
		fmt.Fprintln(out)
	}
	text := fmt.Sprintf("Method %s, seed %d", run.Method, run.Seed)
	if run.Evaluations > 0 {
		text += ", " + counted(run.Evaluations, "evaluation")
	}
	if run.Solves > 0 {
		text += ", " + counted(run.Solves, "hydraulic solve")
	}
	var samples int64
	if found[0].Get("samples", &samples) {
		text += ". Scored on " + counted(samples, "fresh sample")
	}
	var again evaluate.ShortStep
	if len(found) == 1 && found[0].Get("short_step", &again) && again.Feasible {
		text += fmt.Sprintf(". It also holds at a step of %d s, and then costs %v", again.Step, stream.Fixed{Value: again.Cost, Decimals: decimalsFor(again.Cost)})
	}
	_, err := fmt.Fprintln(out, text+".")
	return err
}

func counted(n int64, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(stream.Fixed{Value: float64(n)}, " ", noun)
}

// decimalsFor suits a column whose largest value is given.
func decimalsFor(largest float64) int {
	switch {
	case largest >= 10_000:
		return 0
	case largest >= 10:
		return 2
	}
	return 4
}

// measuresOf returns a design's objectives together with the other figures that a table shows.
func measuresOf(d *design.Design) map[string]float64 {
	measures := map[string]float64{}
	for _, name := range append(problem.ObjectiveNames(), "min_pressure") {
		var value float64
		if d.Get(name, &value) {
			measures[name] = value
		}
	}
	var interval [2]float64
	if d.Get("ci95", &interval) {
		measures["ci95_low"], measures["ci95_high"] = interval[0], interval[1]
	}
	maps.Copy(measures, d.Objectives)
	return measures
}

// scoreTable has a row for each design.
func scoreTable(found []*scored, format stream.Format) *stream.Table {
	rows, largest := make([]map[string]float64, len(found)), map[string]float64{}
	for i, s := range found {
		rows[i] = measuresOf(&s.Design)
		for name, value := range rows[i] {
			largest[name] = max(largest[name], math.Abs(value))
		}
	}
	leading := []string{"cost", "penalty", "robustness", "ci95_low", "ci95_high", "risk"}
	names := slices.SortedFunc(maps.Keys(largest), func(a, b string) int {
		return cmp.Or(cmp.Compare(uint(slices.Index(leading, a)), uint(slices.Index(leading, b))), cmp.Compare(a, b))
	})
	showFeasible := format == stream.CSV || slices.ContainsFunc(found, func(s *scored) bool { return !s.Feasible })
	table := &stream.Table{Header: append([]string{"design"}, names...)}
	if showFeasible {
		table.Header = append(table.Header, "feasible")
	}
	for i, s := range found {
		row := []any{s.ID}
		for _, name := range names {
			if value, known := rows[i][name]; known {
				row = append(row, stream.Fixed{Value: value, Decimals: decimalsFor(largest[name])})
			} else {
				row = append(row, nil)
			}
		}
		if showFeasible {
			row = append(row, s.Feasible)
		}
		table.Add(row...)
	}
	return table
}

// wideTable is scoreTable with a column for each decision that any design takes.
func wideTable(found []*scored) *stream.Table {
	table, columns := scoreTable(found, stream.CSV), map[string]int{}
	cells := make([]map[int]any, len(found))
	for i, s := range found {
		cells[i] = map[int]any{}
		for k := range s.Decisions {
			d := &s.Decisions[k]
			element := d.Element()
			if d.ID != "" && d.Action != design.Duplicate && d.Action != design.Connect {
				element = d.ID
			}
			title := strings.TrimSpace(fmt.Sprint(d.Stage, " ", d.Action, " ", element))
			if _, known := columns[title]; !known {
				columns[title], table.Header = len(table.Header), append(table.Header, title)
			}
			cells[i][columns[title]] = problem.Choice(d)
		}
	}
	for i := range table.Rows {
		for column := len(table.Rows[i]); column < len(table.Header); column++ {
			table.Rows[i] = append(table.Rows[i], cells[i][column])
		}
	}
	return table
}
