package study

import (
	"fmt"
	"math"

	"pipewright/inp"
	"pipewright/tools/internal/limits"
	"pipewright/tools/internal/stream"
)

// resultJudge shows the results of one run to a timeline of one lane, as steps.
type resultJudge struct {
	set      *limits.Set
	timeline *timeline
	columns  stream.Columns
	wanted   stream.Field // zero until the first result shows which arrays there are

	nodes, pipes []column
	nodeIndex    map[string]int

	span   stream.Span
	step   limits.Step
	steps  int    // seen in this run
	cutOff []bool // by node, in this step
	// The judge takes a span as a step at its first time. By node, these hold the true times of the extremes.
	lowestAt, highestAt []int64
}

// column is the place of a node or link in the arrays of a result.
type column struct{ element, place int }

func newResultJudge(s *Subject, columns stream.Record) (*resultJudge, error) {
	net, nodes := s.Network, len(s.Network.Nodes)
	j := &resultJudge{
		set: s.Limits, timeline: newTimeline(s, 1, true), nodeIndex: net.NodeIndex(),
		cutOff: make([]bool, nodes), lowestAt: make([]int64, nodes), highestAt: make([]int64, nodes),
	}
	j.step = limits.Step{Lanes: 1, Time: make([]int64, 1), Head: make([]float64, nodes)}
	j.step.CutOffAt = func(node int) uint64 {
		if j.cutOff[node] {
			return 1
		}
		return 0
	}
	j.timeline.lowestAt = func(node, _ int) int64 { return j.lowestAt[node] }
	j.timeline.highestAt = func(node, _ int) int64 { return j.highestAt[node] }
	if err := columns.Decode(&j.columns); err != nil {
		return nil, err
	}
	if err := j.bind(net); err != nil {
		return nil, columns.Errorf("%w", err)
	}
	return j, nil
}

// bind finds the columns of everything that has a limit, and of the tanks that are there.
func (j *resultJudge) bind(net *inp.Network) error {
	positions := func(ids []string) map[string]int {
		index := make(map[string]int, len(ids))
		for i, id := range ids {
			index[id] = i
		}
		return index
	}
	nodes, links := positions(j.columns.Nodes), positions(j.columns.Links)
	for _, node := range j.set.Nodes {
		place, found := nodes[net.Nodes[node].ID]
		if !found {
			return fmt.Errorf("the results leave out node %q, which has a demand or a limit", net.Nodes[node].ID)
		}
		j.nodes = append(j.nodes, column{node, place})
	}
	for _, node := range j.set.Tanks {
		if place, found := nodes[net.Nodes[node].ID]; found {
			j.nodes = append(j.nodes, column{node, place})
		} else if j.set.LimitsTanks() {
			return fmt.Errorf("the results leave out tank %q, which has a limit", net.Nodes[node].ID)
		}
	}
	if !j.set.LimitsVelocity() {
		return nil
	}
	j.step.Velocity = make([]float64, len(net.Links))
	for link := range net.Links {
		if place, found := links[net.Links[link].ID]; net.Links[link].Kind == inp.Pipe {
			if !found {
				return fmt.Errorf("the results leave out pipe %q, which has a velocity limit", net.Links[link].ID)
			}
			j.pipes = append(j.pipes, column{link, place})
		}
	}
	return nil
}

// seeResult judges a result and, if withSpans, the steps that it carries, in the order of time.
func (j *resultJudge) seeResult(record stream.Record, result *stream.Result, withSpans bool) error {
	pending := !withSpans || !result.Strict
	seeOwn := func() error {
		pending = false
		own := stream.Span{
			Time:      result.Time,
			Converged: result.Converged,
			CutOff:    result.CutOff,
			Lowest:    result.Head,
			Fastest:   result.Velocity,
		}
		if j.wanted&stream.Head == 0 {
			own.Lowest = result.Pressure
		}
		return j.seeSpan(record, &own, j.wanted&stream.Head == 0)
	}
	if withSpans {
		err := result.EachSpan(record, &j.columns, j.wanted, &j.span, func() error {
			if pending && j.span.Time > result.Time {
				if err := seeOwn(); err != nil {
					return err
				}
			}
			return j.seeSpan(record, &j.span, false)
		})
		if err != nil {
			return err
		}
	}
	if pending {
		return seeOwn()
	}
	return nil
}

// seeSpan judges a span. If isPressure, it has pressures in place of heads.
func (j *resultJudge) seeSpan(record stream.Record, span *stream.Span, isPressure bool) error {
	j.steps++
	if !span.Converged {
		j.seeUnconverged(span.Time)
		return nil
	}
	step := &j.step
	step.Time[0], step.CutOff = span.Time, min(1, uint64(len(span.CutOff)))
	clear(j.cutOff)
	for _, id := range span.CutOff {
		node, found := j.nodeIndex[id]
		if !found {
			return record.Errorf("result record: the cut-off node %q is not in the network", id)
		}
		j.cutOff[node] = true
	}
	for _, pipe := range j.pipes {
		step.Velocity[pipe.element] = math.Abs(span.Fastest[pipe.place])
	}
	j.seeHeads(span.Lowest, isPressure)
	if len(span.Highest) > 0 {
		j.seeHeads(span.Highest, false)
	}
	j.noteTimes(span)
	return nil
}

func (j *resultJudge) seeHeads(values []float64, isPressure bool) {
	for _, node := range j.nodes {
		head := values[node.place]
		if isPressure {
			head = j.set.Head(node.element, head)
		}
		j.step.Head[node.element] = head
	}
	j.timeline.see(&j.step)
}

func (j *resultJudge) noteTimes(span *stream.Span) {
	note := func(into []int64, node column, judged int64, exact []float64) {
		if judged == span.Time {
			into[node.element] = span.Time
			if len(exact) > 0 && exact[node.place] > float64(span.Time) {
				into[node.element] = int64(exact[node.place])
			}
		}
	}
	for _, node := range j.nodes {
		_, time := j.timeline.Lowest(node.element, 0)
		note(j.lowestAt, node, time, span.LowestTime)
		if !math.IsInf(j.set.MaxHead[node.element], 1) {
			_, time = j.timeline.Highest(node.element, 0)
			note(j.highestAt, node, time, span.HighestTime)
		}
	}
}

// seeUnconverged ends a run, as the first step without a solution does in a study.
func (j *resultJudge) seeUnconverged(time int64) {
	if !j.halted() {
		j.timeline.see(&limits.Step{
			Lanes: 1, Unconverged: 1, Time: []int64{time}, Head: j.step.Head, Velocity: j.step.Velocity,
		})
	}
}

func (j *resultJudge) halted() bool { return j.timeline.Unconverged() != 0 }

func (j *resultJudge) end() *outcome {
	j.steps = 0
	return j.timeline.end(1, 0)
}
