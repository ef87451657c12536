// Package summary lays a design out in tables that a planner can act on: what
// to build now and on each branch, what it costs, and how it fares.
package summary

import (
	"cmp"
	"fmt"
	"slices"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/evaluate"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
)

// shownStates is how many states of the world a table of a design lists, the worst first.
const shownStates = 25

// Of returns the tables on a design. Without a report there is only that of its decisions.
func Of(p *problem.Problem, decisions []design.Decision, report *evaluate.Report) []stream.Table {
	tables := []stream.Table{works(p, decisions), operation(decisions)}
	if report != nil && len(report.States) > 1 {
		tables = append(tables, States(p, report.Worst(shownStates)))
	}
	if report != nil {
		tables = append(tables, costs(p, report), flexibility(p, report))
	}
	return slices.DeleteFunc(tables, func(t stream.Table) bool { return len(t.Rows) == 0 })
}

// amount is a cell that is empty for zero.
func amount(value float64, decimals int) any {
	if value == 0 {
		return nil
	}
	return stream.Fixed{Value: value, Decimals: decimals}
}

// works lists what is built, stage by stage.
func works(p *problem.Problem, decisions []design.Decision) stream.Table {
	units := modelio.UnitsOf(&p.Base.Options)
	table := stream.Table{Header: []string{
		"when", "action", "at", "diameter (" + units.Diameter + ")", "length (" + units.Length + ")", "details", "cost",
	}}
	for i := range decisions {
		d := &decisions[i]
		if problem.IsOperation(d) && d.Cost == 0 {
			continue
		}
		var when, diameter, details any
		if stage, err := p.StageNamed(d.Stage); err == nil && len(p.Stages) > 1 {
			when = "now"
			if stage > 0 {
				when = fmt.Sprintf("year %g, if %s", p.Stages[stage].Start, d.Stage)
			}
		}
		if d.Diameter > 0 && d.Action != design.Line {
			diameter = d.Diameter
		}
		if text, isText := problem.Choice(d).(string); isText && !problem.IsOperation(d) && d.Action != design.Omit {
			details = text
		}
		table.Add(when, string(d.Action), d.Element(), diameter,
			amount(d.Length, 0), details, stream.Fixed{Value: d.Cost})
	}
	return *table.DropEmptyColumns()
}

// operation lists how the pumps and valves are run.
func operation(decisions []design.Decision) stream.Table {
	table := stream.Table{Header: []string{"stage", "action", "at", "operation"}}
	for i := range decisions {
		if d := &decisions[i]; problem.IsOperation(d) {
			table.Add(d.Stage, string(d.Action), d.Element(), problem.Choice(d))
		}
	}
	return *table.DropEmptyColumns()
}

// States has a row for each of the given states of the world.
func States(p *problem.Problem, states []evaluate.StateReport) stream.Table {
	units := modelio.UnitsOf(&p.Base.Options)
	table := stream.Table{Header: []string{
		"stage", "condition", "probability", "feasible", "lowest (" + units.Pressure + ")", "at node",
		"below desired (" + units.Pressure + ")", "unmet (" + units.Flow + ")",
	}}
	for _, s := range states {
		table.Add(s.Stage, s.Condition, stream.Fixed{Value: s.Probability, Decimals: 4}, s.Feasible,
			stream.Fixed{Value: s.MinPressure, Decimals: 2}, s.Node,
			amount(s.PressureViolation, 2), amount(s.DemandViolation, 2))
	}
	return *table.DropEmptyColumns()
}

// costs has the present cost by kind, of each scenario and as expected. It is empty if pipes laid now are all there is.
func costs(p *problem.Problem, report *evaluate.Report) stream.Table {
	table := stream.Table{Header: []string{
		"scenario", "probability", "pipes", "tanks", "pumps", "energy", "maintenance", "carbon",
		"total", "with foresight", "CO2 (t)",
	}}
	add := func(name, probability any, c problem.Costs, optimum float64) {
		table.Add(name, probability, amount(c.Pipes, 0), amount(c.Tanks, 0), amount(c.Pumps, 0),
			amount(c.Energy, 0), amount(c.Maintenance, 0), amount(c.Carbon, 0),
			stream.Fixed{Value: c.Total()}, amount(optimum, 0), amount(c.Tonnes, 0))
	}
	switch {
	case len(p.Stages) > 1:
		foresight := 0.0
		for _, s := range report.Scenarios(p) {
			optimum := *cmp.Or(s.Optimum, new(0.0))
			add(s.Stage, stream.Fixed{Value: s.Probability, Decimals: 4}, s.Costs, optimum)
			foresight += s.Probability * optimum
		}
		add("expected", nil, report.Costs, foresight)
	case report.Costs != problem.Costs{Pipes: report.Costs.Pipes}:
		add(nil, nil, report.Costs, 0)
	}
	return *table.DropEmptyColumns()
}

// flexibility sets the plan beside the one that designs for the first stage and reinforces later.
func flexibility(p *problem.Problem, report *evaluate.Report) stream.Table {
	table, f := stream.Table{Header: []string{"plan", "first stage", "expected"}}, report.Flexibility(p)
	if f == nil || f.Rigid == nil {
		return table
	}
	const rigid = "for the first stage, reinforced later"
	table.Add("this one", stream.Fixed{Value: f.Now}, stream.Fixed{Value: report.Costs.Total()})
	if f.Value == nil {
		table.Add(rigid, stream.Fixed{Value: f.Rigid.Now}, "none is feasible")
		return table
	}
	table.Add(rigid, stream.Fixed{Value: f.Rigid.Now}, stream.Fixed{Value: f.Rigid.Cost})
	table.Add("value of flexibility", nil, stream.Fixed{Value: *f.Value})
	return table
}
