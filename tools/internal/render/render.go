// Package render draws maps, time series and fronts as SVG or PNG, and writes
// the HTML report of a front.
//
// A figure draws itself on a canvas, which knows lines, dots, polygons and
// text. Nothing is set up before the first figure, so linking the package adds
// nothing to the start of a tool.
package render

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"pipewright/inp"
	"pipewright/internal/atomicfile"
)

// Figure is a picture that [Save] can write.
type Figure interface {
	compose() (*picture, error)
}

// picture is a figure that is laid out and ready to be drawn.
type picture struct {
	title  string
	height float64
	draw   func(canvas)
}

// Every picture has this width, in CSS pixels, and this margin.
const (
	pageWidth = 960.0
	margin    = 24.0
)

// CheckName reports whether a picture can be saved under this name.
func CheckName(path string) error {
	_, err := encoderFor(path)
	return err
}

func encoderFor(path string) (func(io.Writer, *picture) error, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return writeSVG, nil
	case ".png":
		return writePNG, nil
	}
	return nil, fmt.Errorf("%s: the name of a picture ends in .svg or .png", path)
}

// Save writes a figure, whole or not at all, in the format that the name ends in.
func Save(path string, figure Figure) error {
	encode, err := encoderFor(path)
	if err != nil {
		return err
	}
	p, err := figure.compose()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return atomicfile.Write(path, func(w io.Writer) error { return encode(w, p) })
}

// headingHeight is the room that drawHeading takes.
const headingHeight = 70.0

// drawHeading writes what a picture shows, and under it the model that it is of.
func drawHeading(c canvas, title string, net *inp.Network) {
	const room = pageWidth - 2*margin
	bold, faint := style{size: 19, bold: true, colour: ink}, style{size: 13, colour: muted}
	c.text(point{margin, 34}, bold.fit(title, room), bold)
	if name := modelName(net); name != "" {
		c.text(point{margin, 54}, faint.fit(name, room), faint)
	}
}

// modelName returns the first line of a model's title.
func modelName(net *inp.Network) string {
	if net == nil || len(net.Title) == 0 {
		return ""
	}
	return strings.Join(strings.Fields(net.Title[0]), " ")
}
