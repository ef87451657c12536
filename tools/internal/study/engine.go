package study

import (
	"context"

	"pipewright/solver/batch"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/sample"
)

// lanes is how many samples an engine takes at once.
const lanes = batch.Lanes

// engine solves and judges samples on one thread.
type engine interface {
	// multipliers returns the arrays, at [element*lanes+lane], that the next solve reads. They start as ones.
	// A solve with noise changes those of the uncertain demands.
	multipliers() (demand, roughness []float64)
	// solve returns the outcome of some lanes, valid until the next call, or nil if the context has ended.
	solve(ctx context.Context, b *sampleBatch) *outcome
	// velocity returns the highest in a pipe, in a lane of the last solve. It needs a velocity limit.
	velocity(link, lane int) float64
	// resize changes every pipe.
	resize(diameters, roughnesses []float64) error
}

// sampleBatch names the samples in the first lanes of an engine.
type sampleBatch struct {
	count int
	// With noise, each lane follows the series of its sample.
	noise   *sample.Noise
	seed    uint64
	samples [lanes]int64
}

func (b *sampleBatch) mask() uint64 { return 1<<b.count - 1 }

func (b *sampleBatch) startNoise(demand []float64) {
	for lane := 0; lane < b.count && b.noise != nil; lane++ {
		b.noise.Start(lane, b.seed, b.samples[lane], demand)
	}
}

// outcome is what became of some samples, one a lane. Bit i of a mask stands for lane i.
type outcome struct {
	*limits.Verdict
	width, count int       // the lanes of an array, and those in use
	lowest       []float64 // each node's lowest head, at [node*width+lane]
	// cutOffAt returns the lanes in which a node was cut off. It is called only if any was.
	cutOffAt func(node int) uint64
	general  uint64    // lanes that needed the general solver
	timeline *timeline // nil for one time
}

// compile does the work that the engines of all threads can share, and returns their maker.
// The engines of a report also keep what a search has no use for.
func (s *Subject) compile(varyRoughness, forReport bool) (func() engine, error) {
	flows := s.Limits.LimitsVelocity()
	if s.isPeriod() {
		model, err := batch.CompilePeriod(s.Network, batch.PeriodOptions{
			VaryRoughness: varyRoughness, Flows: flows, General: s.General,
		})
		return func() engine { return newPeriodEngine(s, model, forReport) }, err
	}
	model, err := CompileInstant(s.Network, s.time(), varyRoughness, flows)
	return func() engine { return newInstantEngine(s, model, forReport) }, err
}
