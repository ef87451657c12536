package study

import (
	"cmp"
	"math"
	"slices"

	"pipewright/tools/internal/cli"
)

// TimeReport counts the samples that fail in one report interval, or at the one time that was judged.
type TimeReport struct {
	Time     int64  `json:"time"`  // when the interval begins, in seconds
	Clock    string `json:"clock"` // the time of day then
	Failures int64  `json:"failures"`
}

// TankReport describes one tank over a period.
type TankReport struct {
	ID               string  `json:"id"`
	EmptyProbability float64 `json:"empty_probability"`
	Emptied          int64   `json:"emptied"`               // samples in which it ran empty
	FirstEmpty       *int64  `json:"first_empty,omitempty"` // the earliest time in any of them
	// The lowest level in any sample, and its time. They are nil if no step converged.
	LowestLevel *float64 `json:"lowest_level"`
	LowestTime  *int64   `json:"lowest_time"`
	Failures    int64    `json:"failures,omitempty"` // samples in which it broke a limit on tanks
}

func (m moment) when() *int64 {
	if !m.known {
		return nil
	}
	return &m.time
}

func momentOf(value float64, time *int64) moment {
	if time == nil {
		return moment{}
	}
	return moment{true, value, *time}
}

// addTimes fills in the failures by time, and the tanks.
func (r *Report) addTimes(s *Subject, f *findings) {
	net := s.Network
	add := func(time, failures int64) {
		r.Times = append(r.Times, TimeReport{time, cli.Clock(net.Times.StartClock, time), failures})
	}
	r.StartClock = net.Times.StartClock
	if !s.isPeriod() {
		if net.Times.Duration > 0 {
			add(s.time(), f.Failures)
		}
		return
	}
	intervals := intervalsOf(net.Times)
	for i, failures := range addEach(make([]int64, intervals.count()), f.times) {
		add(int64(i)*intervals.step, failures)
	}
	for k, node := range s.Limits.Tanks {
		tank := f.tanks[k]
		// A step lasts whole seconds, and may take a tank slightly past its lowest level.
		tank.lowest.value = max(tank.lowest.value-net.Nodes[node].Elevation, net.Nodes[node].Storage.MinLevel)
		r.Tanks = append(r.Tanks, tank.report(net.Nodes[node].ID))
	}
}

func (t *tankFindings) report(id string) TankReport {
	r := TankReport{
		ID: id, Emptied: t.emptied, FirstEmpty: t.firstEmpty.when(), LowestTime: t.lowest.when(), Failures: t.failures,
	}
	if t.lowest.known {
		r.LowestLevel = &t.lowest.value
	}
	return r
}

func (r *TankReport) findings() *tankFindings {
	t := &tankFindings{emptied: r.Emptied, failures: r.Failures, firstEmpty: momentOf(0, r.FirstEmpty)}
	if r.LowestLevel != nil {
		t.lowest = momentOf(*r.LowestLevel, r.LowestTime)
	}
	return t
}

// deriveTanks works out the probabilities, and puts the likeliest to run empty first.
func (r *Report) deriveTanks() {
	for k := range r.Tanks {
		tank := &r.Tanks[k]
		tank.EmptyProbability = share(tank.Emptied, r.Samples)
		if tank.LowestLevel != nil && r.Shard.Count == 0 {
			tank.LowestLevel = new(math.Round(*tank.LowestLevel*1e3) / 1e3)
		}
	}
	slices.SortFunc(r.Tanks, func(a, b TankReport) int {
		return cmp.Or(cmp.Compare(b.Failures, a.Failures), cmp.Compare(b.Emptied, a.Emptied), cmp.Compare(a.ID, b.ID))
	})
}

// worstTime is when a node was first cut off in any sample,
// or else when it came nearest to a limit or went furthest past one.
func (n *NodeReport) worstTime() *int64 {
	p := n.Pressure
	switch {
	case n.CutOffTime != nil || p == nil:
		return n.CutOffTime
	case n.UpperLimit != nil && (n.LowerLimit == nil || *n.UpperLimit-p.Max < p.Min-*n.LowerLimit):
		return p.MaxTime
	}
	return p.MinTime
}
