package lanes

import (
	"math"

	"pipewright/inp"
	"pipewright/solver/internal/hydraulic"
	"pipewright/solver/internal/kernel/tape"
)

// switchingLayout is the layout of a network in which each lane has its own statuses. Every
// watched link is a chain of its own, so a Newton step yields its flow and the heads at its ends.
type switchingLayout struct {
	*layout
	regulatorTapes
	gather []tape.Product // sums the demands, which are products of multipliers and patterns
	report []tape.Term    // writes the flows that are asked for

	patterns []patternRow
	watched  []int32 // the chain of each of the watch's passive links
	devices  []device
	outlets  []tape.Outlet // the emitters and leaks, and then the pressure-driven demands
	// capacities holds those of the emitters and leaks, in cfs.
	capacities []float64
	outletsAt  [][]int32 // by junction; nil if there are none at all

	// A run starts each chain from the flow of a link, or else at rest. Outlets have their own starts.
	chainStarts   []chainStart
	restingChains []tape.Row

	// roughened lists the pipes for the Roughen kernel, and plain gives by link the row that it starts from.
	roughened   []tape.Pipe
	roughenedAt []int32 // by link
	plain       []tape.Row
}

// patternRow holds the present factor of a demand pattern.
type patternRow struct {
	pattern int32
	row     tape.Row
}

type chainStart struct {
	flow      tape.Row
	link      int32
	direction float64
}

// device is a pump or valve.
type device struct {
	link  int32
	chain *tape.Chain
}

// usualPressureHead, in feet, scales the laws of emitters and leaks.
const usualPressureHead = 100

// newSwitchingLayout returns nil for a network that is too large for the kernels.
func newSwitchingLayout(p *PeriodPlan) *switchingLayout {
	m, l := p.model, new(switchingLayout)
	g := newSwitchingGraph(m, p.watch)
	pins := make(map[int32]int32)
	for _, k := range p.watch.Devices {
		if node, regulator := pinnedNode(m, k); regulator {
			pins[k] = g.addEdgeToFixedHead(node, edge{behaviour: hydraulic.AsDevice})
		}
	}
	firstOutlet := len(g.edges)
	for _, outlet := range m.Outlets() {
		g.addEdgeToFixedHead(int32(outlet.Node), edge{behaviour: hydraulic.AsDevice, outlet: &outlet})
	}
	for junction := range m.Junctions {
		if m.Options.PressureDriven && (p.arrays.added != tape.Zero || hasDemand(m.Parameters, junction)) {
			g.addEdgeToFixedHead(int32(junction), edge{behaviour: hydraulic.AsDevice})
		}
	}
	g.index()

	l.layout = newLayout(m, g, p.arrays)
	gather, parts := newSums(), l.demandParts(p.arrays.added)
	l.layOutOutlets(firstOutlet, gather, parts)
	l.gatherDemands(gather, parts)
	l.gather = gather.products()
	if l.layOutStep(true) != nil {
		return nil
	}
	l.findChains(p.watch, pins, firstOutlet)
	l.planCorrections()
	l.layOutRoughening()
	if l.flow != tape.Zero {
		l.report = l.planReport(nil)
	}
	if l.rows > maxRows/4 {
		return nil
	}
	return l
}

func newSwitchingGraph(m *hydraulic.Model, watch *hydraulic.Watch) *graph {
	g := newGraph(m)
	for k, from := range m.From {
		e := edge{from: from, to: m.To[k], behaviour: hydraulic.AsPipe, law: tape.Law{Reynolds: 1}}
		if m.IsDevice(int32(k)) {
			e.behaviour = hydraulic.AsDevice
		}
		g.edges = append(g.edges, e)
	}
	for _, junction := range watch.Junctions {
		g.kept[junction] = true
	}
	// As in the general solver, a closed link gives a head to each part that has no source.
	for _, junction := range m.Islands() {
		g.addEdgeToFixedHead(junction, edge{behaviour: hydraulic.AsShut, law: closedLaw(m)})
	}
	return g
}

// pinnedNode returns the node whose head a link sets, if it is a PRV or PSV.
func pinnedNode(m *hydraulic.Model, k int32) (node int32, regulator bool) {
	if m.Kind[k] == inp.PSV {
		return m.From[k], true
	}
	return m.To[k], m.Kind[k] == inp.PRV
}

func hasDemand(m *hydraulic.Parameters, junction int) bool {
	for range m.Demands(junction) {
		return true
	}
	return false
}

