package study

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"pipewright/inp"
	"pipewright/tools/internal/modelio"
	"pipewright/tools/internal/sample"
)

// ReportType is the record type of a Report.
const ReportType = "robustness"

// Report is the `robustness` record.
type Report struct {
	// The design that was applied, and the state of a problem that has several.
	Design    string `json:"design,omitempty"`
	Stage     string `json:"stage,omitempty"`
	Condition string `json:"condition,omitempty"`

	Samples     int64      `json:"samples"`
	Robustness  float64    `json:"robustness"`
	CI95        [2]float64 `json:"ci95"`
	Risk        float64    `json:"risk"`
	Failures    int64      `json:"failures"`
	Unconverged int64      `json:"unconverged"`
	CutOff      int64      `json:"cut_off"`
	Undelivered *int64     `json:"undelivered,omitempty"` // in pressure-driven models

	// The samples that needed the general solver, which costs time and nothing else. Results do not say.
	GeneralRuns  *int64   `json:"general_runs,omitempty"`
	GeneralShare *float64 `json:"general_share,omitempty"`

	Certain     bool         `json:"certain,omitempty"` // nothing is uncertain, so the one sample is a plain check
	Partial     bool         `json:"partial,omitempty"` // the stream was cut on purpose, or the study was interrupted
	Interrupted bool         `json:"interrupted,omitempty"`
	Shard       sample.Shard `json:"shard,omitzero"`
	Study       Identity     `json:"study"`
	Units       Units        `json:"units"`

	Nodes []NodeReport `json:"nodes"`           // worst first
	Pipes []PipeReport `json:"pipes,omitempty"` // those that were ever too fast, worst first
	Tanks []TankReport `json:"tanks,omitempty"` // over a period
	Times []TimeReport `json:"times,omitempty"` // of a model that has a duration
	// StartClock is the time of day at time zero, in seconds after midnight.
	StartClock int64 `json:"start_clock,omitempty"`

	Network *inp.Network `json:"-"` // as it was studied; nil in a report that was read
}

// Units names the units of the pressures and the levels in a report.
type Units struct {
	Pressure string `json:"pressure"`
	Level    string `json:"level,omitempty"`
}

// NodeReport describes one node that has a demand or a limit.
type NodeReport struct {
	ID                 string  `json:"id"`
	FailureProbability float64 `json:"failure_probability"`
	Failures           int64   `json:"failures"`
	Weight             float64 `json:"weight"` // its share of all demand

	// The node's limits, as pressures.
	LowerLimit    *float64 `json:"lower_limit,omitempty"`
	UpperLimit    *float64 `json:"upper_limit,omitempty"`
	MinRobustness float64  `json:"min_robustness,omitempty"`

	// Pressure is nil if every sample left the node cut off or did not converge.
	Pressure *Statistics `json:"pressure"`
	Drivers  []Driver    `json:"drivers,omitempty"`

	// Over a period: see worstTime, and the earliest time at which any sample cut it off.
	WorstTime  *int64 `json:"worst_time,omitempty"`
	CutOffTime *int64 `json:"cut_off_time,omitempty"`
}

// Statistics describe a node's pressure. Over a period, Max is the highest
// pressure and the rest are about each sample's lowest.
type Statistics struct {
	Mean      float64 `json:"mean"`
	Deviation float64 `json:"sd"`
	Min       float64 `json:"min"`
	Max       float64 `json:"max"`
	Samples   int64   `json:"samples"`
	// Over a period, the time of Min, and that of Max at a node with an upper limit.
	MinTime *int64 `json:"min_time,omitempty"`
	MaxTime *int64 `json:"max_time,omitempty"`
}

// PipeReport describes one pipe that broke the velocity limit.
type PipeReport struct {
	ID                 string  `json:"id"`
	FailureProbability float64 `json:"failure_probability"`
	Failures           int64   `json:"failures"`
}

// describe sets the pressures and the times from findings that are in pressures.
func (n *NodeReport) describe(f nodeFindings) {
	n.Pressure, n.CutOffTime = nil, f.cutOff.when()
	if f.count > 0 {
		n.Pressure = &Statistics{f.mean, f.deviation(), f.least, f.most, f.count, f.lowest.when(), f.highest.when()}
	}
}

// findings is the inverse of describe.
func (n *NodeReport) findings() *nodeFindings {
	f := &nodeFindings{cutOff: momentOf(0, n.CutOffTime)}
	if p := n.Pressure; p != nil {
		f.summary = summary{p.Samples, p.Mean, p.Deviation * p.Deviation * float64(p.Samples-1), p.Min, p.Max}
		f.lowest, f.highest = momentOf(p.Min, p.MinTime), momentOf(-p.Max, p.MaxTime)
	}
	return f
}

