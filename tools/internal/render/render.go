// Package render draws maps, time series and fronts as SVG or PNG, with gonum/plot.
//
// A figure lays itself out as a picture, which draws on one of gonum's canvases. Charts are gonum's plots;
// maps and legends are drawn directly.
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
	model  string // its name, under the title
	height float64
	draw   func(canvas) // all that lies below the heading
}

// headingHeight is the room at the top of a picture for its title and model.
const headingHeight = 70.0

func (p *picture) drawWhole(c canvas) {
	const room = pageWidth - 2*margin
	bold, faint := style{size: 19, bold: true, colour: ink}, style{size: 13, colour: muted}
	c.text(point{margin, 34}, bold.fit(p.title, room), bold)
	c.text(point{margin, 54}, faint.fit(p.model, room), faint)
	p.draw(c)
}

type stack []Figure

// Stack is one picture of several figures, each under the one before. The first gives it its title.
func Stack(first Figure, rest ...Figure) Figure { return append(stack{first}, rest...) }

func (s stack) compose() (*picture, error) {
	upper, err := s[0].compose()
	if err != nil || len(s) == 1 {
		return upper, err
	}
	lower, err := s[1:].compose()
	if err != nil {
		return nil, err
	}
	const overlap = 26 // the lower heading needs no line for the model
	whole := *upper
	whole.height += lower.height - overlap
	whole.draw = func(c canvas) {
		upper.draw(c)
		c = c.below(upper.height - overlap)
		bold := style{size: 16, bold: true, colour: ink}
		c.text(point{margin, headingHeight - 12}, bold.fit(lower.title, pageWidth-2*margin), bold)
		lower.draw(c)
	}
	return &whole, nil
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

// ModelName returns the first line of a model's title.
func ModelName(net *inp.Network) string {
	if net == nil || len(net.Title) == 0 {
		return ""
	}
	return strings.Join(strings.Fields(net.Title[0]), " ")
}
