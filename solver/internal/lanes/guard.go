package lanes

import (
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

// floor is a head below which the laws of the kernels stop holding.
type floor struct {
	head  tape.Row
	least float64
}

// findFloors lists where a pressure-driven demand would fall short, and where an
// outlet would stop rather than draw water in.
func findFloors(l *frozenLayout) (floors []floor) {
	f := l.frozen
	add := func(node int, pressureHead float64) {
		floors = append(floors, floor{l.headRow(int32(node)), (f.Elevation[node] + pressureHead) * f.Scale.Length})
	}
	for junction, demand := range f.Demand {
		if f.Options.PressureDriven && demand != 0 {
			add(junction, max(f.Options.RequiredPressure, f.Options.MinimumPressure)/f.Scale.Pressure)
		}
	}
	for _, e := range l.edges {
		if e.outlet != nil && e.outlet.OneWay {
			add(e.outlet.Node, 0)
		}
	}
	return floors
}

// guard puts a lane's results to the general solver's own checks of status.
type guard struct {
	probe        *hydraulic.Probe
	links, nodes []int32
}

func newGuard(f *hydraulic.Frozen) guard {
	g := guard{probe: f.NewProbe()}
	g.links, g.nodes = g.probe.Watched()
	return g
}

// bornOut returns those of some lanes whose results agree with the frozen statuses.
func (s *Solver) bornOut(lanes uint64) uint64 {
	p, m, g := s.plan, s.memory, &s.guard
	for _, f := range p.floors {
		tooLow, _ := s.compare(tape.Zero, f.head, -1, -f.least)
		lanes &^= tooLow
	}
	if len(g.links)+len(g.nodes) == 0 {
		return lanes
	}
	perLength := 1 / p.frozen.Scale.Length
	for lane := range tape.Each(lanes) {
		for _, node := range g.nodes {
			g.probe.Head[node] = s.Head[int(node)*Count+lane] * perLength
		}
		for _, link := range g.links {
			g.probe.Flow[link] = m.At(p.flowRows[link])[lane]
		}
		if !g.probe.Holds() {
			lanes &^= 1 << lane
		}
	}
	return lanes
}
