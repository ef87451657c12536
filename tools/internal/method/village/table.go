package village

import (
	"fmt"
	"io"
	"math"

	"pipewright/tools/internal/design"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/stream"
)

func withUnit(name, unit string) string { return fmt.Sprintf("%s (%s)", name, unit) }

// blankZero leaves out a number that stands for none.
func blankZero(value float64, decimals int) any {
	if value == 0 {
		return nil
	}
	return stream.Fixed{Value: value, Decimals: decimals}
}

// tables returns the schedule of orifices, if there are any, and the bill of materials.
func (p *Plan) tables() (tables []stream.Table) {
	units := modelio.UnitsOf(&p.Built.net.Options)
	orifices := stream.Table{Header: []string{
		"faucet", withUnit("excess head", units.Length),
		withUnit("ideal orifice", units.Diameter), withUnit("fitted", units.Diameter),
	}}
	for _, o := range p.Orifices {
		if o.Fitted > 0 {
			orifices.Add(o.Faucet, blankZero(o.Excess, 2), blankZero(o.Ideal, 3), blankZero(o.Fitted, 3))
		}
	}
	if orifices.Rows != nil {
		tables = append(tables, orifices)
	}
	bill := stream.Table{
		Header: []string{
			"material", "name", withUnit("diameter", units.Diameter),
			withUnit("length", units.Length), "pieces", "cost",
		},
	}
	for _, item := range p.Bill {
		bill.Add(item.Kind, item.Name, blankZero(item.Diameter, 2), blankZero(item.Length, 2),
			blankZero(float64(item.Pieces), 0), blankZero(item.Cost, 2))
	}
	return append(tables, bill)
}

// Table lists the faucets, worst first.
func (r *Report) Table() *stream.Table {
	unit := r.Units["flow"]
	table := &stream.Table{Header: []string{
		"faucet", "failing", withUnit("mean", unit), withUnit("cvar5", unit),
		withUnit("cvar95", unit), "cv", "failure_probability",
	}}
	for _, s := range r.Nodes {
		if s.Open == 0 {
			table.Add(s.ID, nil, nil, nil, nil, nil, nil)
			continue
		}
		table.Add(s.ID, s.Failing, r.flowCell(s.Mean), r.flowCell(s.CVaR5), r.flowCell(s.CVaR95),
			stream.Fixed{Value: s.Variation, Decimals: 3}, stream.Fixed{Value: s.FailureProbability, Decimals: 4})
	}
	return table
}

// WriteText writes the report for a person, with the worst so many faucets, or all for zero.
func (r *Report) WriteText(out io.Writer, top int) error {
	unit := r.Units["flow"]
	fmt.Fprintf(out, "failing     %d of %d faucets have a cVaR 5%% under %g %s\n",
		r.FailingFaucets, len(r.Nodes), r.CriticalFlow, unit)
	if r.StarvedFaucets > 0 {
		fmt.Fprintf(out, "starved     %s\n", r.describeStarved())
	}
	fmt.Fprintf(out, "robustness  %.4f  (95%% interval %.4f to %.4f) that every open faucet gives %g %s\n",
		r.Robustness, r.CI95[0], r.CI95[1], r.CriticalFlow, unit)
	fmt.Fprintf(out, "samples     %d: %d failed, %d unconverged\n\n", r.Samples, r.Failures, r.Unconverged)
	table := r.Table()
	if top == 0 || top >= len(table.Rows) {
		return table.Write(out, stream.Text)
	}
	table.Rows = table.Rows[:top]
	err := table.Write(out, stream.Text)
	fmt.Fprintf(out, "The worst %d of %d faucets; --top 0 shows all.\n", top, len(r.Nodes))
	return err
}

// Compare has a row for each design and its report.
func Compare(designs []*design.Design, reports []*Report) *stream.Table {
	table := &stream.Table{
		Header: []string{
			"design", "cost", "robustness", "ci95_low", "ci95_high", "failing_faucets", "least_cvar5", "worst_faucet",
		},
	}
	share := func(p float64) any { return stream.Fixed{Value: p, Decimals: 4} }
	for i, r := range reports {
		table.Add(designs[i].ID, blankZero(designs[i].Objectives[string(problem.Cost)], 0),
			share(r.Robustness), share(r.CI95[0]), share(r.CI95[1]),
			r.FailingFaucets, r.flowCell(r.Nodes[0].CVaR5), r.Nodes[0].ID)
	}
	return table
}

// flowCell shows a flow to three digits of the target, whatever the unit.
func (r *Report) flowCell(flow float64) stream.Fixed {
	return stream.Fixed{Value: flow, Decimals: max(3, 2-int(math.Floor(math.Log10(r.TargetFlow))))}
}
