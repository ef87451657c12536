package works

import (
	"slices"

	"pipewright/tools/internal/geojson"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
)

// positive leaves the cell of a zero empty.
func positive(value float64) any {
	if value > 0 {
		return value
	}
	return nil
}

func text(value string) any {
	if value != "" {
		return value
	}
	return nil
}

func (b *Bill) hasReasons() bool {
	return slices.ContainsFunc(b.Items, func(item Item) bool { return item.Work != nil && item.Work.Reason.Text != "" })
}

// Table has a row for each item and none for a total, so that every column of costs adds up.
// A total has a column of its own, and stands in the last row that it covers.
func (b *Bill) Table() *stream.Table {
	table := &stream.Table{Header: []string{
		"stage", "action", "element", "from", "to", "details", "old_diameter", "diameter", "diameter_unit",
		"length", "length_unit", "unit_cost", "cost_as_built", "cost",
	}}
	const totals = 14 // the position of the first
	table.Header = append(table.Header, "size_total_length", "size_total_cost", "stage_total_cost")
	hasReasons := b.hasReasons()
	if hasReasons {
		table.Header = append(table.Header, "limit", "limit_at", "condition", "why")
	}
	for _, item := range b.Items {
		row := make([]any, len(table.Header))
		copy(row, b.cells(&item))
		if item.Work != nil && hasReasons {
			reason := item.Work.Reason
			v := &reason.Violation
			copy(row[totals+3:], []any{text(string(v.Limit)), text(v.Element), text(v.Condition), reason.Text})
		}
		table.Add(row...)
	}
	inStage := 0.0
	for i, total := range b.Totals {
		row := table.Rows[total.Last]
		row[totals], row[totals+1] = positive(total.Length), total.AsBuilt
		inStage += total.AsBuilt
		if i+1 == len(b.Totals) || b.Totals[i+1].Work.Period != total.Work.Period {
			row[totals+2], inStage = inStage, 0
		}
	}
	return table
}

func (b *Bill) cells(item *Item) []any {
	w := item.Work
	if w == nil {
		return []any{nil, item.Action, nil, nil, nil, item.Details, nil, nil, nil, nil, nil, nil, nil, item.Cost}
	}
	quantities := make([]any, 5)
	if item.Length > 0 {
		quantities = []any{item.Diameter, b.Units.Diameter, item.Length, b.Units.Length, item.AsBuilt / item.Length}
	}
	place := []any{b.Stages[w.Period].Name, item.Action, w.Element(), text(w.At.From), text(w.At.To)}
	before := []any{text(item.Details), positive(w.OldDiameter)}
	return slices.Concat(place, before, quantities, []any{item.AsBuilt, item.Cost})
}

// Layer is the rows of [Bill.Table] that have a place, without the totals.
func (b *Bill) Layer() *geojson.Layer {
	table := b.Table()
	layer := &geojson.Layer{Name: "works", Net: b.Net, Table: stream.Table{Header: table.Header}}
	layer.Units = map[string]string{
		"old_diameter": b.Units.Diameter, "diameter": b.Units.Diameter, "length": b.Units.Length,
	}
	totals := slices.Index(table.Header, "size_total_length")
	for i, item := range b.Items {
		if item.Work != nil {
			clear(table.Rows[i][totals : totals+3])
			layer.Add(item.Work.At.place(), table.Rows[i]...)
		}
	}
	return layer
}

func (s Site) place() geojson.Place {
	switch {
	case s.Link != "":
		return geojson.Link(s.Link)
	case s.Node != "":
		return geojson.Node(s.Node)
	}
	return geojson.Between(s.From, s.To)
}

// Changes lists the works for a person, in the design's own order.
func (b *Bill) Changes() *stream.Table {
	table := &stream.Table{Header: []string{
		"stage", "action", "at", withUnit("was", b.Units.Diameter), withUnit("diameter", b.Units.Diameter),
		withUnit("length", b.Units.Length), "cost", "details", "why",
	}}
	money := b.money()
	for i := range b.Works {
		w := &b.Works[i]
		var old, diameter any
		if w.Form != problem.NewPipe { // the model's diameter may be a stand-in
			old = positive(w.OldDiameter)
		}
		if len(w.Pipes) == 1 {
			diameter = w.Pipes[0].Diameter
		}
		table.Add(b.stageCell(w), string(w.Action), w.Element(), old, diameter, whole(w.Length()),
			money(w.Cost), text(w.Description), text(w.Reason.Text))
	}
	return table.DropEmptyColumns()
}

// Summary lists for a person the totals by stage and size, and the costs that recur.
func (b *Bill) Summary() *stream.Table {
	table := &stream.Table{Header: []string{
		"stage", "action", withUnit("diameter", b.Units.Diameter), "items", withUnit("length", b.Units.Length),
		"as built", "cost",
	}}
	if len(b.Stages) > 1 {
		table.Header[6] = "expected present cost"
	}
	money := b.money()
	for _, total := range b.Totals {
		if total.AsBuilt == 0 && total.Length == 0 { // such as timetables
			continue
		}
		var asBuilt any
		if len(b.Stages) > 1 {
			asBuilt = money(total.AsBuilt)
		}
		table.Add(b.stageCell(total.Work), total.Action, positive(total.Diameter), total.Count, whole(total.Length),
			asBuilt, money(total.Cost))
	}
	for _, item := range b.Items {
		if item.Work == nil {
			table.Add(nil, item.Action, nil, nil, nil, nil, money(item.Cost))
		}
	}
	table.Add(nil, "total", nil, nil, nil, nil, money(b.Cost()))
	return table.DropEmptyColumns()
}

// money returns a way to write costs that suits their sum.
func (b *Bill) money() func(float64) stream.Fixed {
	decimals := 0
	if b.Cost() < 10_000 {
		decimals = 2
	}
	return func(cost float64) stream.Fixed { return stream.Fixed{Value: cost, Decimals: decimals} }
}

func (b *Bill) stageCell(w *Work) any {
	if len(b.Stages) == 1 {
		return nil
	}
	return b.Stages[w.Period].Name
}

func withUnit(name, unit string) string { return name + " (" + unit + ")" }

func whole(value float64) any {
	if value > 0 {
		return stream.Fixed{Value: value}
	}
	return nil
}
