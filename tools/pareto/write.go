package pareto

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/design"
	"pipewright/tools/internal/stream"
)

// summary is the `front` record.
type summary struct {
	Objectives objectives `json:"objectives"`
	Read       int        `json:"read"`
	Infeasible int        `json:"infeasible"`
	Size       int        `json:"size"`
	Knee       string     `json:"knee"`
	measure
	Designs int `json:"designs"` // that follow
}

func (o *outcome) write(c *cli.Context) error {
	out, err := c.Output()
	if err != nil {
		return err
	}
	switch c.Format() {
	case stream.CSV:
		return o.table(stream.CSV).Write(out, stream.CSV)
	case stream.GeoJSON:
		return c.WriteGeoJSON(o.bill.Layer())
	case stream.Text:
		return o.writeText(out)
	}
	return o.writeRecords(out, o.sharedOrigin(c))
}

func (o *outcome) writeText(out *stream.Writer) error {
	tables := []*stream.Table{o.table(stream.Text)}
	if o.bill != nil && len(o.bill.Works) > 0 {
		tables = append(tables, o.bill.Changes(), o.bill.Summary())
	}
	for _, table := range tables {
		if err := table.Write(out, stream.Text); err != nil {
			return err
		}
		fmt.Fprintln(out)
	}
	_, err := fmt.Fprintln(out, o.sentence())
	return err
}

func (o *outcome) writeRecords(out *stream.Writer, from *origin) error {
	pass := func(records ...stream.Record) (err error) {
		for _, record := range records {
			err = out.Pass(record) // after one failure every write fails
		}
		return err
	}
	if o.model != nil {
		model := *o.model
		model.Net = cmp.Or(from.net, model.Net)
		if err := model.WriteBefore(out, design.Type); err != nil {
			return err
		}
	}
	opening := o.opening
	if from.record != nil {
		opening = append([]stream.Record{*from.record}, opening...)
	}
	err := errors.Join(pass(opening...), out.Record(design.FrontType, summary{
		o.objectives, o.size(), len(o.infeasible), len(o.front), o.knee().ID, o.measure, len(o.kept),
	}))
	for _, e := range o.kept {
		if err == nil {
			err = pass(append([]stream.Record{e.record}, e.attached...)...)
		}
	}
	return err
}

func (o *outcome) table(format stream.Format) *stream.Table {
	kept, knee := o.kept, o.knee()
	var interval [2]float64
	withInterval := slices.Contains(o.objectives, "robustness") &&
		!slices.ContainsFunc(kept, func(e *entry) bool { return !e.Get("ci95", &interval) })

	table := &stream.Table{Header: append([]string{"design"}, o.objectives...)}
	if withInterval {
		table.Header = append(table.Header, "ci95_low", "ci95_high")
	}
	table.Header = append(table.Header, "knee")
	decimals := make([]int, len(o.objectives))
	for i, name := range o.objectives {
		decimals[i] = o.decimals(name)
	}
	for _, e := range kept {
		row := []any{e.ID}
		for i, name := range o.objectives {
			row = append(row, stream.Fixed{Value: e.Objectives[name], Decimals: decimals[i]})
		}
		if withInterval && e.Get("ci95", &interval) {
			for _, bound := range interval {
				row = append(row, stream.Fixed{Value: bound, Decimals: 4})
			}
		}
		if e == knee || format == stream.CSV {
			table.Add(append(row, e == knee)...)
		} else {
			table.Add(append(row, nil)...)
		}
	}
	return table
}

// decimals suits the largest value of an objective on the front.
func (o *outcome) decimals(objective string) int {
	largest := 0.0
	for _, e := range o.front {
		largest = max(largest, math.Abs(e.Objectives[objective]))
	}
	switch {
	case largest >= 10_000:
		return 0
	case largest >= 10:
		return 2
	}
	return 4
}

func (o *outcome) sentence() string {
	text := fmt.Sprintf("Designs read: %d. On the front: %d.", o.size(), len(o.front))
	if len(o.infeasible) > 0 {
		text += fmt.Sprintf(" Infeasible: %d.", len(o.infeasible))
	}
	if len(o.objectives) == 1 && o.measure.Ratio == nil {
		return text
	}
	return text + " Hypervolume: " + o.measure.String() + "."
}
