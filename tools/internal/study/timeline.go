package study

import (
	"math"

	"pipewright/inp"
	"pipewright/internal/vec"
	"pipewright/tools/internal/limits"
)

// intervals divides a period by its report step, from time zero.
type intervals struct{ step, duration int64 }

func intervalsOf(times inp.Times) intervals {
	return intervals{times.InForce().ReportStep, times.Duration}
}

// of returns the interval that holds a time. The last one also takes a step that ends after the duration.
func (i intervals) of(time int64) int { return int(min(time, i.duration) / i.step) }

func (i intervals) count() int { return i.of(i.duration) + 1 }

// timeline judges runs step by step. For a report it also notes when they fail, and the highest heads.
type timeline struct {
	*limits.Judge
	intervals
	outcome outcome

	failures []int64 // the runs that have failed in each interval, or nil before any has
	latest   []int   // by lane, the last interval in which its run was counted
	// peaks has for High the highest head that each of the limits' Nodes has had in any run.
	// It is nil but for a report.
	peaks  []vec.Interval
	higher []uint64

	// lowestAt and highestAt return when a node had its extreme heads in a run.
	lowestAt, highestAt func(node, lane int) int64
}

func newTimeline(s *Subject, width int, forReport bool) *timeline {
	judge := limits.NewJudge(s.Network, s.Limits, width)
	t := &timeline{Judge: judge, intervals: intervalsOf(s.Network.Times), latest: make([]int, width)}
	t.outcome = outcome{width: width, lowest: judge.LowestHeads(), cutOffAt: judge.WasCutOff, timeline: t}
	timeOf := func(_ float64, time int64) int64 { return time }
	t.lowestAt = func(node, lane int) int64 { return timeOf(judge.Lowest(node, lane)) }
	t.highestAt = func(node, lane int) int64 { return timeOf(judge.Highest(node, lane)) }
	if forReport {
		t.peaks, t.higher = make([]vec.Interval, len(s.Limits.Nodes)), make([]uint64, len(s.Limits.Nodes))
		for k, node := range s.Limits.Nodes {
			t.peaks[k] = vec.Interval{Low: math.Inf(-1), High: math.Inf(-1), Row: int64(node)}
		}
	}
	return t
}

func (t *timeline) begin() {
	t.Begin(t.All())
	for lane := range t.latest {
		t.latest[lane] = -1
	}
}

func (t *timeline) see(step *limits.Step) {
	failed := t.See(step)
	if t.peaks == nil {
		return
	}
	for lane := range limits.Each(failed) {
		if interval := t.of(step.Time[lane]); interval > t.latest[lane] {
			if t.failures == nil {
				t.failures = make([]int64, t.count())
			}
			t.latest[lane] = interval
			t.failures[interval]++
		}
	}
	width, solved := len(t.latest), step.Lanes&^step.Unconverged
	vec.Outside(t.higher, t.peaks, step.Head, width)
	for k, higher := range t.higher {
		for lane := range limits.Each(higher & solved) {
			peak := &t.peaks[k]
			if head := step.Head[int(peak.Row)*width+lane]; head > peak.High && head <= math.MaxFloat64 {
				peak.High = head
			}
		}
	}
}

// end returns the outcome of the runs in the first lanes.
func (t *timeline) end(count int, general uint64) *outcome {
	t.outcome.Verdict, t.outcome.count, t.outcome.general = t.Verdict(1<<count-1), count, general
	return &t.outcome
}
