package study

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/internal/vec"
	"pipewright/tools/internal/stream"
)

// Selection is the nodes and links, by position, whose heads and velocities a stream's results have.
type Selection struct{ Nodes, Links []int }

// Solution is one solved step of one run.
type Solution interface {
	Head(node int) float64
	Velocity(link int) float64
}

// SpanWriter condenses the steps of a run into the spans of result records, so that a
// study that reads them gives the verdict that it would have given on the steps.
type SpanWriter struct {
	Selection
	intervals
	span   stream.Span
	steps  int // in span
	closed []spanText
}

type spanText struct {
	time int64
	text []byte
}

// NewSpanWriter returns a writer for runs of a network.
func NewSpanWriter(net *inp.Network, selected Selection) *SpanWriter {
	return &SpanWriter{Selection: selected, intervals: intervalsOf(net.Times)}
}

// Add takes in a step, with the IDs of the junctions that it cuts off. A nil solution did not converge.
func (w *SpanWriter) Add(time int64, solution Solution, cutOff []string) {
	s := &w.span
	// A verdict also depends on the time of a step: on its interval, and on whether it is the first or the last.
	if s.Time == 0 || w.of(time) != w.of(s.Time) || time >= w.duration ||
		solution == nil || !slices.Equal(cutOff, s.CutOff) {
		w.Close()
	}
	w.steps++
	if w.steps == 1 {
		w.open(time, solution != nil, cutOff)
	}
	if solution == nil {
		w.Close()
		return
	}
	for k, node := range w.Nodes {
		head := solution.Head(node)
		if vec.Coarse(head) < vec.Coarse(s.Lowest[k]) {
			s.LowestTime[k] = float64(time)
		}
		if vec.Coarse(head) > vec.Coarse(s.Highest[k]) {
			s.HighestTime[k] = float64(time)
		}
		s.Lowest[k], s.Highest[k] = min(s.Lowest[k], head), max(s.Highest[k], head)
	}
	for k, link := range w.Links {
		s.Fastest[k] = max(s.Fastest[k], solution.Velocity(link))
	}
}

func (w *SpanWriter) open(time int64, converged bool, cutOff []string) {
	s, nodes := &w.span, len(w.Nodes)
	s.Time, s.Converged, s.CutOff = time, converged, append(s.CutOff[:0], cutOff...)
	s.Lowest, s.Highest, s.Fastest = zeroed(s.Lowest, nodes), zeroed(s.Highest, nodes), zeroed(s.Fastest, len(w.Links))
	s.LowestTime, s.HighestTime = zeroed(s.LowestTime, nodes), zeroed(s.HighestTime, nodes)
	for k := range nodes {
		s.Lowest[k], s.Highest[k] = math.Inf(1), math.Inf(-1)
	}
}

// Close ends the span under way.
func (w *SpanWriter) Close() {
	if w.steps == 0 {
		return
	}
	span := w.span
	if w.steps == 1 {
		span.LowestTime, span.Highest, span.HighestTime = nil, nil, nil
	}
	w.closed, w.steps = append(w.closed, spanText{span.Time, span.Append(nil)}), 0
}

// isPast reports whether every span that begins by a time has been closed, although the run goes on.
func (w *SpanWriter) isPast(time int64) bool { return w.steps > 0 && w.span.Time > time }

// Take removes the closed spans that begin by a time, and returns their text in the memory of dst.
func (w *SpanWriter) Take(dst []byte, until int64) []byte {
	dst = dst[:0]
	for len(w.closed) > 0 && w.closed[0].time <= until {
		if len(dst) > 0 {
			dst = append(dst, ',')
		}
		dst = append(dst, w.closed[0].text...)
		w.closed[0], w.closed = spanText{}, w.closed[1:]
	}
	return dst
}

func (w *SpanWriter) reset() { w.steps, w.closed = 0, nil }
