package split

import (
	"fmt"
	"math"

	"pipewright/inp"
	"pipewright/tools/internal/problem"
)

// Narrowest returns the diameter at which a flow reaches a velocity.
func Narrowest(options *inp.Options, flow, velocity float64) float64 {
	scale := options.Scale()
	area := (flow / scale.Flow) / (velocity / scale.Length)
	return math.Sqrt(4*area/math.Pi) * scale.Diameter
}

// Duty is what a pipe has to bear.
type Duty struct {
	Pressure  float64 // when no water flows
	Narrowest float64 // the diameter that keeps the velocity limit
}

// Sizes prices a pipe in each size of a catalogue that is fit for its duty. If none is, the error is an [UnfitError].
func Sizes(pipe *inp.Link, offer []problem.Size, duty Duty, loss func(problem.Size) float64) ([]Size, error) {
	var sizes []Size
	rated := false
	for _, s := range offer {
		if s.Rating > 0 && s.Rating < duty.Pressure {
			continue
		}
		rated = true
		if s.Diameter >= duty.Narrowest {
			sizes = append(sizes, Size{
				Name: s.Name, Diameter: s.Diameter, Roughness: s.Roughness, Cost: s.Cost * pipe.Length, Loss: loss(s),
			})
		}
	}
	switch {
	case !rated:
		return nil, UnfitError(fmt.Sprintf("pipe %s has a static pressure of %.4g, and no size is rated for that",
			pipe.ID, duty.Pressure))
	case sizes == nil:
		return nil, UnfitError(fmt.Sprintf("pipe %s needs a diameter of %.4g to keep the velocity limit, "+
			"and no size is so wide", pipe.ID, duty.Narrowest))
	}
	return sizes, nil
}