// demandParts returns the terms of each junction's demand, and gives each pattern in them a row.
func (l *switchingLayout) demandParts(added tape.Row) [][]multiple {
	parts, rows := make([][]multiple, len(l.core)), map[int32]tape.Row{}
	for junction := range l.model.Junctions {
		for base, pattern := range l.model.Demands(junction) {
			if _, known := rows[pattern]; !known {
				rows[pattern] = l.allocate(1)
				l.patterns = append(l.patterns, patternRow{pattern, rows[pattern]})
			}
			parts[junction] = append(parts[junction], multiple{nth(l.demand, junction), rows[pattern], base})
		}
		if added != tape.Zero {
			parts[junction] = append(parts[junction], multiple{nth(added, junction), tape.One, 1 / l.model.Scale.Flow})
		}
	}
	return parts
}

// layOutOutlets gives each outlet its law. A pressure-driven demand is the capacity of its outlet, and no fixed flow.
func (l *switchingLayout) layOutOutlets(firstEdge int, gather *sums, parts [][]multiple) {
	const unbounded = 1e30
	m, length := l.model, l.model.Scale.Length
	if firstEdge < len(l.edges) {
		l.outletsAt = make([][]int32, m.Junctions)
	}
	for i, e := range l.edges[firstEdge:] {
		o := tape.Outlet{Head: l.headRow(e.from), Capacity: l.allocate(1), Base: m.Elevation[e.from] * length}
		o.Seep = 1 / (hydraulic.BarrierResistance * length)
		if law := e.outlet; law != nil {
			o.Span, o.Exponent, o.Upper = usualPressureHead*length, law.Exponent, unbounded
			if !law.OneWay {
				o.Lower = -unbounded
			}
			l.capacities = append(l.capacities, math.Pow(usualPressureHead/law.Resistance, 1/law.Exponent))
		} else {
			minimum, span, exponent := m.PressureDemand()
			o.Base, o.Span, o.Exponent, o.Upper = o.Base+minimum*length, span*length, exponent, 1
			for _, part := range parts[e.from] {
				gather.addProduct(part)
			}
			gather.end(o.Capacity)
			parts[e.from] = nil
		}
		o.Square = uint32(bit(o.Exponent == 2))
		l.outlets, l.outletsAt[e.from] = append(l.outlets, o), append(l.outletsAt[e.from], int32(i))
	}
}

// findChains looks up the chains of the watched links, the pins and the outlets.
func (l *switchingLayout) findChains(watch *hydraulic.Watch, pins map[int32]int32, firstOutlet int) {
	chainOf := make([]int32, len(l.edges))
	for i, s := range l.series {
		chainOf[s[0].edge] = int32(i)
		switch last, flow := s[len(s)-1], l.chains[i].State+tape.Flow; {
		case int(last.edge) < len(l.model.From):
			l.chainStarts = append(l.chainStarts, chainStart{flow, last.edge, l.direction(last)})
		case int(last.edge) < firstOutlet:
			l.restingChains = append(l.restingChains, flow)
		}
	}
	for _, k := range watch.Passive {
		l.watched = append(l.watched, chainOf[k])
	}
	for _, k := range watch.Devices {
		if pin, regulator := pins[k]; regulator {
			v := regulatorRows{device: len(l.devices), pin: &l.chains[chainOf[pin]], perSpare: -1}
			if l.model.Kind[k] == inp.PSV {
				v.perSpare = 1
			}
			l.pins = append(l.pins, v)
		}
		l.devices = append(l.devices, device{k, &l.chains[chainOf[k]]})
	}
	for i := range l.outlets {
		l.outlets[i].State = l.chains[chainOf[firstOutlet+i]].State
	}
}

func (l *switchingLayout) layOutRoughening() {
	affected := tape.Resistance
	if l.model.Options.HeadLoss == inp.DarcyWeisbach {
		affected = tape.Roughness
	}
	l.plain, l.roughenedAt = make([]tape.Row, len(l.model.From)), make([]int32, len(l.model.From))
	for k, kind := range l.model.Kind {
		if l.place[k] == none {
			continue
		}
		laws := l.links[l.place[k]].Laws
		l.plain[k] = laws + affected
		if l.roughness != tape.Zero && kind == inp.Pipe {
			l.plain[k], l.roughenedAt[k] = l.allocate(1), int32(len(l.roughened))
			l.roughened = append(l.roughened, tape.Pipe{
				Multiplier: nth(l.roughness, k), Laws: laws, Plain: l.plain[k], Factor: 1,
			})
		}
	}
}
