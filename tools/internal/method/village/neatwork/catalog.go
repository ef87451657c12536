package neatwork

import (
	"fmt"
	"strings"
)

// Pipe is a row of diameters.db.
type Pipe struct {
	Name      string
	Diameter  float64 // internal, mm
	Cost      float64 // per metre
	Rating    float64 // metres of head
	Iron      bool    // or else PVC
	Roughness float64 // mm
}

// ReadPipes reads a catalogue of pipes.
func ReadPipes(file string, data []byte) (pipes []Pipe, err error) {
	err = eachRow(file, data, func(r *row) {
		if len(r.fields) != 7 {
			r.failf("%d fields, but a pipe has 7: size, SDR, diameter, cost, rating, material, roughness",
				len(r.fields))
			return
		}
		nominal := strings.ReplaceAll(r.fields[0], ` "`, `"`)
		pipe := Pipe{
			Name:     fmt.Sprintf("%s PVC SDR %g", nominal, r.number(1, "SDR")),
			Diameter: r.bore(2), Cost: r.positive(3, "cost"), Rating: r.positive(4, "pressure rating"),
			Iron: r.whole(5, "material", 1, 2) == 2, Roughness: r.positive(6, "roughness"),
		}
		if pipe.Iron {
			pipe.Name = nominal + " iron"
		}
		pipes = append(pipes, pipe)
	})
	if err == nil && len(pipes) == 0 {
		err = fmt.Errorf("%s: no pipes", file)
	}
	return pipes, err
}

// ReadOrifices reads a catalogue of orifices, and returns their bores in millimetres.
func ReadOrifices(file string, data []byte) (bores []float64, err error) {
	err = eachRow(file, data, func(r *row) {
		if len(r.fields) != 1 {
			r.failf("%d fields, but an orifice is one diameter in metres", len(r.fields))
		}
		bores = append(bores, r.bore(0))
	})
	if err == nil && len(bores) == 0 {
		err = fmt.Errorf("%s: no orifices", file)
	}
	return bores, err
}
