// Package outage takes the links or segments of a network out of service in turn, and finds the demand that goes unserved.
package outage

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"pipewright/inp"
	"pipewright/solver/batch"
	"pipewright/tools/internal/incident"
	"pipewright/tools/internal/limits"
)

// Study describes the outages of a network. Each begins at the Time, from the tank levels and statuses of
// the ordinary run, and is judged then alone, or at every step of the RepairTime.
type Study struct {
	// Network is pressure-driven, and runs until the end of the repair at least.
	Network          *inp.Network
	Time, RepairTime int64
	Cases            []Case

	limits *limits.Set
	start  *incident.Start
	// screen, if not nil, is the same with demands that are drawn in full. An outage that leaves the
	// pressure of every customer with a source has the same solution there, at a fraction of the work.
	screen      *incident.Start
	intact      harm
	failsIntact [2][]bool // by hardship and node
}

// Prepare runs the intact network, and returns the customers that it fails.
func (s *Study) Prepare(ctx context.Context) (failing []int, err error) {
	net := s.Network
	if !slices.ContainsFunc(net.Nodes, func(n inp.Node) bool { return limits.BaseDemand(&n) > 0 }) {
		return nil, errors.New("there is nothing to judge: no junction has a demand that could go unserved")
	}
	if s.limits, err = (&limits.Spec{MinPressure: &net.Options.RequiredPressure}).Compile(net); err != nil {
		return nil, err
	}
	judge := limits.NewJudge(net, s.limits, lanes)
	if s.start, err = incident.NewStart(net, batch.PeriodOptions{}, s.Time, func(step *limits.Step) { judge.See(step) }); err != nil {
		return nil, err
	}
	s.failsIntact = [2][]bool{make([]bool, len(net.Nodes)), make([]bool, len(net.Nodes))}
	s.intact.Case = &Case{}
	if err := s.newRunner(s.start, false).run(ctx, []*harm{&s.intact}); err != nil {
		return nil, incident.ErrInterrupted
	}
	if !s.intact.solved {
		return nil, fmt.Errorf("the hydraulics do not converge from %s on, even with every link in service", inp.FormatTime(s.Time))
	}
	for hardship, nodes := range s.intact.affected {
		for _, node := range nodes {
			s.failsIntact[hardship][node] = true
		}
	}
	if len(s.intact.affected[short]) == 0 && judge.Failed() == 0 {
		inFull := *net
		inFull.Options.PressureDriven = false
		s.screen, _ = incident.NewStart(&inFull, batch.PeriodOptions{}, s.Time, nil) // it only saves time
	}
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.intact.affected[:]...)))), nil
}

// Run returns the outages of a shard of the cases, worst first. The study must have been prepared.
func (s *Study) Run(ctx context.Context, work incident.Work) (*incident.Listing[Outage], error) {
	chunk := 1024
	if s.RepairTime > 0 {
		chunk = 256
	}
	outages, err := incident.Do(ctx, work, s.Cases, chunk, func() func([]Case) ([]Outage, error) {
		runners := []*runner{s.newRunner(s.start, false)}
		if s.screen != nil {
			runners = slices.Insert(runners, 0, s.newRunner(s.screen, true))
		}
		return func(cases []Case) ([]Outage, error) { return s.try(ctx, runners, cases) }
	})
	if err != nil {
		return nil, err
	}
	SortWorstFirst(outages)
	cases, _ := json.Marshal(s.Cases) // which holds only finite numbers
	return incident.NewListing(s.Network, incident.Header{
		Cases: len(s.Cases), Time: s.Time, RepairTime: s.RepairTime, MinPressure: s.Network.Options.RequiredPressure,
		IntactUnserved: s.amount(s.intact.total()), Shard: work.Shard,
	}, outages, string(cases))
}

// try gives each runner the cases that those before it have left.
func (s *Study) try(ctx context.Context, runners []*runner, cases []Case) ([]Outage, error) {
	harms := make([]*harm, len(cases))
	for i := range cases {
		harms[i] = &harm{Case: &cases[i]}
	}
	for _, r := range runners {
		if err := r.run(ctx, unsolved(harms)); err != nil {
			return nil, err
		}
	}
	outages := make([]Outage, len(cases))
	for i, h := range harms {
		outages[i] = s.record(h)
	}
	return outages, nil
}

func (h *harm) total() float64 { return h.unserved[cutOff] + h.unserved[short] }

// amount converts what a harm has unserved to the unit of its record.
func (s *Study) amount(unserved float64) float64 {
	if scale := s.Network.Options.Scale(); s.RepairTime > 0 {
		unserved *= scale.Volume / scale.Flow
	}
	return incident.Rounded(unserved)
}

func (s *Study) record(h *harm) Outage {
	o := Outage{ID: h.ID, Links: s.linkIDs(h.Links), Valves: h.Valves, CutOff: []string{}, Short: []string{}}
	if len(h.Nodes) > 0 {
		o.Nodes, o.Closed = s.nodeIDs(h.Nodes), s.linkIDs(h.Closed)
	}
	if h.Breaks != nil {
		o.Breaks = new(incident.Rounded(*h.Breaks))
	}
	if !h.solved {
		return o
	}
	o.Unserved, o.UnservedCutOff, o.UnservedShort = new(s.amount(h.total())), s.amount(h.unserved[cutOff]), s.amount(h.unserved[short])
	const solverError = 1e-4 // as a share of what the intact network leaves unserved
	if added := h.total() - s.intact.total(); added > solverError*s.intact.total() {
		o.Added = s.amount(added)
	}
	if h.Breaks != nil {
		o.ExpectedUnserved = new(incident.Rounded(*h.Breaks * o.Added))
	}
	dry := slices.Sorted(slices.Values(h.affected[cutOff]))
	low := slices.DeleteFunc(slices.Sorted(slices.Values(h.affected[short])), func(node int) bool {
		_, isAlsoCutOff := slices.BinarySearch(dry, node)
		return isAlsoCutOff
	})
	o.Customers, o.CutOff, o.Short = len(dry)+len(low), s.nodeIDs(dry), s.nodeIDs(low)
	if o.Customers > 0 && s.RepairTime > 0 {
		o.FirstTime = &h.first
	}
	return o
}

func (s *Study) nodeIDs(nodes []int) []string {
	ids := make([]string, len(nodes))
	for i, node := range nodes {
		ids[i] = s.Network.Nodes[node].ID
	}
	return ids
}

func (s *Study) linkIDs(links []int) []string {
	ids := make([]string, len(links))
	for i, link := range links {
		ids[i] = s.Network.Links[link].ID
	}
	return ids
}
