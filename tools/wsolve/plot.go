package wsolve

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"pipewright/inp"
	"pipewright/tools/internal/cli"
	"pipewright/tools/internal/render"
	"pipewright/tools/internal/stream"
)

// plot gathers results for --plot: time series of chosen elements, or else a map of the lowest pressures.
type plot struct {
	*request
	path   string
	series *render.Series

	mu     sync.Mutex // scenarios arrive from several threads
	lowest []float64  // by node
}

// newPlot returns nil if no picture is asked for.
func newPlot(c *cli.Context, s *request) (*plot, error) {
	if !c.IsSet("plot") {
		return nil, nil
	}
	p := &plot{request: s, path: c.String("plot")}
	if err := render.CheckName(p.path); err != nil {
		return nil, cli.Usagef("--plot: %v", err)
	}
	_, _, times := s.reportTimes()
	if chosen := c.IsSet("nodes") || c.IsSet("links") || c.IsSet("fields"); chosen && times > 1 && s.sampling == nil {
		return p, p.startSeries()
	}
	if s.selected.fields&stream.Pressure == 0 {
		return nil, cli.Usagef("--plot draws a map of pressure here, so --nodes and --fields must not leave it out")
	}
	p.lowest = slices.Repeat([]float64{math.NaN()}, len(s.net.Nodes))
	return p, nil
}

func (p *plot) startSeries() error {
	var panels []render.Panel
	units := p.units
	for i, name := range stream.FieldNames {
		switch field := p.selected.fields &^ stream.Status & (1 << i); {
		case field&stream.NodeFields != 0:
			panels = append(panels, render.Panel{Quantity: name, Unit: units[name], Names: p.selected.nodeIDs})
		case field != 0:
			panels = append(panels, render.Panel{Quantity: name, Unit: units[name], Names: p.selected.linkIDs})
		}
	}
	if len(panels) == 0 {
		return cli.Usagef("--plot needs a field besides status")
	}
	p.series = render.NewSeries(p.net, panels...)
	return nil
}

func (p *plot) add(r *stream.Result) {
	if p.series != nil {
		var values [][]float64
		for _, field := range r.Numbers() {
			if len(*field) > 0 {
				values = append(values, *field)
			}
		}
		p.series.Add(r.Time, values...)
		return
	}
	if !r.Converged {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	for row, node := range p.selected.nodes {
		if !(p.lowest[node] <= r.Pressure[row]) {
			p.lowest[node] = r.Pressure[row]
		}
	}
}

func (p *plot) save() error {
	if p.series != nil {
		return render.Save(p.path, p.series)
	}
	note := ""
	switch first, _, times := p.reportTimes(); {
	case p.sampling != nil:
		note = "lowest in any scenario"
	case times > 1:
		note = fmt.Sprintf("lowest in %.4g hours", float64(p.net.Times.Duration)/3600)
	case p.net.Times.Duration > 0:
		note = "at " + inp.FormatTime(first)
	}
	return render.Save(p.path, render.PressureMap(p.net, p.lowest, note))
}
