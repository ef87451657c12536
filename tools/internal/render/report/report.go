// Package report writes the HTML page of a front. The page needs no other file: its
// script, in the folder page, draws each design from the data that this package gathers.
package report

import (
	"cmp"
	"embed"
	"errors"
	"html/template"
	"io"

	"pipewright/tools/internal/problem"
	"pipewright/tools/internal/render"
)

//go:embed page
var page embed.FS

// scripts lists the files of the page's script, each after those that it needs when it is loaded.
var scripts = []string{
	"dom", "geometry", "plan", "state", "front", "stages", "view", "map", "inspect", "search", "list", "export", "main",
}

// chartWidths are those of the front on a wide and on a narrow screen, in pixels.
var chartWidths = []float64{560, 360}

// Report is the page of a front.
type Report struct {
	render.Front          // with its network
	Command      []string // that writes the front again; the page adds --pick to it
	Logf         func(format string, args ...any)

	// Problems holds that of each design, for its stages and pressures. The list or any entry may be nil.
	Problems []*problem.Problem
	// Reasons, if there are any, are those for the works of the design at the position Explained.
	Reasons   []string
	Explained int
}

func (r *Report) problemOf(design int) *problem.Problem {
	if r.Problems == nil {
		return nil
	}
	return r.Problems[design]
}

// chart is a front for the template.
type chart struct {
	*render.InlineChart
	Shapes template.HTML
}

// Write writes the page.
func (r *Report) Write(w io.Writer) error {
	if r.Network == nil {
		return errors.New("a report needs the network that the designs are for")
	}
	var charts []chart
	for _, width := range chartWidths {
		inline, err := r.Inline(width)
		if err != nil {
			return err
		}
		charts = append(charts, chart{inline, template.HTML(inline.Shapes)}) // vgsvg escapes its text
	}
	data, err := r.gather(charts)
	if err != nil {
		return err
	}
	var script []byte
	for _, name := range scripts {
		text, err := page.ReadFile("page/" + name + ".js")
		if err != nil {
			return err
		}
		script = append(append(script, '\n'), text...)
	}
	style, errStyle := page.ReadFile("page/report.css")
	layout, errLayout := template.ParseFS(page, "page/report.html")
	if err := cmp.Or(errStyle, errLayout); err != nil {
		return err
	}
	title := charts[0].Title
	if len(r.Designs) == 1 {
		title = "Works of design " + r.Designs[0].ID
	}
	return layout.Execute(w, map[string]any{
		"Title": title, "Model": render.ModelName(r.Network), "Charts": charts,
		"Data": data, "Style": template.CSS(style), "Script": template.JS(script),
	})
}
