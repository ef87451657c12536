package render

import (
	"math"
	"slices"

	"pipewright/inp"
)

// diameters returns those of the pipes.
func (p *plan) diameters() (diameters []float64) {
	for i := range p.net.Links {
		if p.net.Links[i].Kind == inp.Pipe {
			diameters = append(diameters, p.net.Links[i].Diameter)
		}
	}
	return diameters
}

// pipeWidths turns a diameter into the width of a line.
type pipeWidths struct {
	diameters         []float64 // distinct and rising
	largest           float64   // and all above it get the widest line
	narrowest, widest float64
}

func newPipeWidths(diameters []float64, spacing float64) pipeWidths {
	w := pipeWidths{largest: 1, narrowest: clamp(spacing/6, 0.5, 1), widest: clamp(spacing/3+2, 2.5, 9)}
	diameters = sortedValues(diameters)
	if len(diameters) > 0 {
		// Models use a few huge pipes as loss-free connections, which must not thin all others.
		w.largest = max(min(diameters[len(diameters)-1], 2*quantile(diameters, 0.95)), 1e-100)
		w.diameters = slices.Compact(diameters)
		if len(w.diameters) == 1 {
			w.widest = (w.narrowest + w.widest) / 2.5
		}
	}
	return w
}

// of returns a multiple of a quarter pixel, so that pipes share a few widths.
func (w pipeWidths) of(diameter float64) float64 {
	return math.Round(4*clamp(w.widest*diameter/w.largest, w.narrowest, w.widest)) / 4
}

func (w pipeWidths) ofLink(link *inp.Link) float64 {
	if link.Kind != inp.Pipe {
		return 1.5 * w.narrowest
	}
	return w.of(link.Diameter)
}

// samples returns a few diameters of the network that span the widths.
func (w pipeWidths) samples() (diameters []float64) {
	for _, share := range [...]float64{0, 0.25, 0.5, 0.75, 1} {
		at, _ := slices.BinarySearch(w.diameters, share*w.largest)
		if at < len(w.diameters) && (len(diameters) == 0 || w.of(w.diameters[at]) > w.of(diameters[len(diameters)-1])) {
			diameters = append(diameters, w.diameters[at])
		}
	}
	return diameters
}
