package wsolve

import (
	"errors"
	"fmt"
	"io"

	"pipewright/internal/parallel"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

const (
	// chunkValues is about how many numbers the results of one job hold.
	chunkValues = 32 << 10
	// maxHeld is how much text a job gathers before it waits for its turn to write.
	maxHeld = 8 << 20
)

// scenarioSolver solves scenarios on one thread. It may hold some back until flush.
type scenarioSolver interface {
	solve(*sample.Scenario, listener) error
	flush(listener) error
}

// job is a run of records, and what has to be written for them.
type job struct {
	*request
	chunk    stream.Chunk
	indexes  []int64 // of the scenario in each record, or NoScenario
	text     []byte
	warnings []warning
	err      error

	// Each channel is closed once its job has been written, or the study has failed.
	previous, done chan struct{}
	failed         chan struct{}
}

// solveScenarios solves the rest of the stream on several threads, and writes in the order that it read.
func (s *request) solveScenarios(in *stream.Reader, threads int, partial bool) error {
	layout, err := s.sampling.Bind(s.net)
	if err != nil {
		return fmt.Errorf("%s: sampling record: %w", in.Name(), err)
	}
	newSolver, lanes, err := s.compileScenarios(layout)
	if err != nil {
		return fmt.Errorf("%s: %w", in.Name(), err)
	}
	_, _, times := s.reportTimes()
	size := lanes * max(1, chunkValues/(lanes*times*3*(len(s.net.Nodes)+len(s.net.Links))))
	tally := s.sampling.NewTally(partial)
	latest, failed := make(chan struct{}), make(chan struct{})
	close(latest)

	err = parallel.Ordered[job]{
		Threads: threads,
		Next: func(j *job) (bool, error) {
			j.request, j.failed, j.previous, j.done = s, failed, latest, make(chan struct{})
			latest = j.done
			return j.read(in, size)
		},
		NewWorker: func() (func(*job) error, error) {
			solver, scenario := newSolver(), new(sample.Scenario)
			return func(j *job) error {
				j.err = j.solve(solver, scenario) // finish reports it, after releasing the jobs that wait
				return nil
			}, nil
		},
		Finish: func(j *job) error {
			err := j.finish(tally)
			if err != nil {
				close(failed)
			} else {
				close(j.done)
			}
			return err
		},
	}.Run()
	if err != nil {
		return err
	}
	if err := tally.Finish(); err != nil {
		return fmt.Errorf("%s: %w", in.Name(), err)
	}
	return nil
}

func (j *job) read(in *stream.Reader, size int) (bool, error) {
	j.chunk.Reset()
	for len(j.chunk.Records) < size {
		record, err := in.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return false, err
		}
		j.chunk.Add(record)
	}
	return len(j.chunk.Records) > 0, nil
}

func (j *job) solve(solver scenarioSolver, scenario *sample.Scenario) error {
	j.indexes = j.indexes[:0]
	for _, record := range j.chunk.Records {
		var err error
		if record.Type != sample.ScenarioType {
			scenario.Index = stream.NoScenario
			err = errors.Join(solver.flush(j), j.pass(record))
		} else if err = scenario.Parse(record, j.sampling); err == nil {
			err = solver.solve(scenario, j)
		}
		if err != nil {
			return err
		}
		j.indexes = append(j.indexes, scenario.Index)
	}
	return solver.flush(j)
}

func (j *job) pass(record stream.Record) error {
	if j.format == stream.NDJSON {
		j.text = append(append(j.text, record.Line...), '\n')
	}
	return checkPassable(record)
}

func (j *job) warn(w warning) {
	j.warnings = append(j.warnings, w)
	if j.format == stream.NDJSON {
		j.text = w.appendRecord(j.text)
	}
}

// result gathers text. A long period is written as it goes, once all earlier jobs have been.
func (j *job) result(r *stream.Result) error {
	j.text = j.appendResult(j.text, r)
	if len(j.text) < maxHeld {
		return nil
	}
	select {
	case <-j.previous:
		return j.write()
	case <-j.failed:
		return errors.New("an earlier scenario failed")
	}
}

func (j *job) write() error {
	for _, w := range j.warnings {
		j.request.warnings.add(w)
	}
	_, err := j.out.Write(j.text)
	j.text, j.warnings = j.text[:0], j.warnings[:0]
	return err
}

func (j *job) finish(tally *sample.Tally) error {
	for i, index := range j.indexes {
		if index == stream.NoScenario {
			continue
		}
		if err := tally.Add(index); err != nil {
			return j.chunk.Records[i].Errorf("%w", err)
		}
	}
	if j.err != nil {
		return j.err
	}
	return j.write()
}
