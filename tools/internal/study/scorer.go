package study

import "pipewright/tools/internal/sample"

// Scorer counts the failures of one design after another. It serves one thread.
type Scorer struct {
	subject *Subject
	engine  engine
	layout  sample.Layout
	sampler *sample.Sampler
	judge   *judge

	// Solves counts the samples and quadrature points solved so far.
	Solves int64
}

// NewScorer returns a scorer of the subject's network as it is. Call Draw before Count.
func NewScorer(subject *Subject) (*Scorer, error) {
	layout, err := subject.Inputs.Layout(subject.Network)
	if err != nil {
		return nil, err
	}
	newEngine, err := subject.compile(len(layout.Pipes) > 0)
	if err != nil {
		return nil, err
	}
	return newScorer(subject, newEngine(), layout), nil
}

func newScorer(subject *Subject, engine engine, layout sample.Layout) *Scorer {
	return &Scorer{subject: subject, engine: engine, layout: layout, sampler: subject.Inputs.NewSampler(layout, 1, 0), judge: newJudge(subject)}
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
func (s *Scorer) Draw(samples int64, seed uint64) { s.sampler.Reset(samples, seed) }

// Count adds the verdicts on the samples from first up to but not including end.
func (s *Scorer) Count(counts *Counts, first, end int64) { s.count(counts, first, end, nil) }

func (s *Scorer) count(counts *Counts, first, end int64, gauge *gauge) {
	lanes := s.engine.lanes()
	demand, roughness := s.engine.multipliers()
	s.Solves += max(0, end-first)
	for ; first < end; first += int64(lanes) {
		s.sampler.Fill(first, lanes, demand, roughness)
		f := s.engine.solve(int(min(int64(lanes), end-first)))
		s.judge.count(counts, f)
		if gauge != nil {
			gauge.add(f)
		}
	}
}
