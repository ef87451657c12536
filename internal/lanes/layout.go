package lanes

import (
	"math"
	"slices"

	"pipewright/inp"
	"pipewright/internal/hydraulic"
	"pipewright/internal/kernel/tape"
)

// arrays says where the arrays of a block lie in its memory.
type arrays struct {
	demand, roughness, diameter, head, flow tape.Row // the first row of each, or Zero
	rows                                    int      // given out so far
}

func newArrays(m *hydraulic.Model, o Options) arrays {
	a := arrays{rows: int(tape.Free / tape.Next)}
	byLink := func(wanted bool) tape.Row {
		if !wanted {
			return tape.Zero
		}
		return a.allocate(len(m.From))
	}
	a.roughness, a.diameter, a.flow = byLink(o.VaryRoughness), byLink(o.VaryDiameters), byLink(o.Flows)
	a.demand, a.head = a.allocate(m.Junctions), a.allocate(len(m.Elevation))
	return a
}

func (a *arrays) allocate(count int) tape.Row {
	a.rows += count
	return nth(0, a.rows-count)
}

func nth[I int | int32](first tape.Row, i I) tape.Row { return first + tape.Row(i)*tape.Next }

// multiple is a row times a factor.
type multiple struct {
	row    tape.Row
	factor float64
}

// layout is the rows and tapes that solve a frozen network. It is immutable. Heads
// are in the units of the file, and flows in cubic feet per second.
type layout struct {
	arrays
	*reduction
	frozen  *hydraulic.Frozen
	options Options

	carried []multiple // by node: its demand and all that hangs from it
	ends    [][]end    // by node
	valves  []valveRows

	chains []tape.Chain // by series
	links  []tape.Link  // of the chains, and then of the trees from their roots down
	steps  []step       // by entry of links
	inTree int          // where the trees begin in links
	place  []int32      // by edge, in links

	matrix
	gather   []tape.Term // sums the carried demands
	cold     []tape.Term // sets the flows and heads to start from, for any design
	regulate []tape.Term // finds the flows that the regulators need
	report   []tape.Term // writes the flows that are asked for or watched
	start    []tape.Term // see writeStart
	startAt  []int32
	flowRows []tape.Row // by link: if it is watched, its flow
	greatest float64    // of the flows when it was frozen
}

// end is a chain or a regulator at a core node.
type end struct {
	chain, valve int32   // one is none
	sign         float64 // 1 if its flow arrives, −1 if it leaves
}

// valveRows hold the flow of a regulator: as the last Newton step assumed it at the
// free end, and as the pinned end needs it.
type valveRows struct{ assumed, needed tape.Row }

// floorLoss is the head, in feet, that the floor of the gradient would lose at the
// greatest flow. The floor keeps the matrix regular, and changes no law.
const floorLoss = 1e-5

func newLayout(f *hydraulic.Frozen, a arrays, o Options) (*layout, error) {
	g, err := newGraph(f)
	if err != nil {
		return nil, err
	}
	l := &layout{arrays: a, reduction: reduce(g), frozen: f, options: o}
	l.allocate(len(g.fixed) - len(f.Elevation)) // the heads beyond the outlets follow the others
	l.gatherDemands()
	l.layOutChains()
	l.layOutLinks()
	if err := l.layOutMatrix(); err != nil {
		return nil, err
	}
	l.planRegulators()
	l.planReport()
	l.planStarts()
	l.greatest = greatestFlow(f)
	return l, nil
}

// greatestFlow also counts the demands, since a network of placeholder pipes may have no solution.
func greatestFlow(f *hydraulic.Frozen) float64 {
	greatest := 1e-3
	for _, flow := range slices.Concat(f.Flow, f.Demand) {
		greatest = max(greatest, math.Abs(flow))
	}
	return greatest
}

func (l *layout) headRow(node int32) tape.Row { return nth(l.head, node) }

