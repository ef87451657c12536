package render

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
)

// Panel is one chart of a [Series]: a quantity at some nodes or links.
type Panel struct {
	Quantity string // such as "pressure"
	Unit     string
	Names    []string // the IDs; one that is empty needs no legend
	Noun     string   // what the names are of, if not "node" or "link"
	Shape    Shape
}

// Shape is the way that a panel draws its values.
type Shape uint8

// The shapes. In all but Lines a value holds until the next time.
const (
	Lines Shape = iota
	Steps       // as for a tariff
	Bars        // from zero, as for a count by interval
	OnOff       // a row for each name, filled where its value is above zero, as for pumps
)

// panel has a trace for each name or, where they are too many to tell apart, for their lowest, median and highest.
type panel struct {
	Panel
	traces []trace
}

func newPanel(given Panel) panel {
	p := panel{Panel: given, traces: make([]trace, len(given.Names))}
	if p.isSummary() {
		p.traces = make([]trace, 3)
	}
	p.Noun = cmp.Or(p.Noun, "node")
	if given.Noun == "" && slices.Contains([]string{"flow", "velocity", "headloss", "head loss"}, p.Quantity) {
		p.Noun = "link"
	}
	return p
}

func (p *panel) isSummary() bool { return len(p.Names) > len(lineColours) && p.Shape != OnOff }

func (p *panel) hasLegend() bool { return p.Shape != OnOff && (len(p.Names) > 1 || p.Names[0] != "") }

func (p *panel) add(time float64, values []float64) {
	if p.isSummary() {
		values = sortedValues(values)
		if n := len(values); n > 0 {
			values = []float64{values[0], (values[(n-1)/2] + values[n/2]) / 2, values[n-1]}
		}
	}
	for i := range p.traces {
		value := math.NaN()
		if i < len(values) && drawable(values[i]) {
			value = values[i]
		}
		p.traces[i].add(point{time, value})
	}
}

// height returns that of the panel's chart, when it is one of so many.
func (p *panel) height(panels int) float64 {
	switch {
	case p.Shape == OnOff:
		return 20*float64(len(p.Names)) + 2*inset
	case p.Shape == Steps && !p.hasLegend():
		return 130
	case p.Shape == Bars:
		return 190
	}
	return clamp(560/float64(panels), 190, 400)
}

func (p *panel) draw(c canvas, ch *chart, times timeAxis) {
	runs := make([][]plotter.XYs, len(p.traces))
	for i := range runs {
		runs[i] = p.traces[i].runs(times.unit)
	}
	if p.Shape == OnOff {
		p.drawRows(c, ch, runs)
		return
	}
	ch.y = p.valueAxis(int(ch.area.height() / 32))
	l := &legend{c, point{legendLeft, ch.area.min.y + inset}}
	if p.isSummary() {
		p.drawSummary(c, ch, runs[0], runs[1], runs[2])
		l.caption("Of " + counted(len(p.Names), p.Noun))
		l.lineEntry("highest", 2, skyBlue)
		l.lineEntry("median", 3, blue)
		l.lineEntry("lowest", 2, ink)
		return
	}
	var plotters []plot.Plotter
	for i := range runs {
		if p.Shape == Bars {
			plotters = append(plotters, bars(runs[i], times.high, lineColours[i])...)
		} else {
			plotters = append(plotters, p.lines(runs[i], 1.75, lineColours[i])...)
		}
	}
	ch.draw(c, plotters...)
	if p.hasLegend() {
		l.caption(capitalised(p.Noun))
		for i, name := range p.Names {
			l.lineEntry(name, 3, lineColours[i])
		}
	}
}

func (p *panel) valueAxis(ticks int) axis {
	var values extent
	for _, t := range p.traces {
		for _, s := range t.stretches {
			values.include(s.low.y, s.high.y)
		}
	}
	if p.Shape != Lines {
		values.include(0)
		if values.low == values.high {
			values.high = 1
		}
	}
	return axisOver(values, ticks, withUnit(p.Quantity, p.Unit)).trimmedTo(values)
}

// lines returns the plotters of a trace, with a dot for a point that stands alone.
func (p *panel) lines(runs []plotter.XYs, width float64, ink colour) (plotters []plot.Plotter) {
	for _, run := range runs {
		line := &plotter.Line{XYs: run, LineStyle: lineStyle(width, ink)}
		if p.Shape != Lines {
			line.StepStyle = plotter.PostStep
		}
		plotters = append(plotters, line)
		if len(run) == 1 {
			plotters = append(plotters, &plotter.Scatter{XYs: run, GlyphStyle: dotStyle(width+1.5, ink)})
		}
	}
	return plotters
}

// bars returns the plotters of a trace whose last value holds until end.
func bars(runs []plotter.XYs, end float64, ink colour) (plotters []plot.Plotter) {
	for i, run := range runs {
		outline := plotter.XYs{{X: run[0].X}}
		for k, at := range run {
			until := at.X
			if k+1 < len(run) {
				until = run[k+1].X
			} else if i == len(runs)-1 {
				until = end
			}
			outline = append(outline, at, plotter.XY{X: until, Y: at.Y})
		}
		outline = append(outline, plotter.XY{X: outline[len(outline)-1].X})
		plotters = append(plotters,
			&plotter.Polygon{
				XYs: []plotter.XYs{outline}, Color: ink.withOpacity(0.35), LineStyle: lineStyle(1.25, ink),
			})
	}
	return plotters
}

func (p *panel) drawSummary(c canvas, ch *chart, lowest, median, highest []plotter.XYs) {
	var bands []plot.Plotter
	for i := 0; i < len(lowest) && p.Shape == Lines; i++ {
		band := slices.Clone(highest[i])
		slices.Reverse(band)
		band = append(band, lowest[i]...)
		bands = append(bands, &plotter.Polygon{XYs: []plotter.XYs{band}, Color: blue.withOpacity(0.16)})
	}
	lines := slices.Concat(p.lines(highest, 1.25, skyBlue), p.lines(lowest, 1.25, ink), p.lines(median, 2, blue))
	ch.draw(c, append(bands, lines...)...)
}

// drawRows draws a bar in each name's row for as long as its value is above zero.
func (p *panel) drawRows(c canvas, ch *chart, runs [][]plotter.XYs) {
	const halfHeight = 0.33 // of a row
	rows := float64(len(p.Names))
	ch.y = axis{low: 0.5, high: rows + 0.5, step: 1, name: func(tick float64) string {
		return noteStyle.fit(cmp.Or(p.Names[int(rows-tick)], " "), axisLeft-14)
	}}
	ch.draw(c)
	var spells []polyline
	for i := range runs {
		row := rows - float64(i)
		for _, run := range runs[i] {
			for start := 0; start < len(run)-1; start++ {
				stop := start
				for stop < len(run)-1 && run[stop].Y > 0 {
					stop++
				}
				if stop > start {
					spell := box{ch.at(run[start].X, row+halfHeight), ch.at(run[stop].X, row-halfHeight)}
					spells, start = append(spells, spell.outline()), stop
				}
			}
		}
	}
	c.fill(spells, blue)
	if ch.area.max.x < legendLeft {
		(&legend{c, point{legendLeft, ch.area.min.y + 2*inset}}).swatchEntry(p.Quantity, blue)
	}
}
