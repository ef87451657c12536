package study

import (
	"math"

	"pipewright/inp"
	"pipewright/internal/vec"
)

// gauge gathers the statistics of each node's lowest head, over the samples in which it has a meaningful one.
type gauge struct {
	net     *inp.Network
	moments []vec.Moments
	peaks   []float64 // the highest heads of periods
	counts  []int64   // of the values added one by one
	whole   int64     // values added to every node at once
	started bool
}

func newGauge(s *Subject) *gauge {
	nodes := s.Limits.Nodes
	g := &gauge{net: s.Network, moments: make([]vec.Moments, len(nodes)), peaks: make([]float64, len(nodes)), counts: make([]int64, len(nodes))}
	for k, node := range nodes {
		g.moments[k].Row = int64(node)
	}
	g.drain(nil)
	return g
}

func (g *gauge) add(f *frame) {
	if g.started && f.count == f.lanes && f.high == nil && f.unconverged|f.cutOff == 0 {
		vec.Accumulate(g.moments, f.low, f.lanes)
		g.whole += int64(f.lanes)
		return
	}
	g.started = true
	for k := range g.moments {
		m, skipped := &g.moments[k], f.unconverged
		if f.cutOff != 0 {
			skipped |= f.cutNodes[m.Row]
		}
		row := int(m.Row) * f.lanes
		for lane, head := range f.low[row:][:f.count] {
			if skipped>>lane&1 != 0 {
				continue
			}
			if g.counts[k]+g.whole == 0 {
				m.Origin = head
			}
			m.Add(lane, head)
			g.counts[k]++
			if f.high != nil {
				g.peaks[k] = max(g.peaks[k], f.high[row+lane])
			}
		}
	}
}

// drain appends each node's summary to heads, and starts afresh.
func (g *gauge) drain(heads []summary) []summary {
	for k := range g.moments {
		m, count := &g.moments[k], g.counts[k]+g.whole
		sum, squares, least, most := m.Total()
		offset := sum / float64(max(count, 1))
		heads = append(heads, summary{count, m.Origin + offset, max(0, squares-offset*sum), least, max(most, g.peaks[k])})
		m.Reset()
		m.Origin, g.counts[k], g.peaks[k] = g.net.Nodes[m.Row].Elevation, 0, math.Inf(-1)
	}
	g.whole, g.started = 0, false
	return heads
}
