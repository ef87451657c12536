// Package outage takes the links or segments of a network out of service in turn,
// and finds the demand that goes unserved.
package outage

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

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
	start  func() (*incident.Start, error)
	// screen, if not nil, is the same with demands that are drawn in full. An outage that leaves the
	// pressure of every customer with a source has the same solution there, at a fraction of the work.
	screen      *incident.Start
	intact      harm
	failsIntact [2][]bool // by cause and node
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
	s.start = sync.OnceValues(func() (*incident.Start, error) {
		return incident.NewStart(net, batch.PeriodOptions{}, s.Time, nil)
	})
	s.screen = s.newScreen()
	s.failsIntact, s.intact = [2][]bool{make([]bool, len(net.Nodes)), make([]bool, len(net.Nodes))}, harm{Case: &Case{}}
	w := worker{Study: s}
	if err := w.solve(ctx, []*harm{&s.intact}); ctx.Err() != nil {
		return nil, incident.ErrInterrupted
	} else if err != nil {
		return nil, err
	}
	if !s.intact.solved {
		return nil, fmt.Errorf("the hydraulics do not converge from %s on, even with every link in service",
			inp.FormatTime(s.Time))
	}
	if w.exact != nil {
		s.screen = nil // it would pass hardly any outage
		w.exact.runs.Release()
	} else {
		w.screening.runs.Release()
	}
	for cause, nodes := range s.intact.affected {
		for _, node := range nodes {
			s.failsIntact[cause][node] = true
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(s.intact.affected[:]...)))), nil
}

// newScreen returns nil unless the ordinary run gives every customer that has a source the pressure that it needs.
func (s *Study) newScreen() *incident.Start {
	inFull := *s.Network
	inFull.Options.PressureDriven = false
	judge, holds := limits.NewJudge(&inFull, s.limits, lanes), true
	screen, err := incident.NewStart(&inFull, batch.PeriodOptions{}, s.Time, func(step *limits.Step) {
		for k, failing := range judge.Check(step).Nodes {
			holds = holds && failing&^step.CutOffAt(s.limits.Nodes[k]) == 0
		}
	})
	if err != nil || !holds { // a fault of the network itself comes up again without the screen
		return nil
	}
	return screen
}

// Run returns the outages of a shard of the cases, worst first. The study must have been prepared.
func (s *Study) Run(ctx context.Context, work incident.Work) (*incident.Listing[Outage], error) {
	chunk := 1024
	if s.RepairTime > 0 {
		chunk = 256
	}
	outages, err := incident.Do(ctx, work, s.Cases, chunk, func() func([]Case) ([]Outage, error) {
		w := &worker{Study: s}
		return func(cases []Case) ([]Outage, error) { return w.try(ctx, cases) }
	})
	if err != nil {
		return nil, err
	}
	SortWorstFirst(outages)
	return incident.NewListing(s.Network, incident.Header{
		Cases: len(s.Cases), Time: s.Time, RepairTime: s.RepairTime, MinPressure: s.Network.Options.RequiredPressure,
		IntactUnserved: s.amount(s.intact.total()), Shard: work.Shard,
	}, outages, s.Cases)
}

// worker has the runners of one thread, each from when it is first needed.
type worker struct {
	*Study
	screening, exact *runner
}

func (w *worker) solve(ctx context.Context, harms []*harm) error {
	if w.screen != nil {
		if w.screening == nil {
			w.screening = w.newRunner(w.screen, true)
		}
		if err := w.screening.run(ctx, harms); err != nil {
			return err
		}
		harms = slices.DeleteFunc(slices.Clone(harms), func(h *harm) bool { return h.solved })
		if len(harms) == 0 {
			return nil
		}
	}
	if w.exact == nil {
		start, err := w.start()
		if err != nil {
			return err
		}
		w.exact = w.newRunner(start, false)
	}
	return w.exact.run(ctx, harms)
}

func (w *worker) try(ctx context.Context, cases []Case) ([]Outage, error) {
	harms := make([]*harm, len(cases))
	for i := range cases {
		harms[i] = &harm{Case: &cases[i]}
	}
	if err := w.solve(ctx, harms); err != nil {
		return nil, err
	}
	outages := make([]Outage, len(cases))
	for i, h := range harms {
		outages[i] = w.record(h)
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
	o.Unserved = new(s.amount(h.total()))
	o.UnservedCutOff = s.amount(h.unserved[cutOff])
	o.UnservedShort = s.amount(h.unserved[short])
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
