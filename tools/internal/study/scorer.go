package study

import (
	"context"

	"pipewright/tools/internal/sample"
)

// Scorer counts the failures of one design after another. It serves one thread.
type Scorer struct {
	subject *Subject
	engine  engine
	layout  sample.Layout
	sampler *sample.Sampler
	batch   sampleBatch
	counter counter

	// Solves counts the samples and quadrature points solved so far.
	Solves int64
}

// NewScorer returns a scorer of the subject's network as it is. Call Draw before Count.
func NewScorer(subject *Subject) (*Scorer, error) {
	layout, err := subject.Inputs.Layout(subject.Network)
	if err != nil {
		return nil, err
	}
	newEngine, err := subject.compile(len(layout.Pipes) > 0, false)
	if err != nil {
		return nil, err
	}
	return newScorer(subject, newEngine(), layout), nil
}

func newScorer(subject *Subject, engine engine, layout sample.Layout) *Scorer {
	return &Scorer{
		subject: subject, engine: engine, layout: layout, counter: newCounter(subject),
		sampler: subject.Inputs.NewSampler(layout, 1, 0),
		batch:   sampleBatch{noise: subject.Inputs.NewNoise(layout, subject.Network.Times, lanes)},
	}
}

// Subject returns what is scored.
func (s *Scorer) Subject() *Subject { return s.subject }

// Resize turns to another design, given by the diameter and roughness of every
// link. Diameter zero takes a pipe away. The values of pumps and valves are ignored.
func (s *Scorer) Resize(diameters, roughnesses []float64) error {
	return s.engine.resize(diameters, roughnesses)
}

// Draw chooses the samples: those of a study of this size and seed. Any range of
// them is a fair sample, so designs can be raced by growing the range.
func (s *Scorer) Draw(samples int64, seed uint64) {
	s.sampler.Reset(samples, seed)
	s.batch.seed = seed
}

// Count adds the verdicts on the samples from first up to but not including end.
func (s *Scorer) Count(counts *Counts, first, end int64) {
	_ = s.each(context.Background(), first, end, func(o *outcome) { s.counter.count(counts, o) }) // which never ends
}

// each solves a range of samples, unless the context ends first.
func (s *Scorer) each(ctx context.Context, first, end int64, visit func(*outcome)) error {
	demand, roughness := s.engine.multipliers()
	s.Solves += max(0, end-first)
	for b := &s.batch; first < end; first += lanes {
		s.sampler.Fill(first, lanes, demand, roughness)
		b.count = int(min(lanes, end-first))
		for lane := range b.count {
			b.samples[lane] = first + int64(lane)
		}
		o := s.engine.solve(ctx, b)
		if o == nil {
			return ctx.Err()
		}
		visit(o)
	}
	return nil
}
