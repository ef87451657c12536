package reliability

import (
	"math"
	"math/bits"

	"pipewright/inp"
	"pipewright/internal/vec"
)

// frame holds the hydraulic outcome of some samples, one a lane. Bit i of a mask stands for lane i.
type frame struct {
	lanes, count int // lanes from count on mean nothing
	// low and high are each node's extreme heads, at [node*lanes+lane]. For one time, high is nil.
	low, high []float64

	unconverged uint64
	cutOff      uint64   // lanes in which any demand has no source
	cutNodes    []uint64 // by node, and stale unless cutOff is set
	tooFast     []uint64 // by link, or nil without a velocity limit
}

// newFrame returns a frame that observe can fill.
func newFrame(s *Subject, lanes int) *frame {
	nodes := len(s.Network.Nodes)
	f := &frame{lanes: lanes, low: make([]float64, nodes*lanes), high: make([]float64, nodes*lanes), cutNodes: make([]uint64, nodes)}
	if !math.IsInf(s.Limits.MaxVelocity, 1) {
		f.tooFast = make([]uint64, len(s.Network.Links))
	}
	f.reset()
	return f
}

func (f *frame) reset() {
	f.count, f.unconverged, f.cutOff = 0, 0, 0
	clear(f.cutNodes)
	clear(f.tooFast)
	for i := range f.low {
		f.low[i], f.high[i] = math.Inf(1), math.Inf(-1)
	}
}

// observe takes in a node's head at one time. A head that is no number spoils the sample.
func (f *frame) observe(lane, node int, head float64) {
	if head-head != 0 {
		f.unconverged |= 1 << lane
	}
	i := node*f.lanes + lane
	if head < f.low[i] {
		f.low[i] = head
	}
	if head > f.high[i] {
		f.high[i] = head
	}
}

func (f *frame) cut(lane, node int) {
	f.cutOff |= 1 << lane
	f.cutNodes[node] |= 1 << lane
}

// judge turns frames into counts.
type judge struct {
	bounds   []vec.Interval // in the order of the limits' Nodes
	delivery []vec.Interval // the heads that deliver each demand in full, in a pressure-driven model
	links    int

	failed, scratch []uint64
}

func newJudge(s *Subject) *judge {
	set, options := s.Limits, &s.Network.Options
	j := &judge{failed: make([]uint64, len(set.Nodes)), scratch: make([]uint64, len(set.Nodes))}
	for _, node := range set.Nodes {
		j.bounds = append(j.bounds, vec.Interval{Low: set.MinHead[node], High: set.MaxHead[node], Row: int64(node)})
		if options.PressureDriven && set.Weight[node] > 0 {
			j.delivery = append(j.delivery, vec.Interval{Low: set.Head(node, options.RequiredPressure), High: math.Inf(1), Row: int64(node)})
		}
	}
	if !math.IsInf(set.MaxVelocity, 1) {
		j.links = len(s.Network.Links)
	}
	return j
}

// count adds a frame's verdicts to c.
func (j *judge) count(c *Counts, f *frame) {
	if len(c.Nodes) != len(j.bounds) || len(c.Links) != j.links {
		c.Nodes, c.Links = make([]int64, len(j.bounds)), make([]int64, j.links)
	}
	used := ^uint64(0) >> (64 - f.count)
	unconverged := f.unconverged & used
	solved, failures := used&^unconverged, unconverged|f.cutOff

	vec.Outside(j.failed, j.bounds, f.low, f.lanes)
	if f.high != nil {
		vec.Outside(j.scratch, j.bounds, f.high, f.lanes)
		for k, mask := range j.scratch {
			j.failed[k] |= mask
		}
	}
	if f.cutOff != 0 {
		for k := range j.failed {
			j.failed[k] |= f.cutNodes[j.bounds[k].Row]
		}
	}
	for k, mask := range j.failed {
		if mask = mask&used | unconverged; mask != 0 {
			failures |= mask
			c.Nodes[k] += ones(mask)
		}
	}
	for link, mask := range f.tooFast {
		failures |= mask
		c.Links[link] += ones(mask & solved)
	}
	if len(j.delivery) > 0 {
		short := f.cutOff
		vec.Outside(j.scratch, j.delivery, f.low, f.lanes)
		for _, mask := range j.scratch[:len(j.delivery)] {
			short |= mask
		}
		c.Undelivered += ones(short & solved)
	}
	c.Samples += int64(f.count)
	c.Failures += ones(failures & used)
	c.Unconverged += ones(unconverged)
	c.CutOff += ones(f.cutOff & solved)
}

func ones(mask uint64) int64 { return int64(bits.OnesCount64(mask)) }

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
