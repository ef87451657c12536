package forecast

import (
	"math"

	"pipewright/inp"
	"pipewright/solver"
)

// The exponents of flow and of diameter in the formula of Hazen and Williams.
const flowExponent, diameterExponent = 1.852, 4.871

// Size is a pipe under one option. The zero value is no pipe.
type Size struct {
	Diameter, Roughness float64
	// Conveyance is the flow that a unit of head drives through the pipe, taken as a power law.
	Conveyance float64
	speed      float64 // the velocity of that flow
}

func (s *Size) velocity(flow float64) float64 {
	if s.Diameter == 0 {
		return 0
	}
	return math.Abs(flow) * s.speed / s.Conveyance
}

func exponentOf(options *inp.Options) float64 {
	if options.HeadLoss == inp.HazenWilliams {
		return flowExponent
	}
	return 2
}

// Sizer gives the sizes of pipes in one network.
type Sizer struct {
	friction *solver.Friction
	scale    inp.Scale
	exponent float64
}

// NewSizer returns the sizer of a network with these options.
func NewSizer(options *inp.Options) *Sizer {
	return &Sizer{solver.NewFriction(options), options.Scale(), exponentOf(options)}
}

// Size returns the size of a pipe, whose law it matches at a usual velocity. Diameter zero is no pipe.
func (s *Sizer) Size(length, diameter, roughness, minorLoss float64) Size {
	const usualVelocity = 3 // ft/s
	if diameter == 0 {
		return Size{}
	}
	feet := diameter / s.scale.Diameter
	flow := usualVelocity * math.Pi / 4 * feet * feet * s.scale.Flow
	law := s.friction.Pipe(length, diameter, roughness, minorLoss)
	loss, _ := law.Loss(flow)
	perHead := math.Pow(loss, -1/s.exponent)
	return Size{diameter, roughness, flow * perHead, usualVelocity * s.scale.Length * perHead}
}

// PerLength returns the factor that turns the conveyance of a pipe into that of a unit of its length.
func (s *Sizer) PerLength(length float64) float64 { return math.Pow(length, 1/s.exponent) }

// Equivalent returns the one pipe that acts as two side by side. It is exact under
// Hazen and Williams' formula without minor losses. The first must be present.
func Equivalent(pipe, twin Size) Size {
	if twin.Diameter == 0 {
		return pipe
	}
	both := pipe.Conveyance + twin.Conveyance
	diameter := pipe.Diameter * math.Pow(both/pipe.Conveyance, flowExponent/diameterExponent)
	return Size{diameter, pipe.Roughness, both, max(pipe.speed, twin.speed)}
}
