package study

import (
	"context"
	"errors"
	"fmt"

	"pipewright/internal/parallel"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

// Study is one measurement of a subject, by Sample, ReadScenarios or ReadResults.
// If its context ends, it reports on the samples done by then, as Partial and Interrupted.
type Study struct {
	*Subject
	// Header gives the number of samples, the seed and the shard: those to draw, or those that a stream announced.
	Header  *sample.Header
	Threads int
	// Shard, if set, picks one part out of a stream that holds the whole study.
	Shard sample.Shard
	// Partial accepts a stream that lacks some scenarios.
	Partial bool
	// Progress, if set, is told the number of samples done after every few.
	Progress func(samples int64)

	tally    *sample.Tally
	findings findings
}

// chunkSize returns how many samples a thread takes at once. It does not depend
// on the number of threads, and so neither does the rounding of the statistics.
func (s *Study) chunkSize() int64 {
	const mostSamples, mostHeads, fewestSamples, fewestChunks = 8192, 1 << 20, 64, 64
	size, least := int64(mostSamples), int64(fewestSamples)
	if s.isPeriod() {
		size, least = 4*lanes, lanes
	}
	first, end := s.Header.Shard.Range(s.Header.Samples)
	for size > least && (size*int64(len(s.Network.Nodes)) > mostHeads || size*fewestChunks > end-first) {
		size /= 2
	}
	return size
}

// Sample draws the header's samples and judges them.
func (s *Study) Sample(ctx context.Context) (*Report, error) {
	layout, err := s.Inputs.Layout(s.Network)
	if err != nil {
		return nil, err
	}
	newEngine, err := s.compile(len(layout.Pipes) > 0, true)
	if err != nil {
		return nil, err
	}
	type chunk struct {
		first, end int64
		findings
	}
	s.start()
	size := s.chunkSize()
	if block := int64(s.Inputs.BlockSize()); !s.isPeriod() && s.Header.Samples >= 8*block {
		size = max(size, block) // or each thread would draw every block
	}
	next, end := s.Header.Shard.Range(s.Header.Samples)
	err = parallel.Ordered[chunk]{
		Threads: s.Threads,
		Next: func(c *chunk) (bool, error) {
			c.first, c.end = next, min(end, (next/size+1)*size)
			next = c.end
			return c.first < end && ctx.Err() == nil, nil
		},
		NewWorker: func() (func(*chunk) error, error) {
			scorer, collector := newScorer(s.Subject, newEngine(), layout), newCollector(s.Subject)
			scorer.Draw(s.Header.Samples, s.Header.Seed)
			return func(c *chunk) error {
				collector.begin(&c.findings)
				defer collector.end()
				return scorer.each(ctx, c.first, c.end, collector.add)
			}, nil
		},
		Finish: func(c *chunk) error {
			s.join(&c.findings)
			return nil
		},
	}.Run()
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	return s.report(ctx)
}

func (s *Study) start() {
	s.tally = s.Header.NewTally(s.Partial)
	s.findings = findings{Counts: Counts{Nodes: make([]int64, len(s.Limits.Nodes))}}
	s.findings.reset(s.Subject)
}

// keeps reports whether a scenario of the stream is in the shard asked for.
func (s *Study) keeps(scenario int64) bool {
	first, end := s.Shard.Range(s.Header.Samples)
	return scenario >= first && scenario < end
}

func (s *Study) join(f *findings) {
	s.findings.join(f)
	s.progress()
}

func (s *Study) progress() {
	if s.Progress != nil {
		s.Progress(s.findings.Samples)
	}
}

// ErrInterrupted is the error of a study whose context ended before any sample was done.
var ErrInterrupted = errors.New("interrupted before any sample was done")

func (s *Study) report(ctx context.Context) (r *Report, err error) {
	r = newReport(s.Subject, &s.findings)
	r.Shard = s.Header.Shard
	if r.Shard.Count == 0 {
		r.Shard = s.Shard
	}
	first, end := r.Shard.Range(s.Header.Samples)
	r.Partial = r.Samples < end-first
	r.Interrupted = r.Partial && ctx.Err() != nil
	if r.Interrupted && r.Samples == 0 {
		return nil, ErrInterrupted
	}
	r.derive()
	r.Study, err = newIdentity(s.Subject, s.Header)
	return r, err
}

// finishStream reports on a stream that has ended, if it ended where it should.
func (s *Study) finishStream(ctx context.Context, in *stream.Reader) (*Report, error) {
	if ctx.Err() != nil {
		return s.report(ctx)
	}
	if err := s.tally.Finish(); err != nil {
		return nil, fmt.Errorf("%s: %w", in.Name(), err)
	}
	r, err := s.report(ctx)
	if err == nil && r.Samples == 0 && r.Partial {
		return nil, fmt.Errorf("%s: the stream ends before its first whole scenario", in.Name())
	}
	return r, err
}

func secondStudy(record stream.Record) error {
	return record.Errorf("a %s record opens a second study; the shards of one study are joined by --merge", record.Type)
}