// newReport describes the findings on a subject.
func newReport(s *Subject, f *findings) *Report {
	set, net, counts, units := s.Limits, s.Network, &f.Counts, modelio.UnitsOf(&s.Network.Options)
	r := &Report{
		Samples: counts.Samples, Failures: counts.Failures, Unconverged: counts.Unconverged, CutOff: counts.CutOff,
		Network: net, Units: Units{Pressure: units.Pressure}, Nodes: make([]NodeReport, len(set.Nodes)),
		GeneralRuns: new(counts.General), Certain: s.Inputs != nil && len(s.Inputs.List) == 0,
	}
	if net.Options.PressureDriven {
		r.Undelivered = new(counts.Undelivered)
	}
	for k, node := range set.Nodes {
		limit := func(head float64) *float64 {
			if math.IsInf(head, 0) {
				return nil
			}
			return new(rounded(set.Pressure(node, head)))
		}
		h := f.nodes[k]
		h.summary = summary{h.count, set.Pressure(node, h.mean), h.squares * set.PressurePerHead * set.PressurePerHead,
			set.Pressure(node, h.least), set.Pressure(node, h.most)}
		r.Nodes[k] = NodeReport{
			ID: net.Nodes[node].ID, Failures: counts.Nodes[k], Weight: set.Weight[node],
			LowerLimit: limit(set.MinHead[node]), UpperLimit: limit(set.MaxHead[node]),
			MinRobustness: set.MinRobustness[node],
		}
		r.Nodes[k].describe(h)
	}
	for link, failures := range counts.Links {
		if failures > 0 {
			r.Pipes = append(r.Pipes, PipeReport{ID: net.Links[link].ID, Failures: failures})
		}
	}
	r.addTimes(s, f)
	if len(r.Tanks) > 0 {
		r.Units.Level = units.Length
	}
	return r
}

// derive works out the probabilities from the counts and puts the worst first.
// A shard keeps every digit, so that merging loses none.
func (r *Report) derive() {
	for k := range r.Nodes {
		if p := r.Nodes[k].Pressure; p != nil && r.Shard.Count == 0 {
			p.Mean, p.Deviation, p.Min, p.Max = rounded(p.Mean), rounded(p.Deviation), rounded(p.Min), rounded(p.Max)
		}
	}
	slices.SortFunc(r.Nodes, func(a, b NodeReport) int {
		return cmp.Or(cmp.Compare(b.Failures, a.Failures), cmp.Compare(a.margin(), b.margin()), cmp.Compare(a.ID, b.ID))
	})
	slices.SortFunc(r.Pipes, func(a, b PipeReport) int {
		return cmp.Or(cmp.Compare(b.Failures, a.Failures), cmp.Compare(a.ID, b.ID))
	})

	r.Robustness, r.Risk = share(r.Samples-r.Failures, r.Samples), 0
	for k := range r.Nodes {
		node := &r.Nodes[k]
		node.FailureProbability, node.WorstTime = share(node.Failures, r.Samples), node.worstTime()
		r.Risk += node.Weight * node.FailureProbability
	}
	for k := range r.Pipes {
		r.Pipes[k].FailureProbability = share(r.Pipes[k].Failures, r.Samples)
	}
	r.CI95, r.Risk = Interval(r.Samples-r.Failures, r.Samples), min(1, rounded(r.Risk))
	if r.Certain && r.Samples > 0 {
		r.CI95 = [2]float64{r.Robustness, r.Robustness}
	}
	if r.GeneralRuns != nil {
		r.GeneralShare = new(share(*r.GeneralRuns, r.Samples))
	}
	r.deriveTanks()
}

// Unmet returns the nodes that miss their MinRobustness.
func (r *Report) Unmet() (nodes []*NodeReport) {
	for k := range r.Nodes {
		if node := &r.Nodes[k]; share(r.Samples-node.Failures, r.Samples) < node.MinRobustness {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

// margin is how many standard deviations the mean pressure lies inside its limits.
func (n *NodeReport) margin() float64 {
	if n.Pressure == nil {
		return math.Inf(-1)
	}
	room := math.Inf(1)
	if n.LowerLimit != nil {
		room = n.Pressure.Mean - *n.LowerLimit
	}
	if n.UpperLimit != nil {
		room = min(room, *n.UpperLimit-n.Pressure.Mean)
	}
	return room / max(n.Pressure.Deviation, 1e-6)
}

// rounded keeps eight significant digits, as the records of results do.
func rounded(x float64) float64 {
	var room [32]byte
	x, _ = strconv.ParseFloat(string(strconv.AppendFloat(room[:0], x, 'e', 7, 64)), 64)
	return x
}
