package study

import (
	"slices"

	"pipewright/solver"
	"pipewright/solver/batch"
)

// engine solves samples on one thread, several at a time.
type engine interface {
	lanes() int
	// multipliers returns the arrays, at [element*lanes+lane], that the next solve reads. They start as ones.
	multipliers() (demand, roughness []float64)
	// solve returns the outcome of the first count lanes, valid until the next call.
	solve(count int) *frame
	// velocity returns the highest in a pipe, in a lane of the last solve. It needs a velocity limit.
	velocity(link, lane int) float64
	// resize changes every pipe.
	resize(diameters, roughnesses []float64) error
}

// compile does the work that the engines of all threads can share, and returns their maker.
func (s *Subject) compile(varyRoughness bool) (func() engine, error) {
	if s.isPeriod() {
		model, err := solver.Compile(s.Network)
		return func() engine { return newPeriodEngine(s, model) }, err
	}
	options := batch.Options{VaryRoughness: varyRoughness, Flows: s.limitsVelocity()}
	if s.At != nil {
		options.Time = *s.At
	}
	model, err := batch.Compile(s.Network, options)
	return func() engine { return newInstantEngine(s, model) }, err
}

func allOnes(count int) []float64 { return slices.Repeat([]float64{1}, count) }
