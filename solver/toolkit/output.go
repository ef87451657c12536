package toolkit

import (
	"cmp"

	"pipewright/inp"
	"pipewright/internal/epanet"
	"pipewright/solver/toolkit/internal/hydfile"
	"pipewright/solver/toolkit/internal/outfile"
	"pipewright/solver/toolkit/internal/scratch"
)

// output is the binary output file, from which the report takes its tables.
type output struct {
	file              *outfile.File
	writing, complete bool
	described         bool // the file's period has the network's present figures
	periods           int
	times             inp.Times // of the run
	energy            *outfile.Energy
}

// close drops the file, unless it is complete and has a name.
func (o *output) close() {
	if o.file != nil {
		o.file.Close()
	}
	*o = output{periods: o.periods}
}

func (p *Project) createOutput() error {
	if err := epanet.CheckDuration(p.net); err != nil {
		return errOpenOutput.because(err)
	}
	storage, err := scratch.For(p.files.output)
	if err != nil {
		return errOpenOutput.because(err)
	}
	e := p.model.engine
	extras := outfile.Extras{Input: p.files.input, Tables: p.report.File, From: e.From, To: e.To}
	if o := &p.net.Options; o.Quality == inp.Trace {
		extras.TraceNode = p.indexes(Nodes)[o.TraceNode]
	}
	for i := e.Junctions; i < len(p.net.Nodes); i++ {
		area := 0.0
		if s := p.net.Nodes[i].Storage; s != nil {
			area = p.shape(s).Area() / (p.scale.Length * p.scale.Length)
		}
		extras.TankAreas = append(extras.TankAreas, area)
	}
	p.output = output{file: outfile.Create(storage, p.analysed(), extras), writing: true, times: p.net.Times}
	return nil
}

func (p *Project) appendOutput(frame *hydfile.Frame) error {
	o := &p.output
	period := o.file.Period
	if !o.described {
		period.Describe(p.net, p.model.engine.Topology)
		o.described = true
	}
	period.SetHydraulics(frame)
	period.SetQuality(p.quality.analysis, p.analysed().Options.Quality)
	if err := o.file.Append(); err != nil {
		o.close()
		return errWriteResults.because(err)
	}
	o.periods = o.file.Periods()
	return nil
}

func (p *Project) finishOutput() error {
	o, totals := &p.output, p.quality.analysis.Totals()
	hours := cmp.Or(float64(p.net.Times.Duration)/3600, 1)
	o.energy = outfile.EnergyOf(p.model.engine)
	err := o.file.Finish(outfile.Epilogue{
		Energy:  o.energy,
		Rates:   [...]float64{totals.Bulk / hours, totals.Wall / hours, totals.Tank / hours, totals.Source / hours},
		Warning: int(p.hydraulics.warning),
	})
	if err != nil {
		o.close()
		return errWriteResults.because(err)
	}
	o.writing, o.complete, o.periods = false, true, o.file.Periods()
	if o.times.Statistic != inp.Series && !p.hydraulics.open {
		p.showSummary(o.file.Period)
	}
	return nil
}

// showSummary makes the getters give the summary over time in place of the last step, as EPANET's do.
func (p *Project) showSummary(summary *outfile.Period) {
	e := p.state()
	for i := range e.Head {
		e.Head[i], e.Outflow[i] = float64(summary.Head[i])/p.scale.Length, float64(summary.Demand[i])/p.scale.Flow
		p.quality.analysis.Node[i] = float64(summary.Quality[i])
	}
	for k := range e.Flow {
		e.Flow[k] = float64(summary.Flow[k]) / p.scale.Flow
	}
}
