package study

import (
	"math"
	"slices"

	"pipewright/internal/vec"
	"pipewright/tools/internal/limits"
)

// findings are all that a report says of some samples.
type findings struct {
	Counts
	nodes []nodeFindings // in the order of the limits' Nodes
	tanks []tankFindings // in the order of the limits' Tanks, over a period
	times []int64        // failures by report interval, or nil if there are none
}

// nodeFindings describe a node's lowest head in each sample in which it has a meaningful one.
// Over a period, most is the highest head at any time.
type nodeFindings struct {
	summary
	// Over a period: its extreme heads, the highest (negated) only if it has a maximum,
	// and the earliest time that it was cut off.
	lowest, highest, cutOff moment
}

type tankFindings struct {
	emptied, failures int64
	lowest            moment
	firstEmpty        moment
}

// moment is the least of some values, with its time. The zero moment holds none.
type moment struct {
	known bool
	value float64
	time  int64
}

// join keeps the lesser value and, of equals, the earlier, so that the order of joining is of no account.
func (m *moment) join(other moment) {
	if other.known && (!m.known || other.value < m.value || other.value == m.value && other.time < m.time) {
		*m = other
	}
}

func earliest(time int64) moment { return moment{known: true, time: time} }

func (f *findings) reset(s *Subject) {
	f.Reset()
	f.nodes, f.tanks = zeroed(f.nodes, len(s.Limits.Nodes)), zeroed(f.tanks, len(s.Limits.Tanks))
	clear(f.times)
}

func zeroed[T any](values []T, length int) []T {
	values = slices.Grow(values[:0], length)[:length]
	clear(values)
	return values
}

func (f *findings) join(other *findings) {
	f.Add(&other.Counts)
	f.times = addEach(f.times, other.times)
	for k := range other.nodes {
		f.nodes[k].join(&other.nodes[k])
	}
	for k := range other.tanks {
		f.tanks[k].join(&other.tanks[k])
	}
}

func (n *nodeFindings) join(other *nodeFindings) {
	n.summary.join(other.summary)
	n.lowest.join(other.lowest)
	n.highest.join(other.highest)
	n.cutOff.join(other.cutOff)
}

func (t *tankFindings) join(other *tankFindings) {
	t.emptied, t.failures = t.emptied+other.emptied, t.failures+other.failures
	t.lowest.join(other.lowest)
	t.firstEmpty.join(other.firstEmpty)
}

// collector turns outcomes into findings, on one thread.
type collector struct {
	*Subject
	counter
	into     *findings
	timeline *timeline // of the outcomes, if they are of a period

	moments []vec.Moments
	added   []int64 // by node, values added one by one
	whole   int64   // values added to every node at once
	started bool
}

func newCollector(s *Subject) *collector {
	nodes := len(s.Limits.Nodes)
	return &collector{
		Subject: s, counter: newCounter(s), moments: make([]vec.Moments, nodes), added: make([]int64, nodes),
	}
}

// begin empties f, which is complete once end has been called.
func (c *collector) begin(f *findings) {
	f.reset(c.Subject)
	c.into, c.whole, c.started = f, 0, false
	clear(c.added)
	for k, node := range c.Limits.Nodes {
		m := &c.moments[k]
		m.Reset()
		m.Row, m.Origin = int64(node), c.Limits.Elevation[node]
	}
}

func (c *collector) add(o *outcome) {
	c.count(&c.into.Counts, o)
	c.addHeads(o)
	c.timeline = o.timeline
	if c.timeline != nil {
		c.addTimes(o)
		c.addTanks(o)
	}
}

// meaningful returns the lanes in which a node's lowest head says something.
func (o *outcome) meaningful(node int) uint64 {
	lanes := (1<<o.count - 1) &^ o.Unconverged
	if o.CutOff != 0 {
		lanes &^= o.cutOffAt(node)
	}
	return lanes
}

func (c *collector) addHeads(o *outcome) {
	if c.started && o.count == o.width && o.Unconverged|o.CutOff == 0 {
		vec.Accumulate(c.moments, o.lowest, o.width)
		c.whole += int64(o.width)
		return
	}
	c.started = true
	for k, node := range c.Limits.Nodes {
		m := &c.moments[k]
		for lane := range limits.Each(o.meaningful(node)) {
			head := o.lowest[node*o.width+lane]
			if c.added[k]+c.whole == 0 {
				m.Origin = head
			}
			m.Add(lane, head)
			c.added[k]++
		}
	}
}

func (c *collector) addTimes(o *outcome) {
	t := o.timeline
	for k, node := range c.Limits.Nodes {
		n, meaningful := &c.into.nodes[k], o.meaningful(node)
		for lane, head := range o.lowest[node*o.width:][:o.count] {
			if (head <= n.lowest.value || !n.lowest.known) && meaningful>>lane&1 != 0 {
				n.lowest.join(moment{true, head, t.lowestAt(node, lane)})
			}
		}
		for lane := range limits.Each(o.CutOff &^ meaningful) {
			n.cutOff.join(earliest(t.CutOffTime(node, lane)))
		}
		if math.IsInf(c.Limits.MaxHead[node], 1) {
			continue
		}
		for lane := range limits.Each(meaningful) {
			head, _ := t.Highest(node, lane)
			n.highest.join(moment{true, -head, t.highestAt(node, lane)})
		}
	}
}

func (c *collector) addTanks(o *outcome) {
	t := o.timeline
	for k, node := range c.Limits.Tanks {
		tank := &c.into.tanks[k]
		tank.failures += ones(o.Tanks[k])
		for lane := range o.count {
			if head := o.lowest[node*o.width+lane]; !math.IsInf(head, 0) {
				tank.lowest.join(moment{true, head, t.lowestAt(node, lane)})
			}
			if time := t.Emptied(k, lane); time > 0 {
				tank.emptied++
				tank.firstEmpty.join(earliest(max(time, t.lowestAt(node, lane))))
			}
		}
	}
}

func (c *collector) end() {
	for k := range c.moments {
		m, count := &c.moments[k], c.added[k]+c.whole
		sum, squares, least, most := m.Total()
		offset := sum / float64(max(count, 1))
		if c.timeline != nil {
			most = max(most, c.timeline.peaks[k].High)
		}
		c.into.nodes[k].summary = summary{count, m.Origin + offset, max(0, squares-offset*sum), least, most}
	}
	if c.timeline != nil {
		c.into.times = addEach(c.into.times, c.timeline.failures)
		clear(c.timeline.failures)
	}
}
