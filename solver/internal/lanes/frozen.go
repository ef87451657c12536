package lanes

import (
	"errors"
	"fmt"

	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

// frozenLayout is the layout of an instant whose statuses are held still.
type frozenLayout struct {
	*layout
	frozen  *hydraulic.Frozen
	options Options
	level   []float64 // by node: its head, if that is fixed

	gather   []tape.Term // sums the carried demands
	cold     []tape.Term // sets the flows and heads to start from, for any design
	regulate []tape.Term // finds the flows that the regulators need
	report   []tape.Term // writes the flows that are asked for or watched
	start    []tape.Term // see writeStart
	startAt  []int32
	flowRows []tape.Row // by link: if it is watched, its flow
	greatest float64    // of the flows when it was frozen
}

func newFrozenLayout(f *hydraulic.Frozen, a arrays, o Options) (*frozenLayout, error) {
	g, level, err := newFrozenGraph(f)
	if err != nil {
		return nil, err
	}
	l := &frozenLayout{layout: newLayout(f.Model, g, a), frozen: f, options: o, level: level}
	l.planGather()
	if err := l.layOutStep(l.lawsVary()); err != nil {
		return nil, err
	}
	l.planRegulators()
	l.flowRows = make([]tape.Row, len(f.From))
	watched, _ := f.NewProbe().Watched()
	for _, k := range watched {
		l.flowRows[k] = l.allocate(1)
	}
	l.report = l.planReport(l.flowRows)
	l.planStarts()
	l.greatest = greatestFlow(f.Flow, f.Demand)
	return l, nil
}

func (l *frozenLayout) lawsVary() bool { return l.options.VaryDiameters || l.options.VaryRoughness }

// newFrozenGraph gives every link the law of its status, and returns the fixed heads by node.
func newFrozenGraph(f *hydraulic.Frozen) (g *graph, level []float64, err error) {
	length, probe := f.Scale.Length, f.NewProbe()
	g, level = newGraph(f.Model), make([]float64, f.Junctions)
	for _, head := range f.Level {
		level = append(level, head*length)
	}
	for k, from := range f.From {
		e := edge{from: from, to: f.To[k], behaviour: probe.Behaviour(k), law: tape.Law{Reynolds: 1}}
		switch e.behaviour {
		case hydraulic.AsShut:
			e.law.Linear = hydraulic.ClosedResistance * length
		case hydraulic.AsFitting:
			minor, linear := probe.Fitting(k)
			e.law.Minor, e.law.Linear = minor*length, linear*length
		case hydraulic.AsRegulator:
			node, head := probe.Regulated(k)
			if g.fixed[node] {
				return nil, nil, fmt.Errorf("valve %s regulates a head that is already fixed", f.LinkIDs[k])
			}
			g.fixed[node], level[node] = true, head*length
			g.regulators = append(g.regulators, regulator{int32(k), int32(node)})
		}
		g.edges = append(g.edges, e)
	}
	g.index()
	if node := g.floating(); node != none {
		return nil, nil, errors.New("nothing fixes the head at junction " + f.NodeIDs[node])
	}
	for _, outlet := range f.Outlets() {
		e := edge{behaviour: hydraulic.AsDevice, outlet: &outlet}
		if outlet.Exponent == 2 {
			e.behaviour, e.law = hydraulic.AsFitting, tape.Law{Minor: outlet.Resistance * length, Reynolds: 1}
		}
		g.addEdgeToFixedHead(int32(outlet.Node), e)
		level = append(level, f.Elevation[outlet.Node]*length)
	}
	g.index()
	return g, level, nil
}

func (l *frozenLayout) planGather() {
	parts := make([][]multiple, len(l.core))
	for junction, demand := range l.frozen.Demand {
		if demand != 0 {
			parts[junction] = []multiple{{nth(l.demand, junction), tape.One, demand}}
		}
		if excess := l.frozen.Excess[junction]; excess != 0 {
			parts[junction] = append(parts[junction], multiple{tape.One, tape.One, excess})
		}
	}
	gather := newSums()
	l.gatherDemands(gather, parts)
	l.gather = gather.tape()
}

func (l *frozenLayout) planRegulators() {
	s := newSums()
	for i, r := range l.regulators {
		l.addSurplus(s, r.pinned, l.direction(step{edge: r.link, from: r.pinned}), tape.Flow, i)
		s.end(l.valves[i].needed)
	}
	l.regulate = s.tape()
}
