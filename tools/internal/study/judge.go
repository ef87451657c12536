package study

import (
	"math"
	"math/bits"

	"pipewright/internal/vec"
)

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
		j.bounds = append(j.bounds, headRange(node, set.MinHead[node], set.MaxHead[node]))
		if options.PressureDriven && set.Weight[node] > 0 {
			j.delivery = append(j.delivery, headRange(node, set.Head(node, options.RequiredPressure), math.Inf(1)))
		}
	}
	if s.limitsVelocity() {
		j.links = len(s.Network.Links)
	}
	return j
}

// headRange widens a node's bounds by the rounding of a head's eight digits, so that
// one which a valve holds exactly at its limit keeps it, in a solve as in a record.
func headRange(node int, low, high float64) vec.Interval {
	rounding := func(head float64) float64 { return 1e-7 * (1 + math.Abs(head)) }
	return vec.Interval{Low: low - rounding(low), High: high + rounding(high), Row: int64(node)}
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
