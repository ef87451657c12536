package render

import (
	"bufio"
	"fmt"
	"html"
	"io"
	"math"
	"strconv"
)

// svgCanvas writes shapes as they come. Its errors surface at Flush.
type svgCanvas struct{ out *bufio.Writer }

func writeSVG(w io.Writer, p *picture) error {
	c := svgCanvas{bufio.NewWriter(w)}
	fmt.Fprintf(c.out, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g" role="img"`+
		` font-family="%s" stroke-linecap="round" stroke-linejoin="round">`+"\n<title>%s</title>\n"+
		`<rect width="100%%" height="100%%" fill="%s"/>`+"\n",
		pageWidth, math.Ceil(p.height), fontFamily, escaped(p.title), paper)
	p.draw(c)
	c.out.WriteString("</svg>\n")
	return c.out.Flush()
}

func escaped(text string) string { return html.EscapeString(printable(text)) }

// mostPerPath keeps an attribute far below the 10 MB at which XML parsers give up.
const mostPerPath = 20_000

func (c svgCanvas) path(attributes string, count int, appendShape func(data []byte, i int) []byte) {
	for i := range count {
		if i%mostPerPath == 0 {
			fmt.Fprintf(c.out, `<path %s d="`, attributes)
		}
		c.out.Write(appendShape(c.out.AvailableBuffer(), i))
		if (i+1)%mostPerPath == 0 || i+1 == count {
			c.out.WriteString("\"/>\n")
		}
	}
}

func strokeAttributes(width float64, c colour) string {
	return fmt.Sprintf(`fill="none" stroke="%s" stroke-width="%.3g"`, c, width)
}

func (c svgCanvas) stroke(lines []polyline, width float64, ink colour) {
	c.path(strokeAttributes(width, ink), len(lines), func(data []byte, i int) []byte { return appendPath(data, lines[i], 1) })
}

// dots draws each as a line of no length, whose round ends make the disc.
func (c svgCanvas) dots(centres []point, radius float64, ink colour) {
	c.path(strokeAttributes(2*radius, ink), len(centres), func(data []byte, i int) []byte {
		return append(appendPath(data, centres[i:i+1], 1), "h.01"...)
	})
}

func (c svgCanvas) fill(polygons []polyline, ink colour) {
	c.path(fmt.Sprintf(`fill="%s"`, ink), len(polygons), func(data []byte, i int) []byte {
		return append(appendPath(data, polygons[i], 1), 'z')
	})
}

// appendPath appends the path data of a line, rounded to the given decimals.
func appendPath(data []byte, l polyline, decimals int) []byte {
	scale := math.Pow10(decimals)
	for i, p := range l {
		data = append(data, "M "[min(i, 1)])
		data = strconv.AppendFloat(data, math.Round(p.x*scale)/scale, 'f', -1, 64)
		data = strconv.AppendFloat(append(data, ' '), math.Round(p.y*scale)/scale, 'f', -1, 64)
	}
	return data
}

func (c svgCanvas) text(at point, text string, s style) {
	attributes := fmt.Sprintf(`x="%.1f" y="%.1f" font-size="%g"`, at.x, at.y, s.size)
	attributes += [...]string{atMiddle: ` text-anchor="middle"`, atEnd: ` text-anchor="end"`}[s.anchor]
	if s.bold {
		attributes += ` font-weight="bold"`
	}
	if s.upward {
		attributes += fmt.Sprintf(` transform="rotate(-90 %.1f %.1f)"`, at.x, at.y)
	}
	if s.halo { // a copy underneath, since word processors do not know paint-order
		fmt.Fprintf(c.out, `<text %s stroke="%s" stroke-width="3" aria-hidden="true">%s</text>`+"\n", attributes, paper, escaped(text))
	}
	fmt.Fprintf(c.out, `<text %s fill="%s">%s</text>`+"\n", attributes, s.colour, escaped(text))
}
