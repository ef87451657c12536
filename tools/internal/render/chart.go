package render

import (
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// chart is a plot whose data fill a given area of the page, so that charts under one another line up.
type chart struct {
	area box
	x, y axis
}

// The room around a chart's area for the ticks and names of its axes.
const (
	axisLeft   = 84.0
	axisBottom = 50.0
)

// inset keeps marks at the ends of an axis off the frame.
const inset = 8.0

// at returns the place of a pair of values on the page.
func (ch *chart) at(x, y float64) point {
	inner := ch.area.grown(-inset)
	return point{inner.min.x + ch.x.share(x)*inner.width(), inner.max.y - ch.y.share(y)*inner.height()}
}

func lineStyle(width float64, ink colour) draw.LineStyle {
	return draw.LineStyle{Color: ink, Width: vg.Length(width)}
}

func dotStyle(radius float64, ink colour) draw.GlyphStyle {
	return draw.GlyphStyle{Color: ink, Radius: vg.Length(radius), Shape: draw.CircleGlyph{}}
}

// draw draws the axes and the grid, and the plotters on top.
func (ch *chart) draw(c canvas, plotters ...plot.Plotter) {
	p := plot.New()
	p.BackgroundColor = nil
	p.Add(&plotter.Grid{Vertical: lineStyle(1, gridLine), Horizontal: lineStyle(1, gridLine)})
	p.Add(plotters...)
	ch.x.applyTo(&p.X, ch.area.width())
	ch.y.applyTo(&p.Y, ch.area.height())
	p.X.Tick.Label.YAlign -= 0.15 // clear of the ticks
	p.X.Label.Padding = 8
	p.Y.Label.Padding = vg.Length(max(4, 40-ch.y.widestLabel())) // the names of stacked charts line up
	p.Draw(frameAround(p, c, ch.area))
}

// applyTo sets up an axis of a plot, of the given length on the page.
func (a axis) applyTo(target *plot.Axis, length float64) {
	beyond := inset * (a.high - a.low) / (length - 2*inset)
	target.Min, target.Max = a.low-beyond, a.high+beyond
	target.LineStyle, target.Padding = lineStyle(1, muted), 0

	target.Tick.Marker, target.Tick.LineStyle, target.Tick.Length = a, lineStyle(1, muted), 4
	noteStyle.applyTo(&target.Tick.Label)

	name := style{size: 13, colour: ink}
	target.Label.Text = name.fit(a.label, length)
	name.applyTo(&target.Label.TextStyle)
}

func (a axis) widestLabel() (widest float64) {
	for _, tick := range a.Ticks(a.low, a.high) {
		for line := range strings.SplitSeq(tick.Label, "\n") {
			widest = max(widest, noteStyle.width(line))
		}
	}
	return widest
}

// frameAround returns the canvas on which a plot's data come to lie in area. gonum fits the data inside the axes,
// with margins that depend a little on the size, so a few corrections find it.
func frameAround(p *plot.Plot, c canvas, area box) draw.Canvas {
	wanted := vg.Rectangle{Min: c.place(point{area.min.x, area.max.y}), Max: c.place(point{area.max.x, area.min.y})}
	frame := draw.Canvas{Canvas: c.Canvas, Rectangle: wanted}
	for range 5 {
		data := p.DataCanvas(frame)
		frame.Min = frame.Min.Add(wanted.Min.Sub(data.Min))
		frame.Max = frame.Max.Add(wanted.Max.Sub(data.Max))
	}
	return frame
}
