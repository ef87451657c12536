package render

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
)

// canvas draws on one of gonum's canvases in the coordinates of a page: one unit to a point of gonum's, with y
// running down. A call takes many shapes, so that a large network is a few hundred paths and not a million.
type canvas struct {
	vg.Canvas
	top float64 // gonum's y of the page's upper edge
}

// below returns the canvas of a page that starts further down.
func (c canvas) below(distance float64) canvas { return canvas{c.Canvas, c.top - distance} }

func (c canvas) place(p point) vg.Point {
	return vg.Point{X: vg.Length(p.x), Y: vg.Length(c.top - p.y)}
}

// shapesPerPath bounds a path, since the rasteriser's time grows with the square of the edges that cross a row.
const shapesPerPath = 256

func (c canvas) eachPath(shapes []polyline, paint func(vg.Path)) {
	for chunk := range slices.Chunk(shapes, shapesPerPath) {
		var path vg.Path
		for _, shape := range chunk {
			path.Move(c.place(shape[0]))
			for _, corner := range shape[1:] {
				path.Line(c.place(corner))
			}
		}
		paint(path)
	}
}

// dashes is the pattern of a dashed line.
var dashes = []vg.Length{5, 5}

// stroke draws lines with round ends and corners.
func (c canvas) stroke(lines []polyline, width float64, ink color.Color) {
	c.SetColor(ink)
	c.SetLineWidth(vg.Length(width))
	c.eachPath(lines, c.Stroke)
}

// fill paints polygons, each of which ends where it starts.
func (c canvas) fill(polygons []polyline, ink color.Color) {
	c.SetColor(ink)
	c.eachPath(polygons, c.Fill)
}

// dotLength is that of the line whose round ends make a dot. It takes a third of the SVG that two arcs take.
const dotLength = 0.1

func (c canvas) dots(centres []point, radius float64, ink color.Color) {
	lines := make([]polyline, len(centres))
	for i, centre := range centres {
		lines[i] = polyline{centre, centre.plus(point{dotLength, 0})}
	}
	c.stroke(lines, 2*radius, ink)
}

func (c canvas) dot(at point, radius float64, ink color.Color) { c.dots([]point{at}, radius, ink) }

func (c canvas) line(from, to point, width float64, ink color.Color) {
	c.stroke([]polyline{{from, to}}, width, ink)
}

// text writes one line, with at on its baseline.
func (c canvas) text(at point, text string, s style) {
	if text == "" {
		return
	}
	at.x += float64(s.anchor) * s.width(text)
	c.SetColor(s.colour)
	c.FillString(s.face(), c.place(at), printable(text))
}
