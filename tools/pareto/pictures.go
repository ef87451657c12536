package pareto

import (
	"errors"
	"slices"

	"pipewright/internal/atomicfile"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/render"
)

// draw writes the files of --plot and --report, which show the whole front even when one design is picked.
func (o *outcome) draw(c *cli.Context) error {
	figure := render.Front{Objectives: o.objectives, Picked: slices.Index(o.shown(), o.picked)}
	for _, e := range o.shown() {
		d := &e.Design
		if c.IsSet("report") {
			var err error
			if d, err = e.whole(); err != nil {
				return err
			}
		}
		figure.Designs = append(figure.Designs, *d)
	}
	if o.model != nil {
		figure.Network = o.model.Net
	}
	if c.IsSet("report") {
		if o.model == nil {
			return errors.New("--report needs the model, and the stream holds designs alone")
		}
		if err := atomicfile.Write(c.String("report"), figure.WriteReport); err != nil {
			return err
		}
	}
	if c.IsSet("plot") {
		return render.Save(c.String("plot"), figure)
	}
	return nil
}
