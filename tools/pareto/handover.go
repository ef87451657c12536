package pareto

import (
	"errors"
	"fmt"
	"io"

	"pipewright/internal/atomicfile"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/render"
	"pipewright/tools/internal/stream"
	"pipewright/tools/internal/works"
)

// handOverOption returns the first option that is about the works of one design, or "".
func handOverOption(c *cli.Context) string {
	switch {
	case c.IsSet("quantities"):
		return "--quantities"
	case c.IsSet("map"):
		return "--map"
	case c.Bool("why"):
		return "--why"
	case c.Format() == stream.GeoJSON:
		return "GeoJSON"
	}
	return ""
}

// price makes the bill of the one design that is kept, if the options or a table for a person call for it.
func (o *outcome) price(c *cli.Context) (err error) {
	option := handOverOption(c)
	switch {
	case option == "" && (c.Format() != stream.Text || len(o.kept) > 1 || o.model == nil):
		return nil
	case len(o.kept) > 1:
		return cli.Usagef("%s is about one design, and there are %d: choose with --pick", option, len(o.kept))
	case o.model == nil:
		return fmt.Errorf("%s needs the model, and the stream holds designs alone", option)
	}
	if o.bill, err = o.billOf(c, o.kept[0]); err != nil && option == "" {
		c.Logf("warning: the works are not listed: %v", err)
		return nil
	}
	return err
}

func (o *outcome) billOf(c *cli.Context, e *entry) (*works.Bill, error) {
	d, errDesign := e.whole()
	p, errProblem := e.origin.problem()
	if err := errors.Join(errDesign, errProblem); err != nil {
		return nil, err
	}
	lister := works.NewLister(o.model.Net, p)
	list, err := lister.List(d)
	if err != nil {
		return nil, e.record.Errorf("%w", err)
	}
	if c.Bool("why") {
		if p == nil {
			return nil, errors.New("--why needs the limits, and the stream lacks the problem record of optimize")
		}
		progress := c.NewProgress(int64(len(list)), "works")
		analysis := works.Analysis{Problem: p, Design: d, Threads: c.Threads(), Seed: c.Seed(), Progress: progress.Show}
		err := analysis.Explain(c.Context.Context, list)
		progress.Erase()
		if err != nil {
			return nil, fmt.Errorf("--why: %w", err)
		}
	}
	bill := lister.Bill(d, list)
	if bill.Unexplained != 0 {
		c.Logf("warning: the cost of design %s differs by %.10g from that of its works", d.ID, bill.Unexplained)
	}
	return bill, nil
}

// handOver writes the files of --quantities and --map.
func (o *outcome) handOver(c *cli.Context) error {
	if c.IsSet("quantities") {
		write := func(w io.Writer) error { return o.bill.Table().Write(w, stream.CSV) }
		if err := atomicfile.Write(c.String("quantities"), write); err != nil {
			return err
		}
	}
	if !c.IsSet("map") {
		return nil
	}
	return render.Save(c.String("map"), render.WorksMap(o.bill, o.kept[0].ID))
}
