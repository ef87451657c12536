package study

import (
	"fmt"
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/tools/internal/sample"
	"pipewright/tools/internal/stream"
)

// resultLanes is how many samples of results are judged together.
const resultLanes = 16

// resultReader folds the results of each scenario into a lane of a frame.
type resultReader struct {
	*Study
	columns stream.Columns
	result  stream.Result
	wanted  stream.Field // zero until the first result shows which arrays there are

	nodeColumns []int // of each of the limits' Nodes
	pipeColumns [][2]int
	nodeIndex   map[string]int

	// The scenario under way.
	scenario     int64
	seen, judged int
	previousTime int64
	frame        *frame
	judge        *judge
	gauge        *gauge
}

// ReadResults judges the results that follow a `columns` record.
func (s *Study) ReadResults(columns stream.Record, in *stream.Reader) (*Report, error) {
	r := &resultReader{Study: s, frame: newFrame(s.Subject, resultLanes), judge: newJudge(s.Subject), gauge: newGauge(s.Subject)}
	if err := columns.Decode(&r.columns); err != nil {
		return nil, err
	}
	if err := r.bind(); err != nil {
		return nil, columns.Errorf("%w", err)
	}
	s.start()
	err := in.Each(func(record stream.Record) error {
		switch record.Type {
		case "result":
			return r.add(record)
		case "columns", "network", sample.HeaderType:
			return secondStudy(record)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if dropped := s.Partial && r.seen < r.columns.Times; r.seen > 0 && !dropped {
		if err := r.endScenario(); err != nil {
			return nil, fmt.Errorf("%s: %w", in.Name(), err)
		}
	}
	r.flush()
	s.join(&Counts{}, r.gauge.drain(nil))
	return s.finishStream(in)
}

// bind finds the columns of everything that has a limit.
func (r *resultReader) bind() error {
	net := r.Network
	positions := func(ids []string) map[string]int {
		index := make(map[string]int, len(ids))
		for i, id := range ids {
			index[id] = i
		}
		return index
	}
	nodes, links := positions(r.columns.Nodes), positions(r.columns.Links)
	for _, node := range r.Limits.Nodes {
		column, found := nodes[net.Nodes[node].ID]
		if !found {
			return fmt.Errorf("the results leave out node %q, which has a demand or a limit", net.Nodes[node].ID)
		}
		r.nodeColumns = append(r.nodeColumns, column)
	}
	for link := range r.frame.tooFast {
		if column, found := links[net.Links[link].ID]; net.Links[link].Kind == inp.Pipe {
			if !found {
				return fmt.Errorf("the results leave out pipe %q, which has a velocity limit", net.Links[link].ID)
			}
			r.pipeColumns = append(r.pipeColumns, [2]int{link, column})
		}
	}
	r.nodeIndex = net.NodeIndex()
	return nil
}

// chooseFields picks the arrays to parse: heads, or pressures if there are none.
func (r *resultReader) chooseFields(first stream.Record) error {
	var names []string
	err := first.Fields(func(name, _ []byte) error {
		names = append(names, string(name))
		return nil
	})
	switch {
	case err != nil:
		return err
	case slices.Contains(names, "head"):
		r.wanted = stream.Head
	case slices.Contains(names, "pressure"):
		r.wanted = stream.Pressure
	default:
		return first.Errorf("the results have neither head nor pressure")
	}
	if len(r.pipeColumns) > 0 {
		r.wanted |= stream.Velocity
	}
	return nil
}

func (r *resultReader) add(record stream.Record) error {
	if r.wanted == 0 {
		if err := r.chooseFields(record); err != nil {
			return err
		}
	}
	if err := r.result.Parse(record, &r.columns, r.wanted); err != nil {
		return err
	}
	scenario := r.result.Scenario
	if scenario == stream.NoScenario && r.Header.Samples == 1 {
		scenario = 0
	}
	if scenario < 0 {
		return record.Errorf(`result record: "scenario" is missing or negative`)
	}
	if r.seen > 0 && scenario != r.scenario {
		if err := r.endScenario(); err != nil {
			return record.Errorf("%w", err)
		}
	}
	if r.seen == 0 {
		if err := r.tally.Add(scenario); err != nil {
			return record.Errorf("%w", err)
		}
	} else if r.result.Time <= r.previousTime {
		return record.Errorf("scenario %d is repeated or out of order: time %d comes after %d", scenario, r.result.Time, r.previousTime)
	}
	r.scenario, r.previousTime = scenario, r.result.Time
	r.seen++
	if r.At != nil && *r.At != r.result.Time || !r.keeps(scenario) {
		return nil
	}
	r.judged++
	return r.observe(record)
}

func (r *resultReader) observe(record stream.Record) error {
	f, lane, result := r.frame, r.frame.count, &r.result
	if !result.Converged {
		f.unconverged |= 1 << lane
	}
	for k, node := range r.Limits.Nodes {
		if r.wanted&stream.Head != 0 {
			f.observe(lane, node, result.Head[r.nodeColumns[k]])
		} else {
			f.observe(lane, node, r.Limits.Head(node, result.Pressure[r.nodeColumns[k]]))
		}
	}
	for _, pipe := range r.pipeColumns {
		if !(math.Abs(result.Velocity[pipe[1]]) <= r.Limits.MaxVelocity) {
			f.tooFast[pipe[0]] |= 1 << lane
		}
	}
	for _, id := range result.CutOff {
		node, found := r.nodeIndex[id]
		if !found {
			return record.Errorf("result record: the cut-off node %q is not in the network", id)
		}
		f.cut(lane, node)
	}
	return nil
}

// endScenario closes the lane. A run that halts for want of convergence may have fewer results than the others.
func (r *resultReader) endScenario() error {
	halted := r.frame.unconverged>>r.frame.count&1 != 0 || !r.result.Converged
	if r.seen < r.columns.Times && !halted {
		return fmt.Errorf("scenario %d ends early, after %d of %d times", r.scenario, r.seen, r.columns.Times)
	}
	if r.keeps(r.scenario) {
		if r.judged == 0 && !halted {
			return fmt.Errorf("scenario %d has no result at %s", r.scenario, inp.FormatTime(*r.At))
		}
		if r.judged == 0 {
			r.frame.unconverged |= 1 << r.frame.count
		}
		if r.frame.count++; r.frame.count == resultLanes {
			r.flush()
		}
	}
	r.seen, r.judged = 0, 0
	return nil
}

func (r *resultReader) flush() {
	r.judge.count(&r.counts, r.frame)
	r.gauge.add(r.frame)
	r.frame.reset()
}
