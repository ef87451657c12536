package criticality

import (
	"fmt"
	"io"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/outage"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/studyflags"
)

// when says at what time the outages begin, and for how long.
func when(outages *listing) string {
	start := cli.Moment(outages.StartClock, outages.Time)
	if outages.RepairTime > 0 {
		return fmt.Sprintf("for %s from %s", inp.FormatTime(outages.RepairTime), start)
	}
	return "at " + start
}

// writeReport writes for a person. Its table leaves out the outages that do no harm.
func writeReport(out io.Writer, outages *listing, top int) error {
	harmful := outage.Harmful(outages.List, false)
	decimals := 0
	if i := min(len(harmful)-1, 9); i >= 0 {
		decimals = stream.DecimalsFor(harmful[i].Added)
	}
	writeSummary(out, outages, len(harmful))

	segments, timed := hasSegments(outages.List), outages.RepairTime > 0
	rated := slices.ContainsFunc(harmful, func(o outage.Outage) bool { return o.Breaks != nil })
	amount := func(x float64) stream.Fixed { return stream.Fixed{Value: x, Decimals: decimals} }
	columns := []struct {
		shown bool
		title string
		cell  func(*outage.Outage) any
	}{
		{!segments, "link", func(o *outage.Outage) any { return o.ID }},
		{segments, "segment", func(o *outage.Outage) any { return o.ID }},
		{
			true, "unserved (" + unitOf(outages) + ")",
			func(o *outage.Outage) any { return stream.Optional(o.Unserved, decimals) },
		},
		{outages.IntactUnserved > 0, "added", ifSolved(func(o *outage.Outage) any { return amount(o.Added) })},
		{true, "cut off", ifSolved(func(o *outage.Outage) any { return len(o.CutOff) })},
		{true, "short", ifSolved(func(o *outage.Outage) any { return len(o.Short) })},
		{timed, "from", func(o *outage.Outage) any { return momentCell(outages, o.FirstTime) }},
		{rated, "breaks a year", func(o *outage.Outage) any { return stream.Optional(o.Breaks, 3) }},
		{rated, "unserved a year", func(o *outage.Outage) any { return stream.Optional(o.ExpectedUnserved, decimals) }},
		{segments, "links", func(o *outage.Outage) any { return studyflags.Some(o.Links, 2) }},
		{segments, "valves to shut", func(o *outage.Outage) any { return studyflags.Some(o.Valves, 7) }},
		{!segments, "customers", customersCell},
	}
	table := &stream.Table{Rows: make([][]any, len(harmful))}
	for _, column := range columns {
		if !column.shown {
			continue
		}
		table.Header = append(table.Header, column.title)
		for i := range harmful {
			table.Rows[i] = append(table.Rows[i], column.cell(&harmful[i]))
		}
	}
	return table.WriteWorst(out, top, "outages that do harm")
}

func ifSolved(cell func(*outage.Outage) any) func(*outage.Outage) any {
	return func(o *outage.Outage) any {
		if o.Unserved == nil {
			return nil
		}
		return cell(o)
	}
}

func momentCell(outages *listing, time *int64) any {
	if time == nil {
		return nil
	}
	return cli.Moment(outages.StartClock, *time)
}

func customersCell(o *outage.Outage) any {
	if o.Unserved == nil {
		return "unknown: no solution"
	}
	return studyflags.Some(slices.Concat(o.CutOff, o.Short), 3)
}

func writeSummary(out io.Writer, outages *listing, harmful int) {
	fmt.Fprintf(out, "outages  %d, %s; customers need %g %s",
		outages.Records, when(outages), outages.MinPressure, outages.Units.Pressure)
	if outages.Shard.Count > 0 {
		fmt.Fprintf(out, "; shard %s", outages.Shard)
	}
	if outages.Partial {
		fmt.Fprint(out, "; interrupted")
	}
	var cutting, unsolved int
	var breaks, expected float64
	for i := range outages.List {
		o := &outages.List[i]
		cutting += min(len(o.CutOff), 1)
		if o.Unserved == nil {
			unsolved++
		} else if o.Breaks != nil && o.ExpectedUnserved != nil {
			breaks, expected = breaks+*o.Breaks, expected+*o.ExpectedUnserved
		}
	}
	fmt.Fprintf(out, "\nharm     %d cut customers off, %d only leave some short of pressure, %d do none",
		cutting, harmful-cutting-unsolved, outages.Records-harmful)
	if unsolved > 0 {
		fmt.Fprintf(out, ", %d have no solution", unsolved)
	}
	fmt.Fprintln(out)
	figure := func(x float64) stream.Fixed { return stream.Fixed{Value: x, Decimals: stream.DecimalsFor(x)} }
	if outages.IntactUnserved > 0 {
		fmt.Fprintf(out, "intact   %s %s are unserved with no outage\n",
			figure(outages.IntactUnserved), unitOf(outages))
	}
	if breaks > 0 {
		fmt.Fprintf(out, "a year   %s breaks are expected, and leave %s %s unserved\n",
			figure(breaks), figure(expected), unitOf(outages))
	}
}
