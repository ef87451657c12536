// Package epanet holds the numbers and names by which EPANET's toolkit and
// files know the parts of a model. Its subpackages read and write those files.
package epanet

import (
	"unicode/utf8"

	"pipewright/inp"
)

// The longest texts, in bytes, that fit the toolkit's buffers and the output file.
const (
	MaxID      = 31
	MaxTitle   = 79
	MaxMessage = 255
	MaxPath    = 259
)

// Magic opens the output and hydraulics files, and closes the former.
const Magic = 516114521

// The release of EPANET whose interface this is, as a number and as text.
const (
	Version = 20305
	Release = "2.3.5"
)

// Clip cuts text to at most size bytes, never inside a character.
func Clip(text string, size int) string {
	if len(text) <= size {
		return text
	}
	for size > 0 && utf8.ValidString(text) && !utf8.RuneStart(text[size]) {
		size--
	}
	return text[:size]
}

// FlowCode returns the number of a unit of flow.
func FlowCode(u inp.FlowUnits) int { return int(swapFirstUnits(u)) }

// FlowUnits is the inverse of FlowCode.
func FlowUnits(code uint8) inp.FlowUnits { return swapFirstUnits(inp.FlowUnits(code)) }

// EPANET counts CFS first. Package inp has GPM there, since it is the default.
func swapFirstUnits(u inp.FlowUnits) inp.FlowUnits {
	if u <= inp.CFS {
		return inp.CFS - u
	}
	return u
}

// PressureCode returns the number of the unit of pressure in force.
func PressureCode(o *inp.Options) int { return int(o.Pressure() - inp.PSI) }

// LinkCode returns the number of a link's type. A pipe with a check valve is 0.
func LinkCode(l *inp.Link) int {
	if l.Kind == inp.Pipe && l.CheckValve {
		return 0
	}
	return int(l.Kind) + 1
}

// QualityHeading returns the two lines over a column of quality values.
func QualityHeading(o *inp.Options) (name, units string) {
	switch o.Quality {
	case inp.Age:
		return "AGE", "hrs"
	case inp.Trace:
		return "% from", o.TraceNode
	}
	return o.ChemicalName, o.ChemicalUnits
}

// QualityUnits returns the unit of quality values.
func QualityUnits(o *inp.Options) string {
	return [...]string{inp.NoQuality: "", inp.Chemical: o.ChemicalUnits, inp.Age: "hrs", inp.Trace: "% from"}[o.Quality]
}

// Census counts the elements of a network by kind.
type Census struct {
	Junctions, Reservoirs, Tanks int
	Pipes, Pumps, Valves         int
}

// Count takes the census of a network.
func Count(net *inp.Network) Census {
	c := Census{Junctions: net.Junctions()}
	for i := c.Junctions; i < len(net.Nodes); i++ {
		if net.Nodes[i].Kind == inp.Tank {
			c.Tanks++
		} else {
			c.Reservoirs++
		}
	}
	for i := range net.Links {
		switch net.Links[i].Kind {
		case inp.Pipe:
			c.Pipes++
		case inp.Pump:
			c.Pumps++
		default:
			c.Valves++
		}
	}
	return c
}

// Title returns the three lines of the title that EPANET keeps.
func Title(net *inp.Network) (lines [3]string) {
	for i := range min(len(lines), len(net.Title)) {
		lines[i] = Clip(net.Title[i], MaxTitle)
	}
	return lines
}
