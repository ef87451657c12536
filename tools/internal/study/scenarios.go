package study

import (
	"context"
	"errors"
	"fmt"
	"io"

	"pipewright/internal/parallel"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

// maxChunkBytes bounds the text of the scenarios that one thread holds.
const maxChunkBytes = 1 << 20

// scenarioChunk is some scenario records, and what a thread made of them.
type scenarioChunk struct {
	text    []byte
	records []stream.Record
	indexes []int64
	findings
}

// ReadScenarios solves and judges the scenarios that follow the header.
func (s *Study) ReadScenarios(ctx context.Context, in *stream.Reader) (*Report, error) {
	layout, err := s.Header.Bind(s.Network)
	if err != nil {
		return nil, fmt.Errorf("%s: sampling record: %w", in.Name(), err)
	}
	newEngine, err := s.compile(len(layout.Pipes) > 0, true)
	if err != nil {
		return nil, err
	}
	s.start()
	size := int(s.chunkSize())
	err = parallel.Ordered[scenarioChunk]{
		Threads: s.Threads,
		Next: func(c *scenarioChunk) (bool, error) {
			if ctx.Err() != nil {
				return false, nil
			}
			return c.read(in, size)
		},
		NewWorker: func() (func(*scenarioChunk) error, error) {
			w := &scenarioWorker{Study: s, engine: newEngine(), layout: layout, collector: newCollector(s.Subject)}
			w.batch = sampleBatch{noise: s.Inputs.NewNoise(layout, s.Network.Times, lanes), seed: s.Header.Seed}
			return func(c *scenarioChunk) error { return w.work(ctx, c) }, nil
		},
		Finish: func(c *scenarioChunk) error {
			for i, index := range c.indexes {
				if err := s.tally.Add(index); err != nil {
					return c.records[i].Errorf("%w", err)
				}
			}
			s.join(&c.findings)
			return nil
		},
	}.Run()
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	return s.finishStream(ctx, in)
}

// read copies the next scenarios, ending on a whole number of blocks of lanes where it can.
func (c *scenarioChunk) read(in *stream.Reader, most int) (bool, error) {
	c.text, c.records = c.text[:0], c.records[:0]
	for len(c.records) < most && (len(c.text) < maxChunkBytes || len(c.records)%lanes != 0) {
		record, err := in.Next()
		switch {
		case errors.Is(err, io.EOF):
			return len(c.records) > 0, nil
		case err != nil:
			return false, err
		case record.Type == sample.HeaderType || record.Type == "network" || record.Type == "columns":
			return false, secondStudy(record)
		case record.Type == sample.ScenarioType:
			// If text moves as it grows, the earlier records keep the old copy.
			c.text = append(c.text, record.Line...)
			record.Line = c.text[len(c.text)-len(record.Line):]
			c.records = append(c.records, record)
		}
	}
	return true, nil
}

type scenarioWorker struct {
	*Study
	engine    engine
	layout    sample.Layout
	collector *collector
	batch     sampleBatch
	scenario  sample.Scenario
}

func (w *scenarioWorker) work(ctx context.Context, c *scenarioChunk) error {
	w.collector.begin(&c.findings)
	defer w.collector.end()
	c.indexes = c.indexes[:0]
	b := &w.batch
	b.count = 0
	demand, roughness := w.engine.multipliers()
	for i, record := range c.records {
		if err := w.scenario.Parse(record, w.Header); err != nil {
			return err
		}
		c.indexes = append(c.indexes, w.scenario.Index)
		if w.keeps(w.scenario.Index) {
			w.layout.Place(&w.scenario, b.count, lanes, demand, roughness)
			b.samples[b.count] = w.scenario.Index
			b.count++
		}
		if b.count == lanes || b.count > 0 && i == len(c.records)-1 {
			o := w.engine.solve(ctx, b)
			if o == nil {
				return ctx.Err()
			}
			w.collector.add(o)
			b.count = 0
		}
	}
	return nil
}
