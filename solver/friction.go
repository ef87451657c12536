package solver

import (
	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
)

// Friction is the head-loss formula of a network. It gives the loss in a pipe that is not, or not yet, in a model.
// It is safe for concurrent use.
type Friction struct {
	formula         hydraulic.Friction
	length, perFlow float64 // the file's units of length in a foot, and the cfs in its unit of flow
}

// NewFriction returns the formula that the options choose.
func NewFriction(options *inp.Options) *Friction {
	scale := options.Scale()
	return &Friction{hydraulic.NewFriction(options), scale.Length, 1 / scale.Flow}
}

// PipeLaw relates the head loss along one pipe to its flow.
type PipeLaw struct {
	friction *Friction
	pipe     hydraulic.PipeLaw
}

// Pipe returns the law of a pipe, whose diameter and roughness must be positive.
func (f *Friction) Pipe(length, diameter, roughness, minorLoss float64) PipeLaw {
	return PipeLaw{f, f.formula.Pipe(length, diameter, roughness, minorLoss)}
}

// Loss returns the head lost along the pipe, with the sign of the flow, and its derivative by flow, which is positive.
func (law *PipeLaw) Loss(flow float64) (loss, gradient float64) {
	f := law.friction
	loss, gradient = f.formula.Loss(law.pipe, flow*f.perFlow)
	return loss * f.length, gradient * f.length * f.perFlow
}
