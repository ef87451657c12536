package toolkit

import (
	"os"
	"slices"

	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/toolkit/internal/report"
)

// Clone returns an independent project with the network, the report settings, the
// saved hydraulics and the hydraulic state of p, for another goroutine. A water
// quality run starts again at [Project.InitQ]. The copy has no report callback, and
// writes no files unless shareFiles is set: it then adds to the same report and
// replaces the same output file.
func (p *Project) Clone(shareFiles bool) (*Project, error) {
	// libepanet2 calls this on a project that a fork has left in a dead runtime. So it
	// must not look anything up in p's maps, nor call through p's interfaces or functions.
	c := new(Project)
	if p.net == nil {
		return c, nil
	}
	c.net, c.scale, c.files.input = p.net.Clone(), p.scale, p.files.input
	c.report.Settings, c.report.Title = p.report.Clone(), p.report.Title
	if shareFiles {
		out := os.Stdout
		c.files = p.files
		if c.files.report != "" {
			var err error
			if out, err = openLog(c.files.report, 0); err != nil {
				return nil, err
			}
			c.reportFile = out
		}
		c.report.Resume(out)
	} else {
		c.report.File, c.net.Options.SaveHydraulics = "", ""
	}
	if err := c.takeRun(p); err != nil {
		_ = c.Close() // nothing has been written
		return nil, err
	}
	return c, nil
}

func (p *Project) takeRun(from *Project) (err error) {
	if s := &from.saved; s.file != nil {
		if p.saved.file, err = s.file.Clone(); err != nil {
			return errReadHydraulics.because(err)
		}
		p.saved.writing, p.saved.complete, p.saved.external = s.writing, s.complete, s.external
	}
	for kind, indexes := range from.lastRun.indexes {
		p.lastRun.indexes[kind] = slices.Clone(indexes)
	}
	p.lastRun.ran, p.lastRun.moved = from.lastRun.ran, from.lastRun.moved
	if from.model.engine == nil {
		return nil
	}
	e, err := p.engine()
	if err != nil {
		if from.hydraulics.open || from.quality.open {
			return err
		}
		return nil // edits have made the network invalid since its last run
	}
	copyState(e, from.model.engine)
	if from.saved.unloaded {
		from.saved.frame.Restore(e)
	}
	p.hydraulics, p.quality.open = from.hydraulics, from.quality.open
	p.hydraulics.log, p.hydraulics.headError = report.Log{}, from.hydraulics.headError.clone()
	p.hydraulics.log.Begin(&p.report, p.net, e)
	return nil
}

func copyState(to, from *hydraulic.Engine) {
	for node := to.Junctions; node < len(to.Head); node++ {
		to.SetLevel(node, (from.Head[node]-from.Elevation[node])*to.Scale.Length)
	}
	to.Time, to.Trials, to.RelativeError = from.Time, from.Trials, from.RelativeError
	to.Converged, to.Halted = from.Converged, from.Halted
	for _, pair := range [][2][]float64{
		{to.Head, from.Head}, {to.Outflow, from.Outflow}, {to.Required, from.Required}, {to.Delivered, from.Delivered},
		{to.EmitterFlow, from.EmitterFlow}, {to.LeakFlow, from.LeakFlow},
		{to.Flow, from.Flow}, {to.Setting, from.Setting},
	} {
		copy(pair[0], pair[1])
	}
	copy(to.Status, from.Status)
	copy(to.Held, from.Held)
	copy(to.Usage(), from.Usage())
}
