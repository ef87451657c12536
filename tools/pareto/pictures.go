package pareto

import (
	"errors"
	"slices"

	"pipewright/internal/atomicfile"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/render"
	"pipewright/tools/internal/render/report"
)

// draw writes the files of --plot and --report, which show the whole front even when one design is picked.
func (o *outcome) draw(c *cli.Context) error {
	front := render.Front{Objectives: o.objectives, Picked: slices.Index(o.shown(), o.picked)}
	for _, e := range o.shown() {
		front.Designs = append(front.Designs, e.Design)
	}
	if o.model != nil {
		front.Network = o.model.Net
	}
	if c.IsSet("report") {
		if err := o.writeReport(c, front); err != nil {
			return err
		}
	}
	if c.IsSet("plot") {
		return render.Save(c.String("plot"), front)
	}
	return nil
}

func (o *outcome) writeReport(c *cli.Context, front render.Front) error {
	if o.model == nil {
		return errors.New("--report needs the model, and the stream holds designs alone")
	}
	page := report.Report{Front: front, Command: command(c), Logf: c.Logf}
	for i, e := range o.shown() {
		d, errDesign := e.whole()
		p, errProblem := e.origin.problem()
		if err := errors.Join(errDesign, errProblem); err != nil {
			return err
		}
		page.Designs[i], page.Problems = *d, append(page.Problems, p)
	}
	if c.Bool("why") {
		page.Explained, page.Reasons = slices.Index(o.shown(), o.kept[0]), o.bill.Reasons()
	}
	return atomicfile.Write(c.String("report"), page.Write)
}

// command returns the words of a command that finds the same front, with a stand-in for a file that was piped in.
func command(c *cli.Context) []string {
	words := []string{"pareto"}
	for _, name := range c.InputNames() {
		if name == "" || name == "-" {
			name = "FRONT.ndjson"
		}
		words = append(words, name)
	}
	if c.IsSet("objectives") {
		words = append(words, "--objectives", c.String("objectives"))
	}
	if c.Bool("partial") {
		words = append(words, "--partial")
	}
	return words
}
