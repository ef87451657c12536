package robustness

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/study"
)

func moment(r *study.Report, time int64) string { return cli.Moment(r.StartClock, time) }

func momentCell(r *study.Report, time *int64) any {
	if time == nil {
		return nil
	}
	return moment(r, *time)
}

func writeTimesJudged(out io.Writer, r *study.Report) {
	judged := "every report time"
	if r.Study.EveryStep {
		judged = "every step"
	}
	switch {
	case r.Study.From != r.Study.To:
		fmt.Fprintf(out, "times       %s from %s to %s; mean and sd are of each sample's lowest pressure\n",
			judged, moment(r, r.Study.From), moment(r, r.Study.To))
	case r.Study.From > 0 || len(r.Times) > 0:
		fmt.Fprintf(out, "time        %s\n", moment(r, r.Study.From))
	}
	if r.GeneralShare != nil && (r.Study.EveryStep || *r.GeneralShare > 0) {
		fmt.Fprintf(out, "solver      %.1f%% of the runs needed the general solver\n", 100**r.GeneralShare)
	}
}

// timeTable lists the intervals of a period in which any sample fails:
// the top worst in the order of time, and then the rest.
func timeTable(r *study.Report, top int) *stream.Table {
	table := &stream.Table{Header: []string{"from", "clock", "fails"}}
	if r.Study.From == r.Study.To {
		return table
	}
	failing := slices.DeleteFunc(slices.Clone(r.Times), func(t study.TimeReport) bool { return t.Failures == 0 })
	if top > 0 && len(failing) > top {
		slices.SortStableFunc(failing, func(a, b study.TimeReport) int { return cmp.Compare(b.Failures, a.Failures) })
		slices.SortFunc(failing[:top], func(a, b study.TimeReport) int { return cmp.Compare(a.Time, b.Time) })
	}
	for _, t := range failing {
		table.Add(inp.FormatTime(t.Time), t.Clock, probability(float64(t.Failures)/float64(r.Samples), r))
	}
	return table
}

func tankTable(r *study.Report) *stream.Table {
	table := &stream.Table{Header: []string{"tank", "runs empty", "lowest level (" + r.Units.Level + ")", "worst at"}}
	ruled := slices.ContainsFunc(r.Tanks, func(t study.TankReport) bool { return t.Failures > 0 })
	if ruled {
		table.Header = append(table.Header, "breaks a limit")
	}
	for _, tank := range r.Tanks {
		row := []any{
			tank.ID, probability(tank.EmptyProbability, r), levelCell(&tank), momentCell(r, worstTimeOf(&tank)),
		}
		if ruled {
			row = append(row, probability(float64(tank.Failures)/float64(r.Samples), r))
		}
		table.Add(row...)
	}
	return table
}

func worstTimeOf(tank *study.TankReport) *int64 { return cmp.Or(tank.FirstEmpty, tank.LowestTime) }

func levelCell(tank *study.TankReport) any {
	if tank.LowestLevel == nil {
		return nil
	}
	return stream.Fixed{Value: *tank.LowestLevel, Decimals: 2}
}
