package render

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"html"
	"image"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"

	"git.sr.ht/~sbinet/gg"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// writeSVG gives the shapes a root element with a title, a size in pixels and round line ends.
func writeSVG(w io.Writer, p *picture) error {
	height := math.Ceil(p.height)
	_, err := fmt.Fprintf(w, `<svg xmlns="http://www.w3.org/2000/svg" width="%g" height="%g" viewBox="0 0 %[1]g %[2]g"
 role="img" stroke-linecap="round" stroke-linejoin="round">
<title>%s</title>
<rect width="100%%" height="100%%" fill="%s"/>
%s</svg>
`, pageWidth, height, html.EscapeString(printable(p.title)), paper, svgShapes(pageWidth, height, p.drawWhole))
	return err
}

// svgShapes returns the content of an svg element. Its text names fonts that readers have.
func svgShapes(width, height float64, draw func(canvas)) string {
	surface := vgsvg.New(vg.Length(width), vg.Length(height))
	draw(canvas{surface, height})
	var document strings.Builder
	_, _ = surface.WriteTo(&document) // a Builder takes everything
	shapes := strings.TrimSuffix(document.String(), "</svg>\n")
	shapes = shapes[strings.Index(shapes, "<g "):]
	const ours, common = `"font-family:Liberation Sans;`, `"font-family:Arial,Helvetica,Liberation Sans,sans-serif;`
	return strings.ReplaceAll(shapes, ours, common)
}

// A PNG has two pixels to one of the page, and at this resolution spans the text of an A4 or Letter page.
const (
	pngScale = 2
	pngDPI   = 300
)

func writePNG(w io.Writer, p *picture) error {
	height := math.Ceil(p.height)
	pixels := image.NewRGBA(image.Rect(0, 0, pngScale*pageWidth, pngScale*int(height)))
	context := gg.NewContextForRGBA(pixels) // the one that vgimg makes has no round line ends
	context.InvertY()
	surface := vgimg.NewWith(vgimg.UseImageWithContext(pixels, context), vgimg.UseDPI(pngScale*int(vg.Inch)))
	p.drawWhole(canvas{bitmap{surface}, height})

	var encoded bytes.Buffer
	if err := png.Encode(&encoded, pixels); err != nil {
		return err
	}
	const headerEnd = 33 // the signature and the IHDR chunk
	_, err := w.Write(slices.Insert(encoded.Bytes(), headerEnd, resolutionChunk(pngDPI)...))
	return err
}

// resolutionChunk returns a PNG's pHYs chunk: pixels per metre across and down.
func resolutionChunk(dpi float64) []byte {
	const metresPerInch, inMetres = 0.0254, 1
	perMetre := binary.BigEndian.AppendUint32(nil, uint32(math.Round(dpi/metresPerInch)))
	body := slices.Concat([]byte("pHYs"), perMetre, perMetre, []byte{inMetres})
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(body)-len("pHYs"))), body...)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(body))
}

// bitmap shows a box for a letter that the font lacks, where vgimg would leave it out.
type bitmap struct{ *vgimg.Canvas }

func (b bitmap) FillString(face font.Face, at vg.Point, line string) {
	b.Canvas.FillString(face, at, replaceMissing(face, line, '□'))
}
