package render

import (
	"image"
	"image/draw"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/image/vector"
)

// pngScale is the number of image pixels to a CSS pixel: 300 dpi across a page of text.
const pngScale = 2

// pngCanvas fills outlines. They all run clockwise, so that where they overlap they add up.
type pngCanvas struct {
	image  *image.RGBA
	raster vector.Rasterizer
	origin point // of the area being filled, in image pixels
	glyphs sfnt.Buffer
}

func writePNG(w io.Writer, p *picture) error { return png.Encode(w, rasterised(p)) }

func rasterised(p *picture) *image.RGBA {
	c := &pngCanvas{image: image.NewRGBA(image.Rect(0, 0, pageWidth*pngScale, int(math.Ceil(p.height))*pngScale))}
	draw.Draw(c.image, c.image.Rect, image.NewUniform(paper.rgba()), image.Point{}, draw.Src)
	p.draw(c)
	return c.image
}

// paint fills the outlines that trace adds, all of which lie within bounds.
func (c *pngCanvas) paint(bounds box, ink colour, trace func()) {
	if bounds.width() < 0 {
		return
	}
	area := image.Rect(int(bounds.min.x*pngScale), int(bounds.min.y*pngScale), int(bounds.max.x*pngScale), int(bounds.max.y*pngScale))
	if area = area.Inset(-2).Intersect(c.image.Rect); area.Empty() {
		return
	}
	c.raster.Reset(area.Dx(), area.Dy())
	c.origin = point{float64(area.Min.X), float64(area.Min.Y)}
	trace()
	c.raster.Draw(c.image, area, image.NewUniform(ink.rgba()), image.Point{})
}

func (c *pngCanvas) pixel(p point) (x, y float32) {
	p = p.times(pngScale).minus(c.origin)
	return float32(p.x), float32(p.y)
}

func (c *pngCanvas) tracePolygon(corners polyline, offset point) {
	c.raster.MoveTo(c.pixel(corners[0].plus(offset)))
	for _, corner := range corners[1:] {
		c.raster.LineTo(c.pixel(corner.plus(offset)))
	}
	c.raster.ClosePath()
}

func boundsOf(lines ...polyline) box {
	bounds := emptyBox()
	for _, l := range lines {
		for _, p := range l {
			bounds.include(p)
		}
	}
	return bounds
}

func disc(radius float64) polyline { return circle(point{}, radius, int(clamp(6*radius, 6, 48))) }

func (c *pngCanvas) stroke(lines []polyline, width float64, ink colour) {
	joint := disc(width / 2)
	c.paint(boundsOf(lines...).grown(width), ink, func() {
		for _, l := range lines {
			for i, to := range l {
				c.tracePolygon(joint, to)
				if i > 0 {
					from := l[i-1]
					side := to.minus(from).normal().times(width / 2)
					c.tracePolygon(polyline{from.plus(side), to.plus(side), to.minus(side), from.minus(side)}, point{})
				}
			}
		}
	})
}

func (c *pngCanvas) dots(centres []point, radius float64, ink colour) {
	shape := disc(radius)
	c.paint(boundsOf(centres).grown(radius), ink, func() {
		for _, centre := range centres {
			c.tracePolygon(shape, centre)
		}
	})
}

func (c *pngCanvas) fill(polygons []polyline, ink colour) {
	c.paint(boundsOf(polygons...), ink, func() {
		for _, polygon := range polygons {
			c.tracePolygon(polygon, point{})
		}
	})
}

func (c *pngCanvas) text(at point, text string, s style) {
	text = printable(text)
	width := s.width(text)
	left := -width * float64(s.anchor) / 2
	place := func(p point) point { // from the text's own frame to the page
		if p.x += left; s.upward {
			p = point{p.y, -p.x}
		}
		return at.plus(p)
	}
	bounds := boundsOf(polyline{place(point{0, -s.size}), place(point{width, s.size / 3})}).grown(3)
	if s.halo {
		c.paint(bounds, paper, func() {
			for _, shift := range circle(point{}, 1.5, 10) {
				c.traceText(text, s, func(p point) point { return place(p.plus(shift)) })
			}
		})
	}
	c.paint(bounds, s.colour, func() { c.traceText(text, s, place) })
}

func (c *pngCanvas) traceText(text string, s style, place func(point) point) {
	var pen point
	pixel := func(p fixed.Point26_6) (x, y float32) {
		return c.pixel(place(point{float64(p.X), float64(p.Y)}.times(s.size / float64(emSize)).plus(pen)))
	}
	for _, r := range text {
		index, width := s.glyph(&c.glyphs, r)
		outline, _ := s.font().LoadGlyph(&c.glyphs, index, emSize, nil) // the index is the font's own
		for _, segment := range outline {
			x, y := pixel(segment.Args[0])
			switch segment.Op { // TrueType has no cubic curves
			case sfnt.SegmentOpMoveTo:
				c.raster.MoveTo(x, y)
			case sfnt.SegmentOpLineTo:
				c.raster.LineTo(x, y)
			default:
				endX, endY := pixel(segment.Args[1])
				c.raster.QuadTo(x, y, endX, endY)
			}
		}
		pen.x += width
	}
}
