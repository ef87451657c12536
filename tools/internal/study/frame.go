package study

import "math"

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
	if s.limitsVelocity() {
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