// gatherDemands treats each series as a branch that hangs from its first node, so
// that the flow in a link is what it carries plus the flow in the last link.
func (l *layout) gatherDemands() {
	parts := make([][]multiple, len(l.core))
	for junction, demand := range l.frozen.Demand {
		if demand != 0 {
			parts[junction] = []multiple{{nth(l.demand, junction), demand}}
		}
		if excess := l.frozen.Excess[junction]; excess != 0 {
			parts[junction] = append(parts[junction], multiple{tape.One, excess})
		}
	}
	gather := newSums()
	l.carried = make([]multiple, len(l.core))
	// settle needs the children of the node settled. A tree keeps its flows where its heads will go.
	settle := func(node int32, inTree bool) {
		switch own := parts[node]; {
		case len(own) == 0:
		case len(own) == 1 && (own[0].factor == 1 || l.core[node]):
			l.carried[node] = own[0]
		default:
			row := l.headRow(node)
			if !inTree {
				row = l.allocate(1)
			}
			for _, part := range own {
				gather.add(part.row, part.factor)
			}
			gather.end(row)
			l.carried[node] = multiple{row, 1}
		}
	}
	hang := func(s step, inTree bool) {
		if settle(s.to, inTree); l.carried[s.to].row != tape.Zero {
			parts[s.from] = append(parts[s.from], l.carried[s.to])
		}
	}
	for _, s := range l.branches {
		hang(s, true)
	}
	for _, series := range l.series {
		for _, s := range slices.Backward(series[:len(series)-1]) {
			hang(s, false)
		}
	}
	for junction := range int32(l.frozen.Junctions) {
		if l.core[junction] {
			settle(junction, false)
		}
	}
	l.gather = gather.tape()
}

func (l *layout) layOutChains() {
	l.ends = make([][]end, len(l.core))
	join := func(from, to int32, chain, valve int) {
		if from != to {
			l.ends[from] = append(l.ends[from], end{int32(chain), int32(valve), -1})
			l.ends[to] = append(l.ends[to], end{int32(chain), int32(valve), 1})
		}
	}
	for i, s := range l.series {
		l.chains = append(l.chains, tape.Chain{From: l.headRow(s.from()), To: l.headRow(s.to()), State: l.allocate(3), Links: uint32(len(s))})
		join(s.from(), s.to(), i, none)
	}
	for i, r := range l.regulators {
		l.valves = append(l.valves, valveRows{l.allocate(1), l.allocate(1)})
		join(l.edges[r.link].from, l.edges[r.link].to, none, i)
	}
}

func (l *layout) lawsVary() bool { return l.options.VaryDiameters || l.options.VaryRoughness }

// lawRows returns how many rows hold a law that differs between lanes.
func (l *layout) lawRows() int {
	if l.frozen.Options.HeadLoss == inp.DarcyWeisbach {
		return 5
	}
	return 3
}

func (l *layout) layOutLinks() {
	l.place = slices.Repeat([]int32{none}, len(l.edges))
	add := func(s step, carried tape.Row) {
		link := tape.Link{Carried: carried, From: l.headRow(s.from), Head: l.headRow(s.to), Law: l.edges[s.edge].law}
		if l.lawsVary() {
			link.Laws = l.allocate(l.lawRows())
		}
		l.place[s.edge] = int32(len(l.links))
		l.links, l.steps = append(l.links, link), append(l.steps, s)
	}
	for _, series := range l.series[:l.passive] {
		for _, s := range series[:len(series)-1] {
			add(s, l.carried[s.to].row)
		}
		add(series[len(series)-1], tape.Zero)
	}
	l.inTree = len(l.links)
	for _, s := range slices.Backward(l.branches) {
		add(s, l.carried[s.to].row)
	}
}

// addSurplus adds, times a sign, all that flows into a core node less all that leaves
// it, but for one regulator. The chains' flows are those in a row of their state.
func (l *layout) addSurplus(s summer, node int32, sign float64, flow tape.Row, butValve int) {
	s.add(l.carried[node].row, -sign*l.carried[node].factor)
	for _, e := range l.ends[node] {
		if e.chain != none {
			s.add(l.chains[e.chain].State+flow, sign*e.sign)
		} else if int(e.valve) != butValve {
			s.add(l.valves[e.valve].assumed, sign*e.sign)
		}
	}
}

func (l *layout) planRegulators() {
	s := newSums()
	for i, r := range l.regulators {
		l.addSurplus(s, r.pinned, l.direction(step{edge: r.link, from: r.pinned}), tape.Flow, i)
		s.end(l.valves[i].needed)
	}
	l.regulate = s.tape()
}
